//! Errors point at the right text, and say what would help.

use thunklab_evaluator::{Diagnostic, Status};

use crate::harness::{interpreter, with_steps};

fn failure(source: &str, strategy: &str) -> Diagnostic {
    let mut options = with_steps(10_000_000);
    options.limits.memory = 16 << 20;
    let mut interpreter = interpreter(source, strategy, options, "");
    let found = std::iter::from_fn(|| interpreter.next_form()).find_map(|form| match form.status {
        Status::Error(_, diagnostic) | Status::Limit(_, diagnostic) => Some(*diagnostic),
        _ => None,
    });
    found.expect("a form should fail")
}

#[test]
fn an_error_in_a_thunk_shows_the_operand_and_where_it_was_forced() {
    let source = "(define (f x) (+ 1 x))\n(define (g y) (car y))\n(f (g 5))";
    for strategy in ["name", "need"] {
        let error = failure(source, strategy);
        assert_eq!(error.place.text(), "(car y)");
        assert_eq!(error.labels[0].place.text(), "(g 5)");
        assert_eq!(
            error.forced_at.map(|place| (place.line(), place.column())),
            Some((1, 20))
        );
    }
    assert_eq!(failure(source, "value").forced_at, None);
}

#[test]
fn an_operand_that_only_hands_a_variable_on_is_not_what_forced_it() {
    let source = "(define (f x) (+ 1 x))\n(define (g y) (f y))\n(define (h z) (g z))\n(h (car 5))";
    for strategy in ["name", "need"] {
        let forced_at = failure(source, strategy).forced_at;
        let place = forced_at.map(|place| (place.line(), place.column()));
        assert_eq!(place, Some((1, 20)), "by {strategy}");
    }
}

#[test]
fn an_error_in_the_library_names_the_procedure_that_was_called() {
    for strategy in ["value", "need", "dynamic", "lazy-lists"] {
        for (call, name) in [
            ("(cadr x)", "cadr"),
            ("(length x)", "length"),
            ("(for-each car (list x))", "car"),
            ("(- x 'a)", "-"),
        ] {
            let error = failure(&format!("(define (f x) {call}) (f 5)"), strategy);
            assert_eq!(error.place.text(), call, "under {strategy}");
            assert!(
                error.message.starts_with(&format!("{name}: ")),
                "{} under {strategy}",
                error.message
            );
        }
    }
}

#[test]
fn an_error_keeps_its_place_through_a_guard_that_declines_it() {
    let error = failure(
        "(guard (e ((string? e) 0)) (+ 1 (error \"no\" 'good 42)))",
        "value",
    );
    assert_eq!(
        (error.message.as_str(), error.place.text()),
        ("no good 42", "(error \"no\" 'good 42)")
    );
}

#[test]
fn an_unbound_name_suggests_near_ones() {
    for (source, near) in [
        ("(lenght '(1))", "`length`"),
        ("(define Total 1) total", "`Total`"),
        ("((lambda (amount) amuont) 1)", "`amount`"),
    ] {
        assert!(failure(source, "value").hints[0].contains(near), "{source}");
    }
}

#[test]
fn dynamic_scope_says_that_the_frame_has_returned() {
    let error = failure(
        "(define (adder n) (lambda (x) (+ x n))) ((adder 1) 2)",
        "dynamic",
    );
    assert_eq!(
        (error.place.column(), error.labels[0].place.column()),
        (36, 16)
    );
    assert!(error.hints[0].contains("has returned"));
}

#[test]
fn runaway_recursion_shows_the_call_and_the_flag() {
    let error = failure(
        "(define (cons-stream a b) (cons a (delay b)))\n(define (from n) (cons-stream n (from (+ n 1))))\n(from 0)",
        "value",
    );
    assert_eq!(error.place.text(), "(from (+ n 1))");
    assert!(error.message.contains("16M") && error.message.contains("--max-memory"));
}

#[test]
fn a_procedure_that_returns_a_thunk_is_not_what_forced_it() {
    let source = "(define (same x) x)\n(define (f) (+ 1 (same (car 5))))\n(f)";
    for strategy in ["name", "need"] {
        let forced_at = failure(source, strategy).forced_at;
        let text = forced_at.as_ref().map(|place| place.text());
        assert_eq!(text, Some("(same (car 5))"), "by {strategy}");
    }
}
