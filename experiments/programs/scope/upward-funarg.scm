; The procedure that is returned outlives the call that bound its n.
(define (make-adder n) (lambda (x) (+ x n)))
(define add-three (make-adder 3))
(add-three 4)
(let ((n 100)) (add-three 4))
