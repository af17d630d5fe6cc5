;;; Error objects, under the names of R7RS, MIT Scheme and Racket.

(define (%is-kind? x kinds) (and (error-object? x) (memq (%condition-kind x) kinds) #t))

(define (read-error? x) (%is-kind? x '(read)))
(define (file-error? x) (%is-kind? x '(file)))

(define (assert holds . details)
  (unless holds (apply error "Assertion failed" details)))

(define (warn message . irritants)
  (fresh-line)
  (displayln (string ";Warning: " (%report message irritants))))

(define (%report message irritants)
  (string-join (cons (string message) (%each (lambda (x) (write-to-string x)) irritants))))

(define (condition/report-string condition)
  (%report (error-object-message condition) (error-object-irritants condition)))

(define (write-condition-report condition port)
  (write-string (condition/report-string condition) port))

(define error? error-object?)
(define condition? error-object?)
(define condition/error? error-object?)
(define error-message error-object-message)
(define error-irritants error-object-irritants)

(define exn? error-object?)
(define exn:fail? error-object?)
(define exn-message condition/report-string)
(define (exn:fail:contract:divide-by-zero? x) (%is-kind? x '(division-by-zero)))
(define (exn:fail:contract:arity? x) (%is-kind? x '(arity)))
(define (exn:fail:contract:variable? x) (%is-kind? x '(unbound-variable unassigned-variable)))

(define (exn:fail:contract? x)
  (%is-kind? x '(wrong-type out-of-range arity not-a-procedure division-by-zero
                 unbound-variable unassigned-variable)))

;;; MIT Scheme's condition types: a name, a parent, and a reporter or the kind of error it is.

(define condition-type:error '#(error #f #f))
(define condition-type:simple-error '#(simple-error error user))
(define condition-type:divide-by-zero '#(divide-by-zero error division-by-zero))
(define condition-type:wrong-type-argument '#(wrong-type-argument error wrong-type))
(define condition-type:bad-range-argument '#(bad-range-argument error out-of-range))
(define condition-type:unbound-variable '#(unbound-variable error unbound-variable))

(define (make-condition-type name parent fields reporter) (vector name parent reporter))

;; By error object, the type and the fields that a program gave it.
(define (%typed-conditions) (%the 'typed-conditions (lambda () (%make-table #f))))

(define (condition-predicate type)
  (lambda (x)
    (and (error-object? x)
         (or (eq? type condition-type:error)
             (let ((typed (%table-ref (%typed-conditions) x #f)))
               (if typed
                   (let within? ((own (car typed)))
                     (and (vector? own) (or (eq? own type) (within? (vector-ref own 1)))))
                   (eq? (%condition-kind x) (vector-ref type 2))))))))

(define (%make-condition type fields contents)
  (let ((details (cons type (%results (lambda (f x) (cons f x)) (list fields contents))))
        (reporter (vector-ref type 2)))
    (define (with-message message)
      (let ((condition (%make-error message '())))
        (%table-set! (%typed-conditions) condition details)
        condition))
    (with-message
     (if (procedure? reporter)
         (call-with-output-string (lambda (port) (reporter (with-message "") port)))
         (string (or reporter (vector-ref type 0)))))))

(define (condition-constructor type fields)
  (lambda (continuation restarts . contents) (%make-condition type fields contents)))

(define (condition-signaller type fields default-handler)
  (lambda contents
    (let ((condition (%make-condition type fields contents)))
      (if (pair? (%dynamic 'handlers)) (%force (raise-continuable condition)))
      (default-handler condition))))

;; A program may put a procedure here, which then sees what `standard-error-handler` is given.
(define standard-error-hook #!default)

(define (standard-error-handler condition)
  (let ((hook (eval 'standard-error-hook)))
    (if (procedure? hook) (%force (hook condition)))
    (%uncaught condition)))

(define (access-condition condition field)
  (let ((message (error-object-message condition))
        (typed (%table-ref (%typed-conditions) condition #f)))
    (cond ((and typed (assq field (cdr typed))) => cdr)
          ((eq? field 'message) message)
          ((eq? field 'irritants) (error-object-irritants condition))
          (else (%fail 'out-of-range "the name of one of its fields" field)))))

(define (condition/continuation condition)
  (%effect 'jumps)
  (%left-out "the continuations of conditions"))
