;;; The list library handles a million elements
;; large = true
;; "value,need,lazy-lists" = "1000000 | 2000000 | 499999500000 | 499999500000 | #t"
(define items (iota 1000000))
(length (map - items))
(length (append items items))
(apply + items)
(fold-right + 0 items)
(equal? items (vector->list (list->vector items)))

;;; What is too large is refused before it is made
;; large = true
;; all = "limit: memory | limit: memory | limit: memory | limit: memory | limit: memory | limit: memory"
(make-vector 100000000000 0)
(iota 100000000000)
(expt 7 (expt 10 11))
(make-string 100000000000 #\a)
(make-list (expt 10 30))
(arithmetic-shift 1 100000000000)

;;; What keeps doubling reaches the memory limit
;; large = true
;; memory = 8000000
;; "value,dynamic" = "limit: memory | limit: memory | limit: memory | limit: memory | limit: memory"
(let loop ((s "a")) (loop (string-append s s)))
(let loop ((s '(1))) (loop (append s s)))
(let loop ((v (vector 1))) (loop (vector-append v v)))
(let ((port (open-output-string))) (let loop () (write-string (make-string 999 #\a) port) (loop)))
(let loop ((x '(1)) (n 60)) (if (= n 0) x (loop (cons x x) (- n 1))))

;;; What is shared is printed at each place
;; large = true
;; "value" = "2097149"
(string-length (write-to-string (let loop ((x 1) (n 19)) (if (= n 0) x (loop (list x x) (- n 1))))))
