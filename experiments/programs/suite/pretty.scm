;; A pretty printer with Wadler's combinators. (main n) lays out a program of n functions at three
;; widths, and gives for each the number of lines, the longest line and a checksum.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))

;; Documents. A string stands for itself.

(define (beside a b) (list 'beside a b))
(define (nest indent doc) (list 'nest indent doc))
(define (group doc) (list 'group doc))
(define line '(break " "))
(define soft-line '(break ""))

(define (concat docs) (foldr beside "" docs))

(define (join separator docs)
  (if (null? docs)
      ""
      (beside (car docs) (concat (map (lambda (doc) (beside separator doc)) (cdr docs))))))

(define (bracket open gap doc close)
  (group (concat (list open (nest 2 (beside gap doc)) gap close))))

;; Layout works on a stack of tasks: a document, its indentation, and whether it is kept flat.

(define (push doc indent flat? tasks) (cons (list doc indent flat?) tasks))

;; Whether the text up to the next new line has room.
(define (fits? room tasks)
  (cond ((< room 0) #f)
        ((null? tasks) #t)
        (else
         (let ((doc (caar tasks)) (flat? (caddr (car tasks))) (rest (cdr tasks)))
           (if (string? doc)
               (fits? (- room (string-length doc)) rest)
               (case (car doc)
                 ((beside) (fits? room (push (cadr doc) 0 flat? (push (caddr doc) 0 flat? rest))))
                 ((nest) (fits? room (push (caddr doc) 0 flat? rest)))
                 ((group) (fits? room (push (cadr doc) 0 flat? rest)))
                 (else (or (not flat?) (fits? (- room (string-length (cadr doc))) rest)))))))))

;; Gives strings, and for each new line the number of spaces that it starts with.
(define (layout width doc)
  (let loop ((column 0) (tasks (push doc 0 #f '())))
    (if (null? tasks)
        '()
        (let ((doc (caar tasks))
              (indent (cadr (car tasks)))
              (flat? (caddr (car tasks)))
              (rest (cdr tasks)))
          (if (string? doc)
              (cons doc (loop (+ column (string-length doc)) rest))
              (case (car doc)
                ((beside)
                 (loop column (push (cadr doc) indent flat? (push (caddr doc) indent flat? rest))))
                ((nest) (loop column (push (caddr doc) (+ indent (cadr doc)) flat? rest)))
                ((group)
                 (let ((flat (push (cadr doc) indent #t rest)))
                   (if (or flat? (fits? (- width column) flat))
                       (loop column flat)
                       (loop column (push (cadr doc) indent #f rest)))))
                (else (if flat?
                          (loop column (push (cadr doc) indent #t rest))
                          (cons indent (loop indent rest))))))))))

;; A language with the look of C

(define (precedence operator) (case operator ((<) 1) ((+ -) 2) (else 3)))

(define (call-doc name docs)
  (beside (symbol->string name) (bracket "(" soft-line (join (beside "," line) docs) ")")))

(define (expression-doc e context)
  (cond ((number? e) (number->string e))
        ((symbol? e) (symbol->string e))
        ((eq? (car e) 'call) (call-doc (cadr e) (map (lambda (a) (expression-doc a 0)) (cddr e))))
        (else
         (let* ((level (precedence (car e)))
                (doc (concat (list (expression-doc (cadr e) level)
                                   " " (symbol->string (car e)) line
                                   (expression-doc (caddr e) (+ level 1))))))
           (if (< level context) (bracket "(" soft-line doc ")") (group (nest 2 doc)))))))

(define (block-doc statements) (bracket "{" line (join line (map statement-doc statements)) "}"))

(define (statement-doc s)
  (let ((subject (expression-doc (cadr s) 0)))
    (concat
     (case (car s)
       ((assign) (list subject " = " (expression-doc (caddr s) 0) ";"))
       ((while) (list "while (" subject ") " (block-doc (caddr s))))
       ((if) (list "if (" subject ") " (block-doc (caddr s)) " else " (block-doc (cadddr s))))
       (else (list "function " subject " " (block-doc (caddr s))))))))

;; The input

(define (mix seed k) (modulo (* (+ seed k) 48271) 2147483647))
(define (pick seed l) (list-ref l (modulo (quotient seed 11) (length l))))
(define (variable seed) (pick seed '(i count total left right pivot remaining)))

(define (expression seed depth)
  (let ((part (lambda (k) (expression (mix seed k) (- depth 1)))))
    (cond ((or (= depth 0) (= (modulo seed 5) 0))
           (if (even? seed) (variable seed) (modulo seed 1000)))
          ((= (modulo seed 5) 1)
           (cons 'call (cons (pick seed '(min lookup combine)) (map part '(1 2 3)))))
          (else (list (pick seed '(+ - * / <)) (part 1) (part 2))))))

(define (block seed depth)
  (map (lambda (k) (statement (mix seed k) depth)) (range 1 (+ 1 (modulo seed 3)))))

(define (statement seed depth)
  (let ((test (expression (mix seed 4) 2))
        (body (lambda (k) (block (mix seed k) (- depth 1)))))
    (cond ((or (= depth 0) (even? seed)) (list 'assign (variable seed) (expression (mix seed 5) 3)))
          ((= (modulo seed 4) 1) (list 'while test (body 6)))
          (else (list 'if test (body 6) (body 7))))))

(define (function i) (list 'function '(call step left right) (block (mix (* i 7919) 0) 2)))

(define (measure pieces)
  (let loop ((pieces pieces) (lines 1) (column 0) (longest 0) (checksum 0))
    (cond ((null? pieces) (list lines (max longest column) checksum))
          ((string? (car pieces))
           (loop (cdr pieces) lines (+ column (string-length (car pieces))) longest checksum))
          (else (loop (cdr pieces) (+ lines 1) (car pieces) (max longest column)
                      (modulo (+ (* 31 checksum) column) 65521))))))

(define (main n)
  (let ((doc (join line (map (lambda (i) (statement-doc (function i))) (range 1 n)))))
    (map (lambda (width) (measure (layout width doc))) '(40 72 120))))
