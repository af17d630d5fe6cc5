;; Dynamic programming by a lazy table: Gotoh's alignment of two DNA sequences, where a gap costs
;; more to open than to extend. (main n) aligns n bases with a mutated copy, and gives the cost and
;; the numbers of matches, substitutions, deletions and insertions.
;;
;; It needs laziness: the table is defined by its own entries, and computes only those asked for.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (tally x l) (foldl (lambda (k y) (if (eq? x y) (+ k 1) k)) 0 l))

;; An endless table is a binary tree with an entry for each number from 0. A node is a procedure,
;; so its fields are as lazy as operands are, even with strict pairs.

(define (node entry odds evens) (lambda (select) (select entry odds evens)))

(define (tabulate f)
  (let grow ((first 0) (stride 1))
    (node (f first)
          (grow (+ first stride) (* 2 stride))
          (grow (+ first (* 2 stride)) (* 2 stride)))))

(define (entry table i)
  (table (lambda (here odds evens)
           (cond ((= i 0) here)
                 ((odd? i) (entry odds (quotient i 2)))
                 (else (entry evens (- (quotient i 2) 1)))))))

(define (tabulate-2 f) (tabulate (lambda (i) (tabulate (lambda (j) (f i j))))))
(define (entry-2 table i j) (entry (entry table i) j))
(define (list->table l) (tabulate (lambda (i) (list-ref l i))))

;; A path is a cost, and the edits that it pays for, with the last one first.

(define substitution-cost 4)
(define opening-cost 5)
(define extension-cost 2)

(define (cost path) (car path))
(define (edits path) (cdr path))
(define start '(0))
(define impossible '(1000000))

(define (step edit price path) (cons (+ (cost path) price) (cons edit (edits path))))
(define (cheaper a b) (if (<= (cost a) (cost b)) a b))

;; A cell has the best path to it, and the best ones that end in a deletion and in an insertion.

(define (cell best deleting inserting) (lambda (select) (select best deleting inserting)))
(define (best c) (c (lambda (best deleting inserting) best)))
(define (deleting c) (c (lambda (best deleting inserting) deleting)))
(define (inserting c) (c (lambda (best deleting inserting) inserting)))

(define (gap edit ending neighbour)
  (cheaper (step edit extension-cost (ending neighbour))
           (step edit (+ opening-cost extension-cost) (best neighbour))))

;; A path that ends in a gap at (i, j) has made up the difference in length, and opened a gap.
;; If the diagonal costs no more than that, the neighbours need not be looked at.
(define (least-gap-cost i j) (+ opening-cost (* extension-cost (max 1 (abs (- i j))))))

(define (choose diagonal bound deletion insertion)
  (if (<= (cost diagonal) bound)
      diagonal
      (cheaper diagonal (cheaper deletion insertion))))

(define (align as bs)
  (define a (list->table as))
  (define b (list->table bs))
  (define (at i j) (entry-2 table i j))
  (define (diagonal i j)
    (cond ((and (= i 0) (= j 0)) start)
          ((or (= i 0) (= j 0)) impossible)
          ((eq? (entry a (- i 1)) (entry b (- j 1))) (step 'match 0 (best (at (- i 1) (- j 1)))))
          (else (step 'substitute substitution-cost (best (at (- i 1) (- j 1)))))))
  (define (fill i j)
    (let ((deletion (if (= i 0) impossible (gap 'delete deleting (at (- i 1) j))))
          (insertion (if (= j 0) impossible (gap 'insert inserting (at i (- j 1))))))
      (cell (choose (diagonal i j) (least-gap-cost i j) deletion insertion) deletion insertion)))
  (define table (tabulate-2 fill))
  (best (at (length as) (length bs))))

;; The input

(define (next-seed seed) (modulo (* seed 48271) 2147483647))
(define (base seed) (list-ref '(a c g t) (modulo (quotient seed 64) 4)))

(define (genome n seed)
  (if (= n 0) '() (cons (base seed) (genome (- n 1) (next-seed seed)))))

(define (skip k l) (if (or (= k 0) (null? l)) l (skip (- k 1) (cdr l))))

(define (mutate bases seed)
  (let ((luck (modulo seed 40))
        (run (+ 1 (modulo seed 3)))
        (later (next-seed seed)))
    (cond ((null? bases) '())
          ((< luck 3) (cons (base seed) (mutate (cdr bases) later)))
          ((= luck 3) (mutate (skip run bases) later))
          ((= luck 4) (append (genome run seed) (mutate bases later)))
          (else (cons (car bases) (mutate (cdr bases) later))))))

(define (main n)
  (let* ((original (genome n 271828))
         (path (align original (mutate original 314159))))
    (cons (cost path)
          (map (lambda (edit) (tally edit (edits path))) '(match substitute delete insert)))))
