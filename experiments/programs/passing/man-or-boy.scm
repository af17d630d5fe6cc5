; Knuth's test of an Algol compiler. Each again counts down the k of its own call.
(define (man (k by-value) p q r s t)
  (define (again)
    (set! k (- k 1))
    (man k (again) p q r s))
  (if (> k 0) (again) (+ s t)))
(man 10 1 -1 -1 1 0)
