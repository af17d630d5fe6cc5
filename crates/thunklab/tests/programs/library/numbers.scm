; Each outcome is what MIT Scheme 12.1 gives.

;;; +
;; dialect = "mit"
;; all = '4611686018427387904'
(+ 4611686018427387903 1)

;;; -
;; dialect = "mit"
;; all = '-4611686018427387905'
(- -4611686018427387904 1)

;;; *
;; dialect = "mit"
;; all = '-29999999999400000000003'
(* 99999999999 99999999999 -3)

;;; quotient
;; dialect = "mit"
;; all = '4611686018427387904'
(quotient -4611686018427387904 -1)

;;; /, +, *, -
;; dialect = "mit"
;; all = '(3/2 2 1/2 1/3 5/6 1 -1/2)'
(list (/ 6 4) (/ 6 3) (/ 2) (/ -1 -3) (+ 1/2 1/3) (* 2/3 3/2) (- 1/2))

;;; modulo, remainder, quotient, floor-quotient
;; dialect = "mit"
;; all = '(-1 1 -1 -3 1. -4)'
(list (modulo 7 -2) (modulo -7 2) (remainder -7 2) (quotient -7 2) (modulo -7 2.)
      (floor-quotient -7 2))

;;; modulo, expt, remainder, -
;; dialect = "mit"
;; all = '(-6 -1)'
(list (modulo (expt 10 30) -7) (remainder (- (expt 10 30)) 7))

;;; gcd, lcm
;; dialect = "mit"
;; all = '(0 0 6 2. 1 12 0)'
(list (gcd) (gcd 0 0) (gcd -12 18) (gcd 2. 4) (lcm) (lcm 4 -6) (lcm 0 5))

;;; round, floor, ceiling, truncate
;; dialect = "mit"
;; all = '(2 4 -2 -4 2. 3 -1 0 -2.)'
(list (round 5/2) (round 7/2) (round -5/2) (round -7/2) (round 2.5) (round 8/3) (floor -1/2)
      (ceiling -1/2) (truncate -2.7))

;;; exact, inexact, floor->exact, numerator, denominator
;; dialect = "mit"
;; all = '(3602879701896397/36028797018963968 100000000000000000000 .3333333333333333 2 1. 2)'
(list (exact .1) (exact 1e20) (inexact 1/3) (floor->exact 2.7) (numerator .5) (denominator 6/4))

;;; sqrt
;; dialect = "mit"
;; all = '(4 1/2 3.872983346207417 4. 111111111)'
(list (sqrt 16) (sqrt 1/4) (sqrt 15) (sqrt 16.) (sqrt 12345678987654321))

;;; expt
;; dialect = "mit"
;; all = '(1267650600228229401496703205376 1/4 -8/27 1 2.593742460100002 1.4142135623730951 3 1)'
(list (expt 2 100) (expt 2 -2) (expt -2/3 3) (expt 0 0) (expt 1.1 10) (expt 2 .5) (expt 27 1/3)
      (expt -1 (expt 10 30)))

;;; exp, log, sin, cos, acos
;; dialect = "mit"
;; all = '(1 2.718281828459045 0 0 1 0 .7853981633974483 3.141592653589793)'
(list (exp 0) (exp 1) (log 1) (sin 0) (cos 0) (acos 1) (atan 1 1) (atan 0 -1))

;;; *, max, min, abs, /
;; dialect = "mit"
;; all = '(0 2. 1. 1/2 1/2 0. +inf.0)'
(list (* 0 1.5) (max 1 2.) (min 1 2.) (max 1/2 1/3) (abs -1/2) (abs -0.) (/ 1. 0))

;;; =, <, <=, >, expt
;; dialect = "mit"
;; all = '(#t #f #t #t #f #t)'
(list (= 1 1. 1) (< 1 2 2) (<= 1 2 2) (< 1/3 .34) (= 9007199254740993 9007199254740992.)
      (> (expt 10 400) 1e308))

;;; integer?, rational?, exact-integer?, even?, odd?
;; dialect = "mit"
;; all = '(#t #f #t #f #t #t #f)'
(list (integer? 2.) (integer? 1/2) (rational? 1.5) (exact-integer? 2.) (even? 2.)
      (odd? (expt 3 50)) (number? 'a))

;;; How values are written
;; dialect = "mit"
;; all = '(.5 -.5 100. 100000000000000000. 1e18 1.5e21 .00000000000000001 1e-18 .00123 .00006103515625 1.2345678901234567e-2 -0.)'
(list .5 -.5 100. 1e17 1e18 1.5e21 1e-17 1e-18 .00123 6.103515625e-5 1.2345678901234567e-2 -0.)

;;; number->string, string->number
;; dialect = "mit"
;; all = '("ff" "-1/11" 255 1000. #f)'
(list (number->string 255 16) (number->string -1/3 2) (string->number "ff" 16)
      (string->number "1e3") (string->number "x"))

;;; rationalize
;; dialect = "mit"
;; all = '(1/3 -1/3 .3333333333333333)'
(list (rationalize 3/10 1/10) (rationalize -3/10 1/10) (rationalize .3 1/10))

;;; exact-integer-sqrt
;; dialect = "mit"
;; all = '(4 1)'
(call-with-values (lambda () (exact-integer-sqrt 17)) list)

;;; floor/
;; dialect = "mit"
;; all = '(-4 1)'
(call-with-values (lambda () (floor/ -7 2)) list)

;;; bitwise-and, bitwise-ior, bitwise-xor, bitwise-not, arithmetic-shift
;; dialect = "mit"
;; all = '(12 15 6 -6 1180591620717411303424 -3)'
(list (bitwise-and 12 -3) (bitwise-ior 12 3) (bitwise-xor 12 10) (bitwise-not 5)
      (arithmetic-shift 1 70) (arithmetic-shift -5 -1))

;;; eqv?, expt
;; dialect = "mit"
;; all = '(#t #f #f #t #t)'
(list (eqv? 1.5 1.5) (eqv? 1 1.) (eqv? 0. -0.) (eqv? 1/2 1/2) (eqv? (expt 2 70) (expt 2 70)))

;;; Integers pass between small and big
;; all = "(3 4611686018427387904 99999999999999999999 -99999999999999999999 0 #t #t)"
(define big 100000000000000000000)
(list (max 1 3 2) (abs -4611686018427387904) (- big 1) (- 1 big) (* big 0) (< big (+ big 1)) (eq? 0 (+ big (- big))))
