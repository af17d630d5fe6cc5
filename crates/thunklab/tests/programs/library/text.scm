; Each outcome is what MIT Scheme 12.1 gives.

;;; string-append, substring, string-length, string-ref, make-string
;; dialect = "mit"
;; all = '("abc" "el" 2 #\b "zz")'
(list (string-append "a" "" "bc") (substring "hello" 1 3) (string-length "λx") (string-ref "abc" 1)
      (make-string 2 #\z))

;;; string, string->list, list->string, string->vector, vector->string
;; dialect = "mit"
;; all = '("1abc" (#\b #\c) "a" #(#\a #\b) "a")'
(list (string 1 'a "b" #\c) (string->list "abc" 1) (list->string '(#\a)) (string->vector "ab")
      (vector->string '#(#\a)))

;;; string<?, string=?, string-ci=?, string>=?
;; dialect = "mit"
;; all = '(#t #f #t #t)'
(list (string<? "a" "b" "c") (string=? "a" "A") (string-ci=? "Straße" "STRASSE")
      (string>=? "b" "ab"))

;;; string-upcase, string-downcase, string-foldcase, string-map
;; dialect = "mit"
;; all = '("STRASSE" "αβ" "mass" "AB")'
(list (string-upcase "straße") (string-downcase "ΑΒ") (string-foldcase "Maß")
      (string-map char-upcase "ab"))

;;; string-pad-left, string-pad-right
;; dialect = "mit"
;; all = '("  abc" "345" "123" "a.")'
(list (string-pad-left "abc" 5) (string-pad-left "12345" 3) (string-pad-right "12345" 3)
      (string-pad-right "a" 2 #\.))

;;; string-search-forward, string-search-all, string-head
;; dialect = "mit"
;; all = '(3 #f (1 3) "a")'
(list (string-search-forward "b" "abcb" 2) (string-search-forward "x" "abc" 0)
      (string-search-all "b" "abcb") (string-head "abc" 1))

;;; string-prefix?, string-suffix?, string-trim, string-null?
;; dialect = "mit"
;; all = '(#t #f "a b" #t)'
(list (string-prefix? "ab" "abc") (string-suffix? "ab" "abc") (string-trim "  a b ")
      (string-null? ""))

;;; char->integer, integer->char, char-upcase, char<?, char-ci=?
;; dialect = "mit"
;; all = '(97 #\λ #\A #t #t #t #f)'
(list (char->integer #\a) (integer->char 955) (char-upcase #\a) (char<? #\a #\b)
      (char-ci=? #\a #\A) (char-numeric? #\7) (char-alphabetic? #\7))

;;; char->digit, digit->char, digit-value
;; dialect = "mit"
;; all = '(7 #f #\b 7 4 #f)'
(list (char->digit #\7 10) (char->digit #\a 10) (digit->char 11 16) (digit-value #\7)
      (digit-value #\x0664) (digit-value #\a))

;;; symbol->string, string->symbol, symbol-append, symbol<?
;; dialect = "mit"
;; all = '("abc" |A b| ab #t |1+| -1+ ||)'
(list (symbol->string 'Abc) (string->symbol "A b") (symbol-append 'a 'b) (symbol<? 'a 'b) '1+ '-1+
      (string->symbol ""))

;;; How values are written
;; dialect = "mit"
;; all = '(#\space #\newline #\null #\x1 #\a "a\nb\t\\\"" (quote a))'
(list #\space #\newline #\nul #\x1 #\a "a\nb\t\\\"" ''a)

;;; with-output-to-string, display, write, fresh-line, write-line
;; dialect = "mit"
;; all = '"(a b c 1.5)\"d\"\ne\n"'
(with-output-to-string (lambda () (display (list "a" #\b 'c 1.5)) (write "d") (fresh-line) (fresh-line) (write-line 'e)))

;;; call-with-output-string, write-string, write-char, write
;; dialect = "mit"
;; all = '"abc(1 \"x\")"'
(call-with-output-string (lambda (port) (write-string "ab" port) (write-char #\c port) (write '(1 "x") port)))

;;; read, open-input-string, read-line
;; dialect = "mit"
;; all = '((a . #(1 "b")) #!eof "a")'
(list (read (open-input-string "(a . #(1 \"b\")) c")) (read (open-input-string " ; nothing"))
      (read-line (open-input-string "a\nb")))

;;; read-string, open-input-string, peek-char, read-char
;; dialect = "mit"
;; all = '("ab" #\λ #!eof)'
(list (read-string 2 (open-input-string "abc")) (peek-char (open-input-string "λ"))
      (read-char (open-input-string "")))
