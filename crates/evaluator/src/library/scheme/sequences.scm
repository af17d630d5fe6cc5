;;; Racket's sequences, which `for` goes through. Any of them may be endless.
;;;
;;; A *position* in one is `()`, a pair of an element and the next position, an even stream,
;;; or a promise or a procedure that gives a position. An element may be several values.

(define (%sequence x)
  (cond ((or (null? x) (pair? x) (%stream? x)) x)
        ((exact-nonnegative-integer? x) (%range 0 x 1))
        ((vector? x) (%indexed vector-ref x 0 (vector-length x) 1))
        ((string? x) (%indexed string-ref x 0 (string-length x) 1))
        ((hash-table? x) (%each (lambda (entry) (values (car entry) (cdr entry))) (hash-table->alist x)))
        ((%sequence-start x))
        (else (%fail 'wrong-type "a sequence, such as a list, a count, a vector, a string or a stream" x))))

(define (sequence? x)
  (or (racket:stream? x) (exact-nonnegative-integer? x) (vector? x) (string? x) (hash-table? x)
      (and (%sequence-start x) #t)))

;; An element is read only when its turn comes, since the loop may change it.
(define (%indexed ref container index past step)
  (lambda ()
    (if (%past? index past step)
        '()
        (cons (ref container index) (%indexed ref container (+ index step) past step)))))

;; Goes just far enough to tell whether there is an element: gives `()`, a pair, or a stream that has one.
(define (%settle position)
  (cond ((or (pair? position) (null? position)) position)
        ((%stream? position)
         (let ((cell (%open-stream position)))
           (if (null? cell) '() (%stream cell))))
        ((promise? position) (%settle (force position)))
        ((procedure? position) (%settle (position)))
        (else (%fail 'wrong-type "a list" position))))

(define (%take settled)
  (if (%stream? settled)
      (let* ((cell (%stream-content settled))
             (first (%cell-first cell)))
        (cons first (%cell-rest cell)))
      settled))

;; `()`, or a pair of the element and the next position.
(define (%step position) (if (pair? position) position (%take (%settle position))))

;; A step of each, or `#f` if any has ended. Then no element of the others is computed.
(define (%steps positions)
  (let settle ((positions positions) (settled '()))
    (if (null? positions)
        (%each (lambda (it) (%take it)) (reverse settled))
        (let ((it (%settle (car positions))))
          (and (not (null? it)) (settle (cdr positions) (cons it settled)))))))

(define (%hand f element) (if (%values? element) (apply f (%values->list element)) (f element)))

(define (%for body position . more)
  (cond ((pair? more)
         (let walk ((steps (%steps (cons position more))))
           (when steps
             (%force (%apply-to-cars body steps))
             (walk (%steps (%cdrs steps))))))
        ((and (%stream? position) (vector? (%stream-content position)))
         (let* ((range (%stream-content position)) (past (vector-ref range 1)) (step (vector-ref range 2)))
           (do ((x (vector-ref range 0) (+ x step)))
               ((%past? x past step))
             (%force (body x)))))
        (else (let walk ((step (%step position)))
                (when (pair? step)
                  (%force (body (car step)))
                  (walk (%step (cdr step))))))))

;; `body` takes the stream of the later rounds and this round's elements, and gives a stream.
(define (%for-stream body after . positions)
  (let from ((steps (%steps positions)))
    (if steps
        (apply body (%stream (delay-force (from (%steps (%cdrs steps))))) (%cars steps))
        after)))

(define (%values->hash backwards)
  (apply hash (append-map (lambda (entry) (%values->list entry)) (reverse backwards))))

;;; Making sequences

(define (%real x) (if (real? x) x (%fail 'wrong-type "a real number" x)))

(define (in-range from #!optional past step)
  (if (default-object? past)
      (%range 0 (%real from) 1)
      (%range (%real from) (%real past) (%real (%or-else step 1)))))

(define (in-inclusive-range from last #!optional step)
  (let ((step (%or-else step 1)))
    (%range from (+ from (* step (+ (floor (/ (- last from) step)) 1/2))) step)))

(define (in-naturals #!optional from) (%range (%count (%or-else from 0)) #f 1))
(define (in-list items) (%end? items) items)
(define in-stream %any-stream)
(define (in-value x) (list x))
(define empty-sequence '())

(define (%slice ref container size start past step)
  (%make-sequence (%indexed ref container (%or-else start 0) (or (%or-else past #f) size) (%or-else step 1))))

(define (in-vector v #!optional start past step) (%slice vector-ref v (vector-length v) start past step))
(define (in-string s #!optional start past step) (%slice string-ref s (string-length s) start past step))
(define (in-hash table) (hash-table-count table) (%sequence table))
(define in-hash-keys hash-table-keys)
(define in-hash-values hash-table-values)
(define in-hash-pairs hash-table->alist)

(define (in-producer next #!optional stop . operands)
  (define (stop? x)
    (cond ((default-object? stop) #f)
          ((procedure? stop) (%hand stop x))
          (else (eq? x stop))))
  (define (position)
    (let ((x (apply next operands)))
      (if (stop? x) '() (cons x position))))
  (%make-sequence position))

(define (in-port #!optional reader port)
  (in-producer (%or-else reader read) eof (%or-else port (current-input-port))))

(define (in-lines #!optional port) (in-port %read-line port))

(define (%positions sequences) (%each (lambda (s) (%sequence s)) sequences))

(define (%joined positions after)
  (lambda ()
    (if (null? positions)
        after
        (let ((step (%step (car positions))))
          (if (null? step)
              (%joined (cdr positions) after)
              (cons (car step) (%joined (cons (cdr step) (cdr positions)) after)))))))

(define (in-sequences . sequences) (%make-sequence (%joined (%positions sequences) '())))

(define (in-cycle . sequences)
  (let ((positions (%positions sequences)))
    (define (again) (%joined positions again))
    (%make-sequence again)))

(define (in-parallel . sequences)
  (%make-sequence (let from ((positions (%positions sequences)))
                    (lambda ()
                      (let ((steps (%steps positions)))
                        (if steps (cons (apply values (%cars steps)) (from (%cdrs steps))) '()))))))

(define (%with-values-as convert s)
  (%make-sequence (let from ((position (%sequence s)))
                    (lambda ()
                      (let ((step (%step position)))
                        (if (pair? step) (cons (convert (%values->list (car step))) (from (cdr step))) '()))))))

(define (in-values-sequence s) (%with-values-as identity s))

(define (in-values*-sequence s)
  (%with-values-as (lambda (xs) (if (and (= (length xs) 1) (not (list? (car xs)))) (car xs) xs)) s))

(define (in-indexed s) (in-parallel s (in-naturals)))

(define (in-slice size s)
  (%make-sequence (let from ((position (%sequence s)))
                    (lambda ()
                      (let gather ((position position) (left size) (items '()))
                        (let ((step (if (= left 0) '() (%step position))))
                          (cond ((pair? step) (gather (cdr step) (- left 1) (cons (car step) items)))
                                ((null? items) '())
                                (else (cons (reverse items) (if (= left 0) (from position) '()))))))))))

;; `change` takes an element and the position of the later ones, and gives a position.
(define (%changed-sequence change s)
  (%make-sequence (let from ((position (%sequence s)))
                    (lambda ()
                      (let ((step (%step position)))
                        (if (null? step) '() (change (car step) (from (cdr step)))))))))

(define (stop-before s stop?) (%changed-sequence (lambda (x rest) (if (%hand stop? x) '() (cons x rest))) s))

(define (stop-after s stop?)
  (%changed-sequence (lambda (x rest) (cons x (lambda () (if (%hand stop? x) '() rest)))) s))

;;; Using sequences. Those that are streams give streams.

(define (sequence-map f s)
  (if (racket:stream? s)
      (racket:stream-map f s)
      (%changed-sequence (lambda (x rest) (cons (%hand f x) rest)) s)))

(define (sequence-filter keep? s)
  (if (racket:stream? s)
      (racket:stream-filter keep? s)
      (%changed-sequence (lambda (x rest) (if (%hand keep? x) (cons x rest) rest)) s)))

(define (sequence-append . sequences)
  (apply (if (%every racket:stream? sequences) racket:stream-append in-sequences) sequences))

(define (sequence-add-between s separator) (stream-add-between (sequence->stream s) separator))
(define (sequence-tail s count) (racket:stream-tail (sequence->stream s) count))

(define (sequence->stream s)
  (if (racket:stream? s)
      s
      (let from ((position (%sequence s)))
        (%stream (delay-force (let ((step (%step position)))
                                (if (null? step)
                                    %empty-stream
                                    (%stream-pair (%eager (car step)) (from (cdr step))))))))))

(define (%fold-sequence f initial s)
  (let walk ((result initial) (step (%step (%sequence s))))
    (if (null? step) result (walk (f result (car step)) (%step (cdr step))))))

(define (sequence-fold f initial s)
  (%fold-sequence (lambda (result x) (apply f result (%values->list x))) initial s))

(define (sequence->list s) (reverse (%fold-sequence (lambda (items x) (cons x items)) '() s)))
(define (sequence-length s) (%fold-sequence (lambda (count x) (+ count 1)) 0 s))
(define (sequence-count holds? s) (%fold-sequence (lambda (n x) (if (%hand holds? x) (+ n 1) n)) 0 s))
(define (sequence-for-each f s) (%for (lambda (x) (%hand f x)) (%sequence s)))

(define (sequence-ref s index)
  (let walk ((step (%step (%sequence s))) (left (%count index)))
    (cond ((null? step) (%fail 'out-of-range "a position within the sequence" index))
          ((= left 0) (car step))
          (else (walk (%step (cdr step)) (- left 1))))))

(define (sequence-andmap holds? s)
  (let walk ((result #t) (position (%sequence s)))
    (let ((step (if result (%step position) '())))
      (if (null? step) result (walk (%hand holds? (car step)) (cdr step))))))

(define (sequence-ormap holds? s)
  (let walk ((step (%step (%sequence s))))
    (and (pair? step) (or (%hand holds? (car step)) (walk (%step (cdr step)))))))

(define (sequence-generate s)
  (let ((position (%sequence s)))
    (define (more?)
      (set! position (%settle position))
      (not (null? position)))
    (values more?
            (lambda ()
              (let ((step (%step position)))
                (if (null? step) (%fail 'out-of-range "the sequence has no more values"))
                (set! position (cdr step))
                (car step))))))
