;; The points of an n by n grid that stay in the Mandelbrot set: floats.
(define (stays? x y a b left)
  (cond ((= left 0) #t)
        ((> (+ (* x x) (* y y)) 4.) #f)
        (else (stays? (+ (- (* x x) (* y y)) a) (+ (* 2. (* x y)) b) a b (- left 1)))))
(define (row i b n)
  (if (= i 0)
      0
      (+ (if (stays? 0. 0. (- (/ (* 3. i) n) 2.) b 50) 1 0) (row (- i 1) b n))))
(define (rows j n) (if (= j 0) 0 (+ (row n (- (/ (* 2. j) n) 1.) n) (rows (- j 1) n))))
(define (main n) (rows n n))
