; The parameters only carry results out, so nothing needs to come in.
(define (origin! x y)
  (set! x 0)
  (set! y 0))
(define across 4)
(define down 7)
(origin! across down)
(list across down)
