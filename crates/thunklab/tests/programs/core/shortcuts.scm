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
