;;; The streams of SRFI 41, of SRFI 40 before it, and of Guile's `(ice-9 streams)`.
;;;
;;; A procedure that gives a stream checks its operands, and does nothing more until that is opened.

(define (%even s) (if (%stream? s) s (%fail 'wrong-type "a stream" s)))
(define (%evens streams) (%each (lambda (s) (%even s)) streams))
(define (%number x) (if (number? x) x (%fail 'wrong-type "a number" x)))

(define srfi-41:stream-null %empty-stream)
(define srfi-41:stream? %stream?)
(define (srfi-41:stream-null? x) (and (%stream? x) (null? (%open-stream x))))
(define (srfi-41:stream-pair? x) (and (%stream? x) (pair? (%open-stream x))))
(define (srfi-41:stream-car s) (%stream-first (%even s)))
(define (srfi-41:stream-cdr s) (%stream-rest (%even s)))

(define (srfi-41:list->stream items)
  (if (or %lazy-pairs? (list? items)) (%list->even items) (%fail 'wrong-type "a list" items)))

(define (srfi-41:port->stream #!optional port)
  (let ((port (%input-port (%or-else port (current-input-port)))))
    (%read-all (lambda () (read-char port)))))

(define (%read-all next)
  (%stream (delay-force (let ((item (next)))
                          (if (eof-object? item)
                              %empty-stream
                              (%stream-pair (%eager item) (%read-all next)))))))

(define (srfi-41:stream->list first #!optional s)
  (cond ((default-object? s) (%even->list (%even first) -1))
        (else (%even->list (%even s) (if first (%count first) -1)))))

(define (srfi-41:stream-append . streams)
  (if (null? streams)
      %empty-stream
      (let join ((s (car (%evens streams))) (more (cdr streams)))
        (if (null? more)
            s
            (%stream (delay-force (let ((cell (%open-stream s)))
                                    (if (null? cell)
                                        (join (car more) (cdr more))
                                        (%stream-pair (car cell) (join (%cell-rest cell) more))))))))))

(define (srfi-41:stream-concat streams)
  (let join ((s %empty-stream) (more (%even streams)))
    (%stream (delay-force
              (let ((cell (%open-stream s)))
                (cond ((pair? cell) (%stream-pair (car cell) (join (%cell-rest cell) more)))
                      ((%stream-empty? more) %empty-stream)
                      (else (join (%even (%stream-first more)) (%stream-rest more)))))))))

(define (srfi-41:stream-constant . objects)
  (if (null? objects)
      %empty-stream
      (let again ((left objects))
        (%stream (delay-force (%stream-pair (%eager (car left))
                                            (again (if (null? (cdr left)) objects (cdr left)))))))))

;; Each element that is passed over gives a new delayed stream, so that none stays alive.
(define (srfi-41:stream-drop count s)
  (let drop ((left (%count count)) (s (%even s)))
    (%stream (delay-force (if (or (= left 0) (%stream-empty? s)) s (drop (- left 1) (%stream-rest s)))))))

(define (srfi-41:stream-drop-while drop? s)
  (%procedure drop?)
  (let drop ((s (%even s)))
    (%stream (delay-force (let ((cell (%open-stream s)))
                            (if (and (pair? cell) (drop? (%cell-first cell)))
                                (drop (%cell-rest cell))
                                (%stream cell)))))))

(define (srfi-41:stream-filter keep? s)
  (%procedure keep?)
  (let walk ((s (%even s)))
    (%stream (delay-force
              (let ((cell (%open-stream s)))
                (cond ((null? cell) %empty-stream)
                      ((keep? (%cell-first cell)) (%stream-pair (car cell) (walk (%cell-rest cell))))
                      (else (walk (%cell-rest cell)))))))))

(define (srfi-41:stream-fold f initial s) (%even-fold (%procedure f) initial (%even s)))

(define (srfi-41:stream-for-each f s . more)
  (%procedure f)
  (let walk ((streams (%evens (cons s more))))
    (let ((cells (%open-streams streams)))
      (when cells
        (%force (apply f (%cell-firsts cells)))
        (walk (%cell-rests cells))))))

(define (srfi-41:stream-from first #!optional step)
  (%range (%number first) #f (%number (%or-else step 1))))

(define (srfi-41:stream-range first past #!optional step)
  (let ((step (%or-else step (if (< first past) 1 -1))))
    (if (and (zero? step) (<= first past))
        %empty-stream
        (%range (%number first) (and (not (zero? step)) (%number past)) step))))

(define (srfi-41:stream-iterate f base)
  (%procedure f)
  (let from ((x base))
    (%stream-pair (%eager x) (%stream (delay-force (from (f x)))))))

(define (srfi-41:stream-length s) (%even-length (%even s)))
(define (srfi-41:stream-ref s index) (%even-ref (%even s) index))

(define (srfi-41:stream-map f s . more)
  (%procedure f)
  (let walk ((streams (%evens (cons s more))))
    (%stream (delay-force (let ((cells (%open-streams streams)))
                            (if cells
                                (let ((firsts (%cars cells)))
                                  (%stream-pair (delay (apply f (%each (lambda (it) (%force-part it)) firsts)))
                                                (walk (%cell-rests cells))))
                                %empty-stream))))))

(define (srfi-41:stream-zip s . more) (apply srfi-41:stream-map (lambda row row) s more))

(define (srfi-41:stream-reverse s)
  (%even s)
  (%stream (delay-force (let walk ((cell (%open-stream s)) (reversed %empty-stream))
                          (if (null? cell)
                              reversed
                              (walk (%open-stream (%cell-rest cell)) (%stream-pair (car cell) reversed)))))))

(define (srfi-41:stream-scan f base s)
  (%procedure f)
  (let walk ((result base) (s (%even s)))
    (%stream (delay-force
              (let ((cell (%open-stream s)))
                (%stream-pair (%eager result)
                              (if (null? cell)
                                  %empty-stream
                                  (%stream (delay-force (walk (f result (%cell-first cell))
                                                              (%cell-rest cell)))))))))))

(define (srfi-41:stream-take count s)
  (let take ((left (%count count)) (s (%even s)))
    (%stream (delay-force (let ((cell (if (= left 0) '() (%open-stream s))))
                            (if (null? cell)
                                %empty-stream
                                (%stream-pair (car cell) (take (- left 1) (%cell-rest cell)))))))))

(define (srfi-41:stream-take-while take? s)
  (%procedure take?)
  (let take ((s (%even s)))
    (%stream (delay-force (let ((cell (%open-stream s)))
                            (if (and (pair? cell) (take? (%cell-first cell)))
                                (%stream-pair (car cell) (take (%cell-rest cell)))
                                %empty-stream))))))

(define (srfi-41:stream-unfold element go-on? next base)
  (%for-each (lambda (f) (%procedure f)) (list element go-on? next))
  (let ((from (lambda (from seed)
                (if (go-on? seed)
                    (%stream-pair (delay (element seed)) (%stream (delay-force (from from (next seed)))))
                    %empty-stream))))
    (%stream (delay-force (from from base)))))

;; `step` gives the next seed, and for each stream `#f` for nothing, `()` for its end, or its elements.
(define (srfi-41:stream-unfolds step seed)
  (srfi-40:stream-unfoldn step seed (- (length (%values->list (step seed))) 1)))

(define (srfi-40:stream-unfoldn step seed count)
  (define (rounds seed)
    (%stream (delay-force (let ((results (%values->list (step seed))))
                            (%stream-pair (%eager (cdr results)) (rounds (car results)))))))
  (define (column rounds index)
    (%stream (delay-force
              (let ((result (list-ref (%stream-first rounds) index)))
                (if (null? result)
                    %empty-stream
                    (%fold (lambda (item rest) (%stream-pair (%eager item) rest))
                           (column (%stream-rest rounds) index)
                           (reverse (or result '()))))))))
  (let ((rounds (rounds seed)))
    (%list->values (%each (lambda (index) (column rounds index)) (iota count)))))

(define srfi-40:stream-null %empty-stream)
(define srfi-40:stream? %stream?)
(define srfi-40:stream-null? srfi-41:stream-null?)
(define srfi-40:stream-pair? srfi-41:stream-pair?)
(define srfi-40:stream-car srfi-41:stream-car)
(define srfi-40:stream-cdr srfi-41:stream-cdr)
(define srfi-40:stream-filter srfi-41:stream-filter)
(define srfi-40:stream-for-each srfi-41:stream-for-each)
(define (srfi-40:stream . items) (%list->even items))

;; SRFI 40 computes an element as soon as its pair is opened, and so does Guile's older library.
(define (srfi-40:stream-map f s . more)
  (let walk ((streams (%evens (cons s more))))
    (%stream (delay-force (let ((cells (%open-streams streams)))
                            (if cells
                                (%stream-pair (%eager (apply f (%cell-firsts cells))) (walk (%cell-rests cells)))
                                %empty-stream))))))

(define (ice-9-streams:make-stream step state)
  (%stream (delay-force (let ((next (step state)))
                          (if (pair? next)
                              (%stream-pair (%eager (car next)) (ice-9-streams:make-stream step (cdr next)))
                              %empty-stream)))))

(define ice-9-streams:stream-null? srfi-41:stream-null?)
(define ice-9-streams:stream-car srfi-41:stream-car)
(define ice-9-streams:stream-cdr srfi-41:stream-cdr)
(define ice-9-streams:stream-map srfi-40:stream-map)
(define ice-9-streams:stream-for-each srfi-41:stream-for-each)
(define ice-9-streams:list->stream srfi-41:list->stream)
(define (ice-9-streams:vector->stream v) (%list->even (vector->list v)))
(define (ice-9-streams:port->stream port read) (%read-all (lambda () (read port))))
(define (ice-9-streams:stream->list s) (%even->list (%even s) -1))
(define (ice-9-streams:stream->vector s) (list->vector (ice-9-streams:stream->list s)))
(define (ice-9-streams:stream->reversed-list s) (reverse (ice-9-streams:stream->list s)))
(define (%with-length items) (values items (length items)))
(define (ice-9-streams:stream->list&length s) (%with-length (ice-9-streams:stream->list s)))

(define (ice-9-streams:stream->reversed-list&length s)
  (%with-length (ice-9-streams:stream->reversed-list s)))

(define (ice-9-streams:stream-fold f initial s . more)
  (let walk ((result initial) (streams (%evens (cons s more))))
    (let ((cells (%open-streams streams)))
      (if cells
          (walk (apply f (append (%cell-firsts cells) (list result))) (%cell-rests cells))
          result))))
