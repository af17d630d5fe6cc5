;;; Pattern matching, for Racket's `match`.
;;;
;;; A pattern is a list that starts with its kind. A number in one is that of a variable, or
;;; of an expression, which comes as a procedure of no operands.
;;;
;;;   (variable n)  (quote datum)  (== n)  (and p ...)  (or p ...)  (not p ...)
;;;   (cons p p)  (mcons p p)  (box p)  (vector list-pattern)  (stream)  (stream p p)
;;;   (? n p ...)  (app n p ...)  (struct predicate-n p ...)  (repeat p (variable-n ...) least rest)

;; `operands` are a value for each pattern, and then the expressions.
;; Gives a vector of the values of `count` variables, or `#f`.
(define (%match patterns count . operands)
  (let ((found (%match-each patterns operands '() (list-tail operands (length patterns)))))
    (and found (list->vector (%each (lambda (n) (%bound-to n found)) (iota count))))))

(define (%bound-to n found) (cond ((assq n found) => cdr) (else #f)))

;; `found` pairs the variables that are bound so far with their values. These give a longer one, or `#f`.
(define (%match-each patterns items found expressions)
  (if (and found (pair? patterns))
      (%match-each (cdr patterns) (cdr items) (%match-one (car patterns) (car items) found expressions) expressions)
      found))

;; With lazy pairs, `_` forces nothing.
(define (%match-one pattern (x lazy) found expressions)
  (if (equal? pattern '(and)) found (%match-value pattern x found expressions)))

(define (%match-value pattern x found expressions)
  (let ((parts (cdr pattern)))
    (define (evaluated) ((list-ref expressions (car parts))))
    (define (against patterns items) (%match-each patterns items found expressions))
    (define (all patterns) (against patterns (make-list (length patterns) x)))
    (define (some) (any (lambda (part) (%match-one part x found expressions)) parts))
    (define (fields patterns items)
      (unless (= (length patterns) (length items)) (%fail 'arity "a pattern for each field or value" items))
      (against patterns items))
    (case (car pattern)
      ((variable) (cond ((assq (car parts) found) => (lambda (earlier) (and (equal? x (cdr earlier)) found)))
                        (else (cons (cons (car parts) x) found))))
      ((quote) (and (equal? x (car parts)) found))
      ((==) (and (equal? x (evaluated)) found))
      ((and) (all parts))
      ((or) (some))
      ((not) (and (not (some)) found))
      ((cons) (and (pair? x) (against parts (cons (car x) (cons (cdr x) '())))))
      ((mcons) (and (mpair? x) (against parts (cons (mcar x) (cons (mcdr x) '())))))
      ((box) (and (box? x) (against parts (list (unbox x)))))
      ((vector) (and (vector? x) (against parts (list (vector->list x)))))
      ((stream) (and (racket:stream? x)
                     (eq? (null? parts) (%stream-empty? x))
                     (if (null? parts) found (against parts (list (%stream-first x) (%stream-rest x))))))
      ((?) (and ((evaluated) x) (all (cdr parts))))
      ((app) (fields (cdr parts) (%values->list ((evaluated) x))))
      ((struct) (and ((evaluated) x) (fields (cdr parts) (%record-fields x))))
      (else (%match-repeats (car parts) (cadr parts) (caddr parts) (cadddr parts) x found expressions)))))

;; Takes as many items as it can, and gives them back until the rest matches.
(define (%match-repeats pattern variables least rest items found expressions)
  (let walk ((items items) (rounds '()) (count 0))
    (let ((round (and (pair? items) (%match-one pattern (car items) found expressions))))
      (or (and round (walk (cdr items) (cons round rounds) (+ count 1)))
          (let ((found (and (>= count least) (%match-one rest items found expressions))))
            (define (gathered n) (%fold (lambda (round all) (cons (%bound-to n round) all)) '() rounds))
            (and found (%fold (lambda (n found) (cons (cons n (gathered n)) found)) found variables)))))))

(define (%no-clause-matches . subjects)
  (%fail 'user (%report "no clause matches" subjects)))
