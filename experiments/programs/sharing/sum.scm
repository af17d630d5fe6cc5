; By name, each test of n goes back through all the subtractions before it.
(define (sum-to n) (if (= n 0) 0 (+ n (sum-to (- n 1)))))
