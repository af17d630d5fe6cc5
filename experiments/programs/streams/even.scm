; SRFI 41's streams are even: nothing is computed until somebody looks at it.
(import (srfi 41))
(define-stream (countdown n) (stream-cons n (countdown (- n 1))))
(define-stream (map-stream f s) (stream-cons (f (stream-car s)) (map-stream f (stream-cdr s))))
(define-stream (take-stream k s)
  (if (= k 0) stream-null (stream-cons (stream-car s) (take-stream (- k 1) (stream-cdr s)))))
(define (quotients n) (stream->list (take-stream n (map-stream (lambda (x) (/ 12 x)) (countdown n)))))
