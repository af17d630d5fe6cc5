;; The outcomes and counts come from a separate model of the rules, written in Python.

;;; Swapping two variables
;; "value" = "(1 2)"
;; "reference,value-result,algol-name,macro" = "(2 1)"
;; "result" = "error: unassigned-variable | (1 2)"
;; counts.value-result = { calls = 2, primitive_calls = 1 }
;; counts.algol-name = { thunks_created = 2, forces = 4, primitive_calls = 1 }
(define (swap a b) (let ((t a)) (set! a b) (set! b t)))
(define x 1) (define y 2)
(swap x y)
(list x y)

;;; Swapping an index with its element
;; "value" = "(0 #(2 0 1))"
;; "reference,value-result" = "(2 #(0 0 1))"
;; "result" = "error: unassigned-variable | (0 #(2 0 1))"
;; "algol-name,macro" = "(2 #(2 0 0))"
;; counts.value-result = { calls = 2, primitive_calls = 3 }
;; counts.algol-name = { thunks_created = 2, forces = 4, primitive_calls = 4 }
(define (swap a b) (let ((t a)) (set! a b) (set! b t)))
(define v (vector 2 0 1)) (define i 0)
(swap i (vector-ref v i))
(list i v)

;;; Two parameters for one variable
;; "value" = "4 | 4"
;; "reference,algol-name,macro" = "50 | 50"
;; "value-result" = "4 | 40"
;; "result" = "error: unassigned-variable | 4"
;; counts.value-result = { calls = 1, primitive_calls = 3 }
;; counts.algol-name = { thunks_created = 2, forces = 4, primitive_calls = 3 }
(define (both a b) (set! a (+ a 1)) (set! b (* b 10)) (display x))
(define x 4)
(both x x)
x

;;; Copying out follows the order of the operands
;; "value-result,result" = "2"
;; "value-result+order=right-to-left" = "1"
;; counts.value-result = { calls = 1, primitive_calls = 0 }
(define (both a b) (set! a 1) (set! b 2))
(define x 0)
(both x x)
x

