;;; Promises, as R7RS, SRFI 45 and Racket have them.

(define (force promise)
  (if (%plain-promise? promise)
      (%force (%promised promise))
      (%force-chain promise)))

(define (%force-chain promise)
  (let ((promise (%promise-owner promise)))
    (cond ((%plain-promise? promise) (%force (%promised promise)))
          ((promise? promise)
           (let ((next (%promised promise)))
             (%force-chain (if %promises-remember? (%take-over! promise next) next))))
          (else promise))))

(define srfi-45:eager %eager)

;;; In Racket a promise runs at most once. It remembers what it raised, and may not force itself.

(define (racket:force promise)
  (if %promises-remember? (%force-at-most-once promise) (force promise)))

;; By the key of a promise, a list of what it raised.
(define (%failures) (%the 'failed-promises (lambda () (%make-table #f))))
(define (%failure promise) (%table-ref (%failures) (%promise-key promise) #f))

(define (%force-at-most-once promise)
  (%effect 'none)
  (cond ((%promise-fresh? promise)
         (let ((promise (%promise-owner promise)) (outer (%dynamic 'handlers)))
           (define (remember raised)
             (%table-set! (%failures) (%promise-key promise) (list raised))
             (raise-continuable raised))
           (%set-dynamic! 'handlers (cons remember outer))
           (let* ((plain? (%plain-promise? promise))
                  (value (%promised promise)))
             (%set-dynamic! 'handlers outer)
             (if plain? value (%force-at-most-once (%take-over! promise value))))))
        ((not (%promise-begun? promise)) (force promise))
        ((%failure promise) => (lambda (failure) (raise (car failure))))
        (else (%fail 'user "reentrant promise: it is being forced already, or was left unfinished"))))

(define (%promise x) (if (promise? x) x (%fail 'wrong-type "a promise" x)))

(define (promise-forced? promise)
  (or (not (%promise-waiting? (%promise promise)))
      (and (%promise-begun? promise) (%failure promise) #t)))

(define (promise-running? promise)
  (and %promises-remember? (%promise-begun? (%promise promise)) (not (%failure promise))))
