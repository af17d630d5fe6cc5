;; An interpreter for a small functional language. How its own parameters are passed
;; decides how the interpreted language passes its operands.

(define (second items) (car (cdr items)))
(define (third items) (car (cdr (cdr items))))
(define (fourth items) (car (cdr (cdr (cdr items)))))

;; An environment is a procedure from names to values.
(define (extend name (value lazy-memo) outer)
  (lambda (wanted) (if (eq? wanted name) value (outer wanted))))

(define (empty wanted) (error "unbound variable" wanted))

(define (arithmetic operator left right)
  (cond ((eq? operator '+) (+ left right))
        ((eq? operator '-) (- left right))
        ((eq? operator '<) (< left right))
        (else (error "unknown operator" operator))))

(define (recursive name parameter body env)
  (define (self argument)
    (evaluate body (extend parameter argument (extend name self env))))
  self)

(define (evaluate term env)
  (if (pair? term)
      (let ((kind (car term)))
        (cond ((eq? kind 'number) (second term))
              ((eq? kind 'if)
               (evaluate (if (evaluate (second term) env) (third term) (fourth term)) env))
              ((eq? kind 'let)
               (evaluate (fourth term)
                         (extend (second term) (evaluate (third term) env) env)))
              ((eq? kind 'function) (recursive (second term) (third term) (fourth term) env))
              ((eq? kind 'call) ((evaluate (second term) env) (evaluate (third term) env)))
              (else (arithmetic kind (evaluate (second term) env) (evaluate (third term) env)))))
      (env term)))

;; It names the Fibonacci number of each i up to the limit, but uses only the first nine.
(define program
  '(let fib (function fib k
              (if (< k (number 2))
                  k
                  (+ (call fib (- k (number 1))) (call fib (- k (number 2))))))
     (call (function sum i
             (let exact (call fib i)
               (if (< i (number 1))
                   (number 0)
                   (+ (if (< i (number 10)) exact i)
                      (call sum (- i (number 1)))))))
           limit)))

(define (main n)
  (evaluate program (extend 'limit n empty)))
