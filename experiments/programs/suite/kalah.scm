;; Alpha-beta search on a lazy game tree. (main n) plays a game of Kalah in which South looks n
;; moves ahead and North three, and gives the number of moves and both stores.
;;
;; It needs laziness: the tree of the whole game is defined, and only what is searched is built.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (keep ok? l)
  (cond ((null? l) '())
        ((ok? (car l)) (cons (car l) (keep ok? (cdr l))))
        (else (keep ok? (cdr l)))))
(define (sum l) (foldl + 0 l))
(define (prefix k l) (if (= k 0) '() (cons (car l) (prefix (- k 1) (cdr l)))))
(define (update l k f)
  (if (= k 0) (cons (f (car l)) (cdr l)) (cons (car l) (update (cdr l) (- k 1) f))))

(define (sort-by key l)
  (define (insert sorted entry)
    (if (or (null? sorted) (< (car entry) (caar sorted)))
        (cons entry sorted)
        (cons (car sorted) (insert (cdr sorted) entry))))
  (map cdr (foldl insert '() (map (lambda (x) (cons (key x) x)) l))))

;; The rules. A board is seen by the player to move: six pits and a store, then the opponent's.

(define (position south? board) (cons south? board))
(define (south-to-move? p) (car p))
(define (board p) (cdr p))
(define opening (position #t '(4 4 4 4 4 4 0 4 4 4 4 4 4 0)))

(define (own-pits b) (prefix 6 b))
(define (turned b) (append (list-tail b 7) (prefix 7 b)))
(define (emptied b pit) (update b pit (lambda (seeds) 0)))
(define (over? b) (or (= (sum (own-pits b)) 0) (= (sum (own-pits (list-tail b 7))) 0)))

;; The seeds go round, one to each place but the opponent's store.
(define (sow b pit seeds)
  (let loop ((places (emptied b pit)) (i 0))
    (if (= i 13)
        places
        (let ((distance (+ 1 (modulo (- i pit 1) 13))))
          (cons (+ (car places) (quotient (+ seeds (- 13 distance)) 13))
                (loop (cdr places) (+ i 1)))))))

;; A last seed in an empty pit of one's own takes the seeds opposite.
(define (capture b pit)
  (let ((opposite (- 12 pit)))
    (if (and (< pit 6) (= (list-ref b pit) 1) (> (list-ref b opposite) 0))
        (update (emptied (emptied b pit) opposite) 6
                (lambda (store) (+ store 1 (list-ref b opposite))))
        b)))

;; A last seed in the store gives another move.
(define (move p pit)
  (let* ((seeds (list-ref (board p) pit))
         (landing (modulo (+ pit seeds) 13))
         (b (capture (sow (board p) pit seeds) landing)))
    (if (= landing 6)
        (position (south-to-move? p) b)
        (position (not (south-to-move? p)) (turned b)))))

(define (moves p)
  (if (over? (board p))
      '()
      (map (lambda (pit) (move p pit))
           (keep (lambda (pit) (> (list-ref (board p) pit) 0)) '(5 4 3 2 1 0)))))

;; South's and North's. At the end, each player also gets the seeds on that side.
(define (stores p)
  (let* ((b (if (south-to-move? p) (board p) (turned (board p))))
         (store (lambda (side) (if (over? b) (sum (prefix 7 side)) (list-ref side 6)))))
    (list (store b) (store (list-tail b 7)))))

(define (south-lead p) (let ((both (stores p))) (- (car both) (cadr both))))

;; Trees. A node is a procedure, so its fields are as lazy as operands are, even with strict pairs.

(define (node label children) (lambda (select) (select label children)))
(define (label tree) (tree (lambda (label children) label)))
(define (children tree) (tree (lambda (label children) children)))

(define (unfold-tree f x) (node x (map (lambda (y) (unfold-tree f y)) (f x))))
(define (map-tree f tree) (node (f (label tree)) (map (lambda (t) (map-tree f t)) (children tree))))

(define (prune depth tree)
  (node (label tree)
        (if (= depth 0) '() (map (lambda (t) (prune (- depth 1) t)) (children tree)))))

;; The search works on a tree of scores, each with the player to move.

(define (scored p) (cons (south-to-move? p) (south-lead p)))
(define (maximizing? tree) (car (label tree)))
(define (score tree) (cdr (label tree)))

;; Trying the likeliest move first cuts off more of the others.
(define (ordered tree)
  (node (label tree)
        (sort-by (lambda (t) (if (maximizing? tree) (- (score t)) (score t)))
                 (map ordered (children tree)))))

(define (alpha-beta tree alpha beta)
  (define (maximize trees alpha)
    (if (or (null? trees) (>= alpha beta))
        alpha
        (maximize (cdr trees) (max alpha (alpha-beta (car trees) alpha beta)))))
  (define (minimize trees beta)
    (if (or (null? trees) (>= alpha beta))
        beta
        (minimize (cdr trees) (min beta (alpha-beta (car trees) alpha beta)))))
  (cond ((null? (children tree)) (score tree))
        ((maximizing? tree) (maximize (children tree) alpha))
        (else (minimize (children tree) beta))))

(define (evaluate depth tree)
  (alpha-beta (ordered (map-tree scored (prune depth tree))) -100 100))

;; Each move goes down the one tree, so the next search finds much of it built.
(define (play tree south-depth played)
  (cond ((null? (children tree)) (cons played (stores (label tree))))
        (else
         (let ((loss (if (south-to-move? (label tree))
                         (lambda (t) (- (evaluate (- south-depth 1) t)))
                         (lambda (t) (evaluate 2 t)))))
           (play (car (sort-by loss (children tree))) south-depth (+ played 1))))))

(define (main n) (play (unfold-tree moves opening) n 0))
