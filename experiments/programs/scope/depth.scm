; step is free in descend, and is read at every depth. Each call binds depth, which is free in bottom?.
(define step 1)
(define (descend depth)
  (define (bottom?) (= depth 0))
  (if (bottom?) 0 (+ step (descend (- depth 1)))))
(define (count-down step n) (descend n))
