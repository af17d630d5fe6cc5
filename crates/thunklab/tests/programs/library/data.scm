;;; A cycle is printed with labels
;; "value,name,need,dynamic" = "#0=(1 2 . #0#) | #0=#(#0#) | ((1) (1)) | (#0=(1) #0#)"
(define c (list 1 2))
(set-cdr! (cdr c) c)
c
(define v (vector 0))
(vector-set! v 0 v)
v
(define shared '(1))
(list shared shared)
(write-shared (list shared shared))

;;; equal?, length and list? end on cycles
;; large = true
;; all = "#t | #f | error: wrong-type | #f"
(equal? (circular-list 1 2) (circular-list 1 2 1 2))
(equal? (circular-list 1 2) (circular-list 1 2 1))
(length (circular-list 1 2 3))
(list? (circular-list 1))

;;; A hash table keeps its order through removals and collections
;; all = '((a . 2) ("c" . 3) ((1 2.5) . 4)) | (b #f) | 20 | 81 | error: out-of-range'
(define t (make-equal-hash-table))
(for-each (lambda (k v) (hash-table-set! t k v)) '(a b "c" (1 2.5)) '(1 2 3 4))
(hash-table-delete! t 'b)
(hash-table-update! t 'a 1+)
(hash-table->alist t)
(define by-identity (make-strong-eqv-hash-table))
(define key (list 1))
(hash-table-set! by-identity key 'b)
(map (lambda (k) (hash-table-ref/default by-identity k #f)) (list key (list 1)))
(define squares (make-strong-eqv-hash-table))
(for-each (lambda (n) (hash-table-set! squares n (* n n))) (iota 60))
(for-each (lambda (n) (hash-table-delete! squares n)) (remove (lambda (n) (= 0 (modulo n 3))) (iota 60)))
(hash-table-count squares)
(hash-table-ref squares 9)
(hash-table-ref squares 10)

;;; put and get compare their keys with equal?
;; all = "ok | sum | #f"
(put 'add '(rational rational) 'sum)
(get 'add (list 'rational 'rational))
(get 'add '(complex complex))

;;; Records check their type and their number of fields
;; all = "(#t #f 5 2) | error: wrong-type | error: arity | #f"
(define-record-type point (make-point y x) point? (x point-x set-point-x!) (y point-y))
(define p (make-point 2 1))
(set-point-x! p 5)
(list (point? p) (point? 'p) (point-x p) (point-y p))
(point-x '(1 2))
(make-point 1)
(equal? (make-point 1 2) (make-point 1 2))

;;; A transparent structure is compared and printed by its fields
;; dialect = "racket"
;; all = "#t | #f | (#(struct:open (1)) #<closed>)"
(struct open (x) #:transparent)
(struct closed (x))
(equal? (open (list 1)) (open (list 1)))
(equal? (closed 1) (closed 1))
(list (open (list 1)) (closed 1))

;;; MIT Scheme numbers the objects that it prints
;; dialect = "mit"
;; all = "(#[compound-procedure 12 f] #[hash-table 13] #[compound-procedure 12 f])"
(define (f) 1)
(list f (make-equal-hash-table) f)

;;; A loop that tests for the end of its input gets there
;; input = "1 2"
;; "value,dynamic" = "3"
(let sum ((total 0) (x (read))) (if (eof-object? x) total (sum (+ total x) (read))))

;;; read takes the console's lines as it needs them, gets past a bad one, and ends cleanly
;; input = "(a\n b) 2 rest\n) junk\n3"
;; all = '(a b) | 2 | " rest" | error: read | 3 | #t'
(read)
(read)
(read-line)
(read)
(read)
(eof-object? (read))

;;; A driver loop with no test for the end of its input ends there, and the next form runs
;; input = "1 2"
;; all = "in 1 2 out | next"
(define (echo) (display (read)) (display " ") (echo))
(dynamic-wind (lambda () (display "in ")) echo (lambda () (display "out")))
'next

;;; Each error has its kind
;; all = "error: wrong-type | error: division-by-zero | error: out-of-range | error: out-of-range | error: wrong-type | error: user | error: out-of-range"
(/ 1 0 'a)
(modulo 1 0)
(vector-ref (vector 1) 1)
(substring "abc" 2 1)
(list-ref '(1) 1)
(assert (= 1 2) "never")
(random 0)

;;; What is left out says so, and the surroundings are empty
;; all = "error: unsupported | error: unsupported | error: unsupported | error: unsupported | #f"
(sqrt -4)
(make-bytevector 1)
(open-output-file "x")
(system "true")
(get-environment-variable "PATH")

;;; A seed gives SplitMix64's sequence, whose first number from 0 is #xe220a8397b1dcdaf
;; all = '"e220a8397b1dcdaf" | #t'
(number->string (random #xffffffffffffffff) 16)
(every (lambda (n) (<= 3 (random 3 5) 4)) (iota 20))

;;; A condition type has its own test, fields and report
;; dialect = "mit"
;; all = '(#t #f #t 7 "over by 7") | hooked'
(define over (make-condition-type 'over condition-type:error '(amount)
               (lambda (c port) (write-string "over by " port) (write (access-condition c 'amount) port))))
(define signal-over (condition-signaller over '(amount) standard-error-handler))
(guard (c (#t (list ((condition-predicate over) c)
                    ((condition-predicate condition-type:divide-by-zero) c)
                    ((condition-predicate condition-type:error) c)
                    (access-condition c 'amount)
                    (condition/report-string c))))
  (signal-over 7))
(begin (call/cc (lambda (k) (fluid-let ((standard-error-hook k)) (signal-over 1)))) 'hooked)

;;; A generic procedure picks its most specific method
;; dialect = "mit"
;; all = "(integer number anything string-second)"
(load-option 'sos)
(define-generic kind (a b))
(define-method kind (a b) 'anything)
(define-method kind ((a <integer>) b) 'integer)
(define-method kind ((a <number>) b) 'number)
(define-method kind (a (b <string>)) 'string-second)
(list (kind 1 "s") (kind 1.5 0) (kind 'a 0) (kind 'a "s"))

;;; A syntactic closure keeps the meaning that a name has at the macro's use
;; dialect = "mit"
;; "value,name,need,lazy-lists" = "10"
(define-syntax twice
  (sc-macro-transformer (lambda (form env) `(let ((t 2)) (* t ,(close-syntax (cadr form) env))))))
(let ((t 5)) (twice t))

;;; A check that fails is reported, and the program goes on
;; dialect = "racket"
;; all = "FAILURE: check-equal? 2 3\n | after"
(require rackunit)
(check-equal? (list 1) '(1))
(check-exn exn:fail? (lambda () (car 0)))
(check-equal? 2 3)
'after
