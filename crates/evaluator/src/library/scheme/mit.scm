;;; MIT Scheme's syntactic closures, generic procedures and pathnames.

(define (%transformer number module expression)
  (%effect 'evaluates)
  (hash-ref! (%the 'transformers (lambda () (%make-table #f)))
             number
             (lambda () (%eval (list '#%in-module module expression)))))

;;; The expander opens these closures when a macro's procedure returns them.

(define (close-syntax form environment) (vector '%syntactic-closure environment form))
(define (make-syntactic-closure environment free-names form) (close-syntax form environment))
(define (%rename name) (close-syntax name 'definition))

(define (%bare-identifier x)
  (if (and (vector? x) (= (vector-length x) 3) (eq? (vector-ref x 0) '%syntactic-closure))
      (%bare-identifier (vector-ref x 2))
      x))

(define (identifier? x) (symbol? (%bare-identifier x)))
(define (%same-identifier? a b) (eq? (%bare-identifier a) (%bare-identifier b)))
(define (identifier=? a-environment a b-environment b) (%same-identifier? a b))
(define (make-synthetic-identifier name)
  (%effect 'draws)
  (generate-uninterned-symbol))

(define (boolean/and . xs) (%every (lambda (x) x) xs))
(define (boolean/or . xs) (any (lambda (x) x) xs))

;;; Generic procedures over the built-in classes, which `(load-option 'sos)` gives their syntax.

(define (%define-generic-syntax)
  (eval '(begin
           (define-syntax define-generic
             (syntax-rules ()
               ((_ name parameters) (define name (make-generic-procedure 'parameters 'name)))))
           (define-syntax define-method
             (syntax-rules ()
               ((_ generic "scan" ((name class) . more) (seen ...) . body)
                (define-method generic "scan" more (seen ... (name class)) . body))
               ((_ generic "scan" (name . more) (seen ...) . body)
                (define-method generic "scan" more (seen ... (name <object>)) . body))
               ((_ generic "scan" rest ((name class) ...) . body)
                (add-method generic (make-method (list class ...) (lambda (name ... . rest) . body))))
               ((_ generic parameters . body)
                (define-method generic "scan" parameters () . body))))))
  unspecific)

(define <object> '<object>)
(define <boolean> '<boolean>)
(define <char> '<char>)
(define <symbol> '<symbol>)
(define <string> '<string>)
(define <vector> '<vector>)
(define <procedure> '<procedure>)
(define <list> '<list>)
(define <null> '<null>)
(define <pair> '<pair>)
(define <number> '<number>)
(define <real> '<real>)
(define <rational> '<rational>)
(define <integer> '<integer>)
(define <exact> '<exact>)
(define <inexact> '<inexact>)

;; From the most specific to the least.
(define (%classes-of x)
  (cond ((exact-integer? x) '(<integer> <rational> <exact> <real> <number> <object>))
        ((exact-rational? x) '(<rational> <exact> <real> <number> <object>))
        ((number? x) '(<inexact> <real> <number> <object>))
        ((pair? x) '(<pair> <list> <object>))
        ((null? x) '(<null> <list> <object>))
        ((boolean? x) '(<boolean> <object>))
        ((char? x) '(<char> <object>))
        ((symbol? x) '(<symbol> <object>))
        ((string? x) '(<string> <object>))
        ((vector? x) '(<vector> <object>))
        ((procedure? x) '(<procedure> <object>))
        (else '(<object>))))

;; By generic procedure, a table of its methods by their lists of classes.
(define (%generics) (%the 'generics (lambda () (%make-table #f))))

(define (make-generic-procedure arity #!optional name)
  (let* ((methods (%make-table #t))
         (generic
          (%export (%or-else name 'generic-procedure)
                   (lambda operands
                     (apply (or (%find-method methods operands '())
                                (%fail 'wrong-type "operands that one of its methods takes" operands))
                            operands)))))
    (%table-set! (%generics) generic methods)
    generic))

;; An earlier operand's class counts for more. `chosen` has the classes so far, the last first.
(define (%find-method methods operands chosen)
  (or (and (pair? operands)
           (any (lambda (class) (%find-method methods (cdr operands) (cons class chosen)))
                (if (%specializes? methods chosen) (%classes-of (car operands)) '())))
      (%table-ref methods (reverse chosen) #f)))

;; Whether a method's classes start with those chosen, and go on.
(define (%specializes? methods chosen)
  (let ((count (length chosen)))
    (any (lambda (classes)
           (and (> (length classes) count) (equal? (list-head classes count) (reverse chosen))))
         (hash-table-keys methods))))

(define (make-method classes procedure) (cons (%elements classes) procedure))

(define (add-method generic method)
  (%effect 'writes)
  (%table-set! (or (%table-ref (%generics) generic #f)
                   (%fail 'wrong-type "a generic procedure" generic))
               (car method)
               (cdr method)))

;;; A pathname is a string. `load` starts from the folder of the file that is being loaded,
;;; so that is the only folder that a program has a name for.

(define (current-load-pathname) (string "./"))
(define (pwd) (string "./"))
(define (->namestring path) (string-copy path))
(define ->pathname ->namestring)

(define (directory-namestring path)
  (list->string (reverse (drop-while (lambda (c) (not (char=? c #\/)))
                                     (reverse (string->list path))))))

(define directory-pathname directory-namestring)

(define (with-working-directory-pathname folder thunk)
  (if (member folder '("" "." "./")) (thunk) (%left-out "changes of the working folder")))
