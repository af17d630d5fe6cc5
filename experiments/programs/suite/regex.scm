;; Regular expressions compiled to automata by Brzozowski's derivatives, and minimized by Moore's
;; method. (main n) takes the words over a, b and c that have an a n places from the end and no cc.
;; It gives the states before and after minimizing, and how many words of 20 letters there are.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))
(define (any? ok? l) (and (pair? l) (or (ok? (car l)) (any? ok? (cdr l)))))
(define (all? ok? l) (or (null? l) (and (ok? (car l)) (all? ok? (cdr l)))))

;; An order on trees of numbers, as -1, 0 or 1, and search trees with such keys.

(define (compare a b)
  (cond ((pair? a)
         (if (pair? b)
             (let ((order (compare (car a) (car b))))
               (if (= order 0) (compare (cdr a) (cdr b)) order))
             1))
        ((pair? b) -1)
        ((null? a) (if (null? b) 0 -1))
        ((null? b) 1)
        ((< a b) -1)
        (else (if (> a b) 1 0))))

(define (lookup t key)
  (and (pair? t)
       (case (compare key (car t))
         ((0) (cadr t))
         ((-1) (lookup (caddr t) key))
         (else (lookup (cadddr t) key)))))

(define (insert t key value)
  (cond ((null? t) (list key value '() '()))
        ((< (compare key (car t)) 0)
         (list (car t) (cadr t) (insert (caddr t) key value) (cadddr t)))
        (else (list (car t) (cadr t) (caddr t) (insert (cadddr t) key value)))))

(define (set-union a b)
  (cond ((null? a) b)
        ((null? b) a)
        (else (case (compare (car a) (car b))
                ((0) (set-union (cdr a) b))
                ((-1) (cons (car a) (set-union (cdr a) b)))
                (else (cons (car b) (set-union a (cdr b))))))))

;; An expression starts with the number of its kind, so that expressions can be ordered. The
;; constructors simplify, which leaves each expression finitely many derivatives.

(define (kind r) (list-ref '(letter empty then star or and not) (car r)))
(define (letter c) (list 0 c))
(define empty-word '(1))
(define nothing '(4))
(define (nothing? r) (and (eq? (kind r) 'or) (null? (cdr r))))
(define (star r) (list 3 r))
(define (complement r) (if (eq? (kind r) 'not) (cadr r) (list 6 r)))

(define (then r s)
  (cond ((or (nothing? r) (nothing? s)) nothing)
        ((eq? (kind r) 'empty) s)
        ((eq? (kind s) 'empty) r)
        (else (list 2 r s))))

(define (combine number rs)
  (let* ((members (lambda (r) (if (= (car r) number) (cdr r) (list r))))
         (set (foldl set-union '() (map members rs))))
    (if (and (pair? set) (null? (cdr set))) (car set) (cons number set))))

(define (one-of rs) (combine 4 rs))
(define (all-of rs) (if (any? nothing? rs) nothing (combine 5 rs)))
(define (in-order rs) (foldr then empty-word rs))

(define (nullable? r)
  (case (kind r)
    ((letter) #f)
    ((empty star) #t)
    ((or) (any? nullable? (cdr r)))
    ((not) (not (nullable? (cadr r))))
    (else (all? nullable? (cdr r)))))

;; What may follow c in a word of r.
(define (derive r c)
  (let ((by-c (lambda (s) (derive s c))))
    (case (kind r)
      ((letter) (if (= (cadr r) c) empty-word nothing))
      ((empty) nothing)
      ((then) (one-of (list (then (by-c (cadr r)) (caddr r))
                            (if (nullable? (cadr r)) (by-c (caddr r)) nothing))))
      ((star) (then (by-c (cadr r)) r))
      ((or) (one-of (map by-c (cdr r))))
      ((and) (all-of (map by-c (cdr r))))
      (else (complement (by-c (cadr r)))))))

;; An automaton is a list of states, from state 0. A state is 1 if it accepts and 0 if not,
;; followed by the state that each letter leads to.

(define alphabet '(0 1 2))

;; Gives k the number of each key, the table, its size, and the keys that were new to it.
(define (intern keys table size k)
  (if (null? keys)
      (k '() table size '())
      (let ((known (lookup table (car keys))))
        (intern (cdr keys)
                (if known table (insert table (car keys) size))
                (if known size (+ size 1))
                (lambda (numbers table total new)
                  (k (cons (or known size) numbers) table total
                     (if known new (cons (car keys) new))))))))

(define (automaton r)
  (let explore ((pending (list r)) (table (insert '() r 0)) (size 1))
    (if (null? pending)
        '()
        (intern (map (lambda (c) (derive (car pending) c)) alphabet) table size
                (lambda (targets table size new)
                  (cons (cons (if (nullable? (car pending)) 1 0) targets)
                        (explore (append (cdr pending) new) table size)))))))

(define (at-targets state l) (map (lambda (target) (list-ref l target)) (cdr state)))

;; Splits classes of states by the classes that they lead to, until none splits.
(define (minimal-size states)
  (let refine ((classes (map car states)) (before 0))
    (intern (map (lambda (state class) (cons class (at-targets state classes))) states classes)
            '() 0
            (lambda (finer table size new) (if (= size before) size (refine finer size))))))

(define (count-words states letters)
  (car (foldl (lambda (counts i)
                (map (lambda (state) (foldl + 0 (at-targets state counts))) states))
              (map car states)
              (range 1 letters))))

(define (main n)
  (let* ((any-letter (one-of (map letter alphabet)))
         (anything (star any-letter))
         (padding (map (lambda (i) any-letter) (range 2 n)))
         (states (automaton
                  (all-of (list (in-order (cons anything (cons (letter 0) padding)))
                                (complement
                                 (in-order (list anything (letter 2) (letter 2) anything))))))))
    (list (length states) (minimal-size states) (count-words states 20))))
