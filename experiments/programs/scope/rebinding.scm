; What dynamic scope is good for: a setting that holds for the length of one call.
(define greeting 'hello)
(define (greet name) (list greeting name))
(let ((greeting 'bonjour)) (greet 'alyssa))
(greet 'ben)
