;;; Names that mean different things in different dialects.
;;;
;;; The plain name has more than one meaning only where no call could have two: the others
;;; take another number of operands, or fail on these.

(define first %first-piece)
(define mit:first %first)

(define last %last-piece)
(define mit:last %last)

(define (count x . lists)
  (if (null? lists) (%count-pieces x) (apply %count-matching x lists)))
(define mit:count %count-matching)
(define simply-scheme:count %count-pieces)

;; SRFI 1's tests, and Simply Scheme's gathers a sentence.
(define (every f x . more)
  (cond ((pair? more) (apply %every f x more))
        ((or (word? x) (%simply-scheme?)) (%every-piece f x))
        (else (%every-unless-spelled f x))))

;; In `(every first '(a rose))`, only Simply Scheme's `first` could take the words apart.
(define (%every-unless-spelled f items)
  (let ((spelled (%kept 'words-spelled 0)))
    (let walk ((items items) (results '()))
      (if (%end? items)
          (cond ((null? results) #t)
                ((and (> (%kept 'words-spelled 0) spelled) (not (eq? (car results) #t)))
                 (%sentence (reverse results)))
                (else (car results)))
          (let ((result (f (car items))))
            (and result (walk (cdr items) (cons result results))))))))

(define mit:every %every)
(define simply-scheme:every %every-piece)

(define (accumulate f x #!optional items)
  (if (default-object? items) (%combine-pieces f x) (fold-right f x items)))

(define (reduce f x #!optional items)
  (if (default-object? items) (%combine-pieces f x) (%reduce f x items)))
(define mit:reduce %reduce)

(define (remove x items #!optional same?)
  (if (and (procedure? x) (default-object? same?))
      (%reject-unless-listed x items)
      (%remove-first x items same?)))

(define (%reject-unless-listed drop? items)
  (if (%end? items)
      '()
      (let ((dropped? (drop? (car items))))
        (cond ((%car-is? items drop?)
               (%fail 'wrong-type
                      "the procedure is in the list, so it may be a test or the element to remove; --dialect mit or racket says which"))
              (dropped? (%reject-unless-listed drop? (cdr items)))
              (else (cons (car items) (%field (%reject-unless-listed drop? (cdr items)))))))))

(define mit:remove %reject)
(define racket:remove %remove-first)

(define (print . xs) (displayln (apply string xs)))
(define racket:print %print)
(define println print)
(define racket:println %println)
(define pretty-print write-line)
(define racket:pretty-print %println)

;; Racket's takes the template first. MIT Scheme's takes a destination before it.
(define (format destination . operands)
  (cond ((string? destination) (apply %format destination operands))
        ((null? operands) (%fail 'wrong-type "a template" destination))
        ((not destination) (apply %format operands))
        ((eq? destination #t) (write-string (apply %format operands)))
        (else (write-string (apply %format operands) (%output-port destination)))))
(define racket:format %format)

;; Guile's tables give `#f` for a missing key, and never call the default.
(define (hash-ref table key #!optional default)
  (if (%racket-table? table)
      (%hash-ref table key default)
      (hash-table-ref/default table key (%or-else default #f))))
(define racket:hash-ref %hash-ref)

(define string-prefix? %prefix?)
(define string-suffix? %suffix?)
(define (racket:string-prefix? s start) (%prefix? start s))
(define (racket:string-suffix? s end) (%suffix? end s))

;; Every pair of `#lang sicp` is one of Racket's mutable pairs.
(define sicp:mcons cons)
(define sicp:mcar car)
(define sicp:mcdr cdr)
(define sicp:mpair? pair?)
(define sicp:mlist list)
(define sicp:set-mcar! set-car!)
(define sicp:set-mcdr! set-cdr!)

(define runtime %seconds)
(define sicp:runtime current-jiffy)
(define racket:runtime current-jiffy)

(define read-line %read-line)
(define simply-scheme:read-line %read-sentence)

;; MIT Scheme also takes the port first.
(define (read-string #!optional count port)
  (%effect 'reads)
  (cond ((exact-integer? count) (%read-string count port))
        ((exact-integer? port) (%read-string port count))
        (else (%read-line count))))

(define simply-scheme:equal? %same-words?)
(define simply-scheme:round round->exact)

;; After a symbol, Racket's `error` takes a template.
(define (racket:error source . details)
  (cond ((not (symbol? source))
         (error (string-join (cons (string source) (%each (lambda (x) (~v x)) details)))))
        ((null? details) (error (string "error: " source)))
        ((string? (car details)) (error (string source ": " (apply %format details))))
        (else (apply error source details))))
