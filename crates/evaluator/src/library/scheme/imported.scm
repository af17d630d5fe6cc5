;;; What a library means by a name that has another meaning until the library is imported.

(define srfi-1:append-map append-map)
(define srfi-1:count %count-matching)
(define srfi-1:every %every)
(define srfi-1:filter-map filter-map)
(define srfi-1:first %first)
(define srfi-1:for-each for-each)
(define srfi-1:last %last)
(define srfi-1:map map)
(define srfi-1:reduce %reduce)
(define srfi-1:remove %reject)

(define srfi-13:string-prefix? %prefix?)
(define srfi-13:string-suffix? %suffix?)
(define srfi-13:string-pad string-pad-left)

;; `drop` is a character or a test of one.
(define (srfi-13:string-trim s #!optional drop)
  (let ((drop? (if (char? drop) (lambda (c) (char=? c drop)) (%or-else drop char-whitespace?))))
    (list->string (drop-while drop? (string->list s)))))

(define (srfi-13:string-trim-right s #!optional drop) (string-reverse (srfi-13:string-trim (string-reverse s) drop)))
(define (srfi-13:string-trim-both s #!optional drop) (srfi-13:string-trim-right (srfi-13:string-trim s drop) drop))

(define (srfi-13:string-replace s new start end . part)
  (string-append (string-head s start) (apply string-copy new part) (string-tail s end)))

(define srfi-140:string-prefix? %prefix?)
(define srfi-140:string-suffix? %suffix?)
(define srfi-140:string-trim srfi-13:string-trim)
(define srfi-140:string-replace srfi-13:string-replace)
(define (srfi-140:string-split . operands) (%left-out "SRFI 140's ways of splitting a string"))

(define (srfi-18:current-time . operands) (%left-out "time objects"))
(define srfi-19:current-time srfi-18:current-time)
(define (srfi-35:make-condition-type . operands) (%left-out "SRFI 35's condition types"))
(define (srfi-69:hash . operands) (%left-out "hash functions"))
(define srfi-125:hash srfi-69:hash)

;; SRFI 43 hands a procedure the index before the elements.
(define (%indices v) (list->vector (iota (vector-length v))))
(define (srfi-43:vector-map f v . more) (apply vector-map f (%indices v) v more))
(define (srfi-43:vector-for-each f v . more) (apply vector-for-each f (%indices v) v more))
(define (srfi-43:vector-count holds? v . more) (vector-count identity (apply srfi-43:vector-map holds? v more)))

(define (rnrs:remove x items) (%reject (lambda (item) (equal? item x)) items))
(define (rnrs:remq x items) (%reject (lambda (item) (eq? item x)) items))
(define (rnrs:assert holds) (assert holds) holds)
(define (rnrs:error who message . irritants) (apply error (if who (string who ": " message) message) irritants))

(define ice-9-rdelim:write-line displayln)

(define simply-scheme:empty? empty?)
(define simply-scheme:first %first-piece)
(define simply-scheme:last %last-piece)
