;;; Even streams, which delay their elements and even the question whether they are empty.
;;; SRFI 41's and Racket's are of this one type.
;;;
;;; A stream holds one of these:
;;;
;;; - `()`, if it is empty;
;;; - a *cell*: a pair of the first element's promise and the rest. The rest is a stream, or
;;;   a promise of one that is forced as soon as the rest is asked for;
;;; - a promise from `delay-force`, whose expression gives a stream;
;;; - a range of numbers, as `#(from past step)`, where `past` may be `#f`.

(define (%stream-pair element rest) (%stream (cons element rest)))
(define (%no-stream) %empty-stream)
(define (%range from past step) (%stream (vector from past step)))

(define (%past? from past step) (and past (if (negative? step) (<= from past) (>= from past))))

;; Gives `()` or a cell. A list or one of SICP's streams will do too.
(define (%open-stream s)
  (cond ((%stream? s)
         (let ((content (%stream-content s)))
           (cond ((promise? content)
                  (let ((next (%as-stream (%force-part content))))
                    (%open-stream (if %promises-remember? (%stream-take-over! s next) next))))
                 ((vector? content)
                  (%open-range (vector-ref content 0) (vector-ref content 1) (vector-ref content 2)))
                 (else content))))
        ((%stream-end? s) '())
        (else (cons (%eager (car s)) (cdr s)))))

(define (%open-range from past step)
  (if (%past? from past step) '() (cons (%eager from) (%range (+ from step) past step))))

(define (%as-stream s) (if (%stream? s) s (%stream (%open-stream s))))

;; Racket runs no part of a stream twice, not even one that failed.
(define (%force-part promise)
  (if (and %racket? %promises-remember? (%promise-begun? promise))
      (%fail 'wrong-type "reentrant or broken delay: this part of the stream needs itself, or failed before")
      (%force (%promised promise))))

(define (%cell-first cell) (%force-part (car cell)))
(define (%cell-rest cell) (let ((rest (cdr cell))) (if (promise? rest) (force rest) rest)))

(define (%stream-cell s)
  (let ((cell (%open-stream s)))
    (if (null? cell) (%fail 'wrong-type "expected a stream that is not empty, but it is") cell)))

(define (%stream-empty? s) (if (pair? s) #f (null? (%open-stream s))))
(define (%stream-first s) (if (pair? s) (car s) (%cell-first (%stream-cell s))))
(define (%stream-rest s) (%cell-rest (if (pair? s) s (%stream-cell s))))

;; The cells of some streams, or `#f` as soon as one of them is empty.
(define (%open-streams streams)
  (let open ((streams streams) (cells '()))
    (if (null? streams)
        (reverse cells)
        (let ((cell (%open-stream (car streams))))
          (and (pair? cell) (open (cdr streams) (cons cell cells)))))))

(define (%cell-firsts cells) (%each (lambda (cell) (%cell-first cell)) cells))
(define (%cell-rests cells) (%each (lambda (cell) (%cell-rest cell)) cells))

(define (%procedure f) (if (procedure? f) f (%fail 'wrong-type "a procedure" f)))

;; None of these walks holds more of the stream than the cell that it has reached.

(define (%even-length s)
  (let walk ((s s) (count 0))
    (if (%stream-empty? s) count (walk (%stream-rest s) (+ count 1)))))

(define (%even-ref s index)
  (let walk ((cell (%open-stream s)) (left (%count index)))
    (cond ((null? cell) (%stream-ended index))
          ((= left 0) (%cell-first cell))
          (else (walk (%open-stream (%cell-rest cell)) (- left 1))))))

(define (%even-fold f result s)
  (let ((cell (%open-stream s)))
    (if (null? cell)
        result
        (let* ((first (%cell-first cell)) (rest (%cell-rest cell)))
          (%even-fold f (f result first) rest)))))

;; With a negative `most`, all of them.
(define (%even->list s most)
  (let gather ((s s) (left most) (items '()))
    (let ((cell (if (= left 0) '() (%open-stream s))))
      (if (null? cell)
          (reverse items)
          (let ((items (cons (%cell-first cell) items)))
            (if (= left 1) (reverse items) (gather (%cell-rest cell) (- left 1) items)))))))

(define (%list->even items)
  (%stream (delay-force (if (%end? items)
                            %empty-stream
                            (%stream-pair (%eager (car items)) (%list->even (cdr items)))))))

;; What `stream-match` binds: a vector of the elements and then the rest, or `#f` if the stream is
;; too short or too long. `wanted` says of each element whether the pattern names it.
(define (%stream-match s wanted open-ended?)
  (let walk ((s s) (wanted wanted) (found '()))
    (if (null? wanted)
        (and (or open-ended? (%stream-empty? s)) (list->vector (reverse (cons s found))))
        (let ((cell (%open-stream s)))
          (and (pair? cell)
               (let ((first (and (car wanted) (%cell-first cell))))
                 (walk (%cell-rest cell) (cdr wanted) (cons first found))))))))
