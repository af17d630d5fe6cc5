;;; The library forces what a program's procedure returns
;; all = "(1 2 3) | (1 3) | (2 . b) | 6 | #t | 1 | #(1 2)"
(define (id x) x)
(sort (list 3 1 2) (lambda (a b) (id (< a b))))
(filter (lambda (n) (id (odd? n))) (list 1 2 3))
(assoc 2 '((1 . a) (2 . b)) (lambda (a b) (id (= a b))))
(fold-left (lambda (a b) (id (+ a b))) 0 (list 1 2 3))
(any (lambda (n) (id (even? n))) (list 1 2))
(list-index (lambda (n) (id (even? n))) (list 1 2))
(vector-map id (vector 1 2))

;;; With lazy pairs a list may be endless
;; lazy-lists = "(1 9 25) | (0 0 1 1 2) | (1 2 3) | (0 1 2) | (0 1 2) | (0 -1 -2) | 5 | #f"
(define (from n) (cons n (from (+ n 1))))
(take (map square (filter odd? (from 0))) 3)
(take (append-map (lambda (n) (list n n)) (from 0)) 5)
(take (remove zero? (from 0)) 3)
(take-while (lambda (n) (< n 3)) (from 0))
(take (fold-right cons '() (from 0)) 3)
(take (filter-map - (list-copy (from 0))) 3)
(car (member 5 (from 0)))
(equal? (from 0) (append '(0 1) (from 3)))

;;; With lazy pairs only the fields that are looked at are forced
;; all = "error: division-by-zero | error: division-by-zero | error: division-by-zero | error: division-by-zero"
;; lazy-lists = "2 | 1 | 1 | #f"
(length (list (/ 1 0) 1))
(car (reverse (list (/ 1 0) 1)))
(cdr (assq 'b (list (cons 'a (/ 1 0)) (cons 'b 1))))
(equal? (list 1 (/ 1 0)) (list 2 (/ 1 0)))

;;; No thunk is printed from inside a vector or a record, or gets into a key
;; all = '#((3)) | #[cell (3)] | "(3)" | found | "ab"'
(define-record-type cell (make-cell content) cell? (content content))
(define table (make-equal-hash-table))
(vector (list (+ 1 2)))
(make-cell (list (+ 1 2)))
(string (list (+ 1 2)))
(hash-table-set! table (list (+ 1 2) (list "a")) 'found)
(hash-table-ref/default table '(3 ("a")) #f)
(list->string (list #\a (char-downcase #\B)))

;;; A library call is one primitive call, with the calls of what it was handed
;; all = "6 | (1 2)"
;; counts.all = { primitive_calls = 4, fold-left = 1, filter = 1, "positive?" = 2, calls = 3 }
(fold-left (lambda (a b) b) 0 '(4 5 6))
(filter positive? '(1 2))

;;; Redefining the basics harms no library procedure
;; all = "(3 2 1) | (2 4) | 3"
(define (car x) 'broken)
(define (cons a b) 'broken)
(define (null? x) #t)
(define items 'broken)
(reverse '(1 2 3))
(filter even? '(1 2 3 4))
(stream-ref (stream 1 2 3) 2)

;;; Under dynamic scope a handed procedure sees its caller's variables, and not the library's
;; all = "error: unbound-variable"
;; dynamic = "(mine mine)"
(define (peek x) items)
(define (go items) (map peek '(1 2)))
(go 'mine)

;;; A parameter is bound while its body's result is forced
;; all = '(10 20 10) | "1" | error: wrong-type'
(define (id x) x)
(define p (make-parameter 1 (lambda (n) (* n 10))))
(list (p) (parameterize ((p 2)) (id (p))) (p))
(with-output-to-string (lambda () (id (display 1))))
(parameterize ((car 1)) 2)

;;; A stream shows what has been computed, and printing forces none of it
;; all = "{0 ...} | 2 | {0 1 2 ...} | 1 | #0={1 . #0#}"
;; "applicative+promises=name" = "{0 ...} | 2 | {0 ...} | 1 | {1 ...}"
(define (from n) (cons-stream n (from (+ n 1))))
(define s (from 0))
s
(stream-ref s 2)
s
(define ones (cons-stream 1 ones))
(stream-ref ones 3)
ones

;;; With lazy pairs, adding to a table in place makes a cycle, which a search reports
;; all = "(a . 1) | #f | #f"
;; lazy-lists = "(a . 1) | error: wrong-type | error: wrong-type"
(define table (list '*table*))
(set-cdr! table (cons (cons 'a 1) (cdr table)))
(assoc 'a (cdr table))
(assoc 'b (cdr table))
(assq 'b (cdr table))
