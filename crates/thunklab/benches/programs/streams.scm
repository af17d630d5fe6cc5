;; The n-th multiple of 3 among the sums of two streams.
(define (from n) (cons-stream n (from (+ n 1))))
(define (add a b) (cons-stream (+ (stream-car a) (stream-car b)) (add (stream-cdr a) (stream-cdr b))))
(define (keep ok? s)
  (if (ok? (stream-car s))
      (cons-stream (stream-car s) (keep ok? (stream-cdr s)))
      (keep ok? (stream-cdr s))))
(define (nth s n) (if (or (= n 0) (< (stream-car s) 0)) (stream-car s) (nth (stream-cdr s) (- n 1))))
(define (main n) (nth (keep (lambda (x) (= (remainder x 3) 0)) (add (from 0) (from 1))) n))
