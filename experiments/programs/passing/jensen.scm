; Jensen's device: add-up steps the caller's index, and reads the term again.
(define (add-up index last term)
  (define (from total)
    (if (> index last)
        total
        (let ((more (+ total term)))
          (set! index (+ index 1))
          (from more))))
  (from 0))
(define j 1)
(add-up j 4 (* j j))
