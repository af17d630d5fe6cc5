;;; Recursion ten million calls deep
;; large = true
;; "value,dynamic" = "10000000"
(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
(depth 10000000)

;;; A chain of ten million thunks
;; large = true
;; need = "10000000"
;; counts.need = { thunks_created = 20000002, forces = 20000002, memo_hits = 10000000 }
(define (loop n acc) (if (= n 0) acc (loop (- n 1) (+ acc 1))))
(loop 10000000 0)

;;; A tail loop that makes cyclic garbage runs in constant memory
;; large = true
;; memory = 4_000_000
;; "value,dynamic,declared" = "done"
(define (peek) n)
(define (ping n)
  (let ((cycle (list n)))
    (set-cdr! cycle cycle)
    (cond ((= n 0) 'done) (else (pong (- n 1))))))
(define (pong n) (and #t (or #f (when #t (case 1 ((1) (apply ping (list n))))))))
(ping 500000)

;;; Tail calls take no stack by need
;; large = true
;; memory = 4_000_000
;; "need,lazy-lists,need+scope=dynamic" = "#t"
(define (ev? n) (if (= n 0) #t (od? (- n 1))))
(define (od? n) (if (= n 0) #f (ev? (- n 1))))
(ev? 500000)

;;; Tail calls through call/cc and call-with-values take no stack
;; large = true
;; memory = 4_000_000
;; "value,dynamic" = "done"
(define (loop n)
  (if (= n 0)
      'done
      (call/cc (lambda (k) (call-with-values (lambda () (- n 1)) loop)))))
(loop 200000)

;;; The head of a stream is not kept alive
;; large = true
;; memory = 4_000_000
;; "value,declared" = "1000000 | 1000000"
(define (from n) (cons-stream n (from (+ n 1))))
(define (walk s n) (if (= n 0) (stream-car s) (walk (stream-cdr s) (- n 1))))
(stream-ref (from 0) 1000000)
(let ((s (from 0))) (+ 0 (walk s 1000000)))

;;; A chain of delay-force is forced in constant space
;; large = true
;; memory = 4_000_000
;; value = "end"
;; counts.value = { thunks_created = 300001, forces = 300001, force = 1 }
(define (loop n) (if (= n 0) (delay 'end) (delay-force (loop (- n 1)))))
(force (loop 300000))

;;; Runaway recursion and allocation end at the limit, and the next form has the memory back
;; large = true
;; memory = 8_000_000
;; "value,need,dynamic" = "limit: memory | limit: memory | 100000"
(define (deeper) (+ 1 (deeper)))
(define (longer items) (longer (cons 1 items)))
(deeper)
(longer '())
(length (iota 100000))

;;; Deep data is printed, compared and collected without the native stack
;; large = true
;; value = "#t | 600002"
(define (nest n x) (if (= n 0) x (nest (- n 1) (list x))))
(define deep (nest 300000 '()))
(equal? deep (nest 300000 '()))
(string-length (with-output-to-string (lambda () (write deep))))

;;; Symbols made without end reach the memory limit
;; large = true
;; memory = 8_000_000
;; value = "limit: memory"
(define (intern n) (string->symbol (number->string n)) (intern (+ n 1)))
(intern 0)

;;; Code made without end reaches the memory limit
;; large = true
;; memory = 8_000_000
;; value = "limit: memory"
(define (again) (eval `(lambda (,(generate-uninterned-symbol)) 1) system-global-environment) (again))
(again)

;;; A form for eval pays for each copy of a long string
;; large = true
;; memory = 8_000_000
;; value = "limit: memory"
(eval (list 'quote (make-list 1000 (make-string 100000 #\a))) system-global-environment)
