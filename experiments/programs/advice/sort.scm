;; The five least of n pseudo-random numbers, by a merge sort.

;; A pair is a procedure, so that its parameters decide how lazy a list is.
(define (kons head (tail lazy-memo)) (lambda (first?) (if first? head tail)))
(define (kar items) (items #t))
(define (kdr items) (items #f))

(define (take (items lazy-memo) count)
  (if (or (= count 0) (null? items))
      '()
      (cons (kar items) (take (kdr items) (- count 1)))))

(define (merge left right)
  (cond ((null? left) right)
        ((null? right) left)
        ((< (kar right) (kar left)) (kons (kar right) (merge left (kdr right))))
        (else (kons (kar left) (merge (kdr left) right)))))

(define (merge-pairs runs)
  (if (or (null? runs) (null? (cdr runs)))
      runs
      (cons (merge (car runs) (car (cdr runs)))
            (merge-pairs (cdr (cdr runs))))))

(define (merge-all runs)
  (if (null? (cdr runs))
      (car runs)
      (merge-all (merge-pairs runs))))

(define (merge-sort numbers)
  (merge-all (map (lambda (number) (kons number '())) numbers)))

(define (random-numbers count seed)
  (if (= count 0)
      '()
      (let ((next (remainder (* seed 16807) 2147483647)))
        (cons (remainder next 100000) (random-numbers (- count 1) next)))))

(define (main n)
  (take (merge-sort (random-numbers n 1)) 5))
