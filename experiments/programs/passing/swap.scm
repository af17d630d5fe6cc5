; Can a procedure exchange two of its caller's variables?
(define (exchange! one other)
  (let ((saved one))
    (set! one other)
    (set! other saved)))
(define left 3)
(define right 8)
(exchange! left right)
(list left right)
