; Each outcome is what MIT Scheme 12.1 gives.

;;; append
;; dialect = "mit"
;; all = '(() (1 . 2) a (1 2 3 4))'
(list (append) (append '(1) 2) (append '() '() 'a) (append '(1) '(2) '(3 4)))

;;; list-tail, list-head, sublist, last, last-pair
;; dialect = "mit"
;; all = '((2 3) (1 2) (2) 2 (2 . 3) (1))'
(list (list-tail '(1 2 3) 1) (list-head '(1 2 3) 2) (sublist '(1 2 3) 1 2) (last '(1 2))
      (last-pair '(1 2 . 3)) (except-last-pair '(1 2)))

;;; list?, circular-list, length, cons*, make-list
;; dialect = "mit"
;; all = '(#f #t #f 3 (1 2 3) (a a))'
(list (list? '(1 . 2)) (list? '()) (list? (circular-list 1 2)) (length '(1 2 3)) (cons* 1 2 '(3))
      (make-list 2 'a))

;;; iota, list-tabulate, list-copy, tree-copy
;; dialect = "mit"
;; all = '((0 1 2) (1 2 3) (0 .5 1.) (0 -1 -2) (1 . 2) ((1) 2))'
(list (iota 3) (iota 3 1) (iota 3 0 .5) (list-tabulate 3 -) (list-copy '(1 . 2))
      (tree-copy '((1) 2)))

;;; first, third, cadadr, take, drop
;; dialect = "mit"
;; all = '(1 3 3 (1 2) (3) (2 3))'
(list (first '(1 2)) (third '(1 2 3)) (cadadr '(1 (2 3))) (take '(1 2 3) 2) (drop '(1 2 3) 2)
      (take-right '(1 2 3) 2))

;;; map, append-map, filter-map, odd?, -
;; dialect = "mit"
;; all = '((11 22) (1 1 2 2) (-1 -3))'
(list (map + '(1 2) '(10 20 30)) (append-map (lambda (x) (list x x)) '(1 2))
      (filter-map (lambda (x) (and (odd? x) (- x))) '(1 2 3)))

;;; reduce, reduce-left, reduce-right
;; dialect = "mit"
;; all = '(2 -8 -2 7)'
(list (reduce - 0 '(1 2 3 4)) (reduce-left - 0 '(1 2 3 4)) (reduce-right - 0 '(1 2 3 4))
      (reduce + 7 '()))

;;; fold-left, fold-right, fold
;; dialect = "mit"
;; all = '(((0 1 3) 2 4) (1 3 (2 4 0)) (2 (1 0)) (1 2))'
(list (fold-left list 0 '(1 2) '(3 4)) (fold-right list 0 '(1 2) '(3 4)) (fold list 0 '(1 2))
      (fold-right cons '() '(1 2)))

;;; any, every, count, list-index
;; dialect = "mit"
;; all = '(#t #f 3 #t 2 1)'
(list (any odd? '(2 3)) (any odd? '()) (every + '(1) '(2)) (every odd? '()) (count even? '(2 4 5))
      (list-index even? '(1 2)))

;;; remove, delete, delete-duplicates, find, take-while
;; dialect = "mit"
;; all = '((2) (2) (a b c) 2 (1 3))'
(list (remove odd? '(1 2 3)) (delete 1 '(1 2 1)) (delete-duplicates '(a b a c b))
      (find even? '(1 2 4)) (take-while odd? '(1 3 4 5)))

;;; partition
;; dialect = "mit"
;; all = '((1 3) (2))'
(call-with-values (lambda () (partition odd? '(1 2 3))) list)

;;; memq, memv, member
;; dialect = "mit"
;; all = '(#f (1.5 2) ((1) 2) (2))'
(list (memq 'c '(a b)) (memv 1.5 '(1 1.5 2)) (member '(1) '(0 (1) 2)) (member 2. '(1 2) =))

;;; assq, assv, assoc, del-assq
;; dialect = "mit"
;; all = '((b 2) #f ("b" . 1) (2 . a) ((b 2)))'
(list (assq 'b '((a 1) (b 2))) (assv 2 '((1 . a))) (assoc "b" '(("b" . 1))) (assoc 2. '((2 . a)) =)
      (del-assq 'a '((a 1) (b 2))))

;;; sort, vector, <, car
;; dialect = "mit"
;; all = '((1 2 3) #(3 2 1) ((0 . b) (0 . d) (1 . a) (1 . c)))'
(list (sort '(3 1 2) <) (sort (vector 3 1 2) >)
      (sort '((1 . a) (0 . b) (1 . c) (0 . d)) (lambda (x y) (< (car x) (car y)))))

;;; append!, reverse, zip
;; dialect = "mit"
;; all = '((1 2 . 3) ((2 3) 1) ((1 a) (2 b)))'
(list (append! (list 1) '() (list 2) 3) (reverse '(1 (2 3))) (zip '(1 2) '(a b)))

;;; equal?, vector
;; dialect = "mit"
;; all = '(#t #f #f #f)'
(list (equal? '(1 #(2 "a")) (list 1 (vector 2 "a"))) (equal? '(1) '(1.)) (equal? '#(1) '#(1 2))
      (equal? "a" 'a))

;;; stream-head, stream-map, stream, stream->list, stream-filter
;; dialect = "mit"
;; all = '((5 7) (1 3))'
(list (stream-head (stream-map + (stream 1 2 3) (stream 4 5 6)) 2)
      (stream->list (stream-filter odd? (stream 1 2 3))))

;;; stream, stream-tail, stream-ref, stream->list, stream-append
;; dialect = "mit"
;; all = '({1 ...} {3 ...} 2 (1 2))'
(list (stream 1 2) (stream-tail (stream 1 2 3) 2) (stream-ref (stream 1 2) 1)
      (stream->list (stream-append (stream 1) (stream) (stream 2))))

;;; stream-pair?, stream, stream-null?, stream-length, list->stream
;; dialect = "mit"
;; all = '(#t #f #t 2)'
(list (stream-pair? (stream 1)) (stream-pair? '(1)) (stream-null? (stream))
      (stream-length (list->stream '(1 2))))

;;; vector-map, vector->list, subvector, vector-append, make-initialized-vector
;; dialect = "mit"
;; all = '(#(4 6) (2 3) #(2) #(1 2) #(0 -1))'
(list (vector-map + '#(1 2) '#(3 4 5)) (vector->list '#(1 2 3) 1) (subvector '#(1 2 3) 1 2)
      (vector-append '#(1) '#(2)) (make-initialized-vector 2 -))

;;; vector-grow, list->vector, vector-copy
;; dialect = "mit"
;; all = '(#(1 #f) #(1 (2)) #(2))'
(list (vector-grow '#(1) 2) (list->vector '(1 (2))) (vector-copy '#(1 2 3) 1 2))

;;; Searching compares as each procedure says
;; all = '((c d) (1.5 2) (100000000000000000000) ((1 "a") 3) (2) #f) | ((b 2) (1.5 . b) ("b" . 2) (2 . b) #f)'
(define big 100000000000000000000)
(list (memq 'c '(a b c d)) (memv 1.5 '(1 1.5 2)) (memv big (list 1 (* big 1))) (member '(1 "a") '((1 "b") (1 "a") 3)) (member 2. '(1 2) =) (memq 'z '(a)))
(list (assq 'b '((a 1) (b 2))) (assv 1.5 '((1 . a) (1.5 . b))) (assoc "b" '(("a" . 1) ("b" . 2))) (assoc 2. '((1 . a) (2 . b)) =) (assq 'z '()))

;;; Searching refuses what is no list, and a cycle without the key
;; all = "error: wrong-type | error: wrong-type | error: wrong-type | 2"
(memq 0 '(1 . 2))
(assq 0 '(1))
(memv 0 (circular-list 1 2))
(car (member 2 (circular-list 1 2)))

;;; One, two or three lists are walked together
;; all = "((11 22) ((1 3 5) (2 4 6)) #t (1 2) (1 2 3 . 4) (1 2 3))"
(list (map + '(1 2) '(10 20 30)) (map list '(1 2) '(3 4) '(5 6)) (any < '(3 1) '(2 2)) (append-map list '(1 2)) (append '(1 2) '() '(3) 4) (append-reverse '(2 1) '(3)))

;;; Searching goes on far down a list
;; large = true
;; all = "((2499) (2499 . 2499) #f)"
(define numbers (iota 2500))
(list (memq 2499 numbers) (assq 2499 (map cons numbers numbers)) (memq 'absent numbers))

;;; An index goes round a cycle, and stops at the end of a list
;; all = "(a c b b) | error: wrong-type | error: wrong-type | error: out-of-range"
;; large = true
(define ring (circular-list 'a 'b))
(list (list-ref '(a b c) 0) (list-ref '(a b . (c)) 2) (list-ref ring 7) (list-ref ring 1000001))
(list-ref '(a b) 2)
(list-ref '(a . b) 1)
(list-ref '(a b) -1)
