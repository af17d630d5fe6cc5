;; Whether the first player wins at Kayles: a move knocks down one pin or two neighbours,
;; and whoever takes the last pin wins. A position is a list of rows' lengths.

(define (either first (second lazy-memo)) (if first #t second))
(define (both first (second lazy-memo)) (if first second #f))

(define (add-row pins rows)
  (if (= pins 0) rows (cons pins rows)))

(define (loses-after? left right others)
  (not (wins? (add-row left (add-row right others)))))

;; Tries each way to split what remains of a row, but for mirror images.
(define (good-split? left right others)
  (if (> left right)
      #f
      (either (loses-after? left right others)
              (good-split? (+ left 1) (- right 1) others))))

(define (good-move-in? pins others)
  (either (good-split? 0 (- pins 1) others)
          (both (> pins 1) (good-split? 0 (- pins 2) others))))

(define (wins? rows)
  (let next ((before '()) (after rows))
    (if (null? after)
        #f
        (either (good-move-in? (car after) (append before (cdr after)))
                (next (cons (car after) before) (cdr after))))))

(define (main n)
  (wins? (list n)))
