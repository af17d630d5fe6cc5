;; A factorial and a Fibonacci number, reduced at the end: big integers.
(define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
(define (fibonacci a b n) (if (or (= n 0) (< b 0)) a (fibonacci b (+ a b) (- n 1))))
(define (main n) (remainder (+ (factorial n) (fibonacci 0 1 (* 5 n))) 1000000007))
