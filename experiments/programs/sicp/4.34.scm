; The driver loop prints the start of an endless list.
(define (from n) (cons n (from (+ n 1))))
(from 1)
