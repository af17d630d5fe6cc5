; The procedure that is passed down means its own n, and repeat has an n too.
(define (repeat f n x) (if (= n 0) x (repeat f (- n 1) (f x))))
(define (triple n) (repeat (lambda (total) (+ total n)) 3 0))
(triple 10)
