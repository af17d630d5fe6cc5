; The least element is the head of the sorted list. Only the sorts call <.
(define (insert x items)
  (cond ((null? items) (list x))
        ((< x (car items)) (cons x items))
        (else (cons (car items) (insert x (cdr items))))))
(define (insertion-sort items)
  (if (null? items) '() (insert (car items) (insertion-sort (cdr items)))))

(define (merge a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (car b) (car a)) (cons (car b) (merge a (cdr b))))
        (else (cons (car a) (merge (cdr a) b)))))
(define (every-other items)
  (if (or (null? items) (null? (cdr items)))
      items
      (cons (car items) (every-other (cdr (cdr items))))))
(define (merge-sort items)
  (if (or (null? items) (null? (cdr items)))
      items
      (merge (merge-sort (every-other items)) (merge-sort (every-other (cdr items))))))

(define (down-from n) (if (= n 0) '() (cons n (down-from (- n 1)))))
