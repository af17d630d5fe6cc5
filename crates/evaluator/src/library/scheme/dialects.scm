;;; Names that mean different things in different dialects.
;;;
;;; The plain name does what its operands suggest, so that a file from any course works.

(define first %first-piece)
(define mit:first %first)
(define racket:first %first)

(define last %last-piece)
(define mit:last %last)
(define racket:last %last)

(define (count x . lists)
  (if (null? lists) (%count-pieces x) (apply %count-matching x lists)))
(define mit:count %count-matching)
(define racket:count %count-matching)
(define simply-scheme:count %count-pieces)

;; Gathers a sentence for as long as the results are words or sentences, and else tests.
(define (every f x . more)
  (cond ((pair? more) (apply %every f x more))
        ((null? x) (if (%suffix? "?" (string (%procedure-name f))) #t '()))
        (else (let walk ((pieces (%pieces x)) (results '()))
                (if (%end? pieces)
                    (%sentence (reverse results))
                    (let ((result (f (car pieces))))
                      (cond ((or (word? result) (sentence? result))
                             (walk (cdr pieces) (cons result results)))
                            ((not result) #f)
                            (else (let ((rest (cdr pieces)))
                                    (if (null? rest) result (%every f rest)))))))))))
(define mit:every %every)
(define simply-scheme:every %every-piece)

(define (accumulate f x #!optional items)
  (if (default-object? items) (%combine-pieces f x) (fold-right f x items)))

(define (reduce f x #!optional items)
  (if (default-object? items) (%combine-pieces f x) (%reduce f x items)))
(define mit:reduce %reduce)

(define (remove x items #!optional same?)
  (if (procedure? x) (%reject x items) (%remove-first x items same?)))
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

;; A missing key gives `#f` in Guile.
(define (hash-ref table key #!optional default) (%hash-ref table key (%or-else default #f)))
(define racket:hash-ref %hash-ref)

(define string-prefix? %prefix?)
(define string-suffix? %suffix?)
(define (racket:string-prefix? s start) (%prefix? start s))
(define (racket:string-suffix? s end) (%suffix? end s))

(define runtime %seconds)
(define sicp:runtime current-jiffy)
(define racket:runtime current-jiffy)

(define read-line %read-line)
(define simply-scheme:read-line %read-sentence)

;; MIT Scheme also takes the port first.
(define (read-string #!optional count port)
  (cond ((exact-integer? count) (%read-string count port))
        ((exact-integer? port) (%read-string port count))
        (else (%read-line count))))

(define simply-scheme:equal? %same-words?)
(define simply-scheme:round round->exact)

(define (racket:stream-map f s)
  (let walk ((s s))
    (if (%stream-end? s) '() (cons-stream (delay (f (stream-car s))) (walk (stream-cdr s))))))

;; After a symbol, Racket's `error` takes a template.
(define (racket:error source . details)
  (cond ((not (symbol? source))
         (error (string-join (cons (string source) (%each (lambda (x) (~v x)) details)))))
        ((null? details) (error (string "error: " source)))
        ((string? (car details)) (error (string source ": " (apply %format details))))
        (else (apply error source details))))
