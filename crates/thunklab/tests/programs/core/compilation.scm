;;; A redefinition reaches code that has already run
;; all = "6 | 9 | 5 | (3 3)"
(define (f x) (+ x x))
(f 3)
(define + *)
(f 3)
(define (+ a b) 5)
(f 3)
(define + list)
(f 3)

;;; A redefinition in the middle of a call leaves that call as it began
;; "value,need,dynamic" = "(5 6) | (6 6)"
(define (redefine) (eval '(define + *) system-global-environment) 2)
(define (f) (list (+ (redefine) 3) (+ 2 3)))
(let ((result (f))) (list (car result) (cadr result)))
(f)

;;; A redefinition changes how operands are passed
;; declared = "xx | 2 | x | 2 | x | 2"
(define (g (a lazy)) (+ a a))
(define (f) (g (begin (display "x") 1)))
(f)
(define (g (a lazy-memo)) (+ a a))
(f)
(define (g a) (+ a a))
(f)

;;; Nested calls that start at one instruction are each redefined
;; all = "2 | 3 | 4 | 5"
(define (f p) (if (not (null? (cdr p))) (+ (car p) 1) 5))
(f '(1 2))
(define (car p) (cadr p))
(f '(1 2))
(define (+ a b) 4)
(f '(1 2))
(define (null? x) #t)
(f '(1 2))

;;; A loop notices that its name has been assigned
;; all = "new"
(define (loop n) (if (= n 1) (set! loop (lambda (n) 'new))) (if (= n 0) 'old (loop (- n 1))))
(loop 3)

;;; One call site meets every kind of callee
;; declared = "(3 1 2 (1 2) 1) | error: not-a-procedure"
;; counts.declared = { thunks_created = 3 }
(define (call f) (f 1 2))
(list (call +) (call (lambda (a (b lazy)) a)) (call (lambda ((a lazy-memo) (b lazy)) b))
      (call (lambda all all)) (call min))
(call 7)

;;; Tail calls permute many operands and keep their captures
;; all = "(3 4 5 1 2 9)"
(define (f kept)
  (let loop ((n 2) (a 1) (b 2) (c 3) (d 4) (e 5))
    (if (= n 0) (list a b c d e kept) (loop (- n 1) b c d e a))))
(f 9)

;;; Arithmetic leaves the small integers and comes back
;; all = "(4611686018427387904 -4611686018427387905 21267647932558653957237540927630737409 4611686018427387904 4611686018427387903 1/2 -1 2 2.5 #t)"
(define most 4611686018427387903)
(define least -4611686018427387904)
(list (+ most 1) (- least 1) (* most most) (quotient least -1) (- (+ most 1) 1)
      (/ 2 4) (remainder -7 3) (modulo -7 3) (+ 1.5 1) (< most (+ most 1)))

;;; Under dynamic scope many names are found, shadowed and assigned
;; dynamic = "(1 2 3 4 5 6 7 8 9 10 11 0 130)"
(define (all) (list a b c d e f g h i j k l m))
(define (bump) (set! m (* m 10)))
(define (inner l) (bump) (all))
(define (outer a b c d e f g h i j k l m) (inner 0))
(outer 1 2 3 4 5 6 7 8 9 10 11 12 13)

;;; Under dynamic scope a promise keeps its frames, and a macro's variable is hidden
;; dynamic = "5 | global"
(define (get) x)
(define (make x) (delay (get)))
(define x 'global)
(define-syntax hide (syntax-rules () ((_ e) (let ((x 'macro)) e))))
(force (make 5))
(hide (get))

;;; A negated test counts both calls, unless the test fails, and notices a redefinition
;; all = "a | a | error: wrong-type | b"
;; counts.all = { "<" = 3, not = 3 }
(define (f x) (if (not (< x 1)) 'a 'b))
(f 2)
(f 3/2)
(f 'x)
(define (< a b) #t)
(f 2)

;;; Floats meet exact zeros and infinities as the primitives say
;; all = "(0 1.5 #t #f +inf.0 #f)"
(define (f zero x) (list (* zero x) (+ x zero) (< zero x) (= x 0) (* 1e308 (+ x x)) (< +nan.0 x)))
(f 0 1.5)

;;; A redefined call can take a branch that the primitive never did
;; all = "a | 2"
(define k #f)
(define (g x) (define y 1) (set! y 2) (call/cc (lambda (c) (set! k c))) (if (set-car! x 1) 'a y))
(g (list 1))
(define (set-car! a b) #f)
(k 1)

;;; So can the call of a small procedure whose every result was true
;; all = "a | 2"
(define k #f)
(define (yes? x) (if (pair? x) 1 2))
(define (g x) (define y 1) (set! y 2) (call/cc (lambda (c) (set! k c))) (if (yes? x) 'a y))
(g (list 1))
(define (yes? x) #f)
(k 1)

;;; Under dynamic scope a macro's loop sees its caller's variables
;; dynamic = "2"
;; value = "1"
(define-syntax m
  (syntax-rules () ((_ v) (let ((v 1)) (let loop ((i 0)) (if (= i 1) v (let ((v 2)) (loop 1))))))))
(m x)

;;; A keyword whose definition failed still binds under dynamic scope
;; dynamic = "error: wrong-type | 1"
(define let (car 0))
(define (g) x)
(let ((x 1)) (g))

;;; Subtracting an exact zero leaves a float's sign alone
;; all = "#t"
(eqv? (- -0.0 0) -0.0)

;;; A definition that fails leaves the library's procedure
;; all = "error: wrong-type | 2"
(define length (car 0))
(length '(a b))

;;; Predicates that are jumps take any operand
;; all = "((#t #f #f #f #t #t #f) (#f #t #t #f #f #f #t) (#f #t #t #t #f #f #t) (#t #f #f #t #f #f #t)) | ((#t #f #t #f) (#f #f #f #t) (#f #f #f #f) (#f #t #f #f)) | error: wrong-type"
(define (f n) (list (odd? n) (even? n) (not (odd? n)) (positive? n) (negative? n) (<= n -3) (> n -3)))
(list (f -3) (f 0) (f 2.) (f 100000000000000000000001))
(define (g x) (list (symbol? x) (char? x) (eqv? x 'a) (eqv? x 2)))
(list (g 'a) (g 2) (g 2.) (g #\a))
(f 'a)

;;; Each clause of case compares its data, whatever eq? has become
;; all = "(low low name name big other other)"
(define eq? list)
(define (f x) (case x ((1 2) 'low) ((a #\a) 'name) (() 'never) ((100000000000000000000) 'big) (else 'other)))
(list (f 1) (f 2) (f 'a) (f #\a) (f 100000000000000000000) (f 1.) (f '(1)))

;;; A selector of the library is counted once, also when it fails
;; all = "2 | error: wrong-type | error: wrong-type"
;; counts.all = { cadr = 3, car = 0, cdr = 0 }
(define (f x) (cadr x))
(f '(1 2))
(f '(1))
(f 1)

;;; An error names the procedure that was called, also after the library's tail call
;; all = '"append*" | "append*"'
(string-head (guard (e (#t (condition/report-string e))) ((car (list append*)) 1 2)) 7)
(string-head (guard (e (#t (condition/report-string e))) (append* 1 2)) 7)
