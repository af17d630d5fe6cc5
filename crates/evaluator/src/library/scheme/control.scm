;;; Control: applying, continuations, errors, and running more code.

;;; Forced copies of lazy data, for the primitives that look inside

(define (%elements items)
  (if (and %lazy-pairs? (not (%plain-list? items))) (%forced-onto items '()) items))

(define (%forced-onto items backwards)
  (if (pair? items)
      (let ((backwards (cons (%force (car items)) backwards)))
        (%forced-onto (cdr items) backwards))
      (%reverse-own backwards items)))

(define (%tree value)
  (cond ((not %lazy-pairs?) value)
        (%lazy-racket? (if (%thunk-free? value) value (%copy-graph value 'printing)))
        (else (%copy-tree value #f '()))))

;; The value as the top level prints it, and whether the limit cut it, after a mark
;; that no program can hold. In Lazy Racket, what has been forced in full is printed in full.
(define (%printable value limit)
  (let* ((budget (cons limit #f))
         (copy (if (and %lazy-racket? (%thunk-free? value)) value (%copy-tree value budget '()))))
    (cons %cut (cons copy (cdr budget)))))

;; `copies` pairs each enclosing vector with its copy, so that a cycle stays one.
(define (%copy-tree value budget copies)
  (cond ((%plain-stream? value) value)
        ((pair? value) (%copy-pairs value budget copies))
        ((vector? value) (%copy-vector value budget copies))
        ((record? value) (%copy-record value budget copies))
        ((%racket-table? value) (%copy-table value budget copies))
        ((%values? value)
         (%list->values (%map-now (lambda (part) (%copy-tree part budget copies))
                                  (%values->list value))))
        (else value)))

(define (%copy-pairs items budget copies)
  (let ((head (list #f)))
    (let copy ((items items) (last head))
      (cond ((not (pair? items)) (set-cdr! last (%copy-tree items budget copies)))
            ((and budget (= (car budget) 0))
             (set-cdr! budget #t)
             (set-cdr! last %cut))
            (else
             (if budget (set-car! budget (- (car budget) 1)))
             (let ((next (list (%copy-tree (car items) budget copies))))
               (set-cdr! last next)
               (copy (cdr items) next)))))
    (cdr head)))

;; Lazy vectors and records may be nested without end, so each counts as a pair.
(define (%beyond? budget)
  (and %lazy-constructors?
       budget
       (if (= (car budget) 0)
           (begin (set-cdr! budget #t) #t)
           (begin (set-car! budget (- (car budget) 1)) #f))))

(define (%copy-vector vector budget copies)
  (cond ((assq vector copies) => cdr)
        ((%beyond? budget) %cut)
        (else
         (let* ((copy (vector-copy vector))
                (copies (cons (cons vector copy) copies)))
           (do ((index 0 (+ index 1)))
               ((= index (vector-length vector)) copy)
             (vector-set! copy index (%copy-tree (vector-ref vector index) budget copies)))))))

(define (%map-now procedure items)
  (if (null? items)
      '()
      (let ((first (procedure (car items))))
        (cons first (%map-now procedure (cdr items))))))

;;; Applying

(define (apply procedure first . more)
  (let ((arguments (if (null? more) first (%spread first more))))
    (if (if %lazy-pairs? (and %left-to-right? (%takes-values? procedure)) #t)
        (let* ((arguments (if %lazy-pairs? (%all-forced arguments arguments '()) arguments))
               (result (%apply-primitive procedure arguments)))
          (if (eq? result %cut) (%apply procedure arguments) result))
        (%apply procedure (%passed procedure arguments)))))

;; A copy of a lazy list of arguments, with those forced that the procedure takes by value.
(define (%passed procedure arguments)
  (let collect ((rest arguments) (backwards '()) (count 0))
    (cond ((pair? rest) (collect (cdr rest) (cons (car rest) backwards) (+ count 1)))
          ((not (null? rest)) (%fail 'wrong-type "a list" arguments))
          (%left-to-right? (%force-strict! procedure (%reverse-own backwards '()) 0 1 count))
          (else (reverse (%force-strict! procedure backwards (- count 1) -1 count))))))

(define (%all-forced arguments rest backwards)
  (cond ((pair? rest)
         (let (((argument lazy) (car rest)))
           (%all-forced arguments (cdr rest) (cons argument backwards))))
        ((null? rest) (%force-each! (%reverse-own backwards '())))
        (else (%fail 'wrong-type "a list" arguments))))

(define (%force-each! arguments)
  (do ((rest arguments (cdr rest)))
      ((null? rest) arguments)
    (set-car! rest (car rest))))

(define (%force-strict! procedure arguments first step count)
  (do ((rest arguments (cdr rest))
       (position first (+ position step)))
      ((null? rest) arguments)
    (if (%strict? procedure position count)
        (set-car! rest (car rest)))))

(define (procedure-arity procedure)
  (let ((ranges (%arities procedure)))
    (if (null? ranges) (%fail 'wrong-type "a procedure that takes some call" procedure))
    (%fold (lambda (range all)
             (cons (min (car range) (car all)) (and (cdr range) (cdr all) (max (cdr range) (cdr all)))))
           (car ranges)
           (cdr ranges))))

(define (call-with-values producer consumer)
  (let ((result (producer)))
    (if (%values? result)
        ((if %lazy-racket? apply %apply) consumer (%values->list result))
        (consumer result))))

;;; The dynamic state. What runs inside it is forced inside it.

(define (%with-dynamic part value thunk)
  (%effect 'rebinds)
  (let ((outer (%dynamic part)))
    (%set-dynamic! part value)
    (let ((result (thunk)))
      (%set-dynamic! part outer)
      result)))

;; A winder holds its depth, its two thunks and the state outside it.
(define (dynamic-wind before thunk after)
  (%force (before))
  (let* ((outer (%dynamic 'winders))
         (winder (vector (+ (%wind-depth outer) 1) before after (%dynamic-state)))
         (result (%with-dynamic 'winders (cons winder outer) thunk)))
    (%force (after))
    result))

(define (%wind-depth winders)
  (if (null? winders) 0 (vector-ref (car winders) 0)))

(define (%wind from to)
  (define (run winder index)
    (%restore-state! (vector-ref winder 3))
    (%force ((vector-ref winder index))))
  (cond ((eq? from to))
        ((>= (%wind-depth from) (%wind-depth to))
         (run (car from) 2)
         (%wind (cdr from) to))
        (else
         (%wind from (cdr to))
         (run (car to) 1))))

;;; Continuations

;; A place is a pair: the frames to return to, and the dynamic state, whose first part is the winders.
(define (%with-continuation receiver)
  (receiver (cons (%capture) (%dynamic-state))))

(define (%return-to state)
  (or (%return-quietly! state) (%return-through-winders state)))

(define (%return-through-winders state)
  (%wind (%dynamic 'winders) (vector-ref state 0))
  (%restore-state! state))

;; Calls `thunk` in a place. The wrapper is what the machine may enter unchecked.
(define (%jump place thunk)
  (%return-to (cdr place))
  (%throw (car place) (lambda () (thunk))))

(define (call/cc receiver)
  (%effect 'jumps)
  (let ((frames (%capture)) (state (%dynamic-state)))
    (define (continuation . results)
      (%count-call)
      (%return-to state)
      (cond ((null? results) (%resume frames (values)))
            ((null? (cdr results)) (%resume frames (car results)))
            ((eq? (car results) %cut) (%throw frames (lambda () ((cadr results)))))
            (else (%resume frames (%list->values results)))))
    (receiver continuation)))

(define call-with-current-continuation call/cc)
(define call-with-escape-continuation call/cc)
(define call/ec call/cc)

;; No program can hold `%cut`, so it tells a continuation that a thunk follows.
(define (within-continuation continuation thunk)
  (%effect 'jumps)
  (continuation %cut thunk))

;; Gives the value of the first choice, and of the next whenever a later `amb` has none left.
(define (%amb . choices)
  (let ((outer (%kept 'choice-point #f)))
    (%with-continuation
     (lambda (place)
       (let try ((choices choices))
         (cond ((pair? choices)
                (%keep! 'choice-point (lambda () (%jump place (lambda () (try (cdr choices))))))
                ((car choices)))
               (else (%keep! 'choice-point outer)
                     (if outer (outer) (error "amb tree exhausted")))))))))

(define (exit #!optional code)
  (%wind (%dynamic 'winders) '())
  (%exit code))

(define (emergency-exit #!optional code) (%exit code))
(define quit exit)

;;; Errors

(define (with-exception-handler handler thunk)
  (if (not (procedure? handler)) (%fail 'wrong-type "a procedure" handler))
  (%with-dynamic 'handlers
                 (cons (lambda (raised) (handler raised)) (%dynamic 'handlers))
                 thunk))

(define (raise-continuable object)
  (let ((handlers (%dynamic 'handlers)))
    (if (null? handlers)
        (%uncaught object)
        (%with-dynamic 'handlers (cdr handlers) (lambda () ((car handlers) object))))))

;; If the handler returns, the next one out gets an error.
(define (raise object #!optional barrier?)
  (let ((handlers (%dynamic 'handlers)))
    (if %lazy-racket? (%note-failure object))
    (if (null? handlers) (%uncaught object))
    (%set-dynamic! 'handlers (cdr handlers))
    (%force ((car handlers) object))
    (if (error-object? object)
        (raise object)
        (error "a handler returned from a raise that cannot continue:" object))))

(define (error message . irritants)
  (let ((object (%make-error message irritants)))
    (raise (%locate object (%error-text object)))))

(define (%guard body clauses)
  (%with-continuation
   (lambda (outside)
     (with-exception-handler
      (lambda (raised)
        (%with-continuation
         (lambda (inside)
           (define (reraise) (%jump inside (lambda () (raise-continuable raised))))
           (%jump outside (lambda () (clauses raised reraise))))))
      body))))

;; What no clause takes is raised from out here. What thunklab leaves out is no error of the program's.
(define (%with-handlers body . clauses)
  (%guard body
          (lambda (raised reraise)
            (let try ((clauses (if (%is-kind? raised '(unsupported)) '() clauses)))
              (cond ((null? clauses) (raise raised))
                    (((car clauses) raised) ((cadr clauses) raised))
                    (else (try (cddr clauses))))))))

;;; More code. A program can name its own top level, and new namespaces as Racket has them.

(define (eval form #!optional environment)
  (%effect 'evaluates)
  ((%compile (%in-namespace (%or-else environment (current-namespace)) (%tree form)))))

(define (%namespace-type) (%the 'namespace-type (lambda () (%make-record-type 'namespace '(module)))))

(define (%in-namespace environment form)
  (if (and (record? environment) (%record-is? environment (%namespace-type)))
      (list '#%in-module (%record-ref environment (%namespace-type) 1) form)
      form))

(define (make-base-namespace) (%make-record (%namespace-type) '(1) (list (%eval '(#%new-module)))))

(define (racket:module->namespace path)
  (%effect 'evaluates)
  (%make-record (%namespace-type) '(1) (list (%run-once (%open path #t)))))

(define (current-namespace #!optional namespace)
  (if (default-object? namespace) (%kept 'namespace %environment) (%keep! 'namespace namespace)))

;; Whatever the current namespace is.
(define (%eval form)
  (%effect 'evaluates)
  ((%compile (%tree form))))

(define system-global-environment %environment)
(define user-initial-environment %environment)
(define (interaction-environment) %environment)
(define (nearest-repl/environment) %environment)
(define (environment? object) (or (eq? object %environment) (%record-is? object (%namespace-type))))

;; It has the library's names, whatever the program has redefined.
(define (environment . libraries) (%the 'standard-environment make-base-namespace))
(define (scheme-report-environment #!optional version) (environment))
(define null-environment scheme-report-environment)

(define (environment-bound? environment name) (%bound? name))
(define (environment-lookup environment name)
  (%effect 'evaluates)
  (eval name environment))

(define (load path #!optional environment)
  (%effect 'evaluates)
  (%run-file (car (%open path #f))))

(define load-relative load)

(define (%run-file file)
  (let ((form (%compile-next file)))
    (when form
      (form)
      (%run-file file))))

;; A file is run once, however often it is required.
(define (%require name #!optional ticket)
  (%effect 'evaluates)
  (let ((module (%run-once (%open name #t))))
    (unless (default-object? ticket) (%eval (list '#%resume ticket module)))))

;; Gives the number of the file's module.
(define (%run-once file)
  (let ((required (%kept 'required '())))
    (cond ((assq (cadr file) required) => cadr)
          (else (%keep! 'required (cons (cdr file) required))
                (%run-file (car file))
                (caddr file)))))
