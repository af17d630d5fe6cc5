;;; Vectors: what calls a procedure, and what follows from the primitives.

(define (subvector v start end) (vector-copy v start end))
(define (vector-head v end) (vector-copy v 0 end))
(define (vector-tail v start) (vector-copy v start))
(define (vector-first v) (vector-ref v 0))
(define (vector-last v) (vector-ref v (- (vector-length v) 1)))
(define (bytevector? x) #f)

(define (vector-grow v size)
  (let ((grown (make-vector size)))
    (vector-copy! grown 0 v)
    grown))

(define (make-initialized-vector size f)
  (let ((v (make-vector size)))
    (do ((index 0 (+ index 1)))
        ((= index size) v)
      (vector-set! v index (f index)))))

(define build-vector make-initialized-vector)

;; The results of `f` on each row of the lists, all forced, and with no thunk made.
(define (%results f lists)
  (if (%any-end? lists)
      '()
      (let ((result (apply f (%cars lists))))
        (cons result (%results f (%cdrs lists))))))

;; `map` for the library's own lists and procedures: it makes no thunk.
(define (%each f items)
  (if (null? items) '() (cons (%force (f (car items))) (%each f (cdr items)))))

(define (%vectors->lists vectors) (%each (lambda (v) (vector->list v)) vectors))

(define (vector-map f v . more) (list->vector (%results f (%vectors->lists (cons v more)))))

(define (vector-for-each f v . more)
  (let ((vectors (cons v more)))
    (let ((size (%fold (lambda (v size) (min size (vector-length v))) (vector-length v) more)))
      (do ((index 0 (+ index 1)))
          ((= index size))
        (%force (apply f (%each (lambda (v) (vector-ref v index)) vectors)))))))

(define (vector-count holds? v) (%count-matching holds? (vector->list v)))
