//! What each form expands to. The counting rules fix which calls these hold.

use thunklab_syntax::{Dialect, ExprKind};

use crate::{assert_each, core, core_in, expand_in};

#[test]
fn procedures_and_declarations() {
    assert_each(
        core,
        &[
            (
                "(lambda (a (b lazy) (c lazy-memo) (d strict) . e) b)",
                "(lambda (a.1 (b.1 lazy) (c.1 lazy-memo) (d.1 strict) . e.1) b.1)",
            ),
            (
                "(define f (lambda a a))",
                "(define f (lambda:f (. a.1) a.1))",
            ),
            (
                "(named-lambda (f a #!optional b #!rest c) f)",
                "(lambda:f (a.1 #!optional b.1 . c.1) f)",
            ),
            ("(define-integrable (f) 1)", "(define f (lambda:f () 1))"),
            (
                "(define f (case-lambda ((a) a) (a a)))",
                "(define f (case-lambda (lambda:f (a.1) a.1) (lambda:f (. a.2) a.2)))",
            ),
            (
                "#lang racket (λ ([x x]) x)",
                "(lambda (#!optional x.1) (begin (if (#default-object? x.1) (set! x.1 x) ?) x.1))",
            ),
        ],
    );
}

#[test]
fn a_let_is_one_call() {
    assert_each(
        core,
        &[
            ("(let (((a lazy) a)) a)", "((let ((a.1 lazy)) a.1) a)"),
            (
                "(and-let* ((a 1) ((f a)) b))",
                "((let (a.1) (if a.1 (if (f a.1) b #f) #f)) 1)",
            ),
            ("(let* () 1)", "((let () 1))"),
            (
                "(let* ((a 1) (a a)) a)",
                "((let (a.1) ((let (a.2) a.2) a.1)) 1)",
            ),
            (
                "(let f ((a f)) (f a))",
                "(named f.1 (let:f (a.1) (f.1 a.1)) f)",
            ),
            (
                "(do ((i 0 (+ i 1)) ((j lazy) 2)) (t) (g))",
                "(named do~1 (let:do (i.1 (j.1 lazy)) (if t ? (begin (g) (do~1 (+ i.1 1) j.1)))) 0 2)",
            ),
        ],
    );
}

#[test]
fn definitions_make_a_frame_and_no_call() {
    assert_each(
        core,
        &[
            (
                "(letrec ((a z)) (define z 2) a)",
                "(frame (a.1) (begin (init a.1 z) (frame (z.1) (begin (init z.1 2) a.1))))",
            ),
            (
                "(lambda (a) a (begin (define a 1)))",
                "(lambda (a.1) (frame (a.2) (begin a.2 (init a.2 1))))",
            ),
            (
                "(lambda () (define a 1) (define a 2))",
                "(lambda () (frame (a.1) (begin (init a.1 1) (set! a.1 2))))",
            ),
            ("(begin (define a 1) (begin))", "(begin (define a 1) ?)"),
            (
                "(local ((define a 1)) a)",
                "(frame (a.1) (begin (init a.1 1) a.1))",
            ),
            (
                "#lang racket (when t (define a 1) a)",
                "(if t (frame (a.1) (begin (init a.1 1) a.1)) ?)",
            ),
        ],
    );
    assert_eq!(
        core_in(Dialect::Mit, "(begin (define a) (let ((b)) b))"),
        "(begin (define a ?) ((let (b.1) b.1) ?))"
    );
}

#[test]
fn conditionals_make_no_call() {
    assert_each(
        core,
        &[
            (
                "(list (and) (or) (and a b c) (or a b c))",
                "(list #t #f (if a (if b c #f) #f) (or a (or b c)))",
            ),
            ("(unless a b c)", "(if a ? (begin b c))"),
            ("(cond (a 1) (b))", "(if a 1 (or b ?))"),
            (
                "(cond (a => f) (else 2))",
                "(temporary test~1 a (if test~1 (f test~1) 2))",
            ),
            (
                "(case a ((1 b) 2) (else => f))",
                "(temporary key~1 a (if (#memv key~1 '(1 b)) 2 (f key~1)))",
            ),
            (
                "(cond-expand ((or guile (not r7rs)) 1) ((and (library (scheme base))) (define a 2)))",
                "(define a 2)",
            ),
        ],
    );
}

#[test]
fn quasiquote_builds_only_what_it_must() {
    assert_each(
        core,
        &[
            ("`(a (b) . c)", "'(a (b) . c)"),
            ("`(a ,b c d)", "(#cons 'a (#cons b '(c d)))"),
            ("`(,@a ,@b)", "(#append a b)"),
            ("`(,@a . b)", "(#append a 'b)"),
            ("`(a . ,b)", "(#cons 'a b)"),
            ("`#(,a unquote b)", "(#list->vector (#cons a '(unquote b)))"),
            ("``,a", "'(quasiquote (unquote a))"),
            (
                "``,,@a",
                "(#cons 'quasiquote (#cons (#cons 'unquote a) '()))",
            ),
            (
                "(lambda (unquote) `,a)",
                "(lambda (unquote.1) '(unquote a))",
            ),
        ],
    );
}

