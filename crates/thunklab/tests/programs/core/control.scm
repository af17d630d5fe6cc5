;;; Invoking a continuation is a call
;; all = "43"
;; counts.all = { calls = 2, primitive_calls = 2 }
(+ 1 (call/cc (lambda (k) (+ 10 (k 42)))))

;;; A continuation is entered again from a later form
;; all = "101 | 105 | 107"
(define again #f)
(+ 100 (call/cc (lambda (k) (set! again k) 1)))
(again 5)
(again 7)

;;; A deep continuation is returned to twice
;; large = true
;; "value,dynamic,need" = "1000 | 1005"
(define again #f)
(define (down n) (if (= n 0) (call/cc (lambda (k) (set! again k) 0)) (+ 1 (down (- n 1)))))
(down 1000)
(again 5)

;;; A generator walks a tree
;; "value,need" = "(a b c done)"
(define (walker tree)
  (define return #f)
  (define (walk tree)
    (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
          ((null? tree) 'nothing)
          (else (call/cc (lambda (k) (set! resume (lambda () (k #f))) (return tree))))))
  (define (resume) (walk tree) (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume)))))
(define next (walker '((a) (b (c)))))
(list (next) (next) (next) (next))

;;; A thunk that escapes is left as it was
;; "name,need" = "in | out | in | 2"
;; counts.need = { reevaluations = 1 }
(define escape #f)
(define (id x) x)
(define t (id (begin (display "in") (if escape (escape 'out) 2))))
(call/cc (lambda (k) (set! escape k) (+ t 0)))
(set! escape #f)
t

;;; dynamic-wind runs its thunks on the way out and back in
;; "value,dynamic,need" = "[(1)] | 1 | [(2)] | 2"
(define again #f)
(dynamic-wind
 (lambda () (display "["))
 (lambda ()
   (dynamic-wind (lambda () (display "("))
                 (lambda () (let ((n (call/cc (lambda (k) (set! again k) 1)))) (display n) (+ n 0)))
                 (lambda () (display ")"))))
 (lambda () (display "]")))
(again 2)

;;; What a dynamic extent returns is forced inside it
;; all = "caught | <x> | 1"
(define (id x) x)
(guard (e (#t 'caught)) (id (car '())))
(dynamic-wind (lambda () (display "<")) (lambda () (id (begin (display "x") 1))) (lambda () (display ">")))

;;; guard counts no call of its own
;; all = "43"
;; counts.all = { calls = 0, primitive_calls = 3 }
(guard (e ((number? e) (+ e 1))) (raise 42))

;;; Handlers nest, and errors of every kind reach them
;; all = '11 | (outer 1) | "bad" | (1 2) | (#t #t #t #t) | error: user | error: wrong-type'
(with-exception-handler (lambda (e) 10) (lambda () (+ 1 (raise-continuable 0))))
(guard (e (#t (list 'outer e))) (guard (e ((string? e) 'inner)) (raise 1)))
(guard (e (#t (error-object-message e))) (error "bad" 1 2))
(guard (e (#t (error-object-irritants e))) (error "bad" 1 2))
(list (guard (e (#t (error-object? e))) nowhere)
      (guard (e (#t (error-object? e))) (5))
      (guard (e (#t (error-object? e))) ((lambda () 1) 2))
      (guard (e (#t (error-object? e))) (vector-ref (vector) 0)))
(with-exception-handler (lambda (e) 0) (lambda () (raise 'oops)))
(with-exception-handler (lambda (e) 0) (lambda () (car 0)))

;;; A limit cannot be caught
;; steps = 50
;; all = "limit: steps"
(define (spin) (spin))
(guard (e (#t 'caught)) (spin))

;;; A failed form leaves no handler behind
;; steps = 50
;; all = "limit: steps | error: user"
(define (spin) (spin))
(guard (e (#t 'caught)) (spin))
(raise 1)

;;; Multiple values
;; all = "(1 2 3) | () | 3 | (1 2)"
(call-with-values (lambda () (values 1 2 3)) list)
(call-with-values values list)
(let-values (((a b) (values 1 2))) (+ a b))
(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list)

;;; exit unwinds, and ends the run
;; all = "bye | exit: 3"
(dynamic-wind list (lambda () (exit 3)) (lambda () (display "bye")))
'never

;;; eval runs in the global environment
;; all = "(1 3 #(4) 6)"
(define x 1)
(define (f x) (eval 'x system-global-environment))
(eval '(define y 3) (interaction-environment))
(list (f 2) y (eval '#(4) user-initial-environment) (eval (list + 1 5) user-initial-environment))

;;; Promises that share a chain share its value
;; all = "x | 1 | 1 | 1"
;; "value+promises=name" = "x | 1 | x | 1 | x | 1"
(define r (delay (begin (display "x") 1)))
(define s (delay-force r))
(define t (delay-force s))
(force t)
(force s)
(force r)

;;; case-lambda passes operands as its chosen clause does
;; declared = "1 | error: division-by-zero | error: arity"
;; need = "1 | 1 | error: arity"
(define f (case-lambda ((a (b lazy)) a) ((a b c) a)))
(f 1 (/ 1 0))
(f 1 (/ 1 0) 3)
(f)

;;; A continuation leaves the printing of a lazy list, and comes back to it
;; all = "(1 2) | (found 2) | (1 2) | (1 3)"
(call/cc (lambda (k) (list (k '(1 2)))))
(call/cc (lambda (k) (map (lambda (x) (if (> x 1) (k (list 'found x)) x)) '(1 2))))
(define k #f)
(list 1 (call/cc (lambda (c) (set! k c) 2)))
(k 3)
