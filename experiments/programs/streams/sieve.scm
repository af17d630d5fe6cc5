; The primes, by the sieve. It knows streams only by cons-stream, stream-car and stream-cdr.
(define (from n) (cons-stream n (from (+ n 1))))
(define (without-multiples p s)
  (if (= (remainder (stream-car s) p) 0)
      (without-multiples p (stream-cdr s))
      (cons-stream (stream-car s) (without-multiples p (stream-cdr s)))))
(define (sieve s)
  (cons-stream (stream-car s) (sieve (without-multiples (stream-car s) (stream-cdr s)))))
(define (nth s n) (if (= n 1) (stream-car s) (nth (stream-cdr s) (- n 1))))
