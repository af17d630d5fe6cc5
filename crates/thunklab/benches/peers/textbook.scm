;; A lazy evaluator of the kind that the lectures build: it walks list structure, finds
;; variables in a chain of frames, and delays each operand of a compound procedure.
;; `remember?` chooses between call-by-need and call-by-name, and must be defined first.

(define (tagged? x tag) (and (pair? x) (eq? (car x) tag)))

;;; Environments: a list of frames, each a list of names paired with a list of values.

(define (extend names vals env) (cons (cons names vals) env))

(define (locate name env)
  (define (scan names vals)
    (cond ((null? names) (locate name (cdr env)))
          ((eq? name (car names)) vals)
          (else (scan (cdr names) (cdr vals)))))
  (if (null? env)
      (error 'locate "unbound variable" name)
      (scan (caar env) (cdar env))))

(define (bind! name value env)
  (let ((frame (car env)))
    (set-car! frame (cons name (car frame)))
    (set-cdr! frame (cons value (cdr frame)))))

;;; Thunks

(define (suspend exp env) (list 'suspended exp env))

(define (resume x)
  (cond ((tagged? x 'suspended)
         (let ((value (value-of (cadr x) (caddr x))))
           (when remember?
             (set-car! x 'finished)
             (set-cdr! x (list value)))
           value))
        ((tagged? x 'finished) (cadr x))
        (else x)))

(define (value-of exp env) (resume (evaluate exp env)))

;;; Expressions

(define (evaluate exp env)
  (cond ((symbol? exp) (car (locate exp env)))
        ((not (pair? exp)) exp)
        ((tagged? exp 'quote) (cadr exp))
        ((tagged? exp 'set!) (set-car! (locate (cadr exp) env) (evaluate (caddr exp) env)))
        ((tagged? exp 'define) (evaluate-definition (cadr exp) (cddr exp) env))
        ((tagged? exp 'if) (evaluate (if (value-of (cadr exp) env) (caddr exp) (cadddr exp)) env))
        ((tagged? exp 'lambda) (list 'compound (cadr exp) (cddr exp) env))
        ((tagged? exp 'begin) (evaluate-body (cdr exp) env))
        ((tagged? exp 'cond) (evaluate-clauses (cdr exp) env))
        ((tagged? exp 'let)
         (call (list 'compound (map car (cadr exp)) (cddr exp) env) (map cadr (cadr exp)) env))
        ((tagged? exp 'and) (and (value-of (cadr exp) env) (evaluate (caddr exp) env)))
        ((tagged? exp 'or) (or (value-of (cadr exp) env) (evaluate (caddr exp) env)))
        ((tagged? exp 'cons-stream)
         (cons (value-of (cadr exp) env) (list 'promise (suspend (caddr exp) env))))
        (else (call (value-of (car exp) env) (cdr exp) env))))

(define (evaluate-definition target body env)
  (if (pair? target)
      (bind! (car target) (list 'compound (cdr target) body env) env)
      (bind! target (evaluate (car body) env) env)))

(define (evaluate-body body env)
  (if (null? (cdr body))
      (evaluate (car body) env)
      (begin (evaluate (car body) env) (evaluate-body (cdr body) env))))

(define (evaluate-clauses clauses env)
  (if (or (eq? (caar clauses) 'else) (value-of (caar clauses) env))
      (evaluate-body (cdar clauses) env)
      (evaluate-clauses (cdr clauses) env)))

(define (pass how operands env)
  (if (null? operands)
      '()
      (let ((first (how (car operands) env)))
        (cons first (pass how (cdr operands) env)))))

(define (call procedure operands env)
  (if (tagged? procedure 'primitive)
      (apply (cadr procedure) (pass value-of operands env))
      (evaluate-body (caddr procedure)
                     (extend (cadr procedure) (pass suspend operands env) (cadddr procedure)))))

;;; The commonest primitives come first, which favours this evaluator.

(define primitives
  (list (list '+ +) (list '- -) (list '= =) (list '< <) (list 'car car) (list 'cdr cdr)
        (list 'null? null?) (list 'cons cons) (list 'not not) (list '* *) (list 'eq? eq?)
        (list 'remainder remainder) (list '> >) (list '>= >=) (list '/ /)
        (list 'stream-car car) (list 'stream-cdr (lambda (stream) (resume (caddr stream))))
        (list 'char=? char=?) (list 'string-ref string-ref) (list 'string-length string-length)
        (list 'string-append string-append) (list 'substring substring)
        (list 'number->string number->string) (list 'pair? pair?) (list 'symbol? symbol?)
        (list 'cadr cadr) (list 'caddr caddr) (list 'list list) (list 'assq assq)
        (list 'append append)))

(define (run-program forms)
  (value-of (cons 'begin forms)
            (extend (map car primitives)
                    (map (lambda (entry) (list 'primitive (cadr entry))) primitives)
                    '())))
