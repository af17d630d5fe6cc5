;;; Racket's streams. A list is one too.
;;;
;;; Each procedure forces what Racket 8.7's does, at the same moment. There `stream-map`,
;;; `stream-take` and `stream-append` give views that remember nothing.

(define racket:empty-stream %empty-stream)
(define (racket:stream? x) (or (%stream? x) (stream-pair? x) (if %lazy-pairs? (or (null? x) (pair? x)) (list? x))))
(define (%any-stream s) (if (or (%stream? s) (pair? s) (null? s)) s (%fail 'wrong-type "a stream" s)))

(define racket:stream-empty? %stream-empty?)
(define racket:stream-first %stream-first)
(define racket:stream-rest %stream-rest)
(define racket:stream-length %even-length)
(define racket:stream-ref %even-ref)
(define (racket:stream-fold f initial s) (%even-fold (%procedure f) initial s))
(define (racket:stream->list s #!optional most) (%even->list s (if (default-object? most) -1 (%count most))))

;; Racket lacks these names. Files for SICP use them on either kind of stream.
(define racket:stream-car %stream-first)
(define racket:stream-cdr %stream-rest)
(define (racket:stream-null? x) (or (null? x) (and (%stream? x) (%stream-empty? x))))
(define racket:empty-stream? racket:stream-null?)
(define (racket:stream-pair? x) (or (stream-pair? x) (and (%stream? x) (not (%stream-empty? x)))))
(define (racket:stream-head s count) (racket:stream->list (racket:stream-take s count)))
(define (racket:stream . items) (%list->even items))

(define (stream-force s) (if (%stream? s) (%stream (%open-stream s)) (%any-stream s)))

(define (racket:stream-tail s count)
  (let walk ((s (%any-stream s)) (left (%count count)))
    (cond ((= left 0) s)
          ((%stream-empty? s) (%stream-ended count))
          (else (walk (%stream-rest s) (- left 1))))))

(define (racket:stream-take s count)
  (let take ((s (%any-stream s)) (left (%count count)))
    (let ((cell (and (> left 0) (%open-stream s))))
      (cond ((not cell) %empty-stream)
            ((null? cell) (%stream-ended count))
            (else (%stream-pair (car cell) (%by-name (delay-force (take (%cell-rest cell) (- left 1))))))))))

(define (racket:stream-append . streams)
  (%for-each (lambda (s) (%any-stream s)) streams)
  (if (null? streams)
      %empty-stream
      (let join ((s (car streams)) (more (cdr streams)))
        (let ((cell (and (pair? more) (%open-stream s))))
          (cond ((not cell) s)
                ((null? cell) (join (car more) (cdr more)))
                (else (%stream-pair (car cell) (%by-name (delay-force (join (%cell-rest cell) more))))))))))

(define (racket:stream-map f s)
  (%procedure f)
  (let walk ((cell (%open-stream s)))
    (if (null? cell)
        %empty-stream
        (%stream-pair (%by-name (delay-force (%hand f (%cell-first cell))))
                      (%by-name (delay-force (walk (%open-stream (%cell-rest cell)))))))))

;; Each element that is passed over gives a new delayed stream, so that none stays alive.
(define (racket:stream-filter keep? s)
  (%procedure keep?)
  (let walk ((cell (%open-stream s)))
    (if (null? cell)
        %empty-stream
        (%stream (delay-force (let* ((kept? (%hand keep? (%cell-first cell)))
                                     (rest (walk (%open-stream (%cell-rest cell)))))
                                (if kept? (%stream-pair (car cell) rest) rest)))))))

(define (stream-add-between s separator)
  (define (from cell)
    (%stream-pair (car cell)
                  (%by-name (delay-force (let ((next (%open-stream (%cell-rest cell))))
                                           (if (null? next)
                                               %empty-stream
                                               (%stream-pair (%eager separator) (from next))))))))
  (let ((cell (%open-stream s)))
    (if (null? cell) %empty-stream (from cell))))

(define (racket:stream-for-each f s) (sequence-for-each f (%any-stream s)))
(define (stream-andmap holds? s) (sequence-andmap holds? (%any-stream s)))
(define (stream-ormap holds? s) (sequence-ormap holds? (%any-stream s)))
(define (stream-count holds? s) (sequence-count holds? (%any-stream s)))
