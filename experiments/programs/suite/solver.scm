;; A solver for constraints over finite domains, with forward checking and the smallest domain
;; first. (main n) solves the zebra puzzle, counts the Langford pairings of 1 to n, and finds the
;; fewest periods for a timetable of 3n exams.

(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))
(define (foldr f z l) (if (null? l) z (f (car l) (foldr f z (cdr l)))))
(define (keep ok? l) (foldr (lambda (x rest) (if (ok? x) (cons x rest) rest)) '() l))
(define (flat-map f l) (foldr (lambda (x rest) (append (f x) rest)) '() l))
(define (range from to) (if (> from to) '() (cons from (range (+ from 1) to))))

(define (pairs l)
  (if (null? l) '() (append (map (lambda (y) (cons (car l) y)) (cdr l)) (pairs (cdr l)))))

;; A domain is a variable with the values that it may still take. A constraint is two variables
;; and a test of their values.

(define (constraint x y ok?) (list x y ok?))
(define (differ a b) (not (= a b)))
(define (all-different xs) (map (lambda (p) (constraint (car p) (cdr p) differ)) (pairs xs)))

;; For each variable, its neighbours, each with a test that takes this variable's value first.
(define (arcs variables constraints)
  (define (from x)
    (lambda (c)
      (cond ((eqv? (car c) x) (list (cons (cadr c) (caddr c))))
            ((eqv? (cadr c) x) (list (cons (car c) (lambda (a b) ((caddr c) b a)))))
            (else '()))))
  (map (lambda (x) (cons x (flat-map (from x) constraints))) variables))

(define (narrow domain value neighbours)
  (foldl (lambda (domain arc)
           (if (eqv? (car arc) (car domain))
               (cons (car domain) (keep (lambda (v) ((cdr arc) value v)) (cdr domain)))
               domain))
         domain
         neighbours))

;; The domains that are left once a variable has this value, or #f if one is empty.
(define (forward-check domains value neighbours)
  (if (null? domains)
      '()
      (let ((domain (narrow (car domains) value neighbours)))
        (and (pair? (cdr domain))
             (let ((others (forward-check (cdr domains) value neighbours)))
               (and others (cons domain others)))))))

(define (smallest domains)
  (foldl (lambda (a b) (if (< (length b) (length a)) b a)) (car domains) (cdr domains)))

;; Calls `found` with each solution and a procedure that looks for more, and `none` at the end.
(define (search domains constraints found none)
  (let ((graph (arcs (map car domains) constraints)))
    (let extend ((domains domains) (chosen '()) (backtrack none))
      (if (null? domains)
          (found chosen backtrack)
          (let* ((domain (smallest domains))
                 (x (car domain))
                 (others (keep (lambda (d) (not (eqv? (car d) x))) domains))
                 (neighbours (cdr (assv x graph))))
            (let try ((candidates (cdr domain)))
              (if (null? candidates)
                  (backtrack)
                  (let ((left (forward-check others (car candidates) neighbours))
                        (next (lambda () (try (cdr candidates)))))
                    (if left
                        (extend left (cons (cons x (car candidates)) chosen) next)
                        (next))))))))))

(define (first-solution domains constraints)
  (search domains constraints (lambda (solution more) solution) (lambda () #f)))

(define (count-solutions domains constraints)
  (search domains constraints (lambda (solution more) (+ 1 (more))) (lambda () 0)))

;; The zebra puzzle. Each variable is the number of a house.

(define people '(english spanish ukrainian norwegian japanese))

(define categories
  (cons people
        '((red green ivory yellow blue)
          (dog snails fox horse zebra)
          (coffee tea milk juice water)
          (old-gold kools chesterfield lucky-strike parliament))))

(define (clues ok? l) (map (lambda (p) (constraint (car p) (cadr p) ok?)) l))

(define (zebra-owner)
  (let* ((houses (lambda (x) (cons x (case x ((milk) '(3)) ((norwegian) '(1)) (else (range 1 5))))))
         (solution
          (first-solution
           (flat-map (lambda (category) (map houses category)) categories)
           (append (flat-map all-different categories)
                   (clues = '((english red) (spanish dog) (coffee green) (ukrainian tea)
                              (old-gold snails) (kools yellow) (lucky-strike juice)
                              (japanese parliament)))
                   (clues (lambda (a b) (= a (+ b 1))) '((green ivory)))
                   (clues (lambda (a b) (= (abs (- a b)) 1))
                          '((chesterfield fox) (kools horse) (norwegian blue))))))
         (house (lambda (x) (cdr (assv x solution)))))
    (car (keep (lambda (person) (= (house person) (house 'zebra))) people))))

;; Langford's problem: two of each number k, with k places between them. Variable k is the place
;; of the first. A pairing and its mirror image count as one.

(define (langford n)
  (define (apart j k)
    (lambda (a b)
      (let ((a2 (+ a j 1)) (b2 (+ b k 1)))
        (not (or (= a b) (= a b2) (= a2 b) (= a2 b2))))))
  (quotient
   (count-solutions
    (map (lambda (k) (cons k (range 1 (- (* 2 n) k 1)))) (range 1 n))
    (map (lambda (p) (constraint (car p) (cdr p) (apart (car p) (cdr p)))) (pairs (range 1 n))))
   2))

;; A timetable: two exams that share a student need different periods.

(define (clash? p) (< (modulo (* (+ (* 37 (car p)) (cdr p)) (+ (cdr p) 11) 7919) 101) 30))

(define (fewest-periods exams)
  (let ((clashes (map (lambda (p) (constraint (car p) (cdr p) differ))
                      (keep clash? (pairs exams)))))
    (let try ((periods 1))
      (if (first-solution (map (lambda (e) (cons e (range 1 (min e periods)))) exams) clashes)
          periods
          (try (+ periods 1))))))

(define (main n) (list (zebra-owner) (langford n) (fewest-periods (range 1 (* 3 n)))))
