;;; Streams: pairs whose cdr is a promise.

(define the-empty-stream '())
(define stream-nil '())
(define empty-stream '())
(define stream-null? null?)
(define empty-stream? null?)
(define stream-empty? null?)

(define (stream-pair? x) (and (pair? x) (promise? (cdr x))))
(define (stream? x) (or (null? x) (stream-pair? x)))

(define (%stream-cons element rest) (cons (force element) rest))
(define (stream-car s) (car s))

(define (stream-cdr s)
  (let ((rest (cdr s)))
    (if (%plain-promise? rest) (%force (%promised rest)) (%other-stream-cdr s rest))))

(define (%other-stream-cdr s rest)
  (if (promise? rest) (%force-chain rest) (%fail 'wrong-type "a stream" s)))

(define stream-first stream-car)
(define stream-rest stream-cdr)
(define cdr-stream stream-cdr)

;; Tells the end of a stream from a pair, and fails on anything else.
(define (%stream-end? s)
  (if (pair? s) #f (if (null? s) #t (%fail 'wrong-type "a stream" s))))

(define (list->stream items)
  (if (%end? items) '() (cons-stream (car items) (list->stream (cdr items)))))

(define (stream . items) (list->stream items))

(define (stream->list s #!optional most)
  (let gather ((s s) (left (if (default-object? most) -1 (%count most))) (items '()))
    (cond ((or (= left 0) (%stream-end? s)) (reverse items))
          ((= left 1) (reverse (cons (stream-car s) items)))
          (else (gather (stream-cdr s) (- left 1) (cons (stream-car s) items))))))

(define (%stream-ended count)
  (%fail 'out-of-range "a position within the stream" count))

;; The walk holds no more than the pair that it has reached.
(define (stream-tail s count)
  (let walk ((s s) (left (%count count)))
    (cond ((= left 0) s)
          ((%stream-end? s) (%stream-ended count))
          (else (walk (stream-cdr s) (- left 1))))))

(define (stream-ref s index)
  (let walk ((s s) (left (%count index)))
    (cond ((%stream-end? s) (%stream-ended index))
          ((= left 0) (stream-car s))
          (else (walk (stream-cdr s) (- left 1))))))

;; As in MIT Scheme 12, this gives a list, and forces the rest of the last pair too.
(define (stream-head s count)
  (let gather ((s s) (left (%count count)) (items '()))
    (cond ((= left 0) (reverse items))
          ((%stream-end? s) (%stream-ended count))
          (else (gather (stream-cdr s) (- left 1) (cons (stream-car s) items))))))

(define (stream-take s count)
  (cond ((= (%count count) 0) '())
        ((%stream-end? s) (%stream-ended count))
        (else (cons-stream (stream-car s)
                           (if (= count 1) '() (stream-take (stream-cdr s) (- count 1)))))))

(define (stream-length s)
  (let walk ((s s) (count 0))
    (if (%stream-end? s) count (walk (stream-cdr s) (+ count 1)))))

(define (stream-last-pair s)
  (let ((rest (stream-cdr s)))
    (if (%stream-end? rest) s (stream-last-pair rest))))

(define (%stream-cars streams)
  (if (null? streams) '() (cons (stream-car (car streams)) (%stream-cars (cdr streams)))))

(define (%stream-cdrs streams)
  (if (null? streams) '() (cons (stream-cdr (car streams)) (%stream-cdrs (cdr streams)))))

(define (stream-map f s . more)
  (if (null? more) (%stream-map f s) (%stream-map-many f (cons s more))))

(define (%stream-map f s)
  (if (%stream-end? s) '() (cons-stream (f (stream-car s)) (%stream-map f (stream-cdr s)))))

(define (%stream-map-many f streams)
  (if (%any-end? streams)
      '()
      (cons-stream (apply f (%stream-cars streams))
                   (%stream-map-many f (%stream-cdrs streams)))))

(define (stream-for-each f s . more)
  (let walk ((streams (cons s more)))
    (unless (%any-end? streams)
      (%force (apply f (%stream-cars streams)))
      (walk (%stream-cdrs streams)))))

(define (stream-filter keep? s) (%stream-filter keep? s #f))

;; A running promise keeps what it captured. So it captures only `place`, whose car moves
;; past the elements that are turned down, and a long gap keeps none of them alive.
(define (%stream-filter keep? s place)
  (cond ((%stream-end? s) '())
        ((keep? (stream-car s))
         (let ((place (cons s '())))
           (cons-stream (stream-car s) (%stream-filter keep? (stream-cdr (car place)) place))))
        (else (if (and %promises-remember? place) (set-car! place s))
              (%stream-filter keep? (stream-cdr s) place))))

(define (stream-append . streams)
  (if (null? streams)
      '()
      (let join ((s (car streams)) (more (cdr streams)))
        (cond ((null? more) s)
              ((%stream-end? s) (join (car more) (cdr more)))
              (else (cons-stream (stream-car s) (join (stream-cdr s) more)))))))

(define (stream-append-map f s)
  (if (%stream-end? s)
      '()
      (let copy ((part (f (stream-car s))))
        (if (%stream-end? part)
            (stream-append-map f (stream-cdr s))
            (cons-stream (stream-car part) (copy (stream-cdr part)))))))

(define (stream-fold f result s)
  (if (%stream-end? s) result (stream-fold f (f result (stream-car s)) (stream-cdr s))))

(define (stream-reduce f initial s)
  (if (%stream-end? s) initial (stream-fold f (stream-car s) (stream-cdr s))))

(define stream-accumulate stream-reduce)
