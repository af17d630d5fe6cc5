;;; RackUnit. A test that fails writes a line, and the program goes on.
;;;
;;; A test is a `test-case`, or a check outside any. It ends at its first failure or error.

;; The innermost test and the run of a suite are kept among the parameters, under symbols.
(define (%testing key) (cond ((assq key (%dynamic 'parameters)) => cdr) (else #f)))

(define (%while-testing key value body)
  (%with-dynamic 'parameters (cons (cons key value) (%dynamic 'parameters)) (lambda () (%force (body)))))

;; A run is `#(successes failures errors quiet?)`.
(define (%tally! run outcome)
  (if run (vector-set! run outcome (+ (vector-ref run outcome) 1))))

(define (%test name body)
  (let ((run (and (not (%testing 'test)) (%testing 'run)))
        (names (if name (cons name (or (%testing 'suites) '())) (or (%testing 'suites) '()))))
    (%guard (lambda ()
              (let ((result (%while-testing 'test #t body)))
                (%tally! run 0)
                result))
            (lambda (raised reraise)
              (if (%is-kind? raised '(unsupported)) (reraise))
              (%tally! run (if (rackunit:exn:test:check? raised) 1 2))
              (unless (and run (vector-ref run 3))
                (fresh-line)
                (displayln (%test-report raised names)))))))

(define (%test-report raised names)
  (let ((place (if (null? names) "" (string " in " (string-join (%each string (reverse names)) " > ")))))
    (cond ((rackunit:exn:test:check? raised) (string "FAILURE" place (error-object-message raised)))
          ((error-object? raised) (string "ERROR" place ": " (condition/report-string raised)))
          (else (string "ERROR" place ": raised " (write-to-string raised))))))

(define (%check-form body) (if (%testing 'test) (body) (%test #f body)))

(define (rackunit:exn:test:check? x) (and (error-object? x) (eq? x (%kept 'failed-check #f))))

(define (%check passed? name message . operands)
  (%check-form
   (lambda ()
     (unless passed?
       (let* ((note (if (or (default-object? message) (not message)) "" (string " (" message ")")))
              (failure (%make-error (%report (string note ": " name) operands) '())))
         (%keep! 'failed-check failure)
         (raise failure))))))

;;; Checks

(define (check-equal? actual expected #!optional message)
  (%check (equal? actual expected) 'check-equal? message actual expected))

(define (check-not-equal? actual other #!optional message)
  (%check (not (equal? actual other)) 'check-not-equal? message actual other))

(define (check-eq? actual expected #!optional message)
  (%check (eq? actual expected) 'check-eq? message actual expected))

(define (check-not-eq? actual other #!optional message)
  (%check (not (eq? actual other)) 'check-not-eq? message actual other))

(define (check-eqv? actual expected #!optional message)
  (%check (eqv? actual expected) 'check-eqv? message actual expected))

(define (check-not-eqv? actual other #!optional message)
  (%check (not (eqv? actual other)) 'check-not-eqv? message actual other))

(define (check-= actual expected tolerance #!optional message)
  (%check (<= (abs (- actual expected)) tolerance) 'check-= message actual expected tolerance))

(define (%within? a b tolerance)
  (cond ((and (number? a) (number? b)) (<= (abs (- a b)) tolerance))
        ((and (pair? a) (pair? b))
         (and (%within? (car a) (car b) tolerance) (%within? (cdr a) (cdr b) tolerance)))
        ((and (vector? a) (vector? b)) (%within? (vector->list a) (vector->list b) tolerance))
        ((and (record? a) (record? b) (%shown-parts a) (%shown-parts b))
         (%within? (%shown-parts a) (%shown-parts b) tolerance))
        (else (equal? a b))))

(define (check-within actual expected tolerance #!optional message)
  (%check (%within? actual expected tolerance) 'check-within message actual expected tolerance))

(define (check-true x #!optional message) (%check (eq? x #t) 'check-true message x))
(define (check-false x #!optional message) (%check (not x) 'check-false message x))
(define (check-not-false x #!optional message) (%check x 'check-not-false message x))
(define (check-pred holds? x #!optional message) (%check (holds? x) 'check-pred message holds? x))
(define (rackunit:check holds? a b #!optional message) (%check (holds? a b) 'check message holds? a b))
(define (rackunit:fail #!optional message) (%check #f 'fail message))
(define (rackunit:fail-check #!optional message) (%check #f 'fail-check message))

;; A list of what the thunk raised, or `#f`.
(define (%raised-by thunk)
  (%procedure thunk)
  (%guard (lambda () (%force (thunk)) #f)
          (lambda (raised reraise) (if (%is-kind? raised '(unsupported)) (reraise) (list raised)))))

(define (check-exn expected? thunk #!optional message)
  (let ((raised (%raised-by thunk)))
    (%check (and raised (expected? (car raised))) 'check-exn message expected?)))

(define (check-not-exn thunk #!optional message) (%check (not (%raised-by thunk)) 'check-not-exn message))

;; What `define-check` and its kin define. A surplus operand is the message.
(define (%make-check name count simple? body)
  (%export name
           (lambda operands
             (let ((own (if (= (length operands) (+ count 1)) (list-head operands count) operands)))
               (%check-form
                (lambda ()
                  (let ((result (apply body own)))
                    (apply %check (or result (not simple?)) name (and (not (eq? own operands)) (%last operands)) own))))))))

;;; Suites

(define (%suite-type) (%the 'suite-type (lambda () (%make-record-type 'test-suite '(name before after tests)))))
(define (rackunit:test-suite? x) (%record-is? x (%suite-type)))

(define (%test-suite name before after tests)
  (%make-record (%suite-type) '(1 2 3 4) (list name before after tests)))

(define (rackunit:make-test-suite name suites) (%test-suite name #f #f (lambda () (%run-suites suites))))

;; Takes the value of an expression in a suite, which may hold further suites.
(define (%run-suites x)
  (cond ((pair? x) (%run-suites (car x)) (%run-suites (cdr x)))
        ((rackunit:test-suite? x)
         (let ((part (lambda (position) (%record-ref x (%suite-type) position))))
           (if (part 2) (%force ((part 2))))
           (%while-testing 'suites (cons (part 1) (or (%testing 'suites) '())) (part 4))
           (if (part 3) (%force ((part 3))))))))

(define (rackunit:run-tests suite #!optional mode)
  (unless (rackunit:test-suite? suite) (%fail 'wrong-type "a test suite" suite))
  (let ((run (vector 0 0 0 (eq? mode 'quiet))))
    (%while-testing 'test #f (lambda () (%while-testing 'run run (lambda () (%run-suites suite)))))
    (let ((successes (vector-ref run 0)) (failures (vector-ref run 1)) (errors (vector-ref run 2)))
      (unless (eq? mode 'quiet)
        (printf "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run\n"
                successes failures errors (+ successes failures errors)))
      (+ failures errors))))
