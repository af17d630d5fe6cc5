;; Power series as endless lists of coefficients, in the manner of McIlroy. (main n) counts seven
;; kinds of structure of size n by their generating functions, and checks two identities.
;; It computes modulo a prime, so that the time goes to the series and not to large numbers.
;;
;; It needs laziness: every series is endless, and most are defined by themselves.

(define prime 1000003)

(define (plus a b) (modulo (+ a b) prime))
(define (times a b) (modulo (* a b) prime))

(define (power a k)
  (cond ((= k 0) 1)
        ((even? k) (power (times a a) (quotient k 2)))
        (else (times a (power a (- k 1))))))

(define (inverse a) (power a (- prime 2)))
(define (factorial k) (if (= k 0) 1 (times k (factorial (- k 1)))))

;; A series is a procedure, so its fields are as lazy as operands are, even with strict pairs.

(define (series head tail) (lambda (select) (select head tail)))
(define (head f) (f (lambda (head tail) head)))
(define (tail f) (f (lambda (head tail) tail)))

(define (coefficient f k) (if (= k 0) (head f) (coefficient (tail f) (- k 1))))

;; The series s for which s = (f s).
(define (solve f)
  (define s (series (head unfolded) (tail unfolded)))
  (define unfolded (f s))
  s)

(define zero (solve (lambda (s) (series 0 s))))
(define (constant c) (series c zero))
(define one (constant 1))
(define (shift f) (series 0 f))
(define x (shift one))

;; Arithmetic

(define (add f g) (series (plus (head f) (head g)) (add (tail f) (tail g))))
(define (scale c f) (series (times c (head f)) (scale c (tail f))))
(define (negate f) (scale -1 f))
(define (subtract f g) (add f (negate g)))

(define (multiply f g)
  (series (times (head f) (head g))
          (add (scale (head f) (tail g)) (multiply (tail f) g))))

(define (square f) (multiply f f))

(define (divide f g)
  (let ((c (inverse (head g))))
    (solve (lambda (q)
             (scale c (series (head f) (subtract (tail f) (multiply q (tail g)))))))))

;; Calculus

(define (map-indexed op f k) (series (op k (head f)) (map-indexed op (tail f) (+ k 1))))
(define (derivative f) (map-indexed times (tail f) 1))

(define (integral c f)
  (series c (map-indexed (lambda (k a) (times a (inverse k))) f 1)))

;; For exponential, f starts with 0. For the other two it starts with 1.
(define (exponential f) (solve (lambda (e) (integral 1 (multiply e (derivative f))))))
(define (logarithm f) (integral 0 (divide (derivative f) f)))
(define (square-root f) (solve (lambda (r) (integral 1 (divide (derivative f) (scale 2 r))))))

(define sine (solve (lambda (s) (integral 0 (integral 1 (negate s))))))
(define cosine (derivative sine))

;; Counting

;; The sum of f(x^k)/k over all k from 1. Its exponential counts the multisets of what f counts.
(define (polya-sum f)
  (define (term m)
    (let loop ((d 1) (rest (tail f)) (sum 0))
      (cond ((> d m) (times sum (inverse m)))
            ((= (modulo m d) 0) (loop (+ d 1) (tail rest) (plus sum (times d (head rest)))))
            (else (loop (+ d 1) (tail rest) sum)))))
  (let from ((m 0)) (series (if (= m 0) 0 (term m)) (from (+ m 1)))))

(define (multisets f) (exponential (polya-sum f)))
(define (sequences f) (divide one (subtract one f)))

(define (binary-trees) (solve (lambda (t) (series 1 (square t)))))
(define (rooted-trees) (solve (lambda (t) (shift (multisets t)))))
(define (partitions) (multisets (shift (sequences x))))

;; These count labelled structures, so the coefficient of x^n is the count over n!.
(define (set-partitions) (exponential (subtract (exponential x) one)))
(define (derangements) (exponential (subtract (logarithm (sequences x)) x)))
(define (zigzags) (divide (add one sine) cosine))
(define (labelled-trees) (solve (lambda (t) (shift (exponential t)))))

(define (agree? f g terms)
  (or (= terms 0)
      (and (= (head f) (head g)) (agree? (tail f) (tail g) (- terms 1)))))

(define (main n)
  (list (map (lambda (f) (coefficient f n)) (list (binary-trees) (rooted-trees) (partitions)))
        (map (lambda (f) (times (factorial n) (coefficient f n)))
             (list (set-partitions) (derangements) (zigzags) (labelled-trees)))
        (agree? cosine (square-root (subtract one (square sine))) n)
        (agree? (shift (scale 2 (binary-trees)))
                (subtract one (square-root (subtract one (scale 4 x))))
                n)))
