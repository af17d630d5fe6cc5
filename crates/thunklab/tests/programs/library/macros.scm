; Each outcome is what Guile gives, unless the case names a dialect or R7RS leaves it open.

;;; What a template defines at the top level belongs to one use
;; all = "1 | 2 | 1 | mine | 2"
(define-syntax counter
  (syntax-rules ()
    ((_ name) (begin (define n 0) (define length 0) (define (name) (set! n (+ n 1)) n)))))
(counter a)
(counter b)
(define n 'mine)
(a) (a) (b) n
(length '(1 2))

;;; A program that uses a template's name and does not define it reaches that definition
;; all = "1 | 2"
(define-syntax set-up (syntax-rules () ((_ value) (define setting value))))
(define (get-setting) setting)
(set-up 1)
(get-setting)
(set-up 2)
setting

;;; MIT Scheme steps a pattern variable by the outermost ellipses
;; dialect = "mit"
;; all = "(((1 x) (1 y)) ((2 z) (2 w)))"
(define-syntax m (syntax-rules () ((_ (a b ...) ...) '(((a b) ...) ...))))
(m (1 x y) (2 z w))

;;; A macro's procedure is made once, and its uses run in the order of the text
;; all = "(1 (2 3) 4)"
;; dynamic = "error: unbound-variable"
(define-macro next (let ((n 0)) (lambda operands (set! n (+ n 1)) (if (null? operands) n (cons 'list operands)))))
(list (next) (let () (list (next) (next))) (next))

;;; A use may define names, and sees the scope that it stands in
;; all = "(3 #[compound-procedure f] 7)"
(define-macro (def name value) `(define ,name ,value))
(define-macro (same x) x)
(define f (same (lambda () 1)))
(define (g x)
  (def y (same x))
  (def z (let ((x 2)) (same (+ x y))))
  (list z f (same (let ((y 7)) (same y)))))
(g 1)

;;; A generated name is none of the program's
;; applicative = "(2 1)"
(define-macro (swap! a b) (let ((t (gensym))) `(let ((,t ,a)) (set! ,a ,b) (set! ,b ,t))))
(let ((g1 1) (g2 2)) (swap! g1 g2) (list g1 g2))

;;; Many uses in one form: side by side, as a body, nested, and by recursion
;; large = true
;; applicative = "10000 | 10000 | 1000 | 5000 | 10000"
(define-macro (one) 1)
(define-macro (bump!) '(set! n (+ n 1)))
(define-macro (more x) (list '+ 1 x))
(define-macro (count-up n) (if (= n 0) 0 `(+ 1 (count-up ,(- n 1)))))
(define-syntax er-one (er-macro-transformer (lambda (form rename compare) 1)))
(eval (cons '+ (make-list 10000 '(one))))
(eval `(let ((n 0)) ,@(make-list 10000 '(bump!)) n))
(eval (do ((i 0 (+ i 1)) (form 0 (list 'more form))) ((= i 1000) form)))
(count-up 5000)
(eval (cons '+ (make-list 10000 '(er-one))))

;;; A macro that never ends is refused
;; large = true
;; memory = 64000000
;; applicative = "error: syntax | error: syntax | error: syntax"
(define-macro (again) '(again))
(define-macro (deeper) '(list (deeper)))
(define-macro (wider) '(begin (wider) (wider)))
(again)
(deeper)
(wider)

;;; The standard environment has the library's names
;; all = "(1 mine)"
(define (car pair) 'mine)
(list (eval '(car '(1)) (scheme-report-environment 5)) (eval '(car '(1)) (interaction-environment)))

;;; Renamings take the library's procedures
;; all = "((2) 1)"
(import (rename (scheme base) (car cdr) (cdr car)))
(list (car '(1 2)) (cdr '(1 2)))
