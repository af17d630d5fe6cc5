;;; Hash tables under the names of MIT Scheme, SRFI 69 and Racket, and SICP's `put` and `get`.

(define (make-equal-hash-table #!optional size) (%make-table #t))
(define (make-strong-eqv-hash-table #!optional size) (%make-table #f))
(define make-string-hash-table make-equal-hash-table)
(define make-eq-hash-table make-strong-eqv-hash-table)
(define make-eqv-hash-table make-strong-eqv-hash-table)
(define make-key-weak-eqv-hash-table make-strong-eqv-hash-table)
(define make-1d-table make-strong-eqv-hash-table)

;; A table cannot call a procedure, so it knows only the standard ways to compare.
(define (make-hash-table #!optional same? hash)
  (if (procedure? same?)
      (case (and (primitive-procedure? same?) (%procedure-name same?))
        ((eq? eqv? char=?) (%make-table #f))
        ((equal? string=? =) (%make-table #t))
        (else (%left-out "hash tables with an equality of their own")))
      (%make-table #t)))

;; With lazy pairs, a key that is compared by `equal?` is forced in full.
(define (%key table key)
  (if (or (symbol? key) (exact-integer? key) (string? key) (not (%equal-table? table)))
      key
      (%forced-key key)))

(define (%forced-key key)
  (cond (%lazy-constructors? (%copy-graph key 'comparing))
        ((pair? key) (cons (%forced-key (car key)) (%forced-key (cdr key))))
        ((or (%parts key) (%racket-table? key)) (%tree key))
        (else key)))

(define (hash-table-set! table key value)
  (%effect 'writes)
  (%table-set! table (if %lazy-pairs? (%key table key) key) value))
(define (hash-table-delete! table key)
  (%effect 'writes)
  (%table-delete! table (if %lazy-pairs? (%key table key) key)))
(define (hash-table-ref/default table key default)
  (%table-ref table (if %lazy-pairs? (%key table key) key) default))

;; Gives `%cut` if the key is not there, since no program can hold that.
(define (%look-up table key) (hash-table-ref/default table key %cut))

(define (%no-such-key key) (%fail 'out-of-range "a key that is in the table" key))

(define (hash-table-ref table key #!optional missing found)
  (let ((value (%look-up table key)))
    (if (eq? value %cut)
        (if (default-object? missing) (%no-such-key key) (missing))
        (if (default-object? found) value (found value)))))

(define (hash-table-contains? table key) (not (eq? (%look-up table key) %cut)))

(define (hash-table-update! table key f #!optional missing)
  (%effect 'writes)
  (hash-table-set! table key (f (%force (hash-table-ref table key missing)))))

(define (hash-table-update!/default table key f default)
  (%effect 'writes)
  (hash-table-set! table key (f (hash-table-ref/default table key default))))

(define (hash-table-keys table) (%each (lambda (entry) (car entry)) (hash-table->alist table)))
(define (hash-table-values table) (%each (lambda (entry) (cdr entry)) (hash-table->alist table)))
(define (hash-table-empty? table) (= (hash-table-count table) 0))
(define (hash-table-copy table #!optional mutable?) (%table-copy table))

(define (hash-table-walk table f)
  (%for-each (lambda (entry) (f (car entry) (cdr entry))) (hash-table->alist table)))

(define (hash-table-fold table f initial)
  (%fold (lambda (entry result) (f (car entry) (cdr entry) result))
         initial
         (hash-table->alist table)))

(define (%fill-table table entries)
  (%for-each (lambda (entry) (hash-table-set! table (car entry) (cdr entry))) entries)
  table)

(define (alist->hash-table entries #!optional same?)
  (%fill-table (make-hash-table same?) (reverse entries)))

(define hash-table-exists? hash-table-contains?)
(define hash-table-size hash-table-count)
(define hash-table-for-each hash-table-walk)
(define hash-table/get hash-table-ref/default)
(define hash-table/put! hash-table-set!)
(define hash-table/remove! hash-table-delete!)
(define hash-table/clear! hash-table-clear!)
(define hash-table/count hash-table-count)
(define hash-table/key-list hash-table-keys)
(define hash-table/datum-list hash-table-values)
(define 1d-table/get hash-table-ref/default)
(define 1d-table/put! hash-table-set!)
(define 1d-table/remove! hash-table-delete!)

(define (%hash-of name entries) (%fill-table (%make-hash name) (%or-else entries '())))
(define (make-hash #!optional entries) (%hash-of 'hash entries))
(define (make-hasheq #!optional entries) (%hash-of 'hasheq entries))
(define (make-hasheqv #!optional entries) (%hash-of 'hasheqv entries))
(define (make-immutable-hash #!optional entries) (%freeze! (%hash-of 'hash entries)))
(define hash? hash-table?)
(define hash-set! hash-table-set!)
(define hash-remove! hash-table-delete!)
(define hash-clear! hash-table-clear!)
(define hash-has-key? hash-table-contains?)
(define hash-count hash-table-count)
(define hash-empty? hash-table-empty?)
(define hash-keys hash-table-keys)
(define hash-values hash-table-values)
(define hash->list hash-table->alist)
(define hash-copy hash-table-copy)
(define hash-for-each hash-table-walk)

(define (hash . keys-and-values)
  (let ((table (%make-hash 'hash)))
    (let add ((rest keys-and-values))
      (cond ((null? rest) (%freeze! table))
            ((null? (cdr rest)) (%fail 'arity "a value after each key" keys-and-values))
            (else (hash-table-set! table (car rest) (cadr rest))
                  (add (cddr rest)))))))

(define (%value-or-result default) (if (procedure? default) (default) default))

(define (%hash-ref table key #!optional default)
  (let ((value (%look-up table key)))
    (cond ((not (eq? value %cut)) value)
          ((default-object? default) (%no-such-key key))
          (else (%value-or-result default)))))

(define (hash-ref! table key default)
  (%effect 'writes)
  (let ((value (%look-up table key)))
    (if (eq? value %cut)
        (let ((value (%value-or-result default)))
          (hash-table-set! table key value)
          value)
        value)))

(define (hash-update! table key f #!optional default)
  (%effect 'writes)
  (hash-table-set! table key (f (%force (%hash-ref table key default)))))

(define (hash-map table f)
  (%each (lambda (entry) (f (car entry) (cdr entry))) (hash-table->alist table)))

;; Racket's immutable tables are changed in a copy.
(define (%changed table change)
  (if (%mutable-hash? table) (%fail 'wrong-type "an immutable hash table" table))
  (let ((copy (%table-copy table)))
    (change copy)
    (%freeze! copy)))

;; As `%copy-tree` does with a vector. The keys were forced when they were stored.
(define (%copy-table table budget copies)
  (cond ((assq table copies) => cdr)
        (else (let* ((copy (%table-copy table))
                     (copies (cons (cons table copy) copies)))
                (hash-table-walk table
                                 (lambda (key value)
                                   (%table-set! copy key (%copy-tree value budget copies))))
                (if (%mutable-hash? table) copy (%freeze! copy))))))

(define (hash-set table key value) (%changed table (lambda (t) (hash-table-set! t key value))))
(define (hash-remove table key) (%changed table (lambda (t) (hash-table-delete! t key))))

(define (hash-update table key f #!optional default)
  (%changed table (lambda (t) (hash-update! t key f default))))

;; One row of a table with two keys, which the library keeps under `name`.
(define (%row name by-equal? key)
  (let ((make (lambda () (%make-table by-equal?))))
    (hash-ref! (%the name make) key make)))

(define (put op type item)
  (%effect 'writes)
  (hash-table-set! (%row 'operations #t op) type item) 'ok)
(define (get op type) (hash-table-ref/default (%row 'operations #t op) type #f))
(define (put-coercion from to f)
  (%effect 'writes)
  (hash-table-set! (%row 'coercions #t from) to f) 'ok)
(define (get-coercion from to) (hash-table-ref/default (%row 'coercions #t from) to #f))

(define (2d-put! x y value)
  (%effect 'writes)
  (%table-set! (%row 'associations #f x) y value))
(define (2d-get x y) (%table-ref (%row 'associations #f x) y #f))
(define (2d-remove! x y)
  (%effect 'writes)
  (%table-delete! (%row 'associations #f x) y))
(define (2d-get-alist-x x) (reverse (hash-table->alist (%row 'associations #f x))))
