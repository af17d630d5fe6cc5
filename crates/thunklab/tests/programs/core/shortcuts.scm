; What the compiler and the machine do in a quicker way than the general one.
; The outcomes and counts here are those of a model of the semantics, written apart from the evaluator.

;;; A chain of variables counts each link
;; "value,need,dynamic,declared,lazy-lists" = "2 | e | 4 | 20"
;; name = "2 | ee | 4 | 20"
;; counts."value,dynamic,declared" = { calls = 13, primitive_calls = 26, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 13, primitive_calls = 33, thunks_created = 25, forces = 54, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 13, primitive_calls = 26, thunks_created = 25, forces = 25, memo_hits = 13 }
(define (pass x n) (if (= n 0) (+ x x) (pass x (- n 1))))
(pass 1 3)
(pass (begin (display "e") 2) 3)
(define (hold x) x)
(define kept (hold 5))
(+ (pass kept 1) (pass kept 1))

;;; A constant arm of a conditional decides a test
;; all = "((1 0 1 0) (0 0 0 0) (0 1 1 0) (0 0 1 1))"
;; counts."value,dynamic,declared" = { calls = 4, primitive_calls = 9, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 4, primitive_calls = 9, thunks_created = 8, forces = 24, memo_hits = 0 }
;; counts.need = { calls = 4, primitive_calls = 9, thunks_created = 8, forces = 8, memo_hits = 16 }
;; counts.lazy-lists = { calls = 4, primitive_calls = 9, thunks_created = 28, forces = 28, memo_hits = 16 }
(define (f a b) (list (if (and a b) 1 0) (if (if a #f b) 1 0) (if (if a b 7) 1 0) (if (not (if a #t b)) 1 0)))
(list (f #t #t) (f #t #f) (f #f #t) (f #f #f))

;;; A known procedure gets its rest list from the caller
;; all = "e | ((1) (1 2) (1 2 3) (1 2 1 4 5 6)) | (1 2) | error: arity"
;; counts."value,dynamic,declared" = { calls = 9, primitive_calls = 16, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 9, primitive_calls = 22, thunks_created = 9, forces = 25, memo_hits = 0 }
;; counts.need = { calls = 9, primitive_calls = 16, thunks_created = 9, forces = 9, memo_hits = 10 }
;; counts.lazy-lists = { calls = 9, primitive_calls = 14, thunks_created = 35, forces = 31, memo_hits = 8 }
(define (f a . more) (cons a more))
(define (down n . seen) (if (= n 0) seen (down (- n 1) n (length seen))))
(define (all x) (list (f x) (f x 2) (f x 2 3) (f x (begin (display "e") 2) x 4 5 6)))
(all 1)
(down 3)
(f)

;;; A primitive handed over as a value is counted, also when it fails
;; all = "(3) | ((1 . 2)) | 4 | error: wrong-type | error: arity | error: division-by-zero"
;; counts."value,dynamic,declared" = { calls = 6, primitive_calls = 10, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts."name,need" = { calls = 6, primitive_calls = 10, thunks_created = 16, forces = 16, memo_hits = 0 }
;; counts.lazy-lists = { calls = 6, primitive_calls = 12, thunks_created = 24, forces = 23, memo_hits = 0 }
(define (use f a b) (list (f a b)))
(define (use-last f a) (f a))
(use + 1 2)
(use cons 1 2)
(+ 1 (use-last car (cons (+ 1 2) 4)))
(use-last car 5)
(use car 1 2)
(use / 1 0)

;;; The step limit falls inside a chain of variables
;; steps = 300
;; all = "limit: steps"
;; counts."value,dynamic,declared" = { calls = 300, primitive_calls = 5, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 24, primitive_calls = 6, thunks_created = 27, forces = 276, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 149, primitive_calls = 5, thunks_created = 152, forces = 151, memo_hits = 146 }
(define (pass x n) (if (= n 0) (spin x) (pass x (- n 1))))
(define (spin x) (if x (spin x) 0))
(pass #t 2)

;;; A small sum, a car or a cdr is counted as any other operand
;; all = "((4 4) (1 1) ((2) (2))) | ((4 4) (1 1) ((2) (2))) | ((-4611686018427387905 -4611686018427387905) (3 3) (7 7)) | error: wrong-type"
;; counts."value,dynamic,declared" = { calls = 14, primitive_calls = 35, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 15, primitive_calls = 69, thunks_created = 19, forces = 50, memo_hits = 0 }
;; counts.need = { calls = 15, primitive_calls = 35, thunks_created = 19, forces = 19, memo_hits = 21 }
;; counts.lazy-lists = { calls = 15, primitive_calls = 37, thunks_created = 59, forces = 57, memo_hits = 23 }
(define (use x) (list x x))
(define (f n items) (if (and (< n 9) items) (list (use (- n 1)) (use (car items)) (use (cdr items))) 0))
(f 5 (list 1 2))
(f 5 (list 1 2))
(f (- 0 (* 2147483648 2147483648)) (cons (+ 1 2) (+ 3 4)))
(f 5 7)

;;; Such an operand notices a redefinition between its delay and its force
;; "value,dynamic,declared" = "4 | 5 | 6 | 9"
;; "name,need,lazy-lists" = "4 | 5 | 8 | 9"
;; counts."value,dynamic,declared" = { calls = 8, primitive_calls = 8, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 8, primitive_calls = 8, thunks_created = 8, forces = 12, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 8, primitive_calls = 8, thunks_created = 8, forces = 8, memo_hits = 4 }
(define (hold x) x)
(define (less n) (if (> n 0) (hold (- n 1)) 0))
(less 5)
(less 6)
(define waiting (less 7))
(define - +)
waiting
(less 8)

;;; The step limit falls on such an operand
;; steps = 101
;; all = "limit: steps"
;; counts."value,dynamic,declared" = { calls = 101, primitive_calls = 202, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 13, primitive_calls = 78, thunks_created = 13, forces = 88, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 51, primitive_calls = 99, thunks_created = 51, forces = 50, memo_hits = 49 }
(define (down n) (if (= n 0) 0 (down (- n 1))))
(down 1000)

;;; A small procedure is counted, and notices a redefinition of itself or of what it calls
;; all = "((1) (0 (1))) | ccc | ((3) ()) | (none none) | error: arity"
;; counts."value,dynamic,declared" = { calls = 21, primitive_calls = 31, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 21, primitive_calls = 36, thunks_created = 21, forces = 20, memo_hits = 0 }
;; counts.need = { calls = 21, primitive_calls = 30, thunks_created = 21, forces = 16, memo_hits = 4 }
;; counts.lazy-lists = { calls = 21, primitive_calls = 30, thunks_created = 39, forces = 28, memo_hits = 6 }
(define (left tree) (car (cdr tree)))
(define (leaf? tree) (null? (left tree)))
(define (look tree) (if (leaf? tree) (look (list 0 (list 1))) (list (left tree) (left (list 2 tree)))))
(look (list 1 '()))
(define (car p) (display "c") (cdr p))
(look (list 1 2 3))
(define (left tree) 'none)
(look 1)
(left)

;;; A small procedure hands a thunk back unforced
;; "value,dynamic,declared" = "ab | 2"
;; "name,need,lazy-lists" = "b | 2"
;; counts."value,dynamic,declared" = { calls = 4, primitive_calls = 5, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 4, primitive_calls = 4, thunks_created = 4, forces = 4, memo_hits = 0 }
;; counts."need,lazy-lists" = { calls = 4, primitive_calls = 4, thunks_created = 4, forces = 3, memo_hits = 1 }
(define (same x) x)
(define (use n) (if (= n 0) (begin (same (display "a")) (if (same (begin (display "b") #f)) 1 2)) (use (- n 1))))
(use 1)

;;; A sum or product of three is one call, after all its operands
;; all = "ss | (9 24) | ss | (4611686018427387902 -9223372036854775806) | s | error: wrong-type | s | error: wrong-type"
;; counts."value,dynamic,declared" = { calls = 10, primitive_calls = 14, thunks_created = 0, forces = 0, memo_hits = 0 }
;; counts.name = { calls = 10, primitive_calls = 14, thunks_created = 18, forces = 24, memo_hits = 0 }
;; counts.need = { calls = 10, primitive_calls = 14, thunks_created = 18, forces = 18, memo_hits = 6 }
;; counts.lazy-lists = { calls = 10, primitive_calls = 16, thunks_created = 26, forces = 24, memo_hits = 6 }
(define (show x) (display "s") x)
(define (f a b c) (list (+ a (show b) c) (* a b (show c))))
(f 2 3 4)
(f 4611686018427387903 1 -2)
(f 'a 1 2)
(f 1 2 'c)

;;; A primitive that is handed to the library is counted for each call
;; all = "(4 10 18) | (2 4) | -2 | -6 | (1 2 3 4) | 6 | ((1 3) (2 4))"
;; counts."value,need" = { "*" = 3, "even?" = 4, "-" = 6, "<" = 5, "+" = 1, list = 2 }
(map * '(1 2 3) '(4 5 6 7))
(filter even? '(1 2 3 4))
(fold - 4 '(1 2 3))
(fold-left - 0 '(1 2 3))
(sort '(3 1 4 2) <)
(apply + '(1 2 3))
(apply map list '((1 2) (3 4)))

;;; One that fails on the way has been called up to there
;; all = "error: wrong-type | error: wrong-type | error: wrong-type | error: wrong-type | error: arity | error: wrong-type"
;; counts."value,need" = { abs = 2, "odd?" = 2, "+" = 2, "-" = 2 }
(map abs '(1 a 3))
(filter odd? '(1 a 3))
(fold-left + 0 '(1 a 3))
(map - '(1 2 . 3))
(map cons '(1 2))
(apply max '(1 . 2))

;;; A loop over a primitive leaves its garbage to the collector
;; large = true
;; memory = 16000000
;; "value,need" = "77338"
(string-length (number->string (fold-left * 1 (iota 20000 1))))

;;; A continuation that comes back into map finds its earlier results unchanged
;; value = "((1 9 3) (1 2 3))"
(let ((k #f) (all '()))
  (let ((result (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
    (set! all (cons result all))
    (if (null? (cdr all)) (k 9) all)))

;;; A path of cars and cdrs fails at the field that is missing
;; all = "3 | (4) | error: wrong-type | error: wrong-type"
;; counts.value = { caddr = 3, cdadr = 1 }
(define (third-of x) (caddr x))
(third-of '(1 2 3))
(cdadr '(1 (3 4)))
(third-of '(1 2))
(third-of 5)

;;; A record's procedures check its type, and give way to those of a new type
;; all = "(1 #t #f #f) | 7 | error: wrong-type | error: wrong-type | error: arity | error: wrong-type | 6"
(define-record-type point (point x y) point? (x x-of set-x!) (y y-of))
(define-record-type other (other x) other? (x other-x))
(define (get p) (x-of p))
(define p (point 1 2))
(list (get p) (point? p) (point? (other 1)) (point? (vector p 1)))
(begin (set-x! p 7) (get p))
(get (other 1))
(set-x! (other 1) 2)
(point 1)
(define-record-type point (point y x) point? (x x-of) (y y-of))
(get p)
(get (point 5 6))

;;; A procedure that is called as a value gets its optional operands and its rest list
;; all = "((1 none ()) (1 2 ()) (1 2 (3 4 5 6)) (1 2 (3))) | error: arity"
(define (taker tag) (lambda (a #!optional b . more) (list a (if (default-object? b) 'none b) more)))
(define (last-call f) (f 1 2 3))
(define (try f) (list (f 1) (f 1 2) (f 1 2 3 4 5 6) (last-call f)))
(try (taker 'x))
((taker 'x))

;;; Tests of equality and type look inside the objects that need it
;; all = "(#t #t #f #t #f #t) | (#t #t #t #f #f) | error: wrong-type"
(define (alike a b) (list (eqv? a b) (equal? a b)))
(append (alike 1.5 (/ 3. 2)) (alike (list 1 "a") (list 1 "a")) (alike (string #\a) (string #\a)))
(map (lambda (x) (if (number? x) #t #f)) (list 1 1.5 (expt 10 30) "1" 'a))
(char=? #\a 97)

;;; A long chain of thunks keeps what each one needs after its first force
;; large = true
;; need = "(1250025000 . 49999)"
(define (loop i total far) (if (= i 50001) (cons total far) (loop (+ i 1) (+ total i) (- (max far 0) (- i) (min i (- i 1)) (if (= i 1) 1 0)))))
(loop 1 0 0)

;;; A lambda that a library loop has taken in sees its own closure's variables
;; applicative = "(4 5) | (1 2) | ((11 12) (21 22)) | (2 3) | (1 3 6) | 7"
;; call-by-need = "(4 5) | (1 2) | ((11 12) (21 22)) | (2 3) | (1 3 6) | 7"
(define (above n items) (filter (lambda (x) (> x n)) items))
(above 3 '(1 4 2 5))
(above 0 '(1 2))
(map (lambda (a) (map (lambda (b) (+ a b)) '(1 2))) '(10 20))
(define (between low high items)
  (define (inside? x) (< low x high))
  (filter inside? items))
(between 1 4 '(1 2 3 4))
(let ((total 0)) (map (lambda (x) (set! total (+ total x)) total) '(1 2 3)))
(define (deepest tree depth)
  (if (pair? tree) (fold-left (lambda (best part) (max best (deepest part (+ depth 1)))) 0 tree) (+ tree depth)))
(deepest '(1 (2 (4)) 5) 0)

;;; Such a lambda sees a redefinition in the middle of the loop
;; applicative = "(3 4 6 8)"
(define (combine a b) (+ a b))
(map (lambda (x)
       (if (= x 3) (eval '(define (combine a b) (* a b)) system-global-environment))
       (combine x 2))
     '(1 2 3 4))

;;; A continuation comes back into such a lambda
;; applicative = "((1 2 3) (1 20 3) (1 30 3))"
(let ((again #f) (seen '()))
  (let ((result (map (lambda (x) (if (= x 2) (call/cc (lambda (k) (set! again k) x)) x)) '(1 2 3))))
    (set! seen (cons result seen))
    (if (< (length seen) 3) (again (* 10 (+ (length seen) 1))) (reverse seen))))

;;; Such a lambda is counted, and checked, at each call
;; applicative = "(2 3 4) | error: arity | error: wrong-type"
;; counts.applicative = { calls = 5, "+" = 3, "<" = 2 }
(map (lambda (x) (+ x 1)) '(1 2 3))
(filter (lambda (x y) x) '(1))
(for-each (lambda (x) (< x 0)) '(1 a 2))

;;; Going again through what has been forced is a memo hit for each field
;; lazy-lists = "3 | 3 | #f | #f"
;; counts.lazy-lists = { thunks_created = 6, forces = 6, memo_hits = 12 }
(define items (cons 1 (cons 2 (cons 3 '()))))
(length items)
(length items)
(memv 4 items)
(memq 4 items)

;;; A search of a lazy list forces no further than its answer, and notices a cycle
;; lazy-lists = "c | c | #f | 1.5 | 1.5 | error: wrong-type | error: wrong-type | error: wrong-type"
(define entries (cons (cons 1 'a) (cons (cons 2 'b) (cons (cons 3 'c) (/ 1 0)))))
(cdr (assv 3 entries))
(cdr (assv 3 entries))
(assq 'z '((a . 1) (b . 2) (c . 3)))
(define numbers (list 0.5 1 (+ 1 0.5)))
(car (memv 1.5 numbers))
(car (memv 1.5 numbers))
(assq 'z '((a . 1) (b . 2) c))
(define ring (cons 1 (cons 2 ring)))
(memv 3 ring)
(assq 'z '((a . 1) (b . 2) . 3))
