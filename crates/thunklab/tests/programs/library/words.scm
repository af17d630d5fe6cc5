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

;;; With no dialect, a name that clashes does what its operands suggest
;; all = '(h 1 5 1) | ((1 4) #t #f #t ()) | (2 2 (1 2)) | ((2) (2 1)) | ("1" "1") | a1'
(list (first 'hello) (first '(1 2)) (count 'hello) (count even? '(1 2)))
(list (every square '(1 2)) (every odd? '(1 3)) (every odd? '(1 2)) (every odd? '()) (every square '()))
(list (reduce - '(1 2 3)) (reduce - 0 '(1 2 3 4)) (accumulate cons '() '(1 2)))
(list (remove odd? '(1 2)) (remove 1 '(1 2 1)))
(list (format "~a" 1) (format #f "~a" 1))
(display (string-trim (with-output-to-string (lambda () (print "a" 1)))))

;;; With no dialect, floats are written as R7RS writes them
;; all = "(0.5 -2.0 1.0e+21 1.5e-7 0.001 +inf.0 +nan.0)"
(list .5 -2. 1e21 1.5e-7 1e-3 (/ 1. 0.) (/ 0. 0.))
