; The fallback is costly, and is not needed.
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(define (first-or items fallback) (if (null? items) fallback (car items)))
