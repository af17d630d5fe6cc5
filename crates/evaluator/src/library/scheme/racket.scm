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

(define in-range range)
(define (in-list items) (%end? items) items)
(define in-string string->list)

(define (in-vector v #!optional start end)
  (if (and (vector? v) (default-object? start)) v (vector->list v start end)))

;; What `for` goes through. A vector stays one, since the loop may change its later elements.
(define (%sequence x)
  (cond ((or (null? x) (pair? x)) (if (stream-pair? x) (stream->list x) x))
        ((exact-nonnegative-integer? x) (iota x))
        ((vector? x) x)
        ((string? x) (string->list x))
        (else (%fail 'wrong-type "a list, a count, a vector, a string or a stream" x))))

(define (%for body sequence . more)
  (cond ((pair? more)
         (let ((sequences (cons sequence more)))
           (if (find-tail (lambda (s) (vector? s)) sequences)
               (%for-in-step body sequences)
               (%for-each-row body sequences))))
        ((vector? sequence)
         (do ((index 0 (+ index 1)))
             ((= index (vector-length sequence)))
           (%force (body (vector-ref sequence index)))))
        (else (%for-each body sequence))))

(define (%for-in-step body sequences)
  (let walk ((index 0) (sequences sequences))
    (let ((rows (%each (lambda (s)
                         (cond ((not (vector? s)) s)
                               ((< index (vector-length s)) (cons (vector-ref s index) s))
                               (else '())))
                       sequences)))
      (unless (%any-end? rows)
        (%force (%apply-to-cars body rows))
        (walk (+ index 1) (%cdrs rows))))))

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

;;; RackUnit's checks. One that fails writes a line, and the program goes on.

(define (%check passed? name message . operands)
  (unless passed?
    (fresh-line)
    (displayln (%report (string "FAILURE" (if (default-object? message) "" (string " (" message ")"))
                                ": " name)
                        operands))))

(define (check-equal? actual expected #!optional message)
  (%check (equal? actual expected) 'check-equal? message actual expected))

(define (check-not-equal? actual other #!optional message)
  (%check (not (equal? actual other)) 'check-not-equal? message actual other))

(define (check-eq? actual expected #!optional message)
  (%check (eq? actual expected) 'check-eq? message actual expected))

(define (check-eqv? actual expected #!optional message)
  (%check (eqv? actual expected) 'check-eqv? message actual expected))

(define (check-= actual expected tolerance #!optional message)
  (%check (<= (abs (- actual expected)) tolerance) 'check-= message actual expected tolerance))

(define (check-true x #!optional message) (%check (eq? x #t) 'check-true message x))
(define (check-false x #!optional message) (%check (not x) 'check-false message x))
(define (check-not-false x #!optional message) (%check x 'check-not-false message x))
(define (check-pred holds? x #!optional message) (%check (holds? x) 'check-pred message holds? x))

(define (check-exn expected? thunk #!optional message)
  (%check (%guard (lambda () (%force (thunk)) #f) (lambda (raised reraise) (expected? raised)))
          'check-exn
          message
          expected?))
