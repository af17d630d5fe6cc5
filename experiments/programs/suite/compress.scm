;; A compressor: LZW, and then a Huffman code for its output, with both decoders. (main n) makes
;; up a text of n sentences, and gives its length, the numbers of codes and of bits, and whether
;; decoding gives the text back.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))
(define (flat-map f l) (foldr (lambda (x rest) (append (f x) rest)) '() l))

(define (merge-by key a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((<= (key (car a)) (key (car b))) (cons (car a) (merge-by key (cdr a) b)))
        (else (cons (car b) (merge-by key a (cdr b))))))

(define (sort-by key l)
  (define (pass runs)
    (if (or (null? runs) (null? (cdr runs)))
        runs
        (cons (merge-by key (car runs) (cadr runs)) (pass (cddr runs)))))
  (let loop ((runs (map list l)))
    (cond ((null? runs) '())
          ((null? (cdr runs)) (car runs))
          (else (loop (pass runs))))))

;; Red-black trees from numbers to anything, balanced as Okasaki does.

(define (tree colour left entry right) (list colour left entry right))
(define (colour t) (car t))
(define (left t) (cadr t))
(define (entry t) (caddr t))
(define (right t) (cadddr t))
(define (red? t) (and (pair? t) (eq? (colour t) 'red)))

(define (lookup t key default)
  (cond ((null? t) default)
        ((< key (car (entry t))) (lookup (left t) key default))
        ((> key (car (entry t))) (lookup (right t) key default))
        (else (cdr (entry t)))))

(define (balance shade l e r)
  (define (rotated a x b y c z d) (tree 'red (tree 'black a x b) y (tree 'black c z d)))
  (cond ((eq? shade 'red) (tree shade l e r))
        ((and (red? l) (red? (left l)))
         (rotated (left (left l)) (entry (left l)) (right (left l)) (entry l) (right l) e r))
        ((and (red? l) (red? (right l)))
         (rotated (left l) (entry l) (left (right l)) (entry (right l)) (right (right l)) e r))
        ((and (red? r) (red? (left r)))
         (rotated l e (left (left r)) (entry (left r)) (right (left r)) (entry r) (right r)))
        ((and (red? r) (red? (right r)))
         (rotated l e (left r) (entry r) (left (right r)) (entry (right r)) (right (right r))))
        (else (tree shade l e r))))

(define (insert t key value)
  (define (into t)
    (cond ((null? t) (tree 'red '() (cons key value) '()))
          ((< key (car (entry t))) (balance (colour t) (into (left t)) (entry t) (right t)))
          ((> key (car (entry t))) (balance (colour t) (left t) (entry t) (into (right t))))
          (else (tree (colour t) (left t) (cons key value) (right t)))))
  (cons 'black (cdr (into t))))

(define (entries t rest)
  (if (null? t) rest (entries (left t) (cons (entry t) (entries (right t) rest)))))

;; LZW. The codes below 256 are bytes, and each later one is an earlier code and one more byte.

(define (lzw-encode bytes)
  (let loop ((code (car bytes)) (bytes (cdr bytes)) (table '()) (next 256))
    (if (null? bytes)
        (list code)
        (let* ((key (+ (* 256 code) (car bytes)))
               (longer (lookup table key #f)))
          (if longer
              (loop longer (cdr bytes) table next)
              (cons code (loop (car bytes) (cdr bytes) (insert table key next) (+ next 1))))))))

(define (lzw-decode codes)
  (let loop ((previous (list (car codes))) (codes (cdr codes)) (table '()) (next 256))
    (if (null? codes)
        previous
        (let* ((extended (lambda (phrase) (append previous (list (car phrase)))))
               (phrase (if (< (car codes) 256)
                           (list (car codes))
                           (lookup table (car codes) (extended previous)))))
          (append previous
                  (loop phrase (cdr codes) (insert table next (extended phrase)) (+ next 1)))))))

;; Huffman's code. A code tree is a symbol, or a pair of code trees.

(define (frequencies symbols)
  (entries (foldl (lambda (t s) (insert t s (+ 1 (lookup t s 0)))) '() symbols) '()))

(define (code-tree symbols)
  (let loop ((forest (sort-by cdr (frequencies symbols))))
    (if (null? (cdr forest))
        (caar forest)
        (let ((a (car forest)) (b (cadr forest)))
          (loop (merge-by cdr
                          (list (cons (cons (car a) (car b)) (+ (cdr a) (cdr b))))
                          (cddr forest)))))))

(define (code-table t path table)
  (if (pair? t)
      (code-table (car t) (cons 0 path) (code-table (cdr t) (cons 1 path) table))
      (insert table t (reverse path))))

(define (huffman-encode t symbols)
  (let ((table (code-table t '() '())))
    (flat-map (lambda (s) (lookup table s '())) symbols)))

(define (huffman-decode root bits)
  (let loop ((t root) (bits bits))
    (cond ((not (pair? t)) (cons t (loop root bits)))
          ((null? bits) '())
          (else (loop (if (= (car bits) 0) (car t) (cdr t)) (cdr bits))))))

;; The input

(define phrases
  '(("the " "a " "every " "no ")
    ("lazy " "eager " "patient " "forgetful " "")
    ("evaluator " "student " "compiler " "collector " "procedure ")
    ("forces " "delays " "shares " "ignores " "copies " "remembers ")
    ("its operands" "the rest of the list" "an endless stream" "what nobody needs")
    (". " " again. " " at last. ")))

(define (text sentences slots seed)
  (cond ((= sentences 0) '())
        ((null? slots) (text (- sentences 1) phrases seed))
        (else
         (let ((phrase (list-ref (car slots) (modulo (quotient seed 16) (length (car slots))))))
           (append (map char->integer (string->list phrase))
                   (text sentences (cdr slots) (modulo (* seed 48271) 2147483647)))))))

(define (main n)
  (let* ((bytes (text n phrases 1952))
         (codes (lzw-encode bytes))
         (t (code-tree codes))
         (bits (huffman-encode t codes)))
    (list (length bytes) (length codes) (length bits)
          (equal? bytes (lzw-decode (huffman-decode t bits))))))
