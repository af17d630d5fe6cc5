//! `syntax-rules`, and macros that are procedures.

use thunklab_syntax::{Dialect, Expander};

use crate::{assert_each, assert_faults, core, read_in, render};

/// Defines the macro `m`, and then runs `text`.
fn with(rules: &str, text: &str) -> String {
    format!("(define-syntax m (syntax-rules {rules})) {text}")
}

#[test]
fn a_template_neither_captures_nor_is_captured() {
    assert_each(
        core,
        &[
            (
                &with("() ((_ e) (lambda (t) (f t e)))", "(lambda (t) (m t))"),
                "(lambda (t.1) (lambda (t~2) (f t~2 t.1)))",
            ),
            (
                &with("() ((_) (if (f) 'f 2))", "(lambda (if f) (m))"),
                "(lambda (if.1 f.1) (if (f) 'f 2))",
            ),
            (
                "(lambda (x) (let-syntax ((m (syntax-rules () ((_) x)))) (lambda (x) (m))))",
                "(lambda (x.1) (lambda (x.2) x.1))",
            ),
            (
                "(lambda () (define-syntax m (syntax-rules () ((_) a))) (define a 1) (m))",
                "(lambda () (frame (a.1) (begin ? (init a.1 1) a.1)))",
            ),
        ],
    );
}

#[test]
fn let_syntax_sees_outer_macros_and_letrec_syntax_its_own() {
    let uses = |form| {
        with(
            "() ((_ . a) 'outer)",
            &format!("({form} ((m (syntax-rules () ((_) (m 1)) ((_ a) 'inner)))) (m))"),
        )
    };
    assert_each(
        core,
        &[
            (&uses("let-syntax"), "'outer"),
            (&uses("letrec-syntax"), "'inner"),
        ],
    );
}

#[test]
fn literals_match_by_meaning() {
    let rules = "(to) ((_ to) 1) ((_ 5 \"s\") 2) ((_ . _) 3)";
    assert_eq!(
        core(&with(
            rules,
            "(list (m to) (m 5 \"s\") (m 5.0 \"s\") (lambda (to) (m to)))"
        )),
        "(list 1 2 3 (lambda (to.1) 3))"
    );
}

#[test]
fn ellipses() {
    assert_each(
        core,
        &[
            (
                &with(
                    "() ((_ (a b ...) ...) '((b ... a) ... b ... ...))",
                    "(m (1 2 3) (4))",
                ),
                "'((2 3 1) (4) 2 3)",
            ),
            (
                &with(
                    "() ((_ (a ...) (b ...)) '((a b ...) ...))",
                    "(m (1 2) (3 4 5))",
                ),
                "'((1 3 4 5) (2 3 4 5))",
            ),
            (
                &with("() ((_ a ... b c . d) '(d c b a ...))", "(m 1 2 3 4 . 5)"),
                "'(5 4 3 1 2)",
            ),
            (
                &with("() ((_ #(a b ...)) '#(b ... a))", "(m #(1 2 3))"),
                "#(2 3 1)",
            ),
            (&with("() ((_ a . b) (a . b))", "(m f 1 2)"), "(f 1 2)"),
            (
                &with("() ((_ a) '((... ...) (... (a ...))))", "(m 1)"),
                "'(... (1 ...))",
            ),
            (
                &with("::: () ((_ ... a :::) '(a ::: ...))", "(m 1 2 3)"),
                "'(2 3 1)",
            ),
            (&with("(...) ((_ a ...) 'a)", "(m 1 ...)"), "1"),
        ],
    );
}

#[test]
fn macros_that_define() {
    assert_each(
        core,
        &[
            (
                &with(
                    "() ((_ n) (begin (define t 1) (define n t)))",
                    "(lambda () (m a) (m b) t)",
                ),
                "(lambda () (frame (t~1 a.1 t~2 b.1) (begin (init t~1 1) (init a.1 t~1) (init t~2 1) (init b.1 t~2) t)))",
            ),
            (
                &with(
                    "() ((_ n) (define-syntax n (syntax-rules () ((_ a (... ...)) (begin a (... ...))))))",
                    "(m seq) (seq 1 2)",
                ),
                "(begin 1 2)",
            ),
            (
                &with(
                    "() ((_ y) (let-syntax ((n (syntax-rules () ((_ x) '(x y))))) (n 1)))",
                    "(m x)",
                ),
                "'(1 x)",
            ),
            ("(define-syntax def define) (def a 1)", "(define a 1)"),
            (
                "(define-syntax-rule (twice e) (begin e e)) (twice a)",
                "(begin a a)",
            ),
        ],
    );
}

