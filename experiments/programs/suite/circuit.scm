;; A gate-level simulator. It builds the netlist of an 8-bit machine that multiplies a counter by
;; a shift register and adds up the products. (main n) runs it for n clock cycles, and gives the
;; number of gates, the three registers, and how often a gate's output changed.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))
(define (but-last l) (if (null? (cdr l)) '() (cons (car l) (but-last (cdr l)))))

;; Braun trees: arrays that grow at the end, indexed from 1.

(define (fetch tree i)
  (cond ((= i 1) (car tree))
        ((even? i) (fetch (cadr tree) (quotient i 2)))
        (else (fetch (cddr tree) (quotient i 2)))))

(define (branch x left right) (cons x (cons left right)))

(define (store tree i x)
  (cond ((null? tree) (branch x '() '()))
        ((= i 1) (cons x (cdr tree)))
        ((even? i) (branch (car tree) (store (cadr tree) (quotient i 2) x) (cddr tree)))
        (else (branch (car tree) (cadr tree) (store (cddr tree) (quotient i 2) x)))))

;; Building. A wire is a number. A builder takes the netlist so far, which is the last wire and
;; the gates in reverse, and gives its result with the new netlist.

(define (return x) (lambda (net) (cons x net)))
(define (bind builder f) (lambda (net) (let ((r (builder net))) ((f (car r)) (cdr r)))))

(define (each f l)
  (if (null? l)
      (return '())
      (bind (f (car l)) (lambda (x) (bind (each f (cdr l)) (lambda (xs) (return (cons x xs))))))))

(define (gate kind a b)
  (lambda (net)
    (let ((out (+ (car net) 1)))
      (cons out (cons out (cons (list out kind a b) (cdr net)))))))

(define low 1)
(define high 2)

(define (half-adder a b)
  (bind (gate 'xor a b) (lambda (sum) (bind (gate 'and a b) (lambda (c) (return (cons sum c)))))))

(define (full-adder a b carry)
  (bind (half-adder a b)
        (lambda (p)
          (bind (half-adder (car p) carry)
                (lambda (q)
                  (bind (gate 'or (cdr p) (cdr q)) (lambda (c) (return (cons (car q) c)))))))))

;; A word is a list of wires, with the lowest bit first. The last carry is dropped.
(define (adder as bs carry)
  (if (null? as)
      (return '())
      (bind (full-adder (car as) (car bs) carry)
            (lambda (r)
              (bind (adder (cdr as) (cdr bs) (cdr r))
                    (lambda (sums) (return (cons (car r) sums))))))))

(define (zeros word) (map (lambda (wire) low) word))

(define (multiplier as bs)
  (if (null? as)
      (return '())
      (bind (each (lambda (a) (gate 'and a (car bs))) as)
            (lambda (row)
              (bind (multiplier (but-last as) (cdr bs))
                    (lambda (rest) (adder row (cons low rest) low)))))))

;; It feeds back the inverted parity of bits 7, 5, 4 and 3, and so goes through 255 states.
(define (shifter word)
  (bind (foldl (lambda (parity tap) (bind parity (lambda (p) (gate 'xor p (list-ref word tap)))))
               (return high)
               '(7 5 4 3))
        (lambda (bit) (return (cons bit (but-last word))))))

(define counter (range 3 10))
(define noise (range 11 18))
(define total (range 19 26))
(define registers (append counter noise total))

;; Gives the wires that the registers take their next values from.
(define machine
  (bind (adder counter (zeros counter) high)
        (lambda (counted)
          (bind (shifter noise)
                (lambda (shifted)
                  (bind (bind (multiplier counter noise) (lambda (p) (adder total p low)))
                        (lambda (added) (return (append counted shifted added)))))))))

;; Simulating. Gates come after those that feed them, so one pass settles the circuit.

(define (output kind a b)
  (case kind
    ((and) (and a b))
    ((or) (or a b))
    (else (not (eq? a b)))))

;; A state is the level of every wire, and the number of changes so far.
(define (settle state g)
  (let* ((levels (car state))
         (level (output (cadr g) (fetch levels (caddr g)) (fetch levels (cadddr g)))))
    (if (eq? level (fetch levels (car g)))
        state
        (cons (store levels (car g) level) (+ (cdr state) 1)))))

(define (clock state inputs)
  (let ((before (car state)))
    (cons (foldl (lambda (levels link) (store levels (car link) (fetch before (cdr link))))
                 before
                 (map cons registers inputs))
          (cdr state))))

(define (word-value levels word)
  (if (null? word)
      0
      (+ (if (fetch levels (car word)) 1 0) (* 2 (word-value levels (cdr word))))))

(define (main n)
  (let* ((built (machine (list (+ high (length registers)))))
         (gates (reverse (cddr built)))
         (reset (foldl (lambda (levels w) (store levels w (= w high))) '() (range 1 (cadr built))))
         (final (foldl (lambda (state cycle) (clock (foldl settle state gates) (car built)))
                       (cons reset 0)
                       (range 1 n))))
    (list (length gates)
          (map (lambda (word) (word-value (car final) word)) (list counter noise total))
          (cdr final))))
