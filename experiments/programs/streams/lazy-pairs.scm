; Where cons is lazy, a stream is just a list.
(define cons-stream cons)
(define stream-car car)
(define stream-cdr cdr)