#[test]
fn bad_rules_and_uses() {
    assert_faults(&[
        (
            &with("() ((_ a) a)", "(m 1 2)"),
            "(m 1 2)",
            "matches `(m 1 2)` it takes `(_ a)`",
        ),
        (&with("() ((_ a a) 1)", ""), "a", "appears twice"),
        (&with("() ((_ a ... b ...) 1)", ""), "...", "only once"),
        (&with("() ((_ a ...) a)", ""), "a", "as many `...`"),
        (&with("() ((_ a) (a ...))", ""), "a", "no pattern variable"),
        (
            &with("() ((_ (a ...) b ...) ((a b) ...))", "(m (1) 2 3)"),
            "(m (1) 2 3)",
            "different lengths",
        ),
        (
            &with("() ((_ a) (syntax-error \"bad:\" a))", "(m (1 b))"),
            "(m (1 b))",
            "bad: (1 b)",
        ),
        (&with("()", "(f m)"), "m", "is a keyword"),
        (
            "(define m (syntax-rules ()))",
            "(syntax-rules ())",
            "`define-syntax`",
        ),
    ]);
}

/// Expands each form of `text`, in which the test plays the part of `eval`.
fn conversation(text: &str) -> Vec<String> {
    let mut expander = Expander::new(Dialect::Mixed);
    let forms = read_in(Dialect::Mixed, text).into_iter();
    forms
        .map(|datum| render::expr(&expander.expand(&datum.unwrap()).unwrap()))
        .collect()
}

#[test]
fn a_form_waits_for_each_use_of_a_procedure() {
    let said = conversation(
        "(define-macro (m a) b) (lambda (x) (m 1) (m 2)) (#%resume 0 (f x)) (#%resume 1 x)",
    );
    let asks = |ticket, operand| {
        let procedure = "(#%transformer 1 0 '(lambda (a) b))";
        format!(
            "(#eval (#list '#%resume {ticket} ({procedure} {operand})) (#interaction-environment))"
        )
    };
    assert_eq!(
        said,
        [
            "?",
            &asks(0, 1),
            &asks(1, 2),
            "(lambda (x.1) (begin (f x.1) x.1))"
        ]
    );
}

#[test]
fn syntactic_closures_say_whose_names_they_hold() {
    let answered = |kind: &str, answer: &str| {
        conversation(&format!("(define-syntax m ({kind}-macro-transformer p)) (lambda (x) (m x)) (#%resume 0 {answer})")).remove(2)
    };
    assert_eq!(
        answered("sc", "(x #(%syntactic-closure use x))"),
        "(lambda (x.1) (x x.1))"
    );
    assert_eq!(
        answered("er", "(x #(%syntactic-closure definition x))"),
        "(lambda (x.1) (x.1 x))"
    );
}

#[test]
fn a_syntax_case_macro_fails_only_where_it_is_evaluated() {
    let text = "(define-syntax (m stx) (syntax-case stx () [_ #'1])) (m (if))";
    assert_eq!(
        core(text),
        "(#%left-out \"`syntax-case` macros such as `m`\")"
    );
}

#[test]
fn a_place_runs_forwards_however_a_macro_orders_its_operands() {
    let words = "must stand among the items";
    assert_faults(&[
        (
            &with("() ((_ a b) (quasiquote (b a)))", "(m x unquote-splicing)"),
            "x unquote-splicing",
            words,
        ),
        (
            &with("() ((_ a) (quasiquote (unquote-splicing a)))", "(m x)"),
            "(m x)",
            words,
        ),
    ]);
}
