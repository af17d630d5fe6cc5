;; Sums the primes up to n, with inner definitions that use their procedure's parameters.
;; Under dynamic scope each of those uses is a look-up by name.
(define (prime? n)
  (define (divides? d) (= (remainder n d) 0))
  (define (least-divisor d)
    (cond ((> (* d d) n) n)
          ((divides? d) d)
          (else (least-divisor (+ d 1)))))
  (= n (least-divisor 2)))
(define (main limit)
  (define (add-up k total)
    (if (or (> k limit) (< total 0)) total (add-up (+ k 1) (if (prime? k) (+ total k) total))))
  (add-up 2 0))
