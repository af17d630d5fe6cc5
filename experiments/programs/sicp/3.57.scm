; The only additions are those that make Fibonacci numbers.
(define (add-streams a b)
  (cons-stream (+ (stream-car a) (stream-car b))
               (add-streams (stream-cdr a) (stream-cdr b))))
(define (stream-ref s n) (if (= n 0) (stream-car s) (stream-ref (stream-cdr s) (- n 1))))
(define fibs (cons-stream 0 (cons-stream 1 (add-streams (stream-cdr fibs) fibs))))
