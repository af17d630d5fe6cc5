; Each step of the sequence is a call of a primitive in the end, so nothing is left unforced.
(define (for-each proc items)
  (if (null? items)
      'done
      (begin (proc (car items))
             (for-each proc (cdr items)))))
(for-each (lambda (x) (newline) (display x)) (list 57 321 88))
