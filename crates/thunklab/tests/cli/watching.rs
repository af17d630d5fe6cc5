//! What all the instruments share: one stack, and effects that are declared.

use crate::support::thunklab;

const REENTRY: &str = "(define k #f) (define n 0)
    (define (deep d) (if (= d 0) (call/cc (lambda (c) (set! k c) 0)) (+ 1 (deep (- d 1)))))
    (define (main) (let ((r (deep 40))) (set! n (+ n 1)) (if (< n 2) (k 0) r)))
    (main)";

#[test]
fn every_call_returns_again_after_a_jump_back_into_it() {
    for (format, jump, from) in [
        ("text", "jump to a continuation", " from deep"),
        ("html", "Call a continuation", " from deep ("),
    ] {
        let ran = thunklab(&["trace", "--format", format, "-e", REENTRY]);
        let (_, after) = ran.stdout.split_once(jump).unwrap();
        assert_eq!(after.matches(from).count(), 41, "{format}");
    }
}

#[test]
fn the_name_of_a_modifier_does_not_matter() {
    for name in ["put", "put!", "set-v"] {
        let program = format!(
            "(define-record-type box (mk v) box? (v get {name})) (define b (mk 0)) (define (f x) (get b)) (f ({name} b 1))"
        );
        thunklab(&["compare", "-s", "value,need", "-e", &program]).shows("why[unused-operand]");
    }
    let accessor = "(define-record-type box (mk v) box? (v get!)) (get! (mk 0))";
    assert!(
        !thunklab(&["trace", "--substitution", "-e", accessor])
            .stdout
            .contains("thunklab diagram")
    );
}

#[test]
fn under_dynamic_scope_a_tail_call_does_not_end_its_caller() {
    let program = "(define (h) y) (define (g x) (h)) (define (f y) (g 1)) (f 2)";
    let returned = |moment: &[&str]| {
        let call = [
            &[
                "diagram", "-s", "dynamic", "--format", "text", "-e", program,
            ],
            moment,
        ];
        thunklab(&call.concat()).stdout.matches("(returned").count()
    };
    assert_eq!((returned(&["--step", "3"]), returned(&[])), (0, 3));
}

#[test]
fn the_stack_of_a_trace_counts_towards_the_memory_limit() {
    let trace = |program| {
        thunklab(&[
            "trace",
            "--depth",
            "0",
            "--procedure",
            "g",
            "--max-memory",
            "8M",
            "-e",
            program,
        ])
    };
    trace("(define (f n) (+ 1 (f n))) (f 1)").shows("--max-memory");
    let caught = "(define (g) 1) (define (f n) (if (> n 0) (begin (guard (e (#t 0)) (raise 1)) (f (- n 1))) (g))) (f 20000)";
    trace(caught).shows("=> 1");
}

#[test]
fn the_stepper_claims_nothing_about_what_it_did_not_see() {
    let program = "(define (loop) (loop)) ((lambda (a b) a) 1 (loop))";
    for flags in [["--max-events", "50"], ["--max-steps", "20"]] {
        let call = [
            "trace",
            "--format",
            "html",
            "-s",
            "value,need",
            "-e",
            program,
            flags[0],
            flags[1],
        ];
        let page = thunklab(&call).stdout;
        assert!(
            page.contains(r#""difference":null,"verdict":"undecided","complete":false"#),
            "{flags:?}"
        );
    }
}
