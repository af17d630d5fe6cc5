;; Church numerals and a pipeline of composed procedures: closures made and called.
(define (compose2 f g) (lambda (x) (f (g x))))
(define (adder n) (lambda (x) (+ x n)))
(define zero (lambda (f) (lambda (x) x)))
(define (successor n) (lambda (f) (lambda (x) (f ((n f) x)))))
(define (times m n) (lambda (f) (m (n f))))
(define (numeral k) (if (= k 0) zero (successor (numeral (- k 1)))))
(define (repeat k total)
  (if (or (= k 0) (< total 0))
      total
      (repeat (- k 1)
              (+ total (((times (numeral 12) (numeral 9)) (compose2 (adder k) (adder 1))) 0)))))
(define (main n) (repeat n 0))
