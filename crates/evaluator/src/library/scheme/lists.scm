;;; Pairs and lists. With lazy pairs each procedure forces only the fields that it looks at.

(define true #t)
(define false #f)
(define nil '())

(define (caar p) (car (car p)))
(define (cadr p) (car (cdr p)))
(define (cdar p) (cdr (car p)))
(define (cddr p) (cdr (cdr p)))
(define (caaar p) (car (car (car p))))
(define (caadr p) (car (car (cdr p))))
(define (cadar p) (car (cdr (car p))))
(define (caddr p) (car (cdr (cdr p))))
(define (cdaar p) (cdr (car (car p))))
(define (cdadr p) (cdr (car (cdr p))))
(define (cddar p) (cdr (cdr (car p))))
(define (cdddr p) (cdr (cdr (cdr p))))
(define (caaaar p) (car (car (car (car p)))))
(define (caaadr p) (car (car (car (cdr p)))))
(define (caadar p) (car (car (cdr (car p)))))
(define (caaddr p) (car (car (cdr (cdr p)))))
(define (cadaar p) (car (cdr (car (car p)))))
(define (cadadr p) (car (cdr (car (cdr p)))))
(define (caddar p) (car (cdr (cdr (car p)))))
(define (cadddr p) (car (cdr (cdr (cdr p)))))
(define (cdaaar p) (cdr (car (car (car p)))))
(define (cdaadr p) (cdr (car (car (cdr p)))))
(define (cdadar p) (cdr (car (cdr (car p)))))
(define (cdaddr p) (cdr (car (cdr (cdr p)))))
(define (cddaar p) (cdr (cdr (car (car p)))))
(define (cddadr p) (cdr (cdr (car (cdr p)))))
(define (cdddar p) (cdr (cdr (cdr (car p)))))
(define (cddddr p) (cdr (cdr (cdr (cdr p)))))

;; `mark` is a pair that was passed earlier, and meeting it again shows a cycle.
(define (%measure items on-end)
  (let walk ((rest items) (count 0) (mark #f) (next-mark 1))
    (cond ((or (not (pair? rest)) (eq? rest mark)) (on-end count rest))
          ((= count next-mark) (walk (cdr rest) (+ count 1) rest (* next-mark 2)))
          (else (walk (cdr rest) (+ count 1) mark next-mark)))))

(define (length items) (if %lazy-pairs? (%length-lazily items items 10000) (%length items)))

;; It looks out for a cycle only in a long list.
(define (%length-lazily items rest left)
  (cond ((null? rest) (- 10000 left))
        ((and (pair? rest) (> left 0))
         (let* ((rest (cdr rest)) (left (- left 1)) (past (%pass-pairs rest left)))
           (if past (%length-lazily items (car past) (cdr past)) (%length-lazily items rest left))))
        (else (%measure rest
                        (lambda (count end)
                          (cond ((null? end) (+ (- 10000 left) count))
                                ((pair? end) (%fail 'wrong-type "a list that ends" items))
                                (else (%fail 'wrong-type "a list" items))))))))

(define (list? x)
  (if %lazy-pairs? (%measure x (lambda (count end) (null? end))) (%list? x)))

;; Tells the end of a list from a pair, and fails on anything else.
(define (%end? items)
  (if (pair? items) #f (if (null? items) #t (%fail 'wrong-type "a list" items))))

(define append (if %lazy-constructors? %delaying-append %append))

(define (%delaying-append #!optional (items lazy-memo) . more)
  (if (default-object? items) '() (%append-lazily items more)))

(define (%append #!optional items next . more)
  (cond ((default-object? next) (if (default-object? items) '() items))
        (%lazy-pairs? (%append-lazily items (cons next more)))
        ((null? more) (%append-two items next))
        (else (%append-all (cons items (cons next more))))))

(define (%append-lazily items more)
  (cond ((null? more) items)
        ((%end? items) (%append-lazily (car more) (cdr more)))
        (else (cons (car items) (%field (%append-lazily (cdr items) more))))))

(define (append! . lists)
  (%effect 'writes)
  (let join ((lists lists))
    (cond ((null? lists) '())
          ((null? (cdr lists)) (car lists))
          (else (let ((items (car lists)) (rest (join (cdr lists))))
                  (if (%end? items)
                      rest
                      (begin (set-cdr! (last-pair items) rest) items)))))))

(define (concatenate lists) (append-map (lambda (items) items) lists))

(define (append-reverse items tail)
  (if %lazy-pairs?
      (if (%end? items) tail (append-reverse (cdr items) (cons (car items) tail)))
      (%append-reverse items tail)))

(define (reverse items) (append-reverse items '()))
(define reverse! reverse)
(define append-reverse! append-reverse)

(define (%count n)
  (cond ((not (exact-integer? n)) (%fail 'wrong-type "an exact integer" n))
        ((< n 0) (%fail 'out-of-range "an integer of 0 or more" n))
        (else n)))

(define (%too-short items count)
  (%fail 'wrong-type
         (string "a list of at least " count (if (= count 1) " element" " elements"))
         items))

;; The pair that holds an element.
(define (%pair-at items index)
  (if %lazy-pairs?
      (%walk-to items index)
      (or (%skip items index) (%walk-to items index))))

(define (%walk-to items index)
  (let walk ((rest items) (left (%count index)))
    (cond ((not (pair? rest)) (%too-short items (+ index 1)))
          ((= left 0) rest)
          (else (walk (cdr rest) (- left 1))))))

(define (list-ref items index) (car (%pair-at items index)))
(define (list-set! items index value)
  (%effect 'writes)
  (set-car! (%pair-at items index) value))

(define (list-tail items count)
  (if (= (%count count) 0) items (cdr (%pair-at items (- count 1)))))

(define (list-head items count)
  (let copy ((rest items) (left (%count count)))
    (cond ((= left 0) '())
          ((not (pair? rest)) (%too-short items count))
          ((= left 1) (cons (car rest) '()))
          (else (cons (car rest) (%field (copy (cdr rest) (- left 1))))))))

(define take list-head)
(define drop list-tail)
(define (sublist items start end) (list-head (list-tail items start) (- end start)))
(define (split-at items count) (values (list-head items count) (list-tail items count)))
(define (take-right items count) (list-tail items (- (length items) count)))
(define (drop-right items count) (list-head items (- (length items) count)))

(define (%first items) (list-ref items 0))
(define (second items) (list-ref items 1))
(define (third items) (list-ref items 2))
(define (fourth items) (list-ref items 3))
(define (fifth items) (list-ref items 4))
(define (sixth items) (list-ref items 5))
(define (seventh items) (list-ref items 6))
(define (eighth items) (list-ref items 7))
(define (ninth items) (list-ref items 8))
(define (tenth items) (list-ref items 9))

(define (last-pair items)
  (if (pair? items)
      (let walk ((here items))
        (let ((next (cdr here)))
          (if (pair? next) (walk next) here)))
      (%too-short items 1)))

(define (%last items) (car (last-pair items)))

(define (except-last-pair items)
  (if (pair? items)
      (let copy ((here items))
        (let ((next (cdr here)))
          (if (pair? next) (cons (car here) (%field (copy next))) '())))
      (%too-short items 1)))

(define except-last-pair! except-last-pair)

(define (list-copy items)
  (if (pair? items) (cons (car items) (%field (list-copy (cdr items)))) items))

(define (tree-copy tree)
  (if (pair? tree)
      (cons (%field (tree-copy (car tree))) (%field (tree-copy (cdr tree))))
      tree))

(define (alist-copy entries)
  (%map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define (flatten tree)
  (let gather ((tree tree) (after '()))
    (cond ((null? tree) after)
          ((pair? tree) (gather (car tree) (gather (cdr tree) after)))
          (else (cons tree after)))))

(define cons* (if %lazy-constructors? %delaying-cons* %cons*))

(define (%delaying-cons* (head lazy-memo) . more)
  (let join (((head lazy) head) (more more))
    (if (null? more) head (cons head (join (car more) (cdr more))))))

(define (%cons* head . more)
  (let join ((head head) (more more))
    (if (null? more) head (cons head (join (car more) (cdr more))))))

(define list* cons*)

(define (%or-else value default) (if (default-object? value) default value))

(define (iota count #!optional start step)
  (if (default-object? start) (%iota count) (%iota-from count start step)))

(define (%iota-from count start step)
  (let ((step (%or-else step 1)))
    (let build ((index (- (%reserve-list count) 1)) (result '()))
      (if (< index 0)
          result
          (build (- index 1) (cons (+ start (* index step)) result))))))

(define (list-tabulate count f)
  (%reserve-list count)
  (let build ((index 0))
    (if (= index count)
        '()
        (cons (%field (f index)) (%field (build (+ index 1)))))))

(define make-initialized-list list-tabulate)
(define build-list list-tabulate)

(define (circular-list head . more)
  (let ((items (cons head (list-copy more))))
    (set-cdr! (last-pair items) items)
    items))
