;;; What Racket means by names that other Schemes share, where only the racket dialect follows it.

;;; Lists. A lazy list may be endless, so with lazy pairs its shape is not checked beforehand.

(define (%racket-list items)
  (if (and (pair? items) (or (pair? (cdr items)) (null? (cdr items))))
      items
      (%fail 'wrong-type "a list that is not empty" items)))

(define (racket:first items) (if %lazy-pairs? (%first items) (car (%racket-list items))))
(define (racket:rest items) (if %lazy-pairs? (rest items) (cdr (%racket-list items))))
(define (racket:last items) (%last (if %lazy-pairs? items (%racket-list items))))
(define racket:empty? null?)
(define racket:take list-head)

(define (%same-lengths items more)
  (unless (or %lazy-pairs? (null? more))
    (unless (= (length items) (length (car more)))
      (%fail 'wrong-type "lists of the same length" (list items (car more))))
    (%same-lengths items (cdr more)))
  (cons items more))

(define (racket:map f items . more)
  (if (null? more) (%map f items) (apply map f (%same-lengths items more))))

(define (racket:for-each f items . more)
  (if (null? more) (%for-each f items) (%for-each-row f (%same-lengths items more))))

(define (racket:foldl f initial items . more)
  (if (null? more) (%fold f initial items) (apply fold f initial (%same-lengths items more))))

(define (racket:foldr f initial items . more)
  (if (null? more)
      (fold-right f initial items)
      (apply fold-right f initial (%same-lengths items more))))

(define (racket:andmap f items . more) (apply %every f (%same-lengths items more)))
(define (racket:ormap f items . more) (apply any f (%same-lengths items more)))
(define (racket:append-map f items . more) (apply append-map f (%same-lengths items more)))
(define (racket:filter-map f items . more) (apply filter-map f (%same-lengths items more)))
(define (racket:count f items . more) (apply %count-matching f (%same-lengths items more)))

;;; Numbers. A result that an exact operand settles is exact.

(define (racket:expt base power)
  (cond ((and (eqv? base 1) (number? power)) 1)
        ((and (eqv? base 0) (positive? power)) 0)
        ((and (eqv? base 0) (negative? power)) (/ 1 0))
        (else (expt base power))))

(define (racket:log x #!optional base)
  (cond ((or (eqv? x 0) (eqv? base 0) (eqv? base 1)) (/ 1 0))
        ((default-object? base) (log x))
        (else (log x base))))

(define (racket:atan y #!optional x)
  (cond ((default-object? x) (atan y))
        ((and (eqv? y 0) (eqv? x 0)) (/ 1 0))
        ((and (eqv? y 0) (or (positive? x) (eqv? x 0.))) 0)
        (else (atan y x))))

(define (racket:numerator x) (if (zero? x) x (numerator x)))
(define (racket:angle x) (if (nan? x) x (racket:atan 0 x)))

(define (racket:rationalize x tolerance)
  (let ((simplest (rationalize x tolerance)))
    (if (zero? simplest) (if (exact? x) 0 simplest) simplest)))

(define (racket:make-rectangular real imaginary)
  (make-rectangular real (if (eqv? imaginary 0) 0 1)))

(define (racket:make-polar size direction) (make-polar size (if (eqv? direction 0) 0 1)))

;;; Text

(define (racket:string . characters) (list->string characters))
(define (racket:make-string size #!optional fill) (make-string size (%or-else fill #\null)))

(define (racket:write-string s #!optional port start end)
  (let ((part (string-copy s (%or-else start 0) (%or-else end (string-length s)))))
    (write-string part port)
    (string-length part)))

;;; The rest

;; The converter does not see the first value.
(define (racket:make-parameter initial #!optional converter name)
  (%make-parameter initial (%or-else converter (lambda (x) x))))

;; It runs no `dynamic-wind` on the way out.
(define (racket:exit #!optional code)
  (%exit (if (and (exact-integer? code) (<= 1 code 255)) code 0)))

;; Only a syntax object is one.
(define (racket:identifier? x) #f)

;; A count, a list of counts, or `(arity-at-least count)`.
(define (racket:procedure-arity procedure)
  (let* ((ranges (%arities procedure))
         (open (%fold (lambda (range least) (if (cdr range) least (min (car range) (or least (car range)))))
                      #f
                      ranges))
         (takes? (lambda (count) (any (lambda (r) (<= (car r) count (or (cdr r) count))) ranges)))
         (end (let lower ((end (or open (%fold (lambda (r most) (max (+ (cdr r) 1) most)) 0 ranges))))
                (if (and open (takes? (- end 1))) (lower (- end 1)) end)))
         (counts (%fold (lambda (count all) (if (takes? count) (cons count all) all))
                        (if open (list (%arity-at-least end)) '())
                        (reverse (iota end)))))
    (if (= (length counts) 1) (car counts) counts)))

(define (%arity-at-least count)
  (%make-record (%the 'arity-type (lambda () (%make-record-type 'arity-at-least '(value) #t)))
                '(1)
                (list count)))
