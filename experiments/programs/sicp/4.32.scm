; A stream delays only its cdr. A lazy list delays its car too.
(stream-car (stream-cdr (cons-stream (/ 1 0) (cons-stream 2 the-empty-stream))))
(car (cdr (cons (/ 1 0) (cons 2 '()))))
