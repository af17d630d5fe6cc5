;;; A sparse filter of SICP's streams runs in constant memory
;; large = true
;; memory = 4_000_000
;; "value,need" = "300000"
(define (from n) (cons-stream n (from (+ n 1))))
(stream-ref (stream-filter (lambda (x) (= 0 (remainder x 300000))) (from 0)) 1)

;;; A sparse filter of a lazy list runs in constant memory
;; large = true
;; memory = 4_000_000
;; lazy-lists = "300000"
(define (from n) (cons n (from (+ n 1))))
(list-ref (filter (lambda (x) (= 0 (remainder x 300000))) (from 0)) 1)

;;; A promise that remembers nothing filters from the same place each time
;; "value+promises=name" = "123 | 3 | 123 | 3"
;; value = "123 | 3 | 3"
(define (from n) (cons-stream n (from (+ n 1))))
(define s (stream-filter (lambda (x) (if (> x 0) (display x)) (= 0 (remainder x 3))) (from 0)))
(stream-car (stream-cdr s))
(stream-car (stream-cdr s))

;;; SRFI 41's sparse streams run in constant memory
;; large = true
;; memory = 4_000_000
;; value = "100000 | 100000 | 100000 | 100000"
(import (srfi 41))
(define (rare? x) (= 0 (remainder x 100000)))
(define-stream (own-filter s)
  (if (rare? (stream-car s)) (stream-cons (stream-car s) (own-filter (stream-cdr s))) (own-filter (stream-cdr s))))
(define (from n) (stream-cons n (from (+ n 1))))
(stream-ref (stream-filter rare? (from 0)) 1)
(stream-ref (own-filter (from 0)) 1)
(stream-ref (stream-of x (x in (from 0)) (rare? x)) 1)
(stream-car (stream-drop 100000 (from 0)))

;;; Racket's sparse streams run in constant memory
;; large = true
;; memory = 4_000_000
;; dialect = "racket"
;; value = "100000 | 100000 | 100000"
(define (rare? x) (= 0 (remainder x 100000)))
(define (from n) (stream-cons n (from (+ n 1))))
(stream-ref (stream-filter rare? (from 0)) 1)
(stream-ref (for/stream ([x (from 0)] #:when (rare? x)) x) 1)
(for/first ([x (from 1)] #:when (rare? x)) x)

;;; SRFI 45's loops run in bounded space, even while their first promise is held
;; large = true
;; memory = 4_000_000
;; steps = 600_000
;; value = "limit: steps | limit: steps | limit: steps | limit: steps | 60000"
(import (srfi 45))
(define (forever) (lazy (forever)))
(define (from n) (delay (cons n (from (+ n 1)))))
(define (traverse s) (lazy (traverse (cdr (force s)))))
(define (find s wanted) (lazy (if (= (car (force s)) wanted) (eager wanted) (find (cdr (force s)) wanted))))
(define held (forever))
(define traversal (traverse (from 0)))
(force (forever))
(force held)
(force (traverse (from 0)))
(force traversal)
(force (find (from 0) 60000))

;;; An even stream has a thunk for each element, each rest, and each call of a stream-lambda
;; value = "2"
;; counts.value = { calls = 3, thunks_created = 9, forces = 6, never_forced = 3 }
(import (srfi 41))
(define-stream (from n) (stream-cons n (from (+ n 1))))
(stream-ref (from 0) 2)

;;; Even streams and Racket's promises follow the setting for promises
;; dialect = "racket"
;; value = "ab | 2"
;; "value+promises=name" = "aabb | 2"
(define s (stream (begin (display "a") 1)))
(define p (delay (display "b") 1))
(* (stream-first s) (stream-first s) (+ (force p) (force p)))

;;; Even streams under every strategy
;; all = "(1 3 5)"
(import (srfi 41))
(stream->list 3 (stream-filter odd? (stream-map (lambda (x) (+ x 1)) (stream-from 0))))

;;; An import holds from where it stands
;; all = "(1) | error: wrong-type | (2)"
(define (first-of s) (stream->list s 1))
(first-of (cons-stream 1 '()))
(import (srfi 41))
(first-of (cons-stream 1 '()))
(stream->list 1 (stream 2))

;;; CS 61A's streams
;; all = "2 | #t"
(define s (cons-stream 1 (cons-stream 2 nil)))
(car (cdr-stream s))
(null? (cdr-stream (cdr-stream s)))

;;; CS 61A's definitions in a clause or a begin, unless one would change a variable
;; all = "6 | 8 | error: syntax"
(define (f s) (cond ((null? s) 0) (else (define first (car s)) (define (twice) (* 2 first)) (twice))))
(define (g x) (if (> x 0) (begin (define y (* x 2)) y) 0))
(f '(3))
(g 4)
(define (h x) (cond (#t (define x 2) x)) x)

;;; amb tries its choices in order, as the manual of Racket's sicp package says
;; dialect = "sicp"
;; value = "(2 3) | (3 2) | error: user"
(define (require holds) (if (not holds) (amb)))
(let* ((a (amb 1 2 3)) (b (amb 1 2 3)))
  (require (= (* a b) 6))
  (list a b))
(amb)
(amb)
