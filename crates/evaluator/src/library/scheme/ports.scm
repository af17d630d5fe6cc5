;;; The current ports, and printing under the names of several Schemes.

(define (%console) (%the 'console-output (lambda () (%console-output))))

(define (current-output-port)
  (let ((port (%dynamic 'output-port)))
    (if (null? port) (%console) port)))

(define (%keyboard) (%the 'console-input (lambda () (%console-input))))

(define (current-input-port)
  (let ((port (%dynamic 'input-port)))
    (if (null? port) (%keyboard) port)))

;; A driver loop that never tests for the end of input ends there, with its top-level form.
;; Each form starts with no input port, so having one tells that it has read before.
(define (read #!optional port)
  (%effect 'reads)
  (let* ((before (%dynamic 'input-port))
         (datum (%read port)))
    (cond ((and (null? before) (eq? (%or-else port (%keyboard)) (%keyboard)))
           (%set-dynamic! 'input-port (%keyboard))
           datum)
          ((and (eof-object? datum) (eq? (%or-else port before) (%keyboard)) (not (%knows-eof?)))
           (%wind (%dynamic 'winders) '())
           (%throw '() (lambda () unspecific)))
          (else datum))))

(define (current-error-port) (%console))

(define (%output-port port)
  (if (output-port? port) port (%fail 'wrong-type "an output port" port)))

(define (%input-port port)
  (if (input-port? port) port (%fail 'wrong-type "an input port" port)))

;; The result is forced while the port is in place, since forcing may write or read.
(define (%redirect part port thunk)
  (%with-dynamic part
                 (if (eq? part 'input-port) (%input-port port) (%output-port port))
                 (lambda () (%force (thunk)))))

(define textual-port? port?)
(define (binary-port? x) #f)
(define (input-port-open? port) (%port-open? (%input-port port)))
(define (output-port-open? port) (%port-open? (%output-port port)))
(define (close-input-port port) (close-port (%input-port port)))
(define (close-output-port port) (close-port (%output-port port)))
(define flush-output flush-output-port)
(define force-output flush-output-port)
(define write-simple write)
(define eof #!eof)

(define (call-with-port port f)
  (let ((result (f port)))
    (close-port port)
    result))

(define (call-with-output-string f)
  (let ((port (open-output-string)))
    (%force (f port))
    (get-output-string port)))

(define with-string-output-port call-with-output-string)

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (%redirect 'output-port port thunk))))

(define (call-with-input-string s f) (f (open-input-string s)))
(define (with-input-from-string s thunk) (%redirect 'input-port (open-input-string s) thunk))

(define (pp x #!optional port as-code?) (write-line x port))

(define (%print-values x)
  (%for-each (lambda (value)
               (unless (void? value)
                 (fresh-line)
                 (write-line value)))
             (%values->list x)))

(define (printf template . operands) (write-string (apply %format template operands)))

(define (fprintf port template . operands)
  (write-string (apply %format template operands) (%output-port port)))

(define (eprintf template . operands)
  (write-string (apply %format template operands) (%console)))
