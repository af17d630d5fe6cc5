#lang racket
;; Asks Racket, Guile and MIT Scheme what their libraries export:
;;
;;     racket list-exports.rkt > src/expander/exports.txt

(define (racket-exports path)
  (with-handlers ([exn:fail? (λ (_) '())])
    (module-declared? path #t)
    (define-values (variables forms) (module->exports path))
    (for*/list ([phase (append variables forms)] #:when (eqv? (car phase) 0) [export (cdr phase)])
      (car export))))

;; What each form writes, as a list. A form that fails writes `()`.
(define (ask program arguments forms)
  (define text
    (with-output-to-string
      (λ ()
        (with-input-from-string (string-join (map ~s forms) "\n")
          (λ () (apply system* (find-executable-path program) arguments))))))
  (for/list ([answer (regexp-match* #rx"<<<(.*?)>>>[.]" text #:match-select cadr)])
    (map string->symbol (string-split answer))))

(define (answering names)
  `(let ((names ,names))
     (display "<<<")
     (for-each (lambda (name) (display (symbol->string name)) (display " ")) names)
     (display ">>>.")))

(define (guile-exports libraries)
  (ask "guile" '("--no-auto-compile" "-s" "/dev/stdin")
       (for/list ([library libraries])
         (answering `(or (false-if-exception
                          (let ((interface (resolve-interface ',library)))
                            (apply append (map (lambda (m) (module-map (lambda (name _) name) m))
                                               (cons interface (module-uses interface))))))
                         '())))))

(define (mit-exports libraries)
  (ask "mit-scheme" '("--quiet")
       (for/list ([library libraries])
         (answering `(guard (_ (#t '())) (environment-bound-names (environment ',library)))))))

(define racket-libraries
  (append (for/list ([name '(base bool list function promise stream sequence string vector math format port
                             match set dict class contract unit local shared pretty file path system bytes
                             cmdline include future place tcp udp async-channel block control date draw
                             engine exn fixnum flonum generator generic hash keyword lazy-require load
                             logging mpair os performance-hint random runtime-path sandbox serialize splicing
                             struct stxparam symbol syntax trace trait undefined unsafe/ops contract/base)])
            (string->symbol (~a "racket/" name)))
          '(racket racket/gui/base racket/gui compatibility/mlist compatibility/defmacro mzscheme r5rs
            rackunit rackunit/text-ui lazy/force math/base math/number-theory math)))

(define guile-libraries
  (append (for/list ([name '(base case-lambda char complex cxr eval file inexact lazy load process-context
                             r5rs read repl time write)])
            (list 'scheme name))
          (for/list ([name '((base) (arithmetic bitwise) (arithmetic fixnums) (arithmetic flonums) (bytevectors)
                             (conditions) (control) (enums) (eval) (exceptions) (files) (hashtables) (io ports)
                             (io simple) (lists) (mutable-pairs) (mutable-strings) (programs) (r5rs)
                             (records inspection) (records procedural) (records syntactic) (sorting)
                             (syntax-case) (unicode) ())])
            (cons 'rnrs name))
          (for/list ([name '(format pretty-print r5rs rdelim receive streams)])
            (list 'ice-9 name))))

(define srfis (range 220))

(define libraries
  (append (for/list ([path racket-libraries]) (cons path (racket-exports path)))
          (map cons guile-libraries (guile-exports guile-libraries))
          (for/list ([n srfis]
                     [in-guile (guile-exports (for/list ([n srfis]) `(srfi ,(string->symbol (~a "srfi-" n)))))]
                     [in-mit (mit-exports (for/list ([n srfis]) `(srfi ,n)))])
            (cons `(srfi ,n) (append in-guile in-mit (racket-exports (string->symbol (~a "srfi/" n))))))))

(displayln "; Made by list-exports.rkt. A library's line also names the libraries that it exports in full.")
(for/fold ([earlier '()] #:result (void)) ([library libraries] #:when (pair? (cdr library)))
  (define names (list->seteq (cdr library)))
  (define-values (parts own)
    (for/fold ([parts '()] [own names]) ([other earlier])
      (if (and (subset? (cdr other) names) (>= (set-count (set-intersect (cdr other) own)) 20))
          (values (cons (car other) parts) (set-subtract own (cdr other)))
          (values parts own))))
  (printf "= ~a" (string-join (map ~a (cons (car library) parts)) ", "))
  (for/fold ([column 120]) ([name (sort (set-map own symbol->string) string<?)])
    (define fits? (< (+ column (string-length name)) 120))
    (printf (if fits? " ~a" "\n ~a") name)
    (+ (if fits? column 0) (string-length name) 1))
  (newline)
  (cons (cons (car library) names) earlier))
