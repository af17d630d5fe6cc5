;;; What Racket adds for teaching.

(define null '())
(define empty '())
(define cons? pair?)

(define (rest items) (list-tail items 1))

(define (range from #!optional to step)
  (if (default-object? to)
      (range 0 from 1)
      (let* ((step (%or-else step 1))
             (count (max 0 (ceiling->exact (/ (- to from) step)))))
        (if (and (exact? from) (exact? step))
            (iota count from step)
            (begin (%reserve-list count) (%range-by-adding from to step '()))))))

;; Racket adds the step again and again, which rounds otherwise than multiplying it.
(define (%range-by-adding from to step backwards)
  (if (if (negative? step) (> from to) (< from to))
      (%range-by-adding (+ from step) to step (cons from backwards))
      (reverse backwards)))

(define (%with-exit body)
  (%with-continuation (lambda (outside) (body (lambda () (%jump outside (lambda () #f)))))))

(define (%remove-first x items #!optional same?)
  (cond ((%end? items) '())
        ((if (default-object? same?) (equal? x (car items)) (same? x (car items))) (cdr items))
        (else (cons (car items) (%field (%remove-first x (cdr items) same?))))))

(define (remq x items) (%remove-first x items (lambda (a b) (eq? a b))))
(define (remove* unwanted items) (%reject (lambda (item) (member item unwanted)) items))
(define (index-of items x) (list-index (lambda (item) (equal? item x)) items))
(define (assf holds? entries) (find (lambda (entry) (holds? (car entry))) entries))
(define (append* . lists) (apply append (apply cons* lists)))

(define (list-set items index value)
  (append (list-head items index) (cons value (list-tail items (+ index 1)))))

(define (add-between items separator)
  (if (%end? items)
      '()
      (cdr (append-map (lambda ((item lazy)) (cons separator (cons item '()))) items))))

(define (%best better? measure items)
  (let walk ((best (%first items)) (score (measure (car items))) (items (cdr items)))
    (if (%end? items)
        best
        (let ((next (measure (car items))))
          (if (better? next score)
              (walk (car items) next (cdr items))
              (walk best score (cdr items)))))))

(define (argmax measure items) (%best (lambda (a b) (> a b)) measure items))
(define (argmin measure items) (%best (lambda (a b) (< a b)) measure items))

(define (negate holds?) (lambda operands (not (apply holds? operands))))
(define (xor a b) (if a (and (not b) a) b))

(define ~a string)
(define (~s . xs) (string-join (%each (lambda (x) (write-to-string x)) xs)))
(define (~v . xs) (string-join (%each (lambda (x) (%format "~v" x)) xs)))

(define (real->decimal-string x #!optional decimals)
  (string (if (eqv? x -0.) "-" "")
          (%decimal (exact x) (%or-else decimals 2))
          (if (eqv? decimals 0) "." "")))

(define writeln write-line)
(define pretty-display displayln)
(define pretty-write write-line)
(define (%println x #!optional port) (%print x port) (newline port))
