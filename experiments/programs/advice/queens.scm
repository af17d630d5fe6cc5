;; The first way to place n queens, from a program that lists all the ways.

;; A pair is a procedure, so that its parameters decide how lazy a list is.
(define (kons head (tail lazy-memo)) (lambda (first?) (if first? head tail)))
(define (kar items) (items #t))
(define (kdr items) (items #f))

(define (join front (back lazy-memo))
  (if (null? front)
      back
      (kons (kar front) (join (kdr front) back))))

(define (attacks? row other distance)
  (or (= row other)
      (= row (+ other distance))
      (= row (- other distance))))

(define (safe? row placed)
  (let check ((others placed) (distance 1))
    (cond ((null? others) #t)
          ((attacks? row (car others) distance) #f)
          (else (check (cdr others) (+ distance 1))))))

;; The boards that complete the queens already placed.
(define (boards size placed missing)
  (if (= missing 0)
      (kons placed '())
      (let try ((row 1))
        (cond ((> row size) '())
              ((safe? row placed)
               (join (boards size (cons row placed) (- missing 1))
                     (try (+ row 1))))
              (else (try (+ row 1)))))))

(define (main n)
  (let ((all (boards n '() n)))
    (if (null? all) 'none (kar all))))
