;;; A continuation that runs an inner definition again assigns the variable
;; all = "2"
(define k #f)
(define g #f)
(define (f)
  (define x (call/cc (lambda (c) (set! k c) 1)))
  (if (not g) (set! g (lambda () x)))
  (if (= x 1) (k 2) (g)))
(f)

;;; So it does a later definition, in a procedure that was defined before any call/cc
;; "applicative,per-parameter,dynamic" = "20"
(define k #f)
(define g #f)
(define (f get)
  (define x (get))
  (define y (* x 10))
  (if (not g) (set! g (lambda () y)))
  (if (= x 1) (k 2) (g)))
(f (lambda () (call/cc (lambda (c) (set! k c) 1))))

;;; A loop through eval takes no space
;; "applicative,need,dynamic" = "done | done | done"
;; memory = 2_000_000
;; large = true
(define (loop n) (if (= n 0) 'done (eval `(loop ,(- n 1)) system-global-environment)))
(loop 5000)
(define (spliced n) (if (= n 0) 'done (eval (list spliced (- n 1)))))
(spliced 5000)
(define g #f)
(define (keep n) (if (= n 0) 'done (eval `(let ((m ,n)) (set! g (lambda () m)) (keep (- ,n 1))))))
(keep 5000)

;;; Forms that differ only in their constants keep their own
;; all = "(1 2 3) | (a b c) | ((1 . 2) (1 . 2) (2 . 1))"
(map (lambda (get) (get)) (map (lambda (n) (eval `(lambda () ,n))) '(1 2 3)))
(map (lambda (n) (eval `(case ,n ((1) 'a) ((2) 'b) (else 'c)))) '(1 2 3))
(map (lambda (body) (eval `(let ((a 1) (b 2)) ,body))) '((cons a b) (cons a b) (cons b a)))

;;; A loop that tries again from a guard clause takes no space
;; "applicative,need,dynamic" = "done"
;; memory = 2_000_000
;; large = true
(define (retry n) (if (= n 0) 'done (guard (e (#t (retry (- n 1)))) (raise 'again))))
(retry 50000)

;;; Roots, powers and angles of exact numbers that no float can hold
;; all = "1.0e+200 | 1.0e-200 | 1.0e+200 | 0.7853981633974483 | -1.0"
(sqrt (+ 1 (expt 10 400)))
(sqrt (/ (+ 1 (expt 10 400))))
(expt (+ 1 (expt 10 400)) 0.5)
(atan (expt 10 400) (expt 10 400))
(expt -1.0 (+ 1 (expt 10 30)))
