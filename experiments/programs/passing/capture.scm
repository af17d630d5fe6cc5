; The second call's operand has the name of the procedure's own local.
(define (plus-ten n)
  (let ((step 10))
    (+ n step)))
(define size 1)
(define step 1)
(plus-ten size)
(plus-ten step)
