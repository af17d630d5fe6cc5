;;; Racket's keyword arguments.

;;; A program's procedure. Its maker takes a body or `#f` for each keyword, and gives the procedure of the other operands.

(define (%keyword-makers) (%the 'keyword-makers (lambda () (%make-table #f))))

(define (%keyword-procedure keywords maker)
  (%effect 'none)
  (let ((plain (apply maker (%each (lambda (keyword) #f) keywords))))
    (%table-set! (%keyword-makers) plain (cons keywords maker))
    plain))

(define (%given-keywords f given . bodies)
  (let* ((made (%table-ref (%keyword-makers) f #f))
         (known (if made (car made) '()))
         (unknown (find (lambda (keyword) (not (memq keyword known))) given)))
    (cond ((not unknown)
           (apply (cdr made)
                  (%each (lambda (keyword)
                           (let ((later (memq keyword given)))
                             (and later (list-ref bodies (- (length given) (length later))))))
                         known)))
          ((not (procedure? f)) (%fail 'wrong-type "a procedure" f))
          ((compound-procedure? f)
           (%fail 'arity (string "this procedure has no keyword parameter `" (symbol->string unknown) "`")))
          (else (%left-out (string "keyword arguments of `" (%procedure-name f) "`, such as `" (symbol->string unknown) "`,"))))))

(define (%missing-keyword keyword)
  (%fail 'arity (string "this procedure needs the keyword argument `" (symbol->string keyword) "`")))

;;; The library's procedures. A call that has keywords goes to the definition here, with each as a symbol before its value.

;; Gives `receiver` a procedure that finds a keyword's value, or else a default, and the other operands.
(define (%with-keywords known operands receiver)
  (let split ((operands operands) (given '()) (others '()))
    (cond ((null? operands)
           (apply receiver (lambda (key default) (cond ((assq key given) => cdr) (else default))) (reverse others)))
          ((not (and (symbol? (car operands)) (%prefix? "#:" (symbol->string (car operands)))))
           (split (cdr operands) given (cons (car operands) others)))
          ((and (memq (car operands) known) (pair? (cdr operands)))
           (split (cddr operands) (cons (cons (car operands) (cadr operands)) given) others))
          (else (%left-out (string "keyword arguments such as `" (symbol->string (car operands)) "`"))))))

(define (keywords:sort . operands)
  (%with-keywords '(#:key #:cache-keys?)
                  operands
                  (lambda (option items less?)
                    (let ((key (option '#:key identity)))
                      (if (option '#:cache-keys? #f)
                          (%each cdr (sort (%each (lambda (x) (cons (key x) x)) items)
                                           (lambda (a b) (less? (car a) (car b)))))
                          (sort items (lambda (a b) (less? (key a) (key b)))))))))

(define (keywords:remove-duplicates . operands)
  (%with-keywords '(#:key)
                  operands
                  (lambda (option items #!optional same?)
                    (%each car (racket:group-by (option '#:key identity) items same?)))))

(define (%padded text width align padding)
  (let* ((missing (max 0 (- width (string-length text))))
         (before (case align ((right) missing) ((center) (quotient missing 2)) (else 0))))
    (unless (= (string-length padding) 1) (%left-out "paddings of several characters"))
    (string (make-string before (string-ref padding 0)) text (make-string (- missing before) (string-ref padding 0)))))

(define (keywords:~a . operands)
  (%with-keywords '(#:separator #:width #:min-width #:max-width #:align #:pad-string)
                  operands
                  (lambda (option . xs)
                    (let* ((text (string-join (%each string xs) (option '#:separator "")))
                           (most (option '#:max-width (option '#:width +inf.0))))
                      (%padded (if (> (string-length text) most) (string-head text most) text)
                               (option '#:min-width (option '#:width 0))
                               (option '#:align 'left)
                               (option '#:pad-string " "))))))

;; A precision is the most decimals, or `(= count)` for just so many.
(define (keywords:~r . operands)
  (%with-keywords '(#:precision #:min-width #:pad-string)
                  operands
                  (lambda (option x)
                    (let* ((precision (option '#:precision 6))
                           (decimals (if (pair? precision) (cadr precision) precision))
                           (scale (expt 10 decimals))
                           (digits (floor (+ (* (abs (exact x)) scale) 1/2)))
                           (all (string-tail (number->string (+ scale (remainder digits scale))) 1))
                           (fraction (if (pair? precision) all (srfi-13:string-trim-right all #\0))))
                      (string (if (negative? x) "-" "")
                              (%padded (string (quotient digits scale)
                                               (if (or (pair? precision) (> (string-length fraction) 0)) "." "")
                                               fraction)
                                       (option '#:min-width 1)
                                       'right
                                       (option '#:pad-string " ")))))))

(define (racket:~r x) (keywords:~r x))
