;; An interpreter for a small imperative language with procedures and exceptions, in
;; continuation-passing style. (main n) runs a program that studies the numbers up to n, and gives
;; what it prints: the count of primes, the longest Collatz path, the even perfect numbers, and the
;; count of even abundant ones.

(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))

;; A store holds the variables of one call.

(define (lookup name store) (cdr (assq name store)))

(define (assign name value store)
  (cond ((null? store) (list (cons name value)))
        ((eq? (caar store) name) (cons (cons name value) (cdr store)))
        (else (cons (car store) (assign name value (cdr store))))))

(define (truth test) (lambda (a b) (if (test a b) 1 0)))

(define operators
  (list (cons '+ +) (cons '- -) (cons '* *) (cons '/ quotient) (cons '% remainder)
        (cons '= (truth =)) (cons '< (truth <)) (cons '<= (truth <=))))

;; A context is what a statement needs besides its store: the procedures, and where `return`
;; and `throw` go. An answer is the list of what is printed from then on.

(define (context procedures on-return on-throw) (list procedures on-return on-throw))
(define (procedures c) (car c))
(define (on-return c) (cadr c))
(define (on-throw c) (caddr c))

(define (evaluate e store c k)
  (cond ((number? e) (k e))
        ((symbol? e) (k (lookup e store)))
        ((eq? (car e) 'and)
         (evaluate (cadr e) store c
                   (lambda (a) (if (= a 0) (k 0) (evaluate (caddr e) store c k)))))
        (else (evaluate-all (cdr e) store c (lambda (args) (invoke (car e) args store c k))))))

(define (evaluate-all es store c k)
  (if (null? es)
      (k '())
      (evaluate (car es) store c
                (lambda (v) (evaluate-all (cdr es) store c (lambda (vs) (k (cons v vs))))))))

(define (invoke name args store c k)
  (let ((operator (assq name operators)))
    (cond ((not operator)
           (let ((procedure (lookup name (procedures c))))
             (execute-all (cdr procedure)
                          (map cons (car procedure) args)
                          (context (procedures c) k (lambda (v inner) ((on-throw c) v store)))
                          (lambda (inner) (k 0)))))
          ((and (memq name '(/ %)) (= (cadr args) 0)) ((on-throw c) -1 store))
          (else (k ((cdr operator) (car args) (cadr args)))))))

(define (execute s store c k)
  (case (car s)
    ((set) (evaluate (caddr s) store c (lambda (v) (k (assign (cadr s) v store)))))
    ((if) (evaluate (cadr s) store c
                    (lambda (v)
                      (if (= v 0)
                          (execute-all (cdddr s) store c k)
                          (execute (caddr s) store c k)))))
    ((while) (evaluate (cadr s) store c
                       (lambda (v)
                         (if (= v 0)
                             (k store)
                             (execute-all (cddr s) store c (lambda (new) (execute s new c k)))))))
    ((do) (execute-all (cdr s) store c k))
    ((print) (evaluate (cadr s) store c (lambda (v) (cons v (k store)))))
    ((return) (evaluate (cadr s) store c (on-return c)))
    ((throw) (evaluate (cadr s) store c (lambda (v) ((on-throw c) v store))))
    ((try) (let ((handler (lambda (v new) (execute-all (cdddr s) (assign (caddr s) v new) c k))))
             (execute (cadr s) store (context (procedures c) (on-return c) handler) k)))
    (else (evaluate s store c (lambda (v) (k store))))))

(define (execute-all statements store c k)
  (if (null? statements)
      (k store)
      (execute (car statements) store c (lambda (new) (execute-all (cdr statements) new c k)))))

;; `for` is rewritten to `while` before the run.
(define (desugar s)
  (cond ((not (pair? s)) s)
        ((eq? (car s) 'for)
         (let ((i (cadr s)))
           (list 'do
                 (list 'set i (caddr s))
                 (cons 'while
                       (cons (list '<= i (cadddr s))
                             (foldr (lambda (inner rest) (cons (desugar inner) rest))
                                    (list (list 'set i (list '+ i 1)))
                                    (cddddr s)))))))
        (else (map desugar s))))

(define (run program args)
  (let ((finish (lambda (v) '())))
    (invoke 'main args '()
            (context (desugar program) finish (lambda (v store) (list 'uncaught v)))
            finish)))

(define study
  '((prime (k)
      (set d 2)
      (while (<= (* d d) k)
        (if (= (% k d) 0) (return 0))
        (set d (+ d 1)))
      (return (< 1 k)))
    (collatz (k)
      (if (= k 1) (return 0))
      (if (% k 2)
          (return (+ 1 (collatz (+ (* 3 k) 1))))
          (return (+ 1 (collatz (/ k 2))))))
    (divisor-sum (k)
      (set sum 1)
      (for d 2 (/ k 2)
        (if (= (% k d) 0) (set sum (+ sum d)))
        (if (< k sum) (throw k)))
      (return sum))
    (main (n)
      (set primes 0)
      (set longest 0)
      (set abundant 0)
      (for i 1 n
        (set primes (+ primes (prime i)))
        (set steps (collatz i))
        (if (< longest steps) (set longest steps)))
      (print primes)
      (print longest)
      (for i 2 n
        (try (if (and (= (% i 2) 0) (= (divisor-sum i) i)) (print i))
             thrown
             (set abundant (+ abundant 1))))
      (print abundant))))

(define (main n) (run study (list n)))
