; Powers by repeated squaring. By name, square undoes the saving, as in SICP exercise 1.26.
(define (square x) (* x x))
(define (power base n)
  (cond ((= n 0) 1)
        ((even? n) (square (power base (/ n 2))))
        (else (* base (power base (- n 1))))))
