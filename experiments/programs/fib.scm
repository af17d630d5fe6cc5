; Every operand is used, and a few are used more than once.
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
