;;; Words and sentences, from Harvey and Wright's Simply Scheme.

(define (sentence? x)
  (or (null? x) (and (pair? x) (word? (car x)) (sentence? (cdr x)))))

(define (empty? x) (or (null? x) (and (string? x) (string-null? x))))

(define (%letters w)
  (%each (lambda (c) (word (string c))) (string->list (%word->string w))))

;; The letters of a word, or a sentence as it is.
(define (%pieces x)
  (cond ((or (pair? x) (null? x)) x)
        ((word? x) (%letters x))
        (else (%fail 'wrong-type "a word or a sentence" x))))

;; The spelling of a word that has a letter.
(define (%spelling x)
  (%keep! 'words-spelled (+ (%kept 'words-spelled 0) 1))
  (if (and (word? x) (not (empty? x)))
      (%word->string x)
      (%fail 'wrong-type "a word or a sentence that is not empty" x)))

(define (%first-piece x) (if (pair? x) (car x) (word (string-copy (%spelling x) 0 1))))
(define (butfirst x) (if (pair? x) (cdr x) (word (string-copy (%spelling x) 1))))

(define (%last-piece x)
  (if (pair? x)
      (%last x)
      (let ((s (%spelling x)))
        (word (string-copy s (- (string-length s) 1))))))

(define (butlast x)
  (if (pair? x)
      (except-last-pair x)
      (let ((s (%spelling x)))
        (word (string-copy s 0 (- (string-length s) 1))))))

(define bf butfirst)
(define bl butlast)

(define (sentence . parts) (%sentence parts))
(define se sentence)

(define (%sentence parts)
  (if (null? parts)
      '()
      (let copy ((part (car parts)))
        (cond ((word? part) (cons part (%sentence (cdr parts))))
              ((null? part) (%sentence (cdr parts)))
              (else (let ((w (and (pair? part) (car part))))
                      (if (word? w)
                          (let ((rest (cdr part)))
                            (cons w (if (%end? rest) (%sentence (cdr parts)) (copy rest))))
                          (%fail 'wrong-type "a word or a sentence" (car parts)))))))))

(define (%count-pieces x) (length (%pieces x)))

(define (item position x)
  (if (eqv? position 0)
      (%fail 'out-of-range "a position from 1 on" position)
      (list-ref (%pieces x) (- (%count position) 1))))

;; Words are the same if they are spelled the same, and numbers if they are `=`.
(define (%same-words? a b)
  (cond ((eq? a b) #t)
        ((pair? a) (and (pair? b) (%same-words? (car a) (car b)) (%same-words? (cdr a) (cdr b))))
        ((not (and (word? a) (word? b)))
         (let ((parts (%parts a)))
           (if parts (%same-words? parts (%parts b)) (eqv? a b))))
        ((or (string? a) (string? b)) (string=? (%word->string a) (%word->string b)))
        (else (and (number? a) (number? b) (= a b)))))

(define (member? x among)
  (and (find-tail (lambda (piece) (%same-words? x piece)) (%pieces among)) #t))

(define (appearances x among)
  (%count-matching (lambda (piece) (%same-words? x piece)) (%pieces among)))

(define (before? a b) (string<? (%word->string a) (%word->string b)))

(define (keep keep? x)
  (if (word? x) (apply word (filter keep? (%letters x))) (filter keep? (%pieces x))))

(define (%every-piece f x) (%sentence (%results f (cons (%pieces x) '()))))

;; From the right. With nothing to combine, only a combiner that has a neutral value will do.
(define (%combine-pieces f x)
  (let ((pieces (%pieces x)))
    (cond ((pair? pieces) (reduce-right f #f pieces))
          ((and (primitive-procedure? f) (memq (%procedure-name f) '(+ * word se sentence append)))
           (f))
          (else (%fail 'wrong-type "something to combine" x)))))

(define (repeated f times)
  (%count times)
  (lambda (x)
    (let again ((x x) (left times))
      (if (= left 0) x (again (f x) (- left 1))))))

(define make-node cons)
(define datum car)
(define children cdr)

(define show displayln)

(define (show-line words #!optional port)
  (displayln (string-join (%each (lambda (w) (string w)) (%elements words))) port))

(define (%read-sentence #!optional port)
  (%effect 'reads)
  (let ((line (%read-line port)))
    (if (eof-object? line) line (%each (lambda (s) (word s)) (%split-at-blanks line)))))

;; A number goes to the right and a word to the left. What does not fit ends in `+`.
(define (align x width #!optional decimals)
  (let ((text (if (number? x) (%decimal x (%or-else decimals 0)) (%word->string x))))
    (cond ((> (string-length text) width) (string-append (string-copy text 0 (- width 1)) "+"))
          ((number? x) (string-pad-left text width))
          (else (string-pad-right text width)))))

(define (%decimal x decimals)
  (let* ((digits (number->string (round->exact (* (abs x) (expt 10 (%count decimals))))))
         (digits (string-pad-left digits (max (string-length digits) (+ decimals 1)) #\0))
         (point (- (string-length digits) decimals)))
    (string (if (negative? x) "-" "")
            (string-copy digits 0 point)
            (if (= decimals 0) "" ".")
            (string-copy digits point))))
