;; Hindley-Milner type inference. (main n) makes up n expressions over a small library, and gives
;; how many have a type, the total size of those types, and the type of the library's `map`.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (keep ok? l)
  (cond ((null? l) '())
        ((ok? (car l)) (cons (car l) (keep ok? (cdr l))))
        (else (keep ok? (cdr l)))))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))
(define (union a b) (append a (keep (lambda (x) (not (memv x a))) b)))

;; A type is a number, which is a variable, or a constructor with its arguments.

(define (arrow from to) (list '-> from to))
(define (type-size t) (if (number? t) 1 (foldl + 1 (map type-size (cdr t)))))
(define (variables t) (if (number? t) (list t) (foldl union '() (map variables (cdr t)))))

(define (rename table t)
  (if (number? t)
      (let ((entry (assv t table))) (if entry (cdr entry) t))
      (cons (car t) (map (lambda (u) (rename table u)) (cdr t)))))

(define (numbered vs from) (map cons vs (range from (+ from (length vs) -1))))
(define (tidy t) (rename (numbered (variables t) 0) t))

;; A substitution is an association list, whose types may mention variables that it binds.

(define (walk t s)
  (let ((entry (and (number? t) (assv t s))))
    (if entry (walk (cdr entry) s) t)))

(define (resolve t s)
  (let ((t (walk t s)))
    (if (number? t) t (cons (car t) (map (lambda (u) (resolve u s)) (cdr t))))))

(define (unify a b s)
  (let ((a (walk a s)) (b (walk b s)))
    (cond ((and (number? a) (number? b) (= a b)) s)
          ((number? a) (and (not (memv a (variables (resolve b s)))) (cons (cons a b) s)))
          ((number? b) (unify b a s))
          (else (and (eq? (car a) (car b)) (unify-all (cdr a) (cdr b) s))))))

(define (unify-all as bs s)
  (if (or (not s) (null? as))
      s
      (unify-all (cdr as) (cdr bs) (unify (car as) (car bs) s))))

;; An action takes the substitution and the next unused variable. It gives a result and both
;; of those, or #f for a type error.

(define (return x) (lambda (s next) (list x s next)))

(define (bind action f)
  (lambda (s next)
    (let ((r (action s next)))
      (and r ((f (car r)) (cadr r) (caddr r))))))

(define (fresh s next) (list next s (+ next 1)))
(define (equate a b result)
  (lambda (s next)
    (let ((s (unify a b s))) (and s (list result s next)))))

;; A scheme is a list of quantified variables and a type.

(define (extend name scheme env) (cons (cons name scheme) env))
(define (monomorphic t) (cons '() t))

(define (instantiate scheme)
  (lambda (s next)
    (list (rename (numbered (car scheme) next) (cdr scheme)) s (+ next (length (car scheme))))))

(define (free-in scheme s)
  (foldl union '()
         (map (lambda (v) (variables (resolve v s)))
              (keep (lambda (v) (not (memv v (car scheme)))) (variables (cdr scheme))))))

(define (generalize t env)
  (lambda (s next)
    (let ((t (resolve t s))
          (fixed (foldl union '() (map (lambda (entry) (free-in (cdr entry) s)) env))))
      (list (cons (keep (lambda (v) (not (memv v fixed))) (variables t)) t) s next))))

(define (infer e env)
  (cond ((number? e) (return '(int)))
        ((symbol? e) (instantiate (cdr (assq e env))))
        ((eq? (car e) 'fn)
         (bind fresh
               (lambda (a)
                 (bind (infer (caddr e) (extend (cadr e) (monomorphic a) env))
                       (lambda (b) (return (arrow a b)))))))
        ((eq? (car e) 'let)
         (bind (bind (infer (caddr e) env) (lambda (t) (generalize t env)))
               (lambda (scheme) (infer (cadddr e) (extend (cadr e) scheme env)))))
        (else (foldl (lambda (operator operand) (infer-call operator (infer operand env)))
                     (infer (car e) env)
                     (cdr e)))))

(define (infer-call operator operand)
  (bind operator
        (lambda (f)
          (bind operand (lambda (a) (bind fresh (lambda (b) (equate f (arrow a b) b))))))))

(define (type-of e env)
  (let ((r ((infer e env) '() 0)))
    (and r (tidy (resolve (car r) (cadr r))))))

;; The library

(define (declare env name t) (extend name (cons (variables t) t) env))

(define primitives
  '((if (-> (bool) (-> 0 (-> 0 0))))
    (fix (-> (-> 0 0) 0))
    (add (-> (int) (-> (int) (int))))
    (nil (list 0))
    (cons (-> 0 (-> (list 0) (list 0))))
    (null (-> (list 0) (bool)))
    (head (-> (list 0) 0))
    (tail (-> (list 0) (list 0)))
    (pair (-> 0 (-> 1 (* 0 1))))))

(define definitions
  '((id (fn x x))
    (const (fn x (fn y x)))
    (compose (fn f (fn g (fn x (f (g x))))))
    (flip (fn f (fn x (fn y (f y x)))))
    (foldr (fn f (fn z (fix (fn go (fn l (if (null l) z (f (head l) (go (tail l))))))))))
    (map (fn f (foldr (compose cons f) nil)))
    (append (flip (foldr cons)))
    (length (foldr (const (add 1)) 0))))

(define base
  (foldl (lambda (env d) (declare env (car d) (type-of (cadr d) env)))
         (foldl (lambda (env p) (declare env (car p) (cadr p))) '() primitives)
         definitions))

;; The input

(define (next-seed seed) (modulo (* seed 48271) 2147483647))

(define (expression seed depth names)
  (let ((kind (modulo seed 7))
        (name (list-ref '(a b c d e) depth))
        (part (lambda (k names) (expression (next-seed (+ seed k)) (- depth 1) names))))
    (cond ((= depth 0) (list-ref names (modulo (quotient seed 7) (length names))))
          ((< kind 2) (list 'fn name (part 1 (cons name names))))
          ((< kind 3) (list 'let name (part 1 names) (part 2 (cons name names))))
          ((< kind 5) (list 'pair (part 1 names) (part 2 names)))
          (else (list (part 1 names) (part 2 names))))))

(define (main n)
  (let* ((names (map car base))
         (attempt (lambda (i) (type-of (expression (next-seed (* i 7919)) 4 names) base)))
         (types (keep (lambda (t) t) (map attempt (range 1 n)))))
    (list (length types) (foldl + 0 (map type-size types)) (type-of 'map base))))
