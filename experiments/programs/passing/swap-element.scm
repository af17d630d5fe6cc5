; The second operand depends on the first, which is assigned before it.
(define (exchange! one other)
  (let ((saved one))
    (set! one other)
    (set! other saved)))
(define i 1)
(define a (vector 5 3 7 9))
(exchange! i (vector-ref a i))
(list i a)
