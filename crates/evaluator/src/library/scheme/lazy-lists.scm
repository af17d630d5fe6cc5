;;; Lazy Racket's procedures on lists, where they force less than the usual ones, or mean something else.
;;;
;;; None keeps the start of a list for a message, since that would keep all that it has passed.

(define (%ended-early) (%fail 'wrong-type "the list ends too soon"))

(define (%pair-after items count)
  (cond ((not (pair? items)) (%ended-early))
        ((= count 0) items)
        (else (%pair-after (cdr items) (- count 1)))))

;; The list is delayed, since Racket forces the index first.
(define (lazy:list-ref (items lazy-memo) index) (car (%pair-after items (%count index))))

(define (lazy:list-tail (items lazy-memo) count)
  (if (= (%count count) 0) items (cdr (%pair-after items (- count 1)))))

(define lazy:drop lazy:list-tail)

(define (lazy:take count (items lazy-memo))
  (if (or (pair? count) (null? count))
      (%fail 'wrong-type "in Lazy Racket the count comes first, and then the list"))
  (let copy ((left (%count count)) ((items lazy) items))
    (if (= left 0)
        '()
        (let ((pair (%pair-after items 0)))
          (cons (car pair) (if (= left 1) '() (%field (copy (- left 1) (cdr pair)))))))))

;; It has the list first, and forces the pair after each that it takes.
(define (lazy-list:take (items lazy-memo) count)
  (if (= (%count count) 0)
      '()
      (let ((pair (%pair-after items 0)))
        (cons (car pair) (%field (lazy-list:take (%force (cdr pair)) (- count 1)))))))

(define (lazy:take-right items (count lazy-memo)) (let ((items (lazy:!list items))) (take-right items count)))
(define (lazy:drop-right items (count lazy-memo)) (let ((items (lazy:!list items))) (drop-right items count)))

(define (lazy:cycle (first lazy-memo) . more)
  (let ((items (cons first (%copy-spine more '()))))
    (set-cdr! (last-pair items) items)
    items))

(define (lazy:range from #!optional to step)
  (if (default-object? to)
      (lazy:range 0 from 1)
      (let ((step (%or-else step 1)))
        (let next ((x from))
          (if (if (positive? step) (< x to) (> x to))
              (cons x (%field (next (+ x step))))
              '())))))

(define (lazy:make-list count (x lazy-memo))
  (let build ((left (%reserve-list count)) (items '()))
    (if (= left 0) items (build (- left 1) (cons x items)))))

;;; Several lists in step

(define (%all-end? lists)
  (and (%any-end? lists)
       (or (%every null? lists) (%fail 'wrong-type "the lists are not of the same length"))))

(define (lazy:map f items . more)
  (cond ((null? more) (%map f items))
        ((null? (cdr more)) (%map-both f items (car more)))
        (else (%map-all f (cons items more)))))

(define (%map-both f a b)
  (if (and (pair? a) (pair? b))
      (let (((x lazy) (car a)) ((y lazy) (car b)))
        (cons (%field (f x y)) (%field (%map-both f (cdr a) (cdr b)))))
      (%map-all f (cons a (cons b '())))))

(define (%map-all f lists)
  (if (%all-end? lists)
      '()
      (let ((row (%cars lists)))
        (cons (%field (apply f row)) (%field (%map-all f (%cdrs lists)))))))

;; Gives the first result of which `stops?` holds, or else `otherwise`.
(define (%call-until stops? otherwise f lists)
  (if (%all-end? lists)
      otherwise
      (let ((result (%apply-to-cars f lists)))
        (if (stops? result) result (%call-until stops? otherwise f (%cdrs lists))))))

(define (lazy:for-each f items . more)
  (if (null? more)
      (%for-each f items)
      (%call-until (lambda (result) #f) unspecific f (cons items more))))

(define (lazy:andmap f items . more)
  (if (null? more) (and (%every-item f items #t) #t) (%call-until not #t f (cons items more))))

(define (lazy:ormap f items . more)
  (if (null? more) (%any-item f items) (%call-until identity #f f (cons items more))))

(define (%cars-and-held lists (final lazy))
  (if (null? lists) (cons final '()) (cons (car (car lists)) (%cars-and-held (cdr lists) final))))

;; One list is common enough to spare the lists of arguments.
(define (lazy:foldl f (initial lazy-memo) items . more)
  (if (null? more) (%foldl-one f initial items) (%foldl-all f initial (cons items more))))

(define (%foldl-one f (result lazy) items)
  (if (null? items)
      result
      (let (((item lazy) (car items)))
        (%foldl-one f (%field (f item result)) (cdr items)))))

(define (%foldl-all f (result lazy) lists)
  (if (%all-end? lists)
      result
      (let ((row (%cars-and-held lists result)))
        (%foldl-all f (%field (apply f row)) (%cdrs lists)))))

(define (lazy:foldr f (initial lazy-memo) items . more)
  (if (null? more) (%foldr-one f initial items) (%foldr-all f initial (cons items more))))

(define (%foldr-one f (initial lazy) items)
  (if (null? items)
      initial
      (let (((item lazy) (car items)))
        (f item (%field (%foldr-one f initial (cdr items)))))))

(define (%foldr-all f (initial lazy) lists)
  (if (%all-end? lists)
      initial
      (apply f (%cars-and-held lists (%field (%foldr-all f initial (%cdrs lists)))))))

(define (lazy:append-map f items . more) (apply append (apply lazy:map f items more)))

(define (lazy:append* (first lazy-memo) . more) (apply append (apply cons* (cons first more))))

;;; Removing and rearranging

(define (lazy:remove (x lazy-memo) (items lazy-memo) #!optional same?)
  (let ((same? (%or-else same? equal?)))
    (let walk ((items items))
      (cond ((%end? items) '())
            ((same? x (car items)) (cdr items))
            (else (cons (car items) (%field (walk (cdr items)))))))))

(define (lazy:remq (x lazy-memo) items) (lazy:remove x items eq?))
(define (lazy:remv (x lazy-memo) items) (lazy:remove x items eqv?))

(define (lazy:remove* (unwanted lazy-memo) (items lazy-memo) #!optional same?)
  (let ((unwanted (lazy:!list unwanted)) (same? (%or-else same? equal?)))
    (%reject (lambda ((item lazy)) (any (lambda (x) (same? x item)) unwanted)) items)))

(define (lazy:remq* unwanted (items lazy-memo)) (lazy:remove* unwanted items eq?))
(define (lazy:remv* unwanted (items lazy-memo)) (lazy:remove* unwanted items eqv?))

(define (lazy:remove-duplicates items #!optional (same? lazy-memo))
  (define (others first items)
    (%reject (lambda ((x lazy)) ((if (%absent? same?) equal? same?) first x)) items))
  (let next ((items (lazy:!list items)))
    (if (null? items) '() (cons (car items) (%field (next (others (car items) items)))))))

;; These force the start of the list before the procedure.
(define (lazy:filter-not (drop? lazy-memo) items) (if (null? items) '() (%reject drop? items)))
(define (lazy:filter-map (f lazy-memo) items . more) (if (null? items) '() (apply filter-map f items more)))
(define (lazy:count (f lazy-memo) items . more) (if (null? items) 0 (apply racket:count f items more)))

;; It tests the last element first.
(define (lazy:partition (keep? lazy-memo) items)
  (let split ((backwards (reverse items)) (kept '()) (others '()))
    (cond ((null? backwards) (values kept others))
          ((keep? (car backwards)) (split (cdr backwards) (cons (car backwards) kept) others))
          (else (split (cdr backwards) kept (cons (car backwards) others))))))

(define (lazy:sort (items lazy-memo) less?)
  (let ((items (lazy:!list items)))
    (if (list? items) (%sort-spine items less?) (%fail 'wrong-type "a list" items))))

(define (lazy:add-between items (separator lazy-memo))
  (if (%end? items)
      '()
      (let join ((items (lazy:!list items)))
        (cons (car items) (if (%end? (cdr items)) '() (cons separator (join (cdr items))))))))

(define (lazy:flatten tree)
  (let gather ((tree tree) ((after lazy) '()))
    (cond ((null? tree) after)
          ((pair? tree) (gather (car tree) (%field (gather (cdr tree) after))))
          (else (cons tree after)))))

;;; Splitting

(define (lazy:split-at (items lazy-memo) count)
  (let walk ((items items) (left (%count count)) (taken '()))
    (cond ((= left 0) (values (reverse taken) items))
          ((not (pair? items)) (%ended-early))
          (else (walk (cdr items) (- left 1) (cons (car items) taken))))))

(define (lazy:split-at-right items count) (lazy:split-at items (- (length items) (%count count))))

(define (lazy:takef (items lazy-memo) holds?) (take-while holds? items))
(define (lazy:dropf (items lazy-memo) holds?) (drop-while holds? items))

(define (lazy:splitf-at (items lazy-memo) holds?)
  (let walk ((items items) (taken '()))
    (if (and (pair? items) (holds? (car items)))
        (walk (cdr items) (cons (car items) taken))
        (values (reverse taken) items))))

(define (lazy:splitf-at-right (items lazy-memo) holds?)
  (lazy:split-at items (length (drop-while holds? (reverse items)))))

(define (lazy:takef-right (items lazy-memo) holds?) (cadr (%values->list (lazy:splitf-at-right items holds?))))
(define (lazy:dropf-right (items lazy-memo) holds?) (reverse (drop-while holds? (reverse items))))
