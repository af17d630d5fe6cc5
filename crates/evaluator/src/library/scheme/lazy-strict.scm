;;; What the forms and procedures of strict Racket do with an expression of the lazy language.

(define (%delayed (x lazy-memo)) x)
(define (%dropped (x lazy-memo)) unspecific)
(define (%true-if-delayed (x lazy-memo)) (if %lazy-pairs? #t x))

;; A promise is a thunk like any other.
(define (%as-thunk promise) (if %lazy-pairs? (%promised promise) promise))

;; The list keeps the result from being forced while the handlers are in place.
(define (%with-handlers-lazily body . clauses)
  (define (holding f) (lambda operands (cons (apply f operands) '())))
  (let wrap ((clauses clauses) (backwards '()))
    (if (null? clauses)
        (car (apply %with-handlers (holding body) (reverse backwards)))
        (wrap (cddr clauses) (cons (holding (cadr clauses)) (cons (car clauses) backwards))))))

(define (%strict-procedure f) (lambda operands (apply f operands)))

;; A strict module is about to call it. Its library would force the result, so this is only said.
(define (%strict-callee f)
  (when (and (%delays-body? f) (not (%kept 'warned-of-callee #f)))
    (%keep! 'warned-of-callee #t)
    (%warn "a strict module calls a lazy procedure here, and thunklab computes the result where Racket gives a promise; put `(! ...)` around the procedure's body"))
  f)

;; Gives a list of what a strict caller gets from `f`, which keeps that from being forced.
(define (%held-result f . operands)
  (cons (if (%delays-body? f) (%field (apply f operands)) (apply f operands)) '()))

(define (%holding f) (lambda operands (apply %held-result f operands)))

(define (lazy:dynamic-wind before thunk after)
  (car (dynamic-wind (%holding before) (%holding thunk) (%holding after))))

(define (lazy:hash-for-each table f)
  (hash-for-each table (%holding f)))

(define (lazy:hash-map table f) (apply append (hash-map table (%holding f))))
(define (lazy:vector-map f . vectors) (apply vector (apply append (vector->list (apply vector-map (%holding f) vectors)))))
(define (lazy:with-output-to-string thunk) (with-output-to-string (%holding thunk)))
(define (lazy:call-with-output-string f) (call-with-output-string (%holding f)))
