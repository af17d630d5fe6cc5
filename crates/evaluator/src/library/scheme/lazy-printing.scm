;;; Racket prints a thunk as a promise, at the top level and in its strict procedures. Here it is
;;; forced, unless the rest of the program could tell.

(define (%spared (x lazy))
  (if (%printing-shows? (cons x '())) (%with-promises x (cons (%print-limit) #f)) x))

(define (%printable-lazily (x lazy) limit) (%printable (%spared x) limit))

(define (%print-lazily (x lazy))
  (%print-values (cadr (%printable-lazily x (%print-limit)))))

(define (lazy:displayln x . port) (apply displayln (%spared x) port))
(define (lazy:writeln x . port) (apply writeln (%spared x) port))
(define (lazy:println x . port) (apply racket:println (%spared x) port))
(define (lazy:format template . xs) (apply racket:format template (%each %spared xs)))

;; A copy with a promise in the place of each such thunk, and of what lies past the print limit.
(define (%with-promises (x lazy) budget)
  (define (each items)
    (if (null? items) '() (cons (%with-promises (car items) budget) (each (cdr items)))))
  (define (whole) (if (%printing-shows? (cons x '())) (%left-unforced) x))
  (cond ((or (%car-waits? (cons x '())) (%racket-table? x)) (whole))
        ((%values? x) (apply %held-values (each (%values->list x))))
        ((not (or (pair? x) (vector? x) (%shown-parts x))) x)
        ((= (car budget) 0) (%left-unforced))
        (else
         (set-car! budget (- (car budget) 1))
         (cond ((pair? x) (cons (%with-promises (car x) budget) (%with-promises (cdr x) budget)))
               ((vector? x) (apply vector (each (vector->list x))))
               (else (let ((parts (%shown-parts x)))
                       (%make-lazy-record (car parts) (iota (length (cdr parts)) 1) (each (cdr parts)))))))))

(define (%left-unforced)
  (%warn "this is left unforced, as in Racket, because it may have an effect or read something that changes; `(!! ...)` around it would force it")
  (%make-record (%the 'unforced-type (lambda () (%make-record-type 'promise '()))) '() '()))