;;; The fields of a pair are locations
;; "value" = "(1 2)"
;; "reference,value-result,result,algol-name,macro" = "(5 6)"
;; counts.value-result = { calls = 1, primitive_calls = 3 }
;; counts.algol-name = { thunks_created = 2, forces = 2, primitive_calls = 3 }
(define (bump a b) (set! a 5) (set! b '(6)))
(define p (list 1 2))
(bump (car p) (cdr p))
p

;;; A selector that is redefined gives no location
;; "value" = "5 | (1 2) | 5 | (1 2) | 5"
;; "reference,value-result" = "5 | (1 2) | 5 | (5 2) | 5"
;; "result" = "5 | (1 2) | error: unassigned-variable | (1 2) | 5"
;; "algol-name,macro" = "error: not-assignable | (1 2) | error: not-assignable | (1 2) | error: not-assignable"
;; counts.value-result = { calls = 7, primitive_calls = 2 }
;; counts.algol-name = { thunks_created = 5, forces = 0, primitive_calls = 1 }
(define (put a) (set! a 5) a)
(define p (list 1 2))
(define (try car) (put (car p)))
(try (lambda (p) 0))
p
(try car)
p
(define (car p) 9)
(put (car p))

;;; An operand that is no location
;; "value,reference,value-result,result" = "5 | 5"
;; "algol-name,macro" = "error: not-assignable | error: not-assignable"
;; counts.value-result = { calls = 3, primitive_calls = 1 }
;; counts.algol-name = { thunks_created = 3, forces = 0, primitive_calls = 0 }
(define (put a) (set! a 5) a)
(put (+ 1 2))
(define (pass b) (put b))
(pass 3)

;;; A parameter that is passed by result starts unassigned, and may stay so
;; "value,reference,value-result,algol-name,macro" = "0 | 1 | 1"
;; "result" = "0 | 1 | error: unassigned-variable"
;; counts.value-result = { calls = 2, primitive_calls = 0 }
;; counts.algol-name = { thunks_created = 2, forces = 1, primitive_calls = 0 }
(define (keep a) 0) (define (look a) a)
(define x 1)
(keep x)
x
(look x)

;;; An unbound operand fails where it is located
;; "value,reference,value-result,result" = "error: unbound-variable"
;; "algol-name,macro" = "0"
;; counts.value-result = { calls = 0, primitive_calls = 0 }
;; counts.algol-name = { thunks_created = 1, forces = 0, primitive_calls = 0 }
(define (ignore a) 0)
(ignore nowhere)

;;; A local variable outlives its call as a location
;; "value,value-result" = "0"
;; "reference,algol-name,macro" = "2"
;; "result" = "error: unassigned-variable"
;; counts.value-result = { calls = 6, primitive_calls = 2 }
;; counts.algol-name = { thunks_created = 1, forces = 6, primitive_calls = 2 }
(define (counter n) (lambda () (set! n (+ n 1)) n))
(define (main) (let* ((k 0) (next (counter k))) (next) (next) k))
(main)

;;; A reference sees a later definition
;; "reference,algol-name" = "2"
;; "value-result" = "1"
;; counts.value-result = { calls = 2, primitive_calls = 0 }
;; counts.algol-name = { thunks_created = 1, forces = 1, primitive_calls = 0 }
(define (keep a) (lambda () a))
(define x 1)
(define get (keep x))
(define x 2)
(get)

;;; A reference may be taken before its definition has run
;; "reference,algol-name" = "#t"
;; "value-result" = "error: unassigned-variable"
;; counts.value-result = { calls = 1, primitive_calls = 0 }
;; counts.algol-name = { thunks_created = 1, forces = 1, primitive_calls = 1 }
(define (keep a) (lambda () a))
(define (main) (define get (keep get)) (eq? get (get)))
(main)

;;; Assigning through a reference changes what a compiled call calls
;; "value" = "1 | 1"
;; "reference,value-result,result,algol-name,macro" = "1 | 2"
;; counts.value-result = { calls = 5, primitive_calls = 0 }
;; counts.algol-name = { thunks_created = 1, forces = 1, primitive_calls = 0 }
(define (f) 1) (define (g) (f))
(define (replace p) (set! p (lambda () 2)))
(g)
(replace f)
(g)

;;; An error copies nothing out
;; "value,value-result,result" = "error: user | 1"
;; "reference,algol-name,macro" = "error: user | 2"
;; counts.value-result = { calls = 1, primitive_calls = 1 }
;; counts.algol-name = { thunks_created = 1, forces = 1, primitive_calls = 1 }
(define (fail a) (set! a 2) (error "stop"))
(define x 1)
(fail x)
x

;;; Summing a term by name
;; "value,reference,value-result,result" = "0"
;; "algol-name,macro" = "30"
;; counts.value-result = { calls = 10, primitive_calls = 14 }
;; counts.algol-name = { thunks_created = 4, forces = 24, primitive_calls = 17 }
(define (sum k from to term) (set! k from) (let loop ((total 0)) (if (> k to) total (let ((more (+ total term))) (set! k (+ k 1)) (loop more)))))
(define k 0)
(sum k 1 4 (* k k))

;;; A macro's local variable captures the operand's
;; "value,reference,value-result,algol-name" = "11"
;; "result" = "error: unassigned-variable"
;; "macro" = "20"
;; counts.value-result = { calls = 2, primitive_calls = 1 }
;; counts.algol-name = { thunks_created = 1, forces = 1, primitive_calls = 1 }
(define (add-ten a) (let ((n 10)) (+ a n)))
(define n 1)
(add-ten n)

;;; A macro's parameter is in no frame, unless the library hands it a value
;; "macro" = "1 | (3)"
;; "applicative+passing=text" = "1 | (1)"
;; "dynamic" = "2 | (3)"
(define a 1)
(define (peek) a)
(define (m a) (peek))
(m 2)
(map m '(3))

;;; What the library hands over is an ordinary variable
;; "value,reference,value-result,result,algol-name,macro" = "(10 20) | 2 | (1 2)"
;; counts.value-result = { calls = 3, primitive_calls = 5 }
;; counts.algol-name = { thunks_created = 0, forces = 0, primitive_calls = 5 }
(define items (list 1 2))
(map (lambda (a) (set! a (* a 10)) a) items)
(apply (lambda (a b) (set! a b) a) items)
items

;;; A let passes by value unless it is declared
;; "value" = "1 | 1 | 1"
;; "reference,value-result,result,algol-name,macro" = "1 | 3 | 4"
;; counts.value-result = { calls = 2, primitive_calls = 1 }
;; counts.algol-name = { thunks_created = 0, forces = 0, primitive_calls = 1 }
(define x 1)
(let ((a x)) (set! a 2))
x
(let (((a by-reference) x) ((b by-value-result) x)) (set! a 3) (display x) (set! b 4))
x

;;; A thunk is forced on its way into a vector, and not into a variable
;; "reference,algol-name" = "v! | ! | x | 2"
;; "value-result" = "!v | ! | x | 2"
;; counts.value-result = { calls = 2, primitive_calls = 6 }
;; counts.algol-name = { thunks_created = 4, forces = 4, primitive_calls = 6 }
(define v (vector 0)) (define x 0)
(define (put a (b by-need)) (set! a b) (display "!"))
(put (vector-ref v 0) (begin (display "v") 1))
(put x (begin (display "x") 2))
x

;;; A passed procedure keeps its environment under deep binding
;; "value" = "(0 #t) | (0 #t)"
;; "dynamic,deep+passing=reference" = "(2 #t) | (2 #t)"
;; "deep,deep+passing=need" = "(1 #t) | (1 #t)"
(define n 0)
(define (show) n)
(define (call f) (let ((n 2)) (list (f) (eq? f show))))
(define (pass f) (let ((n 3)) (call f)))
(let ((n 1)) (call show))
(let ((n 1)) (pass show))

;;; A mu sees its caller's variables
;; "value,need,deep,reference" = "20 | 6"
(define scale (mu (x) (* x factor)))
(define (use f) (let ((factor 3)) (f 2)))
(define factor 10)
(scale 2)
(let ((factor 5)) (use scale))

;;; A program that defines mu has no such keyword
;; "value" = "3"
(define (f a) (mu (a) 2))
(define (mu a b) (+ a b))
(f (lambda () 1))

;;; Each normal return copies out, and an escape does not
;; value-result = "1 | (2 7 2)"
;; reference = "2 | (2 7 7)"
(define x 1)
(begin (call/cc (lambda (out) ((lambda (a) (set! a 2) (out 0)) x))) x)
(define again #f) (define seen '())
(define (f a) (set! a 2) (call/cc (lambda (k) (set! again k))))
(begin (f x)
       (set! seen (cons x seen))
       (when (null? (cdr seen)) (set! x 7) (set! seen (cons x seen)) (again 0))
       (reverse seen))

;;; A bound procedure is the same key as the original
;; deep = "(#t 1 #t 3)"
(define (f . numbers) (apply + n numbers))
(define table (make-equal-hash-table))
(hash-table-set! table f 1)
(define (look g) (let ((n 100)) (list (pair? (memq g (list f))) (hash-table-ref/default table g 0) (procedure? g) (apply g '(2)))))
(let ((n 1)) (look f))

;;; A call with nothing to copy out is a tail call
;; large = true
;; memory = 8000000
;; "value-result,result,reference" = "0"
(define (count n) (if (= n 0) n (begin (set! n (- n 1)) (count (+ n 0)))))
(count 1000000)

;;; Nor does a loop grow where nothing can assign
;; large = true
;; memory = 8000000
;; "value-result,reference" = "1000000"
(define (count n limit) (if (= n limit) n (count (+ n 1) limit)))
(count 0 1000000)

;;; Code that eval is given may use the declarations and the mu that the text spells out
;; per-parameter = "2 | 5"
(define x 1)
(define (call f y) (f x))
(call (eval '(lambda ((a by-reference)) (set! a 2)) system-global-environment) 0)
x
(call (eval '(mu (a) y) system-global-environment) 5)

;;; Any other is refused, and never passed by value in silence
;; per-parameter = "error: unsupported"
(eval (list 'lambda (list (list 'a (symbol-append 'by- 'reference))) 'a) system-global-environment)
