; A quoted list is made of the evaluator's pairs, which these procedures cannot take apart.
(define (cons x y) (lambda (m) (m x y)))
(define (car z) (z (lambda (p q) p)))
(car (cons 'a '()))
(car '(a b c))
