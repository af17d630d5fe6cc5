;;; Records, boxes and parameters.

(define (%record-constructor type name fields)
  (let ((positions (%each (lambda (field) (%field-position type field)) fields)))
    (if (and %lazy-constructors? (pair? positions))
        (%export name (lambda ((first lazy-memo) . more)
                        (%make-lazy-record type positions (cons first more))))
        ;; Most take a few fields in their order, and need no list of them.
        (case (and (equal? positions (iota (%field-count type) 1)) (%field-count type))
          ((1) (%export name (lambda (a) (%record type a))))
          ((2) (%export name (lambda (a b) (%record type a b))))
          ((3) (%export name (lambda (a b c) (%record type a b c))))
          ((4) (%export name (lambda (a b c d) (%record type a b c d))))
          ((5) (%export name (lambda (a b c d e) (%record type a b c d e))))
          ((6) (%export name (lambda (a b c d e f) (%record type a b c d e f))))
          (else (%export name (lambda contents (%make-record type positions contents))))))))

(define (%record-predicate type name)
  (%export name (lambda (x) (%record-is? x type))))

(define (%record-accessor type name field)
  (let ((position (%field-position type field)))
    (%export name (lambda (record) (%record-ref record type position)))))

(define (%record-modifier type name field)
  (let ((position (%field-position type field)))
    (%export name (lambda (record value)
                    (%effect 'writes)
                    (%record-set! record type position value)))))

;; As `%copy-tree` does with a vector, if printing will look inside.
(define (%copy-record record budget copies)
  (cond ((assq record copies) => cdr)
        ((and (%shown-parts record) (%beyond? budget)) %cut)
        ((%shown-parts record)
         => (lambda (parts)
              (let* ((type (car parts))
                     (copy (%make-record type '() '()))
                     (copies (cons (cons record copy) copies)))
                (do ((fields (cdr parts) (cdr fields))
                     (position 1 (+ position 1)))
                    ((null? fields) copy)
                  (%record-set! copy type position (%copy-tree (car fields) budget copies))))))
        (else record)))

;; What `make` gives the first time that it is asked for.
(define (%the name make)
  (or (%kept name #f)
      (let ((made (make)))
        (%keep! name made)
        made)))

(define make-cell box)
(define cell? box?)
(define cell-contents unbox)
(define set-cell-contents! set-box!)

;; By parameter, the procedure that converts its values.
(define (%converters) (%the 'converters (lambda () (%make-table #f))))

;; Called with a value, a parameter takes it, as in Racket.
(define (make-parameter initial #!optional converter)
  (let ((convert (%or-else converter (lambda (x) x))))
    (%make-parameter (convert initial) convert)))

(define (%make-parameter initial convert)
  (let* ((outermost (cons #f initial))
         (parameter
          (%export 'parameter
                   (lambda (#!optional value)
                     (%effect 'writes)
                     (let ((binding (or (assq (car outermost) (%dynamic 'parameters)) outermost)))
                       (if (default-object? value)
                           (cdr binding)
                           (set-cdr! binding (convert value))))))))
    (set-car! outermost parameter)
    (%table-set! (%converters) parameter convert)
    parameter))

(define make-settable-parameter make-parameter)

;; All the values are converted before any is bound. The body's result is forced inside.
(define (%parameterize body . settings)
  (let bind ((settings settings) (bindings (%dynamic 'parameters)) (body body))
    (if (null? settings)
        (%with-dynamic 'parameters bindings (lambda () (%force (body))))
        (let* ((parameter (car settings))
               (value (cadr settings))
               (convert (%table-ref (%converters) parameter #f))
               (redirect (lambda (part)
                           (bind (cddr settings)
                                 bindings
                                 (lambda () (%redirect part value body))))))
          (if convert
              (bind (cddr settings) (cons (cons parameter (%force (convert value))) bindings) body)
              (case (and (primitive-procedure? parameter) (%procedure-name parameter))
                ((current-output-port) (redirect 'output-port))
                ((current-input-port) (redirect 'input-port))
                ((current-error-port) (bind (cddr settings) bindings body))
                (else (%fail 'wrong-type "a parameter" parameter))))))))
