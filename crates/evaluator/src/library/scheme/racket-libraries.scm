;;; The smaller procedures of Racket's libraries, which other Schemes' files may define otherwise.

;;; racket/function

;; The first call always gives a procedure, unless `f` can take no more.
(define (%curry f operands join first?)
  (let* ((arity (procedure-arity f)) (count (length operands)))
    (if (if first? (and (cdr arity) (>= count (cdr arity))) (>= count (car arity)))
        (apply f operands)
        (lambda more (%curry f (join operands more) join #f)))))

(define (%currying f operands join)
  (if (null? operands) (lambda more (%curry f more join #t)) (%curry f operands join #t)))

(define (racket:curry f . operands) (%currying f operands (lambda (old new) (append old new))))
(define (racket:curryr f . operands) (%currying f operands (lambda (old new) (append new old))))
(define (racket:conjoin . tests) (lambda operands (%every (lambda (holds?) (apply holds? operands)) tests)))
(define (racket:disjoin . tests) (lambda operands (any (lambda (holds?) (apply holds? operands)) tests)))
(define racket:compose1 compose)

;;; racket/list

(define (racket:takef items holds?) (take-while holds? items))
(define (racket:dropf items holds?) (drop-while holds? items))
(define (racket:splitf-at items holds?) (srfi-1:span holds? items))
(define (racket:index-where items holds?) (list-index holds? items))
(define (racket:list-update items index f) (list-set items index (f (list-ref items index))))
(define (racket:remf drop? items) (%remove-first #f items (lambda (ignored item) (drop? item))))
(define racket:remf* %reject)
(define (racket:remv x items) (%remove-first x items (lambda (a b) (eqv? a b))))
(define (racket:inclusive-range from last #!optional step) (sequence->list (in-inclusive-range from last step)))

(define (racket:check-duplicates items #!optional same?)
  (let walk ((items items) (seen '()))
    (cond ((%end? items) #f)
          ((member (car items) seen (%or-else same? equal?)) (car items))
          (else (walk (cdr items) (cons (car items) seen))))))

(define (racket:cartesian-product . lists)
  (if (null? lists)
      '(())
      (let ((rests (apply racket:cartesian-product (cdr lists))))
        (append-map (lambda (first) (%each (lambda (rest) (cons first rest)) rests)) (car lists)))))

(define (racket:group-by key items #!optional same?)
  (define (add item groups)
    (let* ((own (key item)) (group (assoc own groups (%or-else same? equal?))))
      (cond (group (set-cdr! group (cons item (cdr group))) groups)
            (else (cons (list own item) groups)))))
  (%fold (lambda (group all) (cons (reverse (cdr group)) all)) '() (%fold add '() items)))

;; Racket's order: the last element changes most slowly.
(define (racket:permutations items)
  (let arrange ((left (reverse items)) (end '()))
    (if (null? left)
        (list end)
        (append-map (lambda (index)
                      (arrange (append (list-head left index) (list-tail left (+ index 1)))
                               (cons (list-ref left index) end)))
                    (iota (length left))))))

(define racket:in-permutations racket:permutations)

;;; racket/mpair

(define (compatibility:list->mlist items) (apply mlist items))
(define (compatibility:mlist->list items) (if (null? items) '() (cons (mcar items) (compatibility:mlist->list (mcdr items)))))
(define (%mlists lists) (%each (lambda (items) (compatibility:mlist->list items)) lists))
(define (compatibility:mlist? x) (or (null? x) (and (mpair? x) (compatibility:mlist? (mcdr x)))))
(define (compatibility:mlength items) (length (compatibility:mlist->list items)))
(define (compatibility:mlist-ref items index) (list-ref (compatibility:mlist->list items) index))
(define (compatibility:mreverse items) (apply mlist (reverse (compatibility:mlist->list items))))
(define (compatibility:mmap f . lists) (apply mlist (apply racket:map f (%mlists lists))))
(define (compatibility:mfor-each f . lists) (apply racket:for-each f (%mlists lists)))

(define (compatibility:mappend . lists)
  (reduce-right (lambda (items rest) (fold-right mcons rest (compatibility:mlist->list items))) '() lists))

(define (compatibility:massoc key entries)
  (find (lambda (entry) (equal? key (mcar entry))) (compatibility:mlist->list entries)))

;;; The rest

(define (racket:hasheq . keys-and-values)
  (%freeze! (%hash-of 'hasheq (hash-table->alist (apply hash keys-and-values)))))

(define (racket:order-of-magnitude x)
  (cond ((not (positive? x)) (%fail 'wrong-type "a positive number" x))
        ((< x 1) (- (racket:order-of-magnitude (* (exact x) 10)) 1))
        (else (- (string-length (number->string (floor (exact x)))) 1))))

(define (rnrs:bitwise-bit-count n)
  (if (negative? n)
      (bitwise-not (rnrs:bitwise-bit-count (bitwise-not n)))
      (%count-matching (lambda (digit) (char=? digit #\1)) (string->list (number->string n 2)))))

(define (racket:string-append* . parts) (apply string-append (apply cons* parts)))
(define (racket:vector-take v count) (vector-copy v 0 count))
(define (racket:vector-drop v count) (vector-copy v count))
(define (racket:vector-filter keep? v) (list->vector (filter keep? (vector->list v))))

;; What `for/vector` gives with a `#:length`.
(define (%vector-of-length size fill backwards)
  (let ((v (make-vector size fill)))
    (vector-copy! v 0 (list->vector (reverse backwards)))
    v))

;;; math/number-theory

(define (math:divides? a b) (if (zero? a) (zero? b) (zero? (remainder b a))))
(define (math:coprime? . numbers) (= (apply gcd numbers) 1))
(define (math:factorial n) (%fold * 1 (iota (%count n) 1)))
(define (math:binomial n k) (if (> k n) 0 (/ (%fold * 1 (iota k n -1)) (math:factorial k))))
(define (math:fibonacci n) (let walk ((n (%count n)) (a 0) (b 1)) (if (= n 0) a (walk (- n 1) b (+ a b)))))
(define (math:sum numbers) (%fold + 0 numbers))

(define (math:modular-expt base power modulus)
  (cond ((= (%count power) 0) (modulo 1 modulus))
        ((odd? power) (modulo (* base (math:modular-expt base (- power 1) modulus)) modulus))
        (else (math:modular-expt (modulo (* base base) modulus) (quotient power 2) modulus))))

;; Miller and Rabin's test. These bases settle every number of up to 24 digits.
(define (math:prime? number)
  (let ((n (abs number)) (bases '(2 3 5 7 11 13 17 19 23 29 31 37 41)))
    (define (passes? base)
      (let halve ((power (- n 1)))
        (let ((x (math:modular-expt base power n)))
          (and (or (= x 1) (and (= x (- n 1)) (< power (- n 1))))
               (or (not (= x 1)) (odd? power) (halve (quotient power 2)))))))
    (cond ((not (exact-integer? n)) (%fail 'wrong-type "an exact integer" number))
          ((<= n 41) (and (memv n bases) #t))
          ((any (lambda (base) (math:divides? base n)) bases) #f)
          (else (or (< n (* 43 43)) (%every passes? bases))))))

(define (math:next-prime n) (if (math:prime? (+ n 1)) (+ n 1) (math:next-prime (+ n 1))))
(define (math:prev-prime n) (if (math:prime? (- n 1)) (- n 1) (math:prev-prime (- n 1))))
(define (math:nth-prime index) (let walk ((p 2) (left (%count index))) (if (= left 0) p (walk (math:next-prime p) (- left 1)))))

;; Each prime factor with its exponent, the smallest first.
(define (math:factorize number)
  (let walk ((n (abs number)) (p 2) (count 0))
    (cond ((and (> n 0) (math:divides? p n)) (walk (quotient n p) p (+ count 1)))
          ((> count 0) (cons (list p count) (walk n (+ p 1) 0)))
          ((<= n 1) '())
          ((> (* p p) n) (list (list n 1)))
          (else (walk n (+ p 1) 0)))))

(define (math:prime-divisors n) (%each car (math:factorize n)))
(define (math:prime-exponents n) (%each cadr (math:factorize n)))
(define (math:totient n) (%fold (lambda (p total) (* (/ total p) (- p 1))) n (math:prime-divisors n)))

(define (math:divisors n)
  (define (times-powers factor divisors)
    (append-map (lambda (power) (%each (lambda (d) (* d (expt (car factor) power))) divisors))
                (iota (+ (cadr factor) 1))))
  (if (zero? n) '() (sort (%fold times-powers '(1) (math:factorize n)) <)))

(define (math:divisor-sum n #!optional power)
  (math:sum (%each (lambda (d) (expt d (%or-else power 1))) (math:divisors n))))

(define (math:bernoulli-number n)
  (let next ((m 1) (known '(1)))
    (if (> m (%count n))
        (car known)
        (let ((terms (map (lambda (b k) (* b (math:binomial (+ m 1) k))) known (iota m (- m 1) -1))))
          (next (+ m 1) (cons (/ (math:sum terms) (- -1 m)) known))))))

;; All the prefab structures with one name and the same fields are of one type.
(define (%prefab-type name fields)
  (%effect 'none)
  (hash-ref! (%row 'prefab-types #t name) fields (lambda () (%make-record-type name fields 'prefab))))

;;; racket/shared

(define (%placeholder) (%eager #f))

;; Puts each value in the place of its placeholder, in all that the values hold.
(define (%tie! . placeholders-and-values)
  (let ((meanings (%make-table #f)) (seen (%make-table #f)))
    (define (resolved x)
      (let ((meaning (%table-ref meanings x #f)))
        (visit (if meaning (car meaning) x))))
    (define (visit x)
      (when (and (or (pair? x) (vector? x) (record? x)) (not (%table-ref seen x #f)))
        (%table-set! seen x #t)
        (cond ((pair? x)
               (unless (%car-waits? x) (set-car! x (resolved (car x))))
               (unless (%car-waits? (cons (cdr x) '())) (set-cdr! x (resolved (cdr x)))))
              ((vector? x)
               (do ((index 0 (+ index 1))) ((= index (vector-length x)))
                 (vector-set! x index (resolved (vector-ref x index)))))
              (else
               (do ((fields (%record-fields x) (cdr fields)) (position 1 (+ position 1))) ((null? fields))
                 (%record-set! x (%record-type x) position (resolved (car fields)))))))
      x)
    (do ((rest placeholders-and-values (cddr rest))) ((null? rest))
      (%table-set! meanings (car rest) (list (cadr rest))))
    (%for-each resolved placeholders-and-values)))
