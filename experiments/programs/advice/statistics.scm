;; Counts and sums over n readings. Every argument is needed, but for a message that is
;; shown only when a reading is out of range.

(define (fold combine total items)
  (if (null? items)
      total
      (fold combine (combine total (car items)) (cdr items))))

(define (digits number)
  (if (< number 10)
      (list number)
      (let ((last (remainder number 10)))
        (append (digits (/ (- number last) 10)) (list last)))))

(define (complaint reading)
  (list 'reading (digits reading) 'is 'out 'of 'range))

(define (checked reading (message lazy-memo))
  (if (< -1 reading 1000000) reading (error "bad reading" message)))

(define (readings count seed)
  (if (= count 0)
      '()
      (let* ((next (remainder (* seed 16807) 2147483647))
             (reading (remainder next 1000000)))
        (cons (checked reading (complaint reading))
              (readings (- count 1) next)))))

(define (larger a b) (if (> a b) a b))
(define (count-even count reading) (if (even? reading) (+ count 1) count))

(define (main n)
  (let ((data (readings n 1)))
    (list (fold + 0 data) (fold larger 0 data) (fold count-even 0 data))))
