; SICP's streams are odd: a pair's element is computed as soon as the pair is.
(define (countdown n) (cons-stream n (countdown (- n 1))))
(define (map-stream f s) (cons-stream (f (stream-car s)) (map-stream f (stream-cdr s))))
(define (take-stream k s)
  (if (= k 0) the-empty-stream (cons-stream (stream-car s) (take-stream (- k 1) (stream-cdr s)))))
(define (quotients n) (stream->list (take-stream n (map-stream (lambda (x) (/ 12 x)) (countdown n)))))
