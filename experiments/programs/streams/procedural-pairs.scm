; Streams made of procedures. They need lazy calls, or these declarations honoured.
(define (cons-stream head (tail lazy-memo)) (lambda (choose) (choose head tail)))
(define (stream-car s) (s (lambda (head (tail lazy)) head)))
(define (stream-cdr s) (s (lambda (head tail) tail)))
