; Lazy definitions, lazy constructors and `#lang lazy`. The counts are worked out from the rules.

;;; a delayed definition is one thunk, and a procedure is none
;; "value+definitions=lazy,lazy-racket" = "9"
;; "name+definitions=lazy" = "9"
;; counts."value+definitions=lazy,lazy-racket" = { primitive_calls = 2, thunks_created = 3, forces = 2, memo_hits = 1, never_forced = 1 }
;; counts."name+definitions=lazy" = { primitive_calls = 3, thunks_created = 3, forces = 4, memo_hits = 0 }
(define a (+ b 1))
(define b 2)
(define c (/ 1 0))
(define (f) 0)
(* a a)

;;; letrec ties a cycle
;; lazy-racket = "1"
;; counts.lazy-racket = { calls = 0, primitive_calls = 3, thunks_created = 3, forces = 3, memo_hits = 1 }
(letrec ((ones (cons 1 ones)) (f (lambda () 1))) (car (cdr ones)))

;;; a derived form's own variables are no definitions
;; "value+definitions=lazy" = "12 | 6 | 1 | 3 | 3 | 3"
;; counts."value+definitions=lazy" = { thunks_created = 1 }
(define x 1)
(begin0 (display 1) (display 2))
(fluid-let ((x (+ x 5))) x)
x
(for/sum ((i 3)) i)
(define-values (a b) (values 1 2))
(+ a b)
(let () (define-values (a b) (values 1 2)) (+ a b))

;;; a constructor makes a thunk of each operand
;; "value+constructors=lazy,lazy-racket" = "1 | #t | 1 | 1"
;; counts."value+constructors=lazy,lazy-racket" = { thunks_created = 7, forces = 3, never_forced = 4 }
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(vector-ref (vector 1 (/ 1 0)) 0)
(box? (box (/ 1 0)))
(point-x (make-point 1 (/ 1 0)))
(car (cons* 1 (/ 1 0)))

;;; what looks inside a lazy vector or box sees values
;; "value,value+constructors=lazy,lazy-racket" = '#t | #t | 6 | #(6 2 4) | #(1 2 3) | "AB" | no | 1 | 2 | 3 | #(3 1 2) | #(3 1 2)'
(define (v) (vector (+ 1 2) (+ 0 1) (+ 1 1)))
(define-record-type point (make-point x) point? (x point-x))
(define table (make-equal-hash-table))
(define p (make-point 1))
(equal? (v) '#(3 1 2))
(equal? (box (+ 1 2)) (box 3))
(apply + (vector->list (v)))
(vector-map + (v) (v))
(sort! (v) <)
(vector->string (vector (char-upcase #\a) (char-upcase #\b)))
(if (point-x (make-point (not 1))) 'yes 'no)
(begin (hash-table-set! table (v) 1) (hash-table-ref/default table '#(3 1 2) #f))
(begin (hash-table-set! table (list (box (+ 1 2))) 2) (hash-table-ref/default table (list (box 3)) #f))
(begin (hash-table-set! table (vector p) 3) (hash-table-ref/default table (vector p) #f))
(display (v))
(eval (v) (interaction-environment))

;;; an operand that forces is evaluated at once, and is still a thunk
;; lazy-racket = "0"
;; counts.lazy-racket = { calls = 1, primitive_calls = 2, thunks_created = 1, forces = 0 }
#lang lazy
(define (f x) 0)
(f (! (+ 1 2)))

;;; take delays its list and the rest of its result
;; lazy-racket = "(1 1)"
;; counts.lazy-racket = { primitive_calls = 3, thunks_created = 3, forces = 3, memo_hits = 1 }
#lang lazy
(!! (take 2 (cycle 1)))

;;; foldl makes a thunk of each result
;; lazy-racket = "6"
;; counts.lazy-racket = { thunks_created = 4, forces = 4, "+" = 3 }
#lang lazy
(foldl + 0 '(1 2 3))

;;; walking a list keeps none of it
;; lazy-racket = "200000 | 0"
;; memory = 2000000
;; large = true
#lang lazy
(define (count-down n) (if (= n 0) 0 (apply count-down (list (- n 1)))))
(list-ref (take 200001 (range +inf.0)) 200000)
(count-down 200000)
