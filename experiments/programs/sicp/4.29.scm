; square uses its operand twice, and count shows whether that evaluates it twice.
(define count 0)
(define (id x) (set! count (+ count 1)) x)
(define (square x) (* x x))
(square (id 10))
count
