//! What holds for every procedure of the library.

use thunklab_evaluator::{ErrorKind, Status};

use crate::harness::{PRESETS, interpreter, with_steps};

/// None of these calls a primitive itself.
const OPERANDS: [&str; 12] = [
    "",
    "2",
    "'(3 1 2)",
    "\"ab\"",
    "7 2",
    "'((a . 1) (b . 2)) 1",
    "'a '((a . 1))",
    "\"a\" \"ab\"",
    "(lambda x 1) '(3 1 2)",
    "(lambda x 1) '#(1 2)",
    "(lambda x 1) 0 '(3 1 2)",
    "'#(1 2) -1 +nan.0",
];

/// They end the run.
const EXITS: [&str; 3] = ["exit", "quit", "emergency-exit"];

#[test]
fn a_call_is_one_primitive_call_whatever_becomes_of_it() {
    let names = interpreter("", "value", with_steps(1000), "").names();
    let tests: String = names
        .iter()
        .map(|name| format!("(procedure? {name})\n"))
        .collect();
    let mut tests = interpreter(&tests, "value", with_steps(1000), "");
    let names = names.iter().filter(|name| {
        let is_procedure = tests.next_form().unwrap().value.as_deref() == Some("#t");
        is_procedure && !EXITS.contains(&name.as_str())
    });
    let calls: Vec<_> = names
        .flat_map(|name| OPERANDS.map(|operands| format!("({name} {operands})")))
        .collect();
    let source = calls.join("\n");
    for preset in PRESETS {
        let mut interpreter = interpreter(&source, preset, with_steps(1000), "");
        let mut entered = 0;
        for call in &calls {
            let form = interpreter.next_form().unwrap();
            let counted = form.counts.primitive_calls;
            match form.status {
                Status::Error(ErrorKind::Arity | ErrorKind::NotAProcedure, _) => {
                    assert!(counted <= 1, "{call} under {preset}");
                }
                _ => assert_eq!(counted, 1, "{call} under {preset}"),
            }
            entered += counted;
        }
        assert!(entered > 2000);
    }
}
