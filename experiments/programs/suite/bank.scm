;; A discrete-event simulation on persistent queues and a leftist heap. n customers come to a bank
;; with four tellers. (main n) gives the mean wait, the longest wait and the closing time, first
;; with one line for all the tellers and then with a line for each.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (replace l k x)
  (if (= k 0) (cons x (cdr l)) (cons (car l) (replace (cdr l) (- k 1) x))))
(define (copies k x) (if (= k 0) '() (cons x (copies (- k 1) x))))

;; Okasaki's banker's queue: the rear is never longer than the front.

(define empty-queue '(0 () 0 ()))

(define (queue front-size front rear-size rear)
  (if (<= rear-size front-size)
      (list front-size front rear-size rear)
      (list (+ front-size rear-size) (append front (reverse rear)) 0 '())))

(define (queue-size q) (+ (car q) (caddr q)))
(define (queue-head q) (car (cadr q)))
(define (enqueue q x) (queue (car q) (cadr q) (+ (caddr q) 1) (cons x (cadddr q))))
(define (dequeue q) (queue (- (car q) 1) (cdr (cadr q)) (caddr q) (cadddr q)))

;; A leftist heap of events, with the earliest on top. An event starts with its time.

(define (rank heap) (if (null? heap) 0 (car heap)))
(define (top heap) (cadr heap))

(define (heap-node event a b)
  (if (>= (rank a) (rank b))
      (list (+ (rank b) 1) event a b)
      (list (+ (rank a) 1) event b a)))

(define (meld a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((<= (car (top a)) (car (top b))) (heap-node (top a) (caddr a) (meld (cadddr a) b)))
        (else (heap-node (top b) (caddr b) (meld a (cadddr b))))))

(define (schedule event heap) (meld heap (list 1 event '() '())))
(define (pop heap) (meld (caddr heap) (cadddr heap)))

;; Customers

(define (next-seed seed) (modulo (* seed 48271) 2147483647))
(define (arrival customer) (car customer))
(define (errand customer) (cdr customer))

;; One errand in ten is a long one.
(define (customers n time seed)
  (if (= n 0)
      '()
      (let* ((luck (next-seed seed))
             (now (+ time (modulo seed 61)))
             (duration (if (= (modulo luck 10) 0)
                           (+ 300 (modulo luck 301))
                           (+ 20 (modulo luck 101)))))
        (cons (cons now duration) (customers (- n 1) now (next-seed luck))))))

;; A counter is a line of customers, and the numbers of its idle and of its busy tellers.

(define (counter line idle busy) (list line idle busy))
(define (line c) (car c))
(define (idle c) (cadr c))
(define (busy c) (caddr c))
(define (crowd c) (+ (queue-size (line c)) (busy c)))

(define (least-crowded counters)
  (let loop ((rest (cdr counters)) (i 1) (best 0) (least (crowd (car counters))))
    (cond ((null? rest) best)
          ((< (crowd (car rest)) least) (loop (cdr rest) (+ i 1) i (crowd (car rest))))
          (else (loop (cdr rest) (+ i 1) best least)))))

(define (join c customer) (counter (enqueue (line c) customer) (idle c) (busy c)))
(define (release c) (counter (line c) (+ (idle c) 1) (- (busy c) 1)))
(define (call-next c) (counter (dequeue (line c)) (- (idle c) 1) (+ (busy c) 1)))

;; The log has an entry for each customer: the wait, and the time of leaving.

(define (simulate counters events)
  (if (null? events)
      '()
      (let ((now (car (top events))) (kind (cadr (top events))) (detail (caddr (top events))))
        (if (eq? kind 'arrive)
            (let ((i (least-crowded counters)))
              (serve now i (join (list-ref counters i) (car detail))
                     counters (expect (cdr detail) (pop events))))
            (serve now detail (release (list-ref counters detail)) counters (pop events))))))

;; Only the next arrival is in the heap. It brings the later ones along.
(define (expect coming events)
  (if (null? coming) events (schedule (list (arrival (car coming)) 'arrive coming) events)))

(define (serve now i c counters events)
  (if (and (> (idle c) 0) (> (queue-size (line c)) 0))
      (let* ((customer (queue-head (line c)))
             (done (+ now (errand customer))))
        (cons (cons (- now (arrival customer)) done)
              (simulate (replace counters i (call-next c)) (schedule (list done 'leave i) events))))
      (simulate (replace counters i c) events)))

(define (summary entries)
  (let ((waits (map car entries)))
    (list (quotient (foldl + 0 waits) (length waits))
          (foldl max 0 waits)
          (foldl max 0 (map cdr entries)))))

(define (main n)
  (let* ((day (expect (customers n 0 2024) '()))
         (try (lambda (lines tellers)
                (summary (simulate (copies lines (counter empty-queue tellers 0)) day)))))
    (list (try 1 4) (try 4 1))))
