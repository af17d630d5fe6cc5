; As a procedure, unless can be handed to map, which a special form cannot.
(define (unless condition usual exceptional) (if condition exceptional usual))
(map unless '(#f #t #f) '(1 2 3) '(a b c))
(unless (= 0 0) (/ 1 0) 'avoided)
