;;; Random numbers, clocks, and what a program may know of its surroundings.

(define (random-integer limit)
  (%effect 'draws)
  (random (%count limit)))
(define (random-real)
  (%effect 'draws)
  (random))

(define (shuffle items)
  (%effect 'draws)
  (let ((v (list->vector items)))
    (do ((last (- (vector-length v) 1) (- last 1)))
        ((< last 1) (vector->list v))
      (let* ((other (random (+ last 1))) (item (vector-ref v other)))
        (vector-set! v other (vector-ref v last))
        (vector-set! v last item)))))

(define (%seconds) (/ (%elapsed-microseconds) 1e6))
(define (real-time) (/ (%elapsed-microseconds) 1e3))
(define (real-time-clock) (quotient (%elapsed-microseconds) 1000))
(define current-process-milliseconds real-time-clock)
(define (current-jiffy) (%elapsed-microseconds))
(define (jiffies-per-second) 1000000)
(define (current-second) (/ (%epoch-microseconds) 1e6))
(define (current-seconds) (quotient (%epoch-microseconds) 1000000))
(define current-time current-seconds)
(define (current-milliseconds) (quotient (%epoch-microseconds) 1000))
(define (current-inexact-milliseconds) (/ (%epoch-microseconds) 1e3))

;; Seconds since 1900.
(define (get-universal-time) (+ (current-seconds) 2208988800))

(define (%time body)
  (let* ((start (real-time-clock))
         (result (body)))
    (displayln (string "real time: " (- (real-time-clock) start) " ms"))
    result))

(define show-time %time)

;; With one thread, nothing can interrupt.
(define (without-interrupts thunk) (thunk))

;; Gauche's: seconds and microseconds.
(define (sys-gettimeofday) (floor/ (%epoch-microseconds) 1000000))

(define (command-line) (cons "thunklab" '()))
(define (get-environment-variable name) #f)
(define (get-environment-variables) '())
(define getenv get-environment-variable)
(define (features) (list-copy '(r7rs thunklab ratios exact-closed full-unicode)))

;; MIT Scheme's files set these to print less. Nothing here reads them.
(define *unparser-list-breadth-limit* #f)
(define *unparser-list-depth-limit* #f)

(define compiled-procedure? primitive-procedure?)
(define (object-name x) (%procedure-name x))
(define unspecific #!unspecific)
(define (void . ignored) unspecific)
(define false? not)
