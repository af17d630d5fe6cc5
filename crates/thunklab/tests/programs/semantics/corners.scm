; The outcomes and counts here are those of a model of the semantics, written apart from the evaluator.

;;; arity
;; "value,dynamic" = "1 | error: arity | 123 | error: arity | 4 | error: arity"
;; "name,need,lazy-lists" = "error: arity | error: arity | error: arity"
;; declared = "1 | error: arity | 13 | error: arity | 4 | error: arity"
;; counts."value,dynamic" = { calls = 0, primitive_calls = 5, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 0, primitive_calls = 0, thunks_created = 5, forces = 0, memo_hits = 0 }
;; counts.declared = { calls = 0, primitive_calls = 4, thunks_created = 1, forces = 0, memo_hits = 0 }
(define (f a (b lazy)) a)
(f (display 1))
(f (display 1) (display 2) (display 3))
((lambda (a b . c) a) (display 4))

;;; cond-no-else
;; all = "2 | 1 | 3 | 2 | 3"
;; counts."value,dynamic,declared" = { calls = 2, primitive_calls = 2, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 2, primitive_calls = 2, thunks_created = 2, forces = 2, memo_hits = 0 }
(cond (#f 1))
(cond (#f 1) (2))
(define (f x) (cond (x)))
(define w (f (begin (display 1) 3)))
w
(define (g x) (or #f x))
(define v (g (begin (display 2) 3)))
v
(when #f 1)

;;; define-early
;; "value,dynamic,declared" = "error: unassigned-variable | error: unassigned-variable | error: unassigned-variable | 2 | 1"
;; "name,need,lazy-lists" = "error: unassigned-variable | 2 | error: unassigned-variable | 2 | 1"
;; counts."value,dynamic,declared" = { calls = 3, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 4, primitive_calls = 0, thunks_created = 1, forces = 1, memo_hits = 0 }
(define b 1)
(define (f) (define a b) (define b 2) a)
(f)
(define (id x) x)
(define (g) (define a (id b)) (define b 2) a)
(g)
(letrec ((a b) (b 1)) a)
(define (h) (set! b 7) (define b 2) b)
(h)
b

;;; define-in-begin-early
;; all = "error: unassigned-variable"
;; counts.all = { calls = 1, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(define a 1)
(define (g) (define r a) (begin (define a 5)) r)
(g)

;;; define-in-begin
;; all = "11 | 1"
;; counts.all = { calls = 1, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
(begin (define a 1) (define b 2))
(define (f) (begin (define a 5) (define c 6)) (+ a c))
(f)
a

;;; define-in-letrec
;; "value,name,need,declared,lazy-lists" = "1 | error: unassigned-variable"
;; dynamic = "2 | error: unassigned-variable"
;; counts.all = { calls = 1, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(define z 1)
(letrec ((f (lambda () z))) (define z 2) (f))
(letrec ((a 1)) (define b z) (define z 2) b)

;;; display-mid-print
;; all = "x(1 2) | error: division-by-zero"
;; counts."value,name,need,dynamic,declared" = { calls = 0, primitive_calls = 4, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.lazy-lists = { calls = 0, primitive_calls = 6, thunks_created = 5, forces = 5, memo_hits = 0 }
(display (list 1 (begin (display "x") 2)))
(display (list 1 2 (/ 1 0)))

;;; dup-param
;; all = "error: syntax"
;; counts.all = { calls = 0, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
((lambda (x x) x) 1 2)

;;; empty-begin
;; all = ""
;; counts.all = { calls = 0, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(begin)

;;; empty-let
;; all = "1 | 2 | 3 | 4 | #t | #f | 1"
;; counts.all = { calls = 4, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(let () 1)
(let* () 2)
(letrec () 3)
(let loop () 4)
(and)
(or)
(let () (define a 1) a)

;;; fail-then-force
;; "value,dynamic" = "go | error: division-by-zero | error: unbound-variable | error: division-by-zero | error: unbound-variable | error: unbound-variable | 4"
;; name = "go | error: division-by-zero | error: division-by-zero | go | 3 | go | 3 | 4"
;; "need,declared,lazy-lists" = "go | error: division-by-zero | error: division-by-zero | go | 3 | 3 | 4"
;; counts."value,dynamic" = { calls = 0, primitive_calls = 6, thunks_created = 1, forces = 2, memo_hits = 0 }
;; counts.name = { calls = 1, primitive_calls = 10, thunks_created = 2, forces = 5, memo_hits = 0 }
;; counts."need,declared,lazy-lists" = { calls = 1, primitive_calls = 8, thunks_created = 2, forces = 4, memo_hits = 1 }
(define d 0)
(define (id (x lazy-memo)) x)
(define t (id (begin (display "go") (/ 6 d))))
(define p (delay (/ 8 d)))
t
(force p)
(set! d 2)
t
t
(force p)

;;; keyword-as-value
;; all = "error: syntax | error: syntax | error: syntax | error: syntax"
;; counts.all = { calls = 0, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(define (k a b) a)
(k 1 if)
(begin (display 1) quote)
(define (never) if)
(set! if 1)

;;; keyword-define-shadowed
;; all = "6"
;; counts."value,dynamic,declared" = { calls = 1, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 1, primitive_calls = 1, thunks_created = 1, forces = 1, memo_hits = 0 }
(define x 5)
(define (f define) (define x 1))
(f +)

;;; keyword-dynamic-free
;; "value,name,need,declared,lazy-lists" = "3"
;; dynamic = "error: unbound-variable"
;; counts."value,declared" = { calls = 2, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 2, primitive_calls = 1, thunks_created = 1, forces = 1, memo_hits = 0 }
;; counts.dynamic = { calls = 2, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(define (mk when) (lambda () (when 1 2)))
((mk +))

;;; keyword-dynamic
;; all = "2"
;; counts."value,dynamic,declared" = { calls = 2, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 2, primitive_calls = 0, thunks_created = 2, forces = 1, memo_hits = 0 }
(define (helper c) (unless c 1 2))
(define (caller unless) (helper #f))
(caller list)

;;; keyword-local
;; all = "(1 2 3) | 3 | 6 | 7 | 2 | -1"
;; counts."value,dynamic,declared" = { calls = 10, primitive_calls = 6, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need" = { calls = 10, primitive_calls = 6, thunks_created = 9, forces = 9, memo_hits = 0 }
;; counts.lazy-lists = { calls = 10, primitive_calls = 6, thunks_created = 12, forces = 12, memo_hits = 0 }
(define (f if) (if 1 2 3))
(f list)
(define (g lambda) (let ((x 1)) (+ x lambda)))
(g 2)
(define (h let) (let* ((a 1) (b 2)) (+ a b let)))
(h 3)
(define (k if) (cond ((= if 1) (and 1 (or #f 7))) (else 0)))
(k 1)
(define (m) (define (delay x) (+ x 1)) (delay 1))
(m)
(let ((quote -)) '1)

;;; limit-mid-print
;; steps = 300
;; all = "x | limit: steps"
;; counts."value,name,need,dynamic,declared" = { calls = 300, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.lazy-lists = { calls = 297, primitive_calls = 2, thunks_created = 3, forces = 3, memo_hits = 0 }
(define (spin) (spin))
(define (burn n) (if (= n 0) 0 (burn (- n 1))))
(list 1 (begin (display "x") 2) (spin))

;;; named-let-dynamic
;; "value,name,need,declared,lazy-lists" = "error: unbound-variable | 7 | 1"
;; dynamic = "done | 7 | error: unbound-variable"
;; counts."value,declared" = { calls = 6, primitive_calls = 3, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 6, primitive_calls = 3, thunks_created = 5, forces = 5, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 6, primitive_calls = 3, thunks_created = 5, forces = 4, memo_hits = 1 }
;; counts.dynamic = { calls = 8, primitive_calls = 6, thunks_created = 0, forces = 0, memo_hits = 0 }
(define (again n) (loop (- n 1)))
(let loop ((i 2)) (if (= i 0) 'done (again i)))
(define loop 7)
(let loop ((i loop)) i)
((let self ((i 0)) (if (= i 0) (lambda () (self 1)) i)))

;;; one-armed-if
;; all = "1 | error: wrong-type"
;; counts."value,dynamic,declared" = { calls = 2, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,lazy-lists" = { calls = 2, primitive_calls = 1, thunks_created = 2, forces = 1, memo_hits = 0 }
(define (f x) 1)
(f (if #f #f))
(define (id x) x)
(id (if #f 1))
(+ 1 (if #f 1))
(define z (if #f 1))
z

;;; print-limit-nested
;; steps = 300
;; "value,need,dynamic,declared" = "(99 98 97 96 95 94 93 92 91 90 89 88 87 86 85 84 83 82 81 80 79 78 77 76 75 74 73 72 71 70 69 68 67 66 65 64 63 62 61 60 59 58 57 56 55 54 53 52 51 50 49 48 47 46 45 44 43 42 41 40 39 38 37 36 35 34 33 32 31 30 29 28 27 26 25 24 23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 a b) | (99 98 97 96 95 94 93 92 91 90 89 88 87 86 85 84 83 82 81 80 79 78 77 76 75 74 73 72 71 70 69 68 67 66 65 64 63 62 61 60 59 58 57 56 55 54 53 52 51 50 49 48 47 46 45 44 43 42 41 40 39 38 37 36 35 34 33 32 31 30 29 28 27 26 25 24 23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 (1))"
;; "name,lazy-lists" = "limit: steps | limit: steps"
;; counts."value,dynamic,declared" = { calls = 200, primitive_calls = 598, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 34, primitive_calls = 512, thunks_created = 34, forces = 566, memo_hits = 0 }
;; counts.need = { calls = 200, primitive_calls = 598, thunks_created = 200, forces = 200, memo_hits = 396 }
;; counts.lazy-lists = { calls = 150, primitive_calls = 448, thunks_created = 452, forces = 450, memo_hits = 298 }
(define (nest n) (if (= n 0) '(a b) (cons n (nest (- n 1)))))
(nest 99)
(define (last n) (if (= n 0) (list (list 1)) (cons n (last (- n 1)))))
(last 99)

;;; quote-identity
;; all = "#t"
;; counts.all = { calls = 2, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
(define (f) '(1))
(eq? (f) (f))

;;; redefine-midway
;; all = "6 | 9 | 16 | (1 2) | 1 | 2 | 15"
;; counts."value,dynamic,declared" = { calls = 5, primitive_calls = 12, thunks_created = 1, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 5, primitive_calls = 12, thunks_created = 6, forces = 9, memo_hits = 0 }
;; counts.need = { calls = 5, primitive_calls = 12, thunks_created = 6, forces = 4, memo_hits = 5 }
;; counts.lazy-lists = { calls = 5, primitive_calls = 12, thunks_created = 13, forces = 9, memo_hits = 3 }
(define (f a) (+ a (car (cons a a))))
(f 3)
(define + *)
(f 3)
(define (cons a b) (list b))
(f 4)
(define (r . xs) xs)
(r 1 2)
(stream-car (cons-stream 1 2))
(- (begin (set! - *) 5) 3)
(- 5 3)

;;; reenter-promise
;; all = "4 | 4"
;; counts.all = { calls = 0, primitive_calls = 16, thunks_created = 1, forces = 4, memo_hits = 1 }
(define n 0)
(define p (delay (begin (set! n (+ n 1)) (if (> n 3) n (+ 100 (force p))))))
(force p)
(force p)

;;; reenter-thunk
;; "value,dynamic" = "100 | 100"
;; name = "203 | 4"
;; "need,declared,lazy-lists" = "203 | 203"
;; counts."value,dynamic" = { calls = 1, primitive_calls = 3, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 1, primitive_calls = 10, thunks_created = 1, forces = 4, memo_hits = 0 }
;; counts."need,declared,lazy-lists" = { calls = 1, primitive_calls = 8, thunks_created = 1, forces = 3, memo_hits = 1 }
(define n 0)
(define (id (x lazy-memo)) x)
(define t 0)
(set! t (id (begin (set! n (+ n 1)) (if (> n 2) n (+ 100 t)))))
t
t

;;; rest
;; "value,dynamic" = "12 | (1 2) | error: division-by-zero | ()"
;; "name,need,declared" = "12 | (1 2) | 3 | #f | ()"
;; lazy-lists = "12 | (1 2) | #f | ()"
;; counts."value,dynamic" = { calls = 2, primitive_calls = 3, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,declared" = { calls = 3, primitive_calls = 4, thunks_created = 1, forces = 0, memo_hits = 0 }
;; counts.lazy-lists = { calls = 3, primitive_calls = 3, thunks_created = 4, forces = 2, memo_hits = 0 }
(define (f . xs) xs)
(f (begin (display 1) 1) (begin (display 2) 2))
(define (g (a lazy) . xs) (null? xs))
(g (/ 1 0) (display 3))
((lambda xs xs))

;;; sequence-forced
;; "value,dynamic" = "a | 1 | b | 1 | c | 1 | d | 1"
;; "name,need,declared,lazy-lists" = "1 | 1 | 1 | 1"
;; counts."value,dynamic" = { calls = 4, primitive_calls = 4, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need,declared,lazy-lists" = { calls = 4, primitive_calls = 0, thunks_created = 4, forces = 0, memo_hits = 0 }
(define (f (x lazy)) (begin x 1))
(f (display "a"))
(define (g (x lazy)) (cond (#t x 1)))
(g (display "b"))
(define (h (x lazy)) (when #t x 1))
(h (display "c"))
(define (k (x lazy)) (define y x) (letrec ((z x)) 1))
(k (display "d"))

;;; set-unbound
;; all = "1 | error: unbound-variable"
;; counts.all = { calls = 1, primitive_calls = 1, thunks_created = 0, forces = 0, memo_hits = 0 }
(set! nope (display 1))
(define x 1)
(set! x 2)
(define (f) (define a 1))
(f)

;;; stream-from-cons
;; all = "2"
;; counts."value,name,need,dynamic,declared" = { calls = 0, primitive_calls = 2, thunks_created = 1, forces = 1, memo_hits = 0 }
;; counts.lazy-lists = { calls = 0, primitive_calls = 2, thunks_created = 3, forces = 2, memo_hits = 0 }
(define s (cons 1 (delay 2)))
(stream-cdr s)

;;; syntax-late
;; all = "error: syntax | error: syntax"
;; counts.all = { calls = 0, primitive_calls = 0, thunks_created = 0, forces = 0, memo_hits = 0 }
(define (f) (if))
(if #t 1 (let ((x)) x))

;;; variadic
;; all = "#t | 2 | a1"
;; counts.all = { calls = 0, primitive_calls = 3, thunks_created = 0, forces = 0, memo_hits = 0 }
(< 1 2 3)
(/ 8 2 2)
(word 'a 1)

;;; wrong-type
;; all = "1 | error: wrong-type | error: wrong-type | error: wrong-type | error: wrong-type | 2 | error: user | error: division-by-zero"
;; counts.all = { calls = 0, primitive_calls = 8, thunks_created = 0, forces = 0, memo_hits = 0 }
(+ 'a (begin (display 1) 1))
(< 1 'a)
(/ 'a 0)
(remainder 'a 0)
(error "x" (begin (display 2) 1))
(cons-stream (/ 1 0) 2)
