//! Hiding keywords, and the keywords that give way to variables.

use thunklab_syntax::{Dialect, Expander};

use crate::{assert_each, core, core_in, expand_in, read_in};

fn run(expander: &mut Expander, text: &str) -> bool {
    read_in(Dialect::Mixed, text)
        .into_iter()
        .all(|datum| expander.expand(&datum.unwrap()).is_ok())
}

#[test]
fn a_local_binding_hides_a_keyword_in_the_text_that_it_encloses() {
    assert_each(
        core,
        &[
            (
                "(lambda (if) (if (and 1 2)))",
                "(lambda (if.1) (if.1 (if 1 2 #f)))",
            ),
            (
                "(lambda (define) (define x 1))",
                "(lambda (define.1) (define.1 x 1))",
            ),
            (
                "(lambda (else =>) (cond (else => 1)))",
                "(lambda (else.1 =>.1) (if else.1 (begin =>.1 1) ?))",
            ),
            ("(let ((quote '1)) '1)", "((let (quote.1) (quote.1 1)) 1)"),
            (
                "(lambda () (begin) (define (begin) 1))",
                "(lambda () (frame (begin.1) (begin (begin.1) (init begin.1 (lambda:begin () 1)))))",
            ),
            ("(lambda (when) 1) (when a b)", "(if a b ?)"),
        ],
    );
}

#[test]
fn a_global_definition_hides_a_keyword_in_its_own_form_and_later_ones() {
    assert_each(
        core,
        &[
            (
                "(define (unless a) (unless a))",
                "(define unless (lambda:unless (a.1) (unless a.1)))",
            ),
            (
                "(begin (when) (define when 1))",
                "(begin (when) (define when 1))",
            ),
            ("(define else #f) (cond (else 1))", "(if else 1 ?)"),
            (
                "(define if 1) (define (cons a b) a) (when a `(,b))",
                "(if a (#cons b '()) ?)",
            ),
            (
                "(define-syntax m (syntax-rules () ((_) 1))) (define (m) 2) (m)",
                "(m)",
            ),
        ],
    );
}

#[test]
fn hiding_a_keyword_that_an_earlier_form_used_warns() {
    let mut expander = Expander::new(Dialect::Mixed);
    assert!(run(
        &mut expander,
        "(define when (when-not)) (define delay (lambda (delay) (delay 1))) (define (f) (require x)) (define require 1)"
    ));
    assert_eq!(expander.take_warnings(), []);
    assert!(run(
        &mut expander,
        "(unless a b) (define unless 1) (define unless 2)"
    ));
    let warnings = expander.take_warnings();
    assert!(
        matches!(&warnings[..], [only] if only.message.contains("`unless`")),
        "{warnings:?}"
    );
}

#[test]
fn a_definition_that_fails_hides_nothing() {
    let mut expander = Expander::new(Dialect::Mixed);
    assert!(!run(
        &mut expander,
        "(begin (define-syntax m (syntax-rules ())) (define when (if)))"
    ));
    assert!(expander.is_keyword("when") && !expander.is_keyword("m"));
    assert!(run(
        &mut expander,
        "(define-syntax m (syntax-rules ())) (define m 1) (define when 1) (define if 1) (define if 2)"
    ));
    for name in ["m", "when", "if", "car"] {
        expander.restore_keyword(name);
    }
    let keywords = expander.keywords();
    let listed =
        ["m", "when", "if", "car", "else"].map(|name| keywords.iter().any(|known| known == name));
    assert_eq!(listed, [true, true, false, false, false]);
}

#[test]
fn keywords_from_the_courses_yield_to_variables() {
    assert_each(
        core,
        &[
            (
                "(set! time (+ time stream-cons))",
                "(set! time (+ time stream-cons))",
            ),
            (
                "(list (time a) (for 1 10 f) (local a b) (receive m) (stream 1))",
                "(list (time a) (for 1 10 f) (local a b) (receive m) (stream 1))",
            ),
            ("(require (> a 1))", "(require (> a 1))"),
            (
                "#lang racket (lambda (p) (require p))",
                "(lambda (p.1) (require p.1))",
            ),
        ],
    );
}

#[test]
fn a_chosen_dialect_has_only_its_own_keywords() {
    assert_eq!(
        core_in(Dialect::Mit, "(time (stream-cons a b))"),
        "(time (stream-cons a b))"
    );
    assert_eq!(
        core_in(Dialect::Racket, "(named-lambda (a) b)"),
        "(named-lambda (a) b)"
    );
    assert!(expand_in(Dialect::Mit, "fluid-let")[0].is_err());
    assert!(expand_in(Dialect::Racket, "(for 1 2)")[0].is_err());
}
