;; The first two primes that lie n or more apart, by sieving the numbers up to 2,000.

;; A pair is a procedure, so that its parameters decide how lazy a list is.
(define (kons head (tail lazy-memo)) (lambda (first?) (if first? head tail)))
(define (kar items) (items #t))
(define (kdr items) (items #f))

(define (range low high)
  (if (> low high)
      '()
      (kons low (range (+ low 1) high))))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (kar items)) (kons (kar items) (keep wanted? (kdr items))))
        (else (keep wanted? (kdr items)))))

(define (divides? divisor number)
  (= (remainder number divisor) 0))

(define (sieve candidates)
  (if (null? candidates)
      '()
      (let ((prime (kar candidates)))
        (kons prime
              (sieve (keep (lambda (number) (not (divides? prime number)))
                           (kdr candidates)))))))

(define (find-gap width previous primes)
  (cond ((null? primes) 'none)
        ((< (- (kar primes) previous) width)
         (find-gap width (kar primes) (kdr primes)))
        (else (list previous (kar primes)))))

(define (main n)
  (find-gap n 2 (sieve (range 2 2000))))
