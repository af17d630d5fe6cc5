; Each outcome is what Racket 8 gives.

;;; range, build-list, rest, last, empty?
;; dialect = "racket"
;; all = '((0 1 2) (1 3 5) (3 2 1) (1 2) (2) 2 #t)'
(list (range 3) (range 1 7 2) (range 3 0 -1) (build-list 2 add1) (rest '(1 2)) (last '(1 2))
      (empty? null))

;;; remove, remove*, remove-duplicates, index-of, add-between
;; dialect = "racket"
;; all = '((2 1) (2) (1 2) 1 (1 x 2))'
(list (remove 1 '(1 2 1)) (remove* '(1) '(1 2 1)) (remove-duplicates '(1 2 1)) (index-of '(a b) 'b)
      (add-between '(1 2) 'x))

;;; foldl, foldr, andmap, ormap, argmax
;; dialect = "racket"
;; all = '((2 1) (1 2) #t #f 1 (1 2 3))'
(list (foldl cons '() '(1 2)) (foldr cons '() '(1 2)) (andmap odd? '(1 3)) (ormap even? '(1 3))
      (argmax - '(1 2)) (flatten '(1 (2 (3)))))

;;; string-split, string-join, string-prefix?
;; dialect = "racket"
;; all = '(("a" "b") ("a" "b" "" "c") "a b" "a, b" #t)'
(list (string-split " a  b ") (string-split ",a,b,,c" ",") (string-join '("a" "b"))
      (string-join '("a" "b") ", ") (string-prefix? "abc" "ab"))

;;; ~a, ~s, ~v, format, real->decimal-string
;; dialect = "racket"
;; all = "(\"1ab\" \"\\\"a\\\" b\" \"'a\" \"a \\\"b\\\" '(c)\\n\" \"3.14\" \"a--b--\")"
(list (~a 1 "a" 'b) (~s "a" 'b) (~v 'a) (format "~a ~s ~v~n" "a" "b" '(c))
      (real->decimal-string 3.14159 2) (string-replace "aXbX" "X" "--"))

;;; expt, sqr, sgn, exact-round
;; dialect = "racket"
;; all = '(0.5 100.0 1e+21 1e-7 0.0001 1e+15 123456789012345680.0 2.5937424601000023 9 -1.0 2)'
(list 0.5 100.0 1e21 1e-7 0.0001 1e15 123456789012345678.0 (expt 1.1 10) (sqr 3) (sgn -2.5) (exact-round 2.5))

;;; hash-ref, hash-set, hash, hash-count, make-hash
;; dialect = "racket"
;; all = '(2 0 1 1)'
(list (hash-ref (hash-set (hash 'a 1) 'b 2) 'b) (hash-ref (hash) 'a 0)
      (hash-ref (hash) 'a (lambda () 1)) (hash-count (make-hash '((a . 1)))))

;;; stream-first, stream-rest, /, stream->list, stream-map
;; dialect = "racket"
;; all = '(2 (2 3) #<stream>)'
(list (stream-first (stream-rest (stream-cons (/ 1 0) (stream-cons 2 empty-stream))))
      (stream->list (stream-map add1 (stream 1 2))) (stream-cons 1 2))

;;; cons, in-range, unbox, box, compose
;; dialect = "racket"
;; all = '(((0 . #\a) (1 . #\b) (2 . #\c)) 6 1 -4 #<void> #<procedure:car>)'
(list (for/list ([i 3] [c "abc"]) (cons i c)) (for/sum ([x (in-range 1 4)]) x) (unbox (box 1))
      ((compose - sqr) 2) (void) car)

;;; error
;; dialect = "racket"
;; all = '"who: got 1"'
(with-handlers ([exn:fail? exn-message]) (error 'who "got ~a" 1))

;;; error
;; dialect = "racket"
;; all = "\"bad: 1 \\\"b\\\" 'c\""
(with-handlers ([exn:fail? exn-message]) (error "bad:" 1 "b" 'c))

;;; /
;; dialect = "racket"
;; all = 'caught'
(with-handlers ([exn:fail:contract:divide-by-zero? (lambda (e) 'caught)]) (/ 1. 0))

;;; with-output-to-string, print, println, printf, writeln
;; dialect = "racket"
;; all = "\"'(a \\\"b\\\")'a\\n1\\n\\\"c\\\"\\nd\\n\""
(with-output-to-string (lambda () (print '(a "b")) (println 'a) (printf "~a~%" 1) (writeln "c") (displayln "d")))
