;;; Procedures that call a procedure on the elements of lists, from left to right.
;;;
;;; An element is handed on as it is held, so with lazy pairs only a callee that needs it forces it.

(define (map f items . more)
  (if (null? more) (%map f items) (%map-several f (cons items more))))

;; With strict pairs, a primitive is first tried in a loop in Rust, which gives `%cut` if it declines.
(define (%map f items)
  (if %lazy-pairs?
      (if (%end? items)
          '()
          (let (((item lazy) (car items)))
            (cons (%field (f item)) (%field (%map f (cdr items))))))
      (if (%primitive? f) (%map-handed f items) (%map-onto f items '()))))

(define (%map-handed f items)
  (let ((results (%map-primitive f (cons items '()))))
    (if (eq? results %cut) (%map-onto f items '()) results)))

;; The results are reversed into a copy, since a continuation may come back to add others.
(define (%map-onto f items results)
  (if (%end? items)
      (%reverse-own results '())
      (let ((results (cons (f (car items)) results)))
        (%map-onto f (cdr items) results))))

(define (%map-several f lists)
  (let ((results (if %lazy-pairs? %cut (%map-primitive f lists))))
    (cond ((not (eq? results %cut)) results)
          ((null? (cddr lists)) (%map-two f (car lists) (cadr lists)))
          (else (%map-many f lists)))))

;; Two lists are common enough to spare the list of lists.
(define (%map-two f a b)
  (cond ((or (null? a) (null? b)) '())
        (%lazy-pairs? (let (((x lazy) (car a)) ((y lazy) (car b)))
                        (cons (%field (f x y)) (%field (%map-two f (cdr a) (cdr b))))))
        (else (cons (f (car a) (car b)) (%map-two f (cdr a) (cdr b))))))

(define (%map-many f lists)
  (if (%any-end? lists)
      '()
      (cons (if %lazy-pairs?
                (let ((items (%cars lists))) (%field (apply f items)))
                (%field (%apply-to-cars f lists)))
            (%field (%map-many f (%cdrs lists))))))

;; These four take a list of lists that are already forced.
(define (%any-end? lists)
  (and (pair? lists) (or (null? (car lists)) (%any-end? (cdr lists)))))

(define (%cars lists)
  (if %lazy-pairs?
      (if (null? lists) '() (cons (car (car lists)) (%cars (cdr lists))))
      (%strict-cars lists)))

;; One list or two are the usual cases, and need no list of arguments.
(define (%apply-to-cars f lists)
  (cond ((null? (cdr lists)) (f (caar lists)))
        ((null? (cddr lists)) (f (caar lists) (caadr lists)))
        (else (apply f (%cars lists)))))

(define (%cdrs lists)
  (if %lazy-pairs?
      (if (null? lists) '() (cons (%force (cdr (car lists))) (%cdrs (cdr lists))))
      (%strict-cdrs lists)))

;; The first elements of the lists, and one more operand after them.
(define (%cars-and lists final)
  (if (null? lists)
      (cons final '())
      (cons (car (car lists)) (%cars-and (cdr lists) final))))

(define map-in-order map)
(define (zip items . more) (%map-many (lambda row row) (cons items more)))

(define (for-each f items . more)
  (if (null? more) (%for-each f items) (%for-each-row f (cons items more))))

(define (%for-each-row f lists)
  (unless (%any-end? lists)
    (%force (%apply-to-cars f lists))
    (%for-each-row f (%cdrs lists))))

(define (%for-each f items)
  (unless (%end? items)
    (%force (f (car items)))
    (%for-each f (cdr items))))

(define (filter keep? items)
  (cond (%fields-remember? (%filter-lazily keep? items #f))
        (%lazy-pairs? (%filter-by-name keep? items))
        ((%primitive? keep?) (let ((kept (%filter-primitive keep? items)))
                               (if (eq? kept %cut) (%filter-onto keep? items '()) kept)))
        (else (%filter-onto keep? items '()))))

(define (%filter-onto keep? items kept)
  (if (%end? items)
      (%reverse-own kept '())
      (let ((item (car items)))
        (if (keep? item)
            (%filter-onto keep? (cdr items) (cons item kept))
            (%filter-onto keep? (cdr items) kept)))))

(define (%filter-by-name keep? items)
  (cond ((%end? items) '())
        ((keep? (car items)) (cons (car items) (%field (%filter-by-name keep? (cdr items)))))
        (else (%filter-by-name keep? (cdr items)))))

;; `place` does what it does in `%stream-filter`.
(define (%filter-lazily keep? items place)
  (cond ((%end? items) '())
        ((keep? (car items))
         (let ((place (cons items '())))
           (cons (car items) (%field (%filter-lazily keep? (cdr (car place)) place)))))
        (else (if place (set-car! place items))
              (%filter-lazily keep? (cdr items) place))))

(define (%reject drop? items)
  (filter (lambda ((item lazy)) (not (drop? item))) items))

(define filter! filter)
(define filter-not %reject)
(define remove! %reject)

(define (partition keep? items)
  (let split ((items items) (kept '()) (others '()))
    (cond ((%end? items) (values (reverse kept) (reverse others)))
          ((keep? (car items)) (split (cdr items) (cons (car items) kept) others))
          (else (split (cdr items) kept (cons (car items) others))))))

(define (filter-map f items . more)
  (let walk ((lists (cons items more)))
    (if (%any-end? lists)
        '()
        (let ((result (%apply-to-cars f lists)))
          (if result
              (cons result (%field (walk (%cdrs lists))))
              (walk (%cdrs lists)))))))

(define (append-map f items . more)
  (if (or %lazy-pairs? (pair? more)) (%append-map f (cons items more)) (%append-map-onto f items '())))

(define (%append-map-onto f items results)
  (if (null? items)
      (%reverse-own results '())
      (let ((results (%append-reverse (f (car items)) results)))
        (%append-map-onto f (cdr items) results))))

(define (%append-map f lists)
  (let next ((lists lists))
    (if (%any-end? lists)
        '()
        (let copy ((part (%apply-to-cars f lists)))
          (if (%end? part)
              (next (%cdrs lists))
              (cons (car part) (%field (copy (cdr part)))))))))

(define append-map! append-map)

(define (fold f initial items . more)
  (if (null? more)
      (%fold f initial items)
      (let walk ((result initial) (lists (cons items more)))
        (if (%any-end? lists)
            result
            (walk (apply f (%cars-and lists result)) (%cdrs lists))))))

(define (%fold f result items)
  (if (if %lazy-pairs? #f (%primitive? f))
      (let ((final (%fold-primitive f result items)))
        (if (eq? final %cut) (%fold-each f result items) final))
      (%fold-each f result items)))

(define (%fold-each f result items)
  (if (%end? items) result (%fold-each f (f (car items) result) (cdr items))))

(define (%fold-left f result items)
  (if (%end? items) result (%fold-left f (f result (car items)) (cdr items))))

(define foldl fold)

(define (fold-left f initial items . more)
  (if (null? more)
      (let ((final (if %lazy-pairs? %cut (%fold-left-primitive f initial items))))
        (if (eq? final %cut) (%fold-left f initial items) final))
      (let walk ((result initial) (lists (cons items more)))
        (if (%any-end? lists)
            result
            (walk (apply f result (%cars lists)) (%cdrs lists))))))

;; With lazy pairs the fold of the rest is a thunk, so that a list without end can be folded.
(define (fold-right f initial items . more)
  (if (null? more)
      (let walk ((items items))
        (if (%end? items) initial (f (car items) (%field (walk (cdr items))))))
      (let walk ((lists (cons items more)))
        (if (%any-end? lists)
            initial
            (apply f (%cars-and lists (walk (%cdrs lists))))))))

(define foldr fold-right)

(define (%reduce f initial items)
  (if (%end? items) initial (%fold f (car items) (cdr items))))

(define (reduce-left f initial items)
  (if (%end? items) initial (fold-left f (car items) (cdr items))))

(define (reduce-right f initial items)
  (if (%end? items)
      initial
      (let walk ((items items))
        (let ((rest (cdr items)))
          (if (%end? rest) (car items) (f (car items) (walk rest)))))))

(define (any holds? items . more)
  (if (null? more) (%any-item holds? items) (%any-row holds? (cons items more))))

(define (%any-item holds? items)
  (and (not (null? items)) (or (holds? (car items)) (%any-item holds? (cdr items)))))

(define (%any-row holds? lists)
  (and (not (%any-end? lists))
       (or (%apply-to-cars holds? lists) (%any-row holds? (%cdrs lists)))))

(define (%every holds? items . more)
  (if (null? more) (%every-item holds? items #t) (%every-row holds? (cons items more) #t)))

(define (%every-item holds? items result)
  (if (null? items)
      result
      (let ((result (holds? (car items))))
        (and result (%every-item holds? (cdr items) result)))))

(define (%every-row holds? lists result)
  (if (%any-end? lists)
      result
      (let ((result (%apply-to-cars holds? lists)))
        (and result (%every-row holds? (%cdrs lists) result)))))

(define ormap any)
(define andmap %every)

(define (%count-matching holds? items . more)
  (let walk ((total 0) (lists (cons items more)))
    (if (%any-end? lists)
        total
        (walk (if (%apply-to-cars holds? lists) (+ total 1) total) (%cdrs lists)))))

(define (take-while holds? items)
  (if (and (not (%end? items)) (holds? (car items)))
      (cons (car items) (%field (take-while holds? (cdr items))))
      '()))

(define (drop-while holds? items)
  (if (and (not (%end? items)) (holds? (car items)))
      (drop-while holds? (cdr items))
      items))

(define (srfi-1:span holds? items)
  (let walk ((items items) (taken '()))
    (if (and (not (%end? items)) (holds? (car items)))
        (walk (cdr items) (cons (car items) taken))
        (values (reverse taken) items))))

(define (srfi-1:break holds? items) (srfi-1:span (negate holds?) items))

(define (srfi-1:unfold stop? element next seed #!optional tail)
  (if (stop? seed)
      (if (default-object? tail) '() (tail seed))
      (cons (element seed) (%field (srfi-1:unfold stop? element next (next seed) tail)))))

(define (identity x) x)
(define identity-procedure identity)
(define (constant-procedure value) (lambda ignored value))
(define const constant-procedure)

(define (compose . procedures)
  (reduce-right (lambda (outer inner)
                  (lambda operands
                    (call-with-values (lambda () (apply inner operands)) outer)))
                values
                procedures))