#[test]
fn multiple_values() {
    assert_each(
        core,
        &[
            (
                "(receive (a . b) (f) a)",
                "(#call-with-values (body () (f)) (body (a.1 . b.1) a.1))",
            ),
            (
                "(let-values (((a) 1) ((b) a)) b)",
                "(#call-with-values (body () 1) (body (a~1) (#call-with-values (body () a) (body (b~1) ((body (a.2 b.2) b.2) a~1 b~1)))))",
            ),
            (
                "(let*-values (((a) 1) ((b) a)) b)",
                "(#call-with-values (body () 1) (body (a.1) (#call-with-values (body () a.1) (body (b.1) b.1))))",
            ),
            (
                "(define-values (a . b) (f))",
                "(#call-with-values (body () (f)) (body (a~1 . b~1) (begin (define a a~1) (define b b~1))))",
            ),
        ],
    );
}

#[test]
fn promises_and_extents() {
    assert_each(
        core,
        &[
            (
                "(cons-stream (delay a) (delay-force b))",
                "(cons-stream (delay a) (delay-force b))",
            ),
            ("(stream-cons a b)", "(#%stream-cons (delay a) (delay b))"),
            (
                "#lang racket (stream a)",
                "(#%stream-pair (delay a) (#%no-stream))",
            ),
            (
                "(parameterize ((p 1)) a)",
                "(#%parameterize (body () a) p 1)",
            ),
            (
                "(guard (e (t e)) e)",
                "(#%guard (body () e) (body (e.1 reraise~1) (if t e.1 (reraise~1))))",
            ),
            (
                "(with-handlers ([p h]) a)",
                "(#%with-handlers (body () a) p h)",
            ),
            ("(time (f))", "(#%time (body () (f)))"),
            ("(let/cc k k)", "(#call/cc (body (k.1) k.1))"),
            (
                "(begin0 a b)",
                "(frame (result~1) (begin (init result~1 a) b result~1))",
            ),
        ],
    );
    let swap = |held| {
        format!("(body () (frame ({held}) (begin (init {held} a) (set! a a~1) (set! a~1 {held}))))")
    };
    let wind = format!(
        "(#dynamic-wind {} (body () b) {})",
        swap("a~2"),
        swap("a~3")
    );
    assert_eq!(
        core("(fluid-let ((a 1)) b)"),
        format!("(frame (a~1) (begin (init a~1 1) {wind}))")
    );
}

#[test]
fn records() {
    assert_each(
        core,
        &[
            (
                "(define-record-type t (make a) t? (a get put) b)",
                "(begin (define t (#%make-record-type 't '(a b))) (define get (#%record-accessor t 'get 'a)) \
             (define put (#%record-modifier t 'put 'a)) (define t? (#%record-predicate t 't?)) \
             (define make (#%record-constructor t 'make '(a))))",
            ),
            (
                "(define-structure (t (conc-name #f) (predicate #f)) a)",
                "(begin (define rtd:t (#%make-record-type 't '(a))) (define a (#%record-accessor rtd:t 'a 'a)) \
             (define set-a! (#%record-modifier rtd:t 'set-a! 'a)) (define make-t (#%record-constructor rtd:t 'make-t '(a))))",
            ),
            (
                "(struct t () #:transparent)",
                "(begin (define struct:t (#%make-record-type 't '() #t)) (define t? (#%record-predicate struct:t 't?)) \
             (define t (#%record-constructor struct:t 't '())))",
            ),
        ],
    );
}

#[test]
fn racket_loops_and_submodules() {
    assert_each(
        core,
        &[
            (
                "(for ([a x] [b a]) b)",
                "(begin (#%for (body (a.1 b.1) b.1) (#%sequence x) (#%sequence a)) ?)",
            ),
            (
                "(for* ([a x] #:when a [b a]) b)",
                "(begin (#%for (body (a.1) (if a.1 (#%for (body (b.1) b.1) (#%sequence a.1)) ?)) (#%sequence x)) ?)",
            ),
            ("(module+ test (if))", "?"),
            (
                "(module m racket (provide a) (define a 1) a) (require 'm)",
                "(begin ? (define a 1) (#%print-values a) ?)",
            ),
            ("(module chicken (a) (define a 1))", "(define a 1)"),
        ],
    );
}

#[test]
fn an_expansion_has_the_span_of_its_use_and_operands_keep_theirs() {
    let text = "(define-syntax m (syntax-rules () ((_ e) (f (g) e)))) (m (h 1))";
    let expr = expand_in(Dialect::Mixed, text).remove(1).unwrap();
    let ExprKind::Call(call) = &expr.kind else {
        panic!("{expr:?}")
    };
    let spans = [&expr, &call.operator, &call.operands[0], &call.operands[1]].map(|part| part.span);
    let texts = spans.map(|span| &text[span.start as usize..span.end as usize]);
    assert_eq!(texts, ["(m (h 1))", "(m (h 1))", "(m (h 1))", "(h 1)"]);
}
