; double uses its operand twice. By name, it also evaluates it twice.
(define (double x) (+ x x))

(define (power-of-two n)
  (if (= n 0)
      1
      (double (power-of-two (- n 1)))))
