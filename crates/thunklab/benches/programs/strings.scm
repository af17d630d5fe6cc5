;; Counts the palindromes among the numerals below n, and adds up the lengths of some labels.
(define (palindrome? text low high)
  (or (>= low high)
      (and (char=? (string-ref text low) (string-ref text high))
           (palindrome? text (+ low 1) (- high 1)))))
(define (score text)
  (if (palindrome? text 0 (- (string-length text) 1))
      1000
      (string-length (string-append "n" (substring text 1 (string-length text))))))
(define (add-up n total)
  (if (or (= n 0) (< total 0)) total (add-up (- n 1) (+ total (score (number->string n))))))
(define (main n) (add-up n 0))
