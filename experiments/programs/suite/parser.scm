;; A JSON parser made of combinators. (main n) writes a catalogue of n items as JSON, parses it,
;; and gives the number of values, their depth, and the worth of the items that are in stock.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))

;; A parser takes a list of characters. It gives its result and the rest of them, or #f.

(define (return x) (lambda (input) (cons x input)))

(define (bind p f)
  (lambda (input)
    (let ((reply (p input)))
      (and reply ((f (car reply)) (cdr reply))))))

(define (fail input) #f)
(define (either p q) (lambda (input) (or (p input) (q input))))
(define (choice parsers) (foldr either fail parsers))

(define (satisfy ok?)
  (lambda (input)
    (and (pair? input) (ok? (car input)) input)))

(define (end input) (and (null? input) (cons 'end input)))

(define (fmap f p) (bind p (lambda (x) (return (f x)))))
(define (both f p q) (bind p (lambda (x) (fmap (lambda (y) (f x y)) q))))
(define (before p q) (both (lambda (x y) x) p q))
(define (after p q) (bind p (lambda (x) q)))
(define (between open p close) (after open (before p close)))
(define (optional p default) (either p (return default)))
(define (many p) (optional (some p) '()))
(define (some p) (bind p (lambda (x) (fmap (lambda (xs) (cons x xs)) (many p)))))

(define (separated p separator)
  (optional (both cons p (many (after separator p))) '()))

;; Tokens

(define (char c) (satisfy (lambda (d) (char=? c d))))
(define spaces (many (satisfy char-whitespace?)))
(define (token p) (before p spaces))
(define (punctuation c) (token (char c)))

(define (keyword text meaning)
  (token (foldr (lambda (c p) (after (char c) p)) (return meaning) (string->list text))))

(define digit (fmap (lambda (c) (- (char->integer c) 48)) (satisfy char-numeric?)))
(define natural (fmap (lambda (ds) (foldl (lambda (n d) (+ (* 10 n) d)) 0 ds)) (some digit)))
(define sign (optional (after (char #\-) (return -1)) 1))

(define escape
  (after (char #\\)
         (choice (list (char #\") (char #\\) (after (char #\n) (return #\newline))))))

(define plain (satisfy (lambda (c) (not (or (char=? c #\") (char=? c #\\))))))
(define quoted (token (between (char #\") (many (either plain escape)) (char #\"))))

;; The grammar. A value is a number, a symbol, or a list that starts with its kind.

(define (tagged kind p) (fmap (lambda (x) (cons kind x)) p))
(define (json input) (any-value input))

(define (listed open p close)
  (between (punctuation open) (separated p (punctuation #\,)) (punctuation close)))

(define any-value
  (choice (list (token (both * sign natural))
                (tagged 'string quoted)
                (tagged 'array (listed #\[ json #\]))
                (tagged 'object (listed #\{ (both cons (before quoted (punctuation #\:)) json) #\}))
                (keyword "true" 'true)
                (keyword "false" 'false)
                (keyword "null" 'null))))

(define (parse input)
  (let ((reply ((between spaces json end) input)))
    (if reply (car reply) 'malformed)))

;; Questions about a document

(define (parts value)
  (cond ((not (pair? value)) '())
        ((eq? (car value) 'array) (cdr value))
        ((eq? (car value) 'object) (map cdr (cdr value)))
        (else '())))

(define (size value) (foldl + 1 (map size (parts value))))
(define (depth value) (+ 1 (foldl max 0 (map depth (parts value)))))
(define (field name object) (cdr (assoc (string->list name) (cdr object))))

(define (worth item)
  (if (eq? (field "stocked" item) 'true)
      (foldl + (field "price" item) (map worth (parts (field "spares" item))))
      0))

;; The input

(define (array-text texts)
  (if (null? texts)
      (string->list "[]")
      (cons #\[ (append (car texts)
                        (foldr (lambda (text rest) (cons #\, (cons #\newline (append text rest))))
                               (list #\])
                               (cdr texts))))))

(define (item-text i)
  (let ((spares (if (= (modulo i 4) 0) (range (quotient i 8) (+ (quotient i 8) 1)) '())))
    (append (string->list
             (string-append "{ \"name\": \"part \\\"" (number->string i) "\\\"\", \"maker\": null,"
                            " \"price\": " (number->string (- (modulo (* i 7919) 1000) 50))
                            ", \"stocked\": " (if (= (modulo i 3) 0) "false" "true")
                            ", \"spares\": "))
            (array-text (map (lambda (j) (item-text (+ j 1))) (if (< i 8) '() spares)))
            (string->list " }"))))

(define (main n)
  (let ((catalogue (parse (array-text (map item-text (range 1 n))))))
    (list (size catalogue) (depth catalogue) (foldl + 0 (map worth (parts catalogue))))))
