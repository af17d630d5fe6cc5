; Which owner does whose mean: the one where it was defined, passed or called?
(define owner 'definer)
(define (whose) owner)
(define (call-it procedure owner) (procedure))
(define (pass-it owner) (call-it whose 'caller))
(pass-it 'passer)
