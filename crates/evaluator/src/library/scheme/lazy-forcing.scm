;;; Lazy Racket: forcing, and the procedures that leave a thunk unforced.

;; The parameter forces a thunk. A promise is what a strict module has in its place.
(define (lazy:! x) (if (pair? x) x (if (promise? x) (racket:force x) x)))

(define (lazy:!! x) (%copy-graph x 'forcing))

(define (lazy:!list items) (%copy-spine (lazy:! items) '()))
(define (lazy:!!list items) (%copy-elements (lazy:! items) '()))

(define (%copy-spine items backwards)
  (if (pair? items)
      (let ((backwards (cons (car items) backwards)))
        (%copy-spine (lazy:! (cdr items)) backwards))
      (%reverse-own backwards items)))

(define (%copy-elements items backwards)
  (if (pair? items)
      (let* ((item (lazy:! (car items))) (backwards (cons item backwards)))
        (%copy-elements (lazy:! (cdr items)) backwards))
      (%reverse-own backwards items)))

;; A forced copy, in which what was shared is shared and a cycle is a cycle.
;; For `forcing` it opens promises, and stops at a record or a table. For `printing` it goes
;; as far as printing does, and for `comparing` as far as `equal?` does.
(define (%copy-graph value purpose)
  (cond ((%plain-part? value) value)
        ((pair? value)
         (let ((new (cons #f '())))
           (%copy-flat value new (cons (cons value new) '()) 16 purpose)
           new))
        (else (%copy-parts purpose '() (lambda (copy copy-rest) (copy value))))))

(define (%plain-part? x) (or (%plain-key? x) (string? x)))

;; Most keys are short lists of plain elements, which need no table. `noted` has the pairs so far.
(define (%copy-flat items last noted left purpose)
  (let ((x (car items)))
    (if (%plain-part? x)
        (let ((rest (cdr items)))
          (set-car! last x)
          (cond ((null? rest))
                ((and (pair? rest) (> left 0) (not (%assq rest noted)))
                 (let ((next (cons #f '())))
                   (set-cdr! last next)
                   (%copy-flat rest next (cons (cons rest next) noted) (- left 1) purpose)))
                (else (%copy-parts purpose noted (lambda (copy copy-rest) (copy-rest rest last))))))
        (%copy-parts purpose
                     noted
                     (lambda (copy copy-rest)
                       (set-car! last (copy x))
                       (copy-rest (cdr items) last))))))

(define (%copy-parts purpose noted start)
  (let ((copies (%make-table #f)) (forcing? (eq? purpose 'forcing)))
    (define (open x) (if forcing? (lazy:! x) x))
    (define (type-and-fields record)
      (if (eq? purpose 'printing) (%shown-parts record) (and (%parts record) (cdr (%parts record)))))
    (define (note! original copy) (%table-set! copies original copy) copy)
    (define (copy-pairs items last)
      (set-car! last (copy (car items)))
      (copy-rest (cdr items) last))
    (define (copy-rest held last)
      (let ((rest (open held)))
        (if (and (pair? rest) (not (%table-ref copies rest #f)))
            (let ((next (note! rest (list #f))))
              (set-cdr! last next)
              (copy-pairs rest next))
            (set-cdr! last (copy rest)))))
    (define (copy-vector v new)
      (do ((index 0 (+ index 1)))
          ((= index (vector-length v)) new)
        (vector-set! new index (copy (vector-ref v index)))))
    (define (copy-record record type fields)
      (let ((new (note! record (%make-record type '() '()))))
        (do ((fields fields (cdr fields))
             (position 1 (+ position 1)))
            ((null? fields) new)
          (%record-set! new type position (copy (car fields))))))
    (define (copy-table table new)
      (hash-table-walk table (lambda (key value) (%table-set! new key (copy value))))
      (if (%mutable-hash? table) new (%freeze! new)))
    (define (copy held)
      (let ((x (open held)))
        (cond ((not (or (pair? x) (vector? x) (box? x)
                        (and (not forcing?) (or (record? x) (%racket-table? x) (%values? x)))))
               x)
              ((%table-ref copies x #f))
              ((pair? x) (let ((new (note! x (list #f)))) (copy-pairs x new) new))
              ((vector? x) (copy-vector x (note! x (make-vector (vector-length x)))))
              ((%racket-table? x) (copy-table x (note! x (%table-copy x))))
              ((%values? x) (%list->values (%map-now copy (%values->list x))))
              ((type-and-fields x) => (lambda (parts) (copy-record x (car parts) (cdr parts))))
              (else x))))
    (%for-each (lambda (both) (note! (car both) (cdr both))) noted)
    (start copy copy-rest)))

;;; Multiple values

;; Even one value is wrapped, or receiving it would force it.
(define lazy:values (if %lazy-pairs? %held-values values))

(define (lazy:!values x)
  (let ((parts (%values->list x)))
    (if (and (pair? parts) (null? (cdr parts))) (car parts) x)))

(define lazy:split-values lazy:!values)
(define (lazy:!!values x) (%list->values (%each lazy:! (%values->list x))))

;;; Special forms as procedures

(define (lazy:if test (consequent lazy-memo) #!optional (alternative lazy-memo))
  (cond (test consequent)
        ((%absent? alternative) unspecific)
        (else alternative)))

(define (lazy:and #!optional (first lazy-memo) . more)
  (or (%absent? first)
      (let next (((x lazy) first) (more more))
        (if (null? more) x (and x (next (car more) (cdr more)))))))

(define (lazy:or #!optional (first lazy-memo) . more)
  (and (not (%absent? first))
       (let next (((x lazy) first) (more more))
         (if (null? more) x (or x (next (car more) (cdr more)))))))

;; As `default-object?`, but it forces nothing.
(define (%absent? (x lazy)) (%car-is? (cons x '()) #!default))

;;; A thunk runs at most once. It remembers what it raised, and may not force itself.

;; Those that go on, outside the handler, will have a value before anything asks.
(define (%note-failure raised)
  (%effect 'none)
  (%for-each (lambda (key) (%table-set! (%failures) key (list raised))) (%running-thunks)))

(define (%second-try key)
  (%effect 'none)
  (cond ((memv key (cdr (%running-thunks)))
         (%fail 'user "reentrant promise: this needs its own value"))
        ((%table-ref (%failures) key #f) => (lambda (failure) (raise (car failure))))))

;;; Data that holds thunks

(define (lazy:vector-set! v index (x lazy-memo))
  (%effect 'writes)
  (%hold-element! v index x))

(define (lazy:set-box! b (x lazy-memo))
  (%effect 'writes)
  (%hold-in-box! b x))

(define (lazy:set-mcar! p (x lazy-memo))
  (%effect 'writes)
  (%hold-mcar! p x))

(define (lazy:set-mcdr! p (x lazy-memo))
  (%effect 'writes)
  (%hold-mcdr! p x))

(define (lazy:mcons a b) (mcons a b))
(define (lazy:list->vector items) (apply vector items))
(define (lazy:build-vector size f) (apply vector (list-tabulate size f)))

;;; Procedures

(define (lazy:apply f (first lazy-memo) . more)
  (apply f (if (null? more) first (apply cons* (cons first more)))))

(define (lazy:compose #!optional (outer lazy-memo) . more)
  (cond ((%absent? outer) identity)
        ((null? more) outer)
        (else (lambda operands
                (let call ((f outer) (more more))
                  (if (null? more)
                      (apply f operands)
                      (let (((inner lazy) (%field (call (car more) (cdr more)))))
                        (f inner))))))))
