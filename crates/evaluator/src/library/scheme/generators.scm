;;; Racket's generators.

;; A generator that is running keeps, among the parameters, the procedure that suspends it.
(define (generator:yield . results)
  (cond ((assq 'generator (%dynamic 'parameters)) => (lambda (entry) ((cdr entry) (%list->values results))))
        (else (%fail 'user "it must be called while a generator runs"))))

;; By generator, a procedure that gives its state.
(define (%generators) (%the 'generators (lambda () (%make-table #f))))

(define (%generator body)
  (let ((state 'fresh) (caller #f) (resume #f) (last #f))
    (define (leave new-state result)
      (set! state new-state)
      (%throw caller (lambda () result)))
    ;; It goes on with its own parameters and port, but the handlers of whoever calls it next.
    (define (suspend result)
      (let* ((parameters (%dynamic 'parameters))
             (port (%dynamic 'output-port))
             (sent (%keep-frames (lambda (frames) (set! resume frames) (leave 'suspended result)))))
        (%set-dynamic! 'parameters parameters)
        (%set-dynamic! 'output-port port)
        sent))
    (define (run operands)
      (let ((was state))
        (set! state 'running)
        (if (eq? was 'suspended)
            (%throw resume (lambda () (%list->values operands)))
            (begin (%set-dynamic! 'parameters (cons (cons 'generator suspend) (%dynamic 'parameters)))
                   (set! last (apply body operands))
                   (leave 'done last)))))
    (define generator
      (%export 'generator
               (lambda operands
                 (%effect 'writes)
                 (case state
                   ((done) last)
                   ((running) (%fail 'wrong-type "a generator cannot call itself"))
                   (else (let* ((outside (%dynamic-state))
                                (result (%keep-frames (lambda (frames) (set! caller frames) (run operands)))))
                           (%restore-state! outside)
                           result))))))
    (%table-set! (%generators) generator (lambda () state))
    generator))

(define (%keep-frames receiver) (receiver (%capture)))

(define (generator:generator? x) (and (%table-ref (%generators) x #f) #t))

(define (generator:generator-state generator)
  ((or (%table-ref (%generators) generator #f) (%fail 'wrong-type "a generator" generator))))

(define (%infinite-generator body) (%generator (lambda () (let again () (%force (body)) (again)))))

(define (%in-generator body)
  (let ((end (list 'end)))
    (in-producer (%generator (lambda () (%force (body)) end)) end)))

(define (generator:sequence->generator s) (%generator (lambda () (sequence-for-each generator:yield s))))
(define (generator:sequence->repeated-generator s) (generator:sequence->generator (in-cycle s)))
