; Renaming a parameter should change nothing. Under dynamic scope, the name rate captures.
(define rate 2)
(define (scale x) (* x rate))
(define (with-other-name speed) (scale speed))
(define (with-same-name rate) (scale rate))
(with-other-name 10)
(with-same-name 10)
