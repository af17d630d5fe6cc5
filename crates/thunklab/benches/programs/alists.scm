;; Stock-keeping and a route search on association lists: `assq`, `assv`, `assoc`, `member` and `list-ref`.
(define names
  '(ash birch cedar elm fir hazel holly larch lime maple oak pine rowan spruce willow yew))
(define (next seed) (remainder (* seed 75) 65537))
(define (put key value entries)
  (cond ((null? entries) (list (cons key value)))
        ((eq? (caar entries) key) (cons (cons key value) (cdr entries)))
        (else (cons (car entries) (put key value (cdr entries))))))
(define (stock n seed entries)
  (if (or (= n 0) (< (length entries) 0))
      entries
      (let* ((name (list-ref names (remainder seed 16)))
             (entry (assq name entries)))
        (stock (- n 1) (next seed) (put name (if entry (+ (cdr entry) 1) 1) entries)))))
(define (roads k)
  (if (= k 0)
      '()
      (cons (list k (+ 1 (remainder (* k 7) 60)) (+ 1 (remainder (* k 11 k) 60))) (roads (- k 1)))))
(define (reach todo seen graph)
  (cond ((null? todo) (length seen))
        ((memv (car todo) seen) (reach (cdr todo) seen graph))
        (else (reach (append (cdr (assv (car todo) graph)) (cdr todo)) (cons (car todo) seen) graph))))
(define (squares k) (if (= k 0) '() (cons (cons (list (quotient k 6) (remainder k 6)) k) (squares (- k 1)))))
(define (rounds k graph board total)
  (if (or (= k 0) (< total 0))
      total
      (let ((found (assoc (list (remainder k 7) (remainder k 5)) board)))
        (rounds (- k 1) graph board
                (+ total
                   (if found (cdr found) 0)
                   (if (member (list 1 (remainder k 9)) (map car board)) 1 0)
                   (reach (list (+ 1 (remainder k 60))) '() graph))))))
(define (main n)
  (+ (cdr (assq 'oak (stock (* 10 n) 1 '()))) (rounds n (roads 60) (squares 40) 0)))
