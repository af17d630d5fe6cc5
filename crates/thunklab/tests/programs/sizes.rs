//! Programs too large to write out, and sessions that go on form by form.

use std::sync::Arc;

use thunklab_evaluator::{Interpreter, Options, Source};
use thunklab_strategies::Catalog;

use crate::harness::{PRESETS, describe, interpreter, run};

fn everywhere(source: &str, expected: &str) {
    for preset in PRESETS {
        assert_eq!(
            run(source, preset, &Options::default(), "").text,
            expected,
            "under {preset}"
        );
    }
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect::<Vec<_>>().join(" ")
}

#[test]
fn operands_nest_deeply() {
    let nested = |operator: &str| {
        format!(
            "{}0{}",
            format!("({operator} 1 ").repeat(3000),
            ")".repeat(3000)
        )
    };
    everywhere(
        &format!(
            "(define (add a b) (+ a b)) {} {}",
            nested("+"),
            nested("add")
        ),
        "3000 | 3000",
    );
}

#[test]
fn a_procedure_takes_and_captures_many_variables() {
    let (names, numbers) = (
        each(2000, |i| format!("v{i}")),
        each(2000, |i| i.to_string()),
    );
    everywhere(
        &format!("(define (f {names}) (force (delay (+ {names})))) (f {numbers})"),
        "2001000",
    );
}

#[test]
fn a_call_with_too_many_operands_is_refused() {
    let source = format!("(+ {}) 1", "1 ".repeat(70_000));
    assert_eq!(
        run(&source, "value", &Options::default(), "").text,
        "error: syntax | 1"
    );
}

#[test]
fn more_primitives_than_have_instruction_counters_are_all_counted() {
    let names = interpreter("", "value", Options::default(), "").names();
    let mentions = names
        .iter()
        .map(|name| format!("(lambda () {name})\n"))
        .collect::<String>();
    let outcome = run(
        &format!("{mentions} (vector-ref (vector (zero? 1) 7) 1)"),
        "value",
        &Options::default(),
        "",
    );
    assert!(names.len() > 256 && outcome.text.ends_with("| 7"));
    assert_eq!(
        Vec::from_iter(outcome.primitives),
        [
            ("vector".into(), 1),
            ("vector-ref".into(), 1),
            ("zero?".into(), 1)
        ]
    );
}

#[test]
fn a_later_form_can_bind_a_name_that_an_earlier_one_used() {
    let strategy = Catalog::default().resolve("dynamic").unwrap().strategy();
    let mut session = Interpreter::interactive(strategy, Box::new(()), Options::default(), &[]);
    for (text, expected) in [
        ("(define x 1) (define (get) x) (get)", "1"),
        ("(let ((x 2)) (get))", "2"),
    ] {
        session.feed(Arc::new(Source::new("input", text)));
        assert_eq!(
            describe(std::iter::from_fn(|| session.next_form())),
            expected
        );
    }
}

#[test]
fn counts_can_start_over_with_thunks_still_pending() {
    let source = "(define p (delay 1)) (define q (delay 2)) (begin (delay 3) (force p) (force p))";
    let mut interpreter = interpreter(source, "value", Options::default(), "");
    interpreter.next_form();
    interpreter.next_form();
    interpreter.reset_counts();
    interpreter.next_form();
    // calls, primitive calls, thunks, forces, memo hits, never forced, re-evaluations
    assert_eq!(interpreter.counts().values(), [0, 2, 1, 1, 1, 1, 0]);
}

#[test]
fn redefining_a_deeply_nested_operator_takes_little_memory() {
    let body = format!("{}0{}", "(+ (car x) ".repeat(1001), ")".repeat(1001));
    let source = format!("(define (f x) {body}) (f '(1)) (define + -) (f '(1))");
    let mut options = Options::default();
    options.limits.memory = 20 << 20;
    assert_eq!(run(&source, "value", &options, "").text, "1001 | 1");
}
