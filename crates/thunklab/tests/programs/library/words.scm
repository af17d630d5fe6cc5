;;; Words and sentences, as in Simply Scheme
;; dialect = "simply-scheme"
;; all = '(h ello o hell 234 "007" 8 "" "1a" 12) | (a b c d) | (5 2 e #t #f 2 #t)'
(list (first 'hello) (bf 'hello) (last 'hello) (bl 'hello) (bf 1234) (bf 1007) (+ 1 (bf 1007))
      (bf 'a) (word 1 'a) (word 1 2))
(se 'a '(b c) '() 'd)
(list (count 'hello) (count '(a b)) (item 2 'hello) (member? 'e 'hello) (member? 'x '(a b))
      (appearances 'l 'hello) (equal? "a" 'a))

;;; Simply Scheme's higher-order procedures
;; dialect = "simply-scheme"
;; all = '((1 4 9) (a a b b) eo (2) 2 abc 0 (c)) | "  3.14" | "ab  " | a b'
(list (every square 123) (every (lambda (w) (se w w)) '(a b))
      (keep (lambda (l) (member? l 'aeiou)) 'hello) (keep even? '(1 2))
      (accumulate - '(1 2 3)) (accumulate word '(a b c)) (reduce + '()) ((repeated bf 2) '(a b c)))
(align 3.14159 6 2)
(align 'ab 4)
(display (string-trim (with-output-to-string (lambda () (show-line '(a b))))))

;;; With no dialect, a name that clashes has the meaning that can take its operands
;; all = '(h 1 5 1) | (4 #t #f #t #t) | (2 2 (1 2)) | ((2) (2 1)) | ("1" "1") | a1'
(list (first 'hello) (first '(1 2)) (count 'hello) (count even? '(1 2)))
(list (every square '(1 2)) (every odd? '(1 3)) (every odd? '(1 2)) (every odd? '()) (every square '()))
(list (reduce - '(1 2 3)) (reduce - 0 '(1 2 3 4)) (accumulate cons '() '(1 2)))
(list (remove odd? '(1 2)) (remove 1 '(1 2 1)))
(list (format "~a" 1) (format #f "~a" 1))
(display (string-trim (with-output-to-string (lambda () (print "a" 1)))))

;;; With no dialect, every is SRFI 1's
;; all = "(2) | b | #t | #t"
(define (word x) x)
(define (all? x) #f)
(every (lambda (x) (memv x '(1 2))) '(1 2))
(every (lambda (item) (word item)) '(a b))
(every all? '())
(every list '())

;;; With no dialect, every gathers in a program that uses Simply Scheme's names anywhere
;; all = "(1 4) | ()"
(every square '(1 2))
(every odd? '())
(define (plural w) (word w 's))

;;; With no dialect, every gathers in a program that asks for Simply Scheme
;; all = "(1 4)"
(require (planet dyoo/simply-scheme))
(every square '(1 2))

;;; With no dialect, every gathers where only Simply Scheme could run the call
;; all = "(s l y) | (1 4) | (a b) | #t"
(every first '(she loves you))
(every square 12)
(every (lambda (row) (first row)) '((x) ((a b))))
(every (lambda (w) (symbol? (first w))) '(a b))

;;; With no dialect, remove does not guess whether a procedure is a test or an element
;; all = "(1) | error: wrong-type"
(remove procedure? (list 1 car))
(remove procedure? (list 1 procedure?))

;;; With no dialect, hash-ref and equal? follow the Scheme that made the table
;; all = "(#f #t #f #t) | error: out-of-range"
(list (hash-ref (make-hash-table) 1) (procedure? (hash-ref (make-hash-table) 1 car))
      (equal? (make-equal-hash-table) (make-equal-hash-table)) (equal? (hash 1 2) (hash 1 2)))
(hash-ref (make-hash) 1)

;;; With no dialect, a mutable pair is Racket's
;; all = "(#f {1 . 2})"
(list (pair? (mcons 1 2)) (mcons 1 2))

;;; In the sicp dialect, a mutable pair is a pair
;; dialect = "sicp"
;; all = "(#t (1 . 2) 1)"
(list (pair? (mcons 1 2)) (mcons 1 2) (mcar '(1)))

;;; With no dialect, floats are written as R7RS writes them
;; all = "(0.5 -2.0 1.0e+21 1.5e-7 0.001 +inf.0 +nan.0)"
(list .5 -2. 1e21 1.5e-7 1e-3 (/ 1. 0.) (/ 0. 0.))
