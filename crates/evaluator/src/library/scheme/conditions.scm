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

(define (access-condition condition field)
  (case field
    ((message) (error-object-message condition))
    ((irritants) (error-object-irritants condition))
    (else (%fail 'out-of-range "the field message or irritants" field))))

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
