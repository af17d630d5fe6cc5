;;; Strings: what calls a procedure, and what follows from the primitives.

(define substring string-copy)
(define (string-head s end) (string-copy s 0 end))
(define (string-tail s start) (string-copy s start))
(define (string-null? s) (= (string-length s) 0))
(define (string-reverse s) (list->string (reverse (string->list s))))
(define (char->string c) (make-string 1 c))
(define char-code char->integer)
(define (intern s) (string->symbol (string-foldcase s)))

(define (%strings->lists strings) (%each (lambda (s) (string->list s)) strings))

(define (string-map f s . more) (list->string (%results f (%strings->lists (cons s more)))))

(define (string-for-each f s . more)
  (%for-each-row f (%strings->lists (cons s more))))

(define (string-pad-left s width #!optional fill)
  (let ((spare (- width (string-length s))))
    (if (< spare 0) (string-copy s (- spare)) (string-append (make-string spare fill) s))))

(define (string-pad-right s width #!optional fill)
  (let ((spare (- width (string-length s))))
    (if (< spare 0) (string-copy s 0 width) (string-append s (make-string spare fill)))))

(define (string-search-all pattern s)
  (let next ((start 0))
    (let ((found (and (<= start (string-length s)) (string-search-forward pattern s start))))
      (if found (cons found (next (+ found 1))) '()))))

(define (substring? pattern s) (and (string-search-forward pattern s) #t))
(define (string-contains? s pattern) (substring? pattern s))
(define (string-contains s pattern) (string-search-forward pattern s))

(define (string-index s sought)
  (list-index (if (char? sought) (lambda (c) (char=? c sought)) sought) (string->list s)))

(define string-find-next-char string-index)

(define (%prefix? start s)
  (and (<= (string-length start) (string-length s))
       (string=? start (string-copy s 0 (string-length start)))))

(define (%suffix? end s)
  (and (<= (string-length end) (string-length s))
       (string=? end (string-copy s (- (string-length s) (string-length end))))))

(define (string-trim-left s)
  (list->string (drop-while (lambda (c) (char-whitespace? c)) (string->list s))))

(define (string-trim-right s) (string-reverse (string-trim-left (string-reverse s))))
(define (string-trim s) (string-trim-left (string-trim-right s)))

(define (string-join strings #!optional separator)
  (let ((strings (%elements strings)) (separator (%or-else separator " ")))
    (if (%end? strings)
        (string)
        (apply string-append
               (cdr (%fold (lambda (s parts) (cons separator (cons s parts)))
                           '()
                           (reverse strings)))))))

;; The parts between the places where `separator` stands, empty ones too.
(define (%split s separator)
  (if (string-null? separator)
      (cons "" (reverse (%fold (lambda (c parts) (cons "" (cons (string c) (cdr parts))))
                               '("")
                               (string->list s))))
      (let next ((start 0))
        (let ((found (string-search-forward separator s start)))
          (if found
              (cons (string-copy s start found) (next (+ found (string-length separator))))
              (cons (string-copy s start) '()))))))

(define (%split-at-blanks s)
  (let ((blank? (lambda (index)
                  (or (< index 0) (char-whitespace? (string-ref s index))))))
    (let scan ((index (- (string-length s) 1)) (end (string-length s)) (parts '()))
      (cond ((= end 0) parts)
            ((not (blank? index)) (scan (- index 1) end parts))
            ((= (+ index 1) end) (scan (- index 1) index parts))
            (else (scan (- index 1)
                        (max index 0)
                        (cons (string-copy s (+ index 1) end) parts)))))))

;; A character separates as in Guile, and a string as in Racket, which trims it off the ends.
(define (string-split s #!optional separator)
  (cond ((default-object? separator) (%split-at-blanks s))
        ((char? separator) (%split s (string separator)))
        (else (let* ((size (string-length separator))
                     (s (if (%prefix? separator s) (string-copy s size) s))
                     (s (if (%suffix? separator s) (string-copy s 0 (- (string-length s) size)) s)))
                (if (and (string-null? s) (> size 0)) '() (%split s separator))))))

(define (string-replace s old new) (string-join (%split s old) new))
