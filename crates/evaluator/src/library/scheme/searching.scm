;;; Equality, searching and sorting.

(define (equal? a b)
  (if %lazy-pairs? (%equal-lists? a b 1000) (%equal? a b)))

;; Goes along two lists of plain elements, for as long as a cycle is unlikely.
(define (%equal-lists? a b left)
  (cond ((eq? a b) #t)
        ((not (pair? a)) (if (or (%parts a) (%racket-table? a)) (%equal-lazily? a b) (%equal? a b)))
        ((not (pair? b)) #f)
        ((= left 0) (%equal-lazily? a b))
        (else (let ((x (car a)) (y (car b)))
                (and (or (eq? x y) (if (%plain-key? x) (eqv? x y) (%equal-lazily? x y)))
                     (%equal-lists? (cdr a) (cdr b) (- left 1)))))))

;; Forces no further than the first difference. A long comparison starts to note
;; which values have met, and takes those that meet again as equal, so cycles end.
(define (%equal-lazily? a b)
  (let ((compared 0) (met #f))
    (define (met-before? a b)
      (set! compared (+ compared 1))
      (and (> compared 10000)
           (begin
             (unless met (set! met (make-strong-eqv-hash-table)))
             (let ((partners (%table-ref met a '())))
               (or (and (memq b partners) #t)
                   (begin (%table-set! met a (cons b partners)) #f))))))
    (let same? ((a a) (b b))
      (cond ((eq? a b) #t)
            ((pair? a)
             (and (pair? b)
                  (or (met-before? a b)
                      (and (same? (car a) (car b)) (same? (cdr a) (cdr b))))))
            ((%parts a)
             => (lambda (parts) (or (met-before? a b) (same? parts (%parts b)))))
            ((%racket-table? a)
             (and (%racket-table? b) (or (met-before? a b) (%same-entries? a b same?))))
            (else (%equal? a b))))))

(define (%same-entries? a b same?)
  (and (%same-table-kind? a b)
       (= (hash-table-count a) (hash-table-count b))
       (%every (lambda (entry)
                 (let ((value (%look-up b (car entry))))
                   (and (not (eq? value %cut)) (same? (cdr entry) value))))
               (hash-table->alist a))))

(define (find-tail holds? items)
  (cond ((%end? items) #f)
        ((holds? (car items)) items)
        (else (find-tail holds? (cdr items)))))

(define (find holds? items)
  (let ((tail (find-tail holds? items)))
    (and tail (car tail))))

(define memf find-tail)
(define findf find)
(define (list-search-positive items holds?) (find holds? items))

(define (list-index holds? items . more)
  (let walk ((index 0) (lists (cons items more)))
    (cond ((%any-end? lists) #f)
          ((%apply-to-cars holds? lists) index)
          (else (walk (+ index 1) (%cdrs lists))))))

(define (memq x items)
  (if %lazy-pairs? (%memq-lazily x items 1000) (%memq x items)))

(define (memv x items)
  (if %lazy-pairs? (%memv-lazily x items 1000) (%memv x items)))

(define (member x items #!optional same?)
  (if (default-object? same?)
      (if %lazy-pairs? (%member-lazily x items) (%member x items))
      (%member-by same? x items)))

(define (assq key entries)
  (if %lazy-pairs? (%assq-lazily key entries 1000) (%assq key entries)))

(define (assv key entries)
  (if %lazy-pairs? (%assv-lazily key entries 1000) (%assv key entries)))

(define (assoc key entries #!optional same?)
  (if (default-object? same?)
      (if %lazy-pairs? (%assoc-lazily key entries) (%assoc key entries))
      (%assoc-by same? key entries)))

;; The first true result of `try` on a pair of the list. With lazy pairs, the usual way to add
;; to a table, `(set-cdr! t (cons entry (cdr t)))`, makes a cycle, so this one looks out for them.
(define (%search try items)
  (let walk ((rest items) (mark #f) (left 1) (lap 1))
    (cond ((%end? rest) #f)
          ((eq? rest mark) (%fail 'wrong-type "a list that ends" rest))
          ((try rest))
          ((= left 0) (walk (cdr rest) rest lap (* lap 2)))
          (else (walk (cdr rest) mark (- left 1) lap)))))

(define (%member-by same? x items)
  (%search (lambda (rest) (and (same? x (car rest)) rest)) items))

(define (%assoc-by same? key entries)
  (%search (lambda (rest) (let ((entry (car rest))) (and (same? key (car entry)) entry)))
           entries))

;; These four are common enough to spare the calls, for as long as a cycle is unlikely.
;; After each element, they leave what needs no forcing to a loop in Rust.
(define (%memq-lazily x items left)
  (cond ((%end? items) #f)
        ((= left 0) (%member-by eq? x items))
        ((eq? x (car items)) items)
        (else (let* ((rest (cdr items)) (left (- left 1)) (past (%pass-items rest left x)))
                (if past (%memq-lazily x (car past) (cdr past)) (%memq-lazily x rest left))))))

(define (%memv-lazily x items left)
  (cond ((%end? items) #f)
        ((= left 0) (%member-by eqv? x items))
        ((eqv? x (car items)) items)
        (else (let* ((rest (cdr items)) (left (- left 1)) (past (%pass-items rest left x)))
                (if past (%memv-lazily x (car past) (cdr past)) (%memv-lazily x rest left))))))

(define (%assq-lazily key entries left)
  (cond ((%end? entries) #f)
        ((= left 0) (%assoc-by eq? key entries))
        (else (let ((entry (car entries)))
                (if (eq? key (car entry))
                    entry
                    (let* ((rest (cdr entries)) (left (- left 1)) (past (%pass-entries rest left key)))
                      (if past (%assq-lazily key (car past) (cdr past)) (%assq-lazily key rest left))))))))

(define (%assv-lazily key entries left)
  (cond ((%end? entries) #f)
        ((= left 0) (%assoc-by eqv? key entries))
        (else (let ((entry (car entries)))
                (if (eqv? key (car entry))
                    entry
                    (let* ((rest (cdr entries)) (left (- left 1)) (past (%pass-entries rest left key)))
                      (if past (%assv-lazily key (car past) (cdr past)) (%assv-lazily key rest left))))))))

(define (%plain-key? x) (or (symbol? x) (number? x) (char? x)))

(define (%member-lazily x items)
  (if (%plain-key? x) (%memv-lazily x items 1000) (%member-by equal? x items)))

(define (%assoc-lazily key entries)
  (if (%plain-key? key) (%assv-lazily key entries 1000) (%assoc-by equal? key entries)))

(define (assq-ref entries key) (cond ((assq key entries) => cdr) (else #f)))
(define (assoc-ref entries key) (cond ((assoc key entries) => cdr) (else #f)))

(define (delete x items #!optional same?)
  (let ((same? (%or-else same? (lambda (a b) (equal? a b)))))
    (%reject (lambda ((item lazy)) (same? x item)) items)))

(define delete! delete)
(define (delq x items) (%reject (lambda (item) (eq? x item)) items))
(define delq! delq)
(define (del-assq key entries) (%reject (lambda (entry) (eq? key (car entry))) entries))
(define (del-assv key entries) (%reject (lambda (entry) (eqv? key (car entry))) entries))
(define (del-assoc key entries) (%reject (lambda (entry) (equal? key (car entry))) entries))

(define (delete-duplicates items #!optional same?)
  (let walk ((items items) (seen '()))
    (if (%end? items)
        '()
        (let ((item (car items)))
          (if (member item seen same?)
              (walk (cdr items) seen)
              (cons item (%field (walk (cdr items) (cons item seen)))))))))

(define remove-duplicates delete-duplicates)

;; Takes its two operands in either order, as Schemes differ in that.
(define (sort items less?)
  (cond ((and (procedure? items) (not (procedure? less?))) (sort less? items))
        ((vector? items) (list->vector (%sort (vector->list items) less?)))
        (else (%sort items less?))))

(define merge-sort sort)
(define list-sort sort)

(define (sort! items less?)
  (%effect 'writes)
  (let ((sorted (sort items less?)))
    (cond ((vector? items) (vector-copy! items 0 sorted) items)
          (else sorted))))

;; A stable merge sort.
(define (%sort items less?)
  (let* ((elements (%elements items))
         (sorted (%sort-primitive less? elements)))
    (if (eq? sorted %cut) (%sort-spine elements less?) sorted)))

;; The spine holds no thunk.
(define (%sort-spine elements less?)
  (let halve ((elements elements) (count (%length elements)))
    (cond ((= count 0) '())
          ((= count 1) (cons (car elements) '()))
          (else (let ((half (quotient count 2)))
                  (%merge (halve elements half)
                          (halve (or (%skip elements half) (list-tail elements half)) (- count half))
                          '()
                          less?))))))

(define (%merge left right merged less?)
  (cond ((null? left) (%reverse-own merged right))
        ((null? right) (%reverse-own merged left))
        ((less? (car right) (car left)) (%merge left (cdr right) (cons (car right) merged) less?))
        (else (%merge (cdr left) right (cons (car left) merged) less?))))
