; The procedure reaches one variable by two names: account and balance.
(define balance 100)
(define (pay-in! account amount)
  (set! account (+ account amount))
  (set! balance (- balance 1)))
(pay-in! balance 20)
balance
