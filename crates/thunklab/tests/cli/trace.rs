use std::fs;

use serde_json::{Value, json};

use crate::support::{Ran, lectures, thunklab};

pub const PRESETS: [&str; 6] = ["value", "name", "need", "dynamic", "declared", "lazy-lists"];

/// The library calls back, forces, catches and jumps.
pub const THROUGH_THE_LIBRARY: &str = "
(define (square x) (* x x))
(map square '(1 2))
(map + '(1) '(2))
(apply square (list 4))
(define (from n) (cons-stream n (from (+ n 1))))
(stream-head (from 1) 3)
(case (square 2) ((4) `(a ,(square 1))) (else 'b))
(do ((i 0 (+ i 1))) ((= i 2)) (display (list i)))
(let-values (((a b) (values 1 2))) (+ a b))
(sort (list 2 1 3) (lambda (a b) (< a b)))
(eval '(square 2) (the-environment))";

pub fn lecture(name: &str) -> String {
    fs::read_to_string(lectures().join(format!("{name}.scm"))).unwrap()
}

pub fn trace(program: &str, strategy: &str, more: &[&str]) -> Ran {
    thunklab(&[&["trace", "-e", program, "-s", strategy], more].concat())
}

pub fn events(program: &str, strategy: &str, more: &[&str]) -> Vec<Value> {
    let ran = trace(program, strategy, &[more, &["--format", "json"]].concat());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let lines = ran.stdout.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// These fields of each event of these kinds.
pub fn pick(events: &[Value], kinds: &[&str], fields: &[&str]) -> Value {
    let picked = events
        .iter()
        .filter(|e| kinds.iter().any(|k| e["event"] == *k));
    picked
        .map(|event| fields.iter().map(|&f| event[f].clone()).collect::<Value>())
        .collect()
}

#[test]
fn five_kinds_of_event_are_as_many_as_an_unwatched_run_counts() {
    let files = fs::read_dir(lectures()).unwrap();
    let mut texts: Vec<_> = files
        .filter_map(|file| fs::read_to_string(file.unwrap().path()).ok())
        .collect();
    assert!(texts.len() >= 18);
    texts.push(THROUGH_THE_LIBRARY.to_owned());
    texts.push("(guard (e (#t 1)) (car 0)) (+ 1 (call/cc (lambda (k) (k 2))))".to_owned());
    let counters = [
        ("call", "calls"),
        ("primitive", "primitive_calls"),
        ("delay", "thunks_created"),
        ("force", "forces"),
        ("memo-hit", "memo_hits"),
    ];
    for text in &texts {
        let limit = ["--max-steps", "500"];
        let call = [
            "compare",
            "-e",
            text,
            "--format",
            "json",
            "-s",
            &PRESETS.join(","),
        ];
        let comparison = thunklab(&[&call[..], &limit].concat()).json();
        for (index, strategy) in PRESETS.iter().enumerate() {
            let (events, run) = (events(text, strategy, &limit), &comparison["runs"][index]);
            for (kind, counter) in counters {
                let seen = events.iter().filter(|e| e["event"] == kind).count();
                assert_eq!(run["counts"][counter], seen, "{kind}, {strategy}: {text}");
            }
            let forms = run["forms"].as_array().unwrap().iter();
            let results: Value = forms.map(|f| json!([f["status"], f["value"]])).collect();
            assert_eq!(pick(&events, &["result"], &["status", "value"]), results);
        }
    }
}

#[test]
fn each_force_says_what_demanded_it() {
    let program = "
        (define (strictly (x strict)) x)
        (define (f op test n m seq) seq (if test (op n (strictly m)) 0))
        (define (id x) x)
        (id (id (f + #t 1 2 3)))";
    let events = events(program, "need+declarations=honor+sequence=forced", &[]);
    assert_eq!(
        pick(&events, &["force"], &["source", "demand", "by"]),
        json!([
            ["(id (f + #t 1 2 3))", "printing", null],
            ["(f + #t 1 2 3)", "thunk", "#1"],
            ["3", "sequence", null],
            ["#t", "test", null],
            ["+", "operator", null],
            ["1", "primitive", "+"],
            ["2", "parameter", "strictly"],
        ])
    );
}

#[test]
fn a_tail_call_keeps_its_depth_and_another_call_returns() {
    let program = "
        (define (down n) (if (= n 0) 'end (down (- n 1))))
        (define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
        (down 1) (sum 1)";
    let events = events(program, "value", &[]);
    assert_eq!(
        pick(
            &events,
            &["call", "return"],
            &["depth", "name", "tail", "value"]
        ),
        json!([
            [0, "down", false, null],
            [0, "down", true, null],
            [0, "down", null, "end"],
            [0, "sum", false, null],
            [1, "sum", false, null],
            [1, "sum", null, "0"],
            [0, "sum", null, "1"],
        ])
    );
}

#[test]
fn what_the_library_calls_returns_its_own_value() {
    let events = events(THROUGH_THE_LIBRARY, "value", &["--form", "2,3"]);
    assert_eq!(
        pick(
            &events,
            &["return", "primitive"],
            &["depth", "name", "value"]
        ),
        json!([
            [0, "map", null],
            [2, "*", "1"],
            [1, "square", "1"],
            [2, "*", "4"],
            [1, "square", "4"],
            [0, "map", "(1 4)"],
            [0, "map", null],
            [1, "+", "3"],
            [0, "map", "(3)"],
        ])
    );
}

#[test]
fn calls_that_a_continuation_abandons_never_return() {
    let program = "
        (define (inner k) (+ 1 (call/cc (lambda (unused) (k 5)))))
        (define (outer) (* 2 (call/cc inner)))
        (outer)";
    assert_eq!(
        pick(
            &events(program, "value", &[]),
            &["return"],
            &["depth", "name", "value"]
        ),
        json!([[1, "call/cc", "5"], [0, "outer", "10"]])
    );
}

#[test]
fn dynamic_scope_says_whose_frame_has_a_free_variable() {
    let program = lecture("which-x");
    trace(&program, "dynamic", &[]).shows("find x = 20 ; in the frame of let");
    assert!(!trace(&program, "value", &[]).stdout.contains("find"));
}

#[test]
fn narrowing_to_a_procedure_or_a_depth() {
    let program = "(define (g x) (* x 2)) (define (f x) (+ (g x) 1)) (- (f 1) (g 5))";
    let names = |more: &[&str]| {
        let events = events(program, "value", more);
        pick(&events, &["call", "primitive"], &["depth", "name"])
    };
    assert_eq!(
        names(&["--procedure", "g"]),
        json!([[0, "g"], [1, "*"], [0, "g"], [1, "*"]])
    );
    assert_eq!(
        names(&["--depth", "0"]),
        json!([[0, "f"], [0, "g"], [0, "-"]])
    );
    assert_eq!(
        names(&["--procedure", "f", "--depth", "1"]),
        json!([[0, "f"], [1, "g"], [1, "+"]])
    );
    trace(program, "value", &["--procedure", "h"]).says("no procedure named `h` was called");
}

#[test]
fn narrowing_to_a_form_runs_those_before_it_and_none_after() {
    let program = "(define x 1) (set! x 2) x (let loop () (loop))";
    let events = events(program, "value", &["--form", "3", "--max-steps", "none"]);
    assert_eq!(pick(&events, &["result"], &["value"]), json!([["2"]]));
    let ran = trace(program, "value", &["--form", "5"]);
    ran.gives(2, "")
        .says("there is no form 5: the program has 4");
    trace(program, "value", &["--form", "0"])
        .gives(2, "")
        .says("counting from 1");
}

#[test]
fn max_events_ends_an_endless_run_with_a_notice() {
    let more = ["--max-events", "7", "--max-steps", "none"];
    let program = lecture("endless-operand");
    let events = events(
        &program,
        "value",
        &[&more[..], &["--form", "last"]].concat(),
    );
    assert_eq!((events.len(), &events[7]["truncated"]), (8, &json!(true)));
    trace(&program, "value", &more).says("stopped after 7 events; --max-events");
    // The form, the primitive and the result.
    assert_eq!(trace("(+ 1 2)", "value", &["--max-events", "3"]).stderr, "");
}

#[test]
fn errors_are_shown_and_the_run_goes_on() {
    let ran = trace("(car 1) (if) (+ 1 2) (exit 3) 'never", "value", &[]);
    ran.shows("=> error at line 1, column 1")
        .shows("=> 3")
        .shows("=> exit 3");
    assert!(ran.status == 0 && !ran.stdout.contains("never"), "{ran:?}");
}

#[test]
fn cycles_and_control_characters_stay_on_one_line() {
    let program =
        "(define ring (list 1)) (set-cdr! ring ring) (car ring) (display \"\\x1b;[2J\n\")";
    for view in [&[][..], &["--substitution"]] {
        let ran = trace(program, "value", view);
        ran.shows("=> 1").shows(r"prints `\x1b;[2J\n`");
        assert!(!ran.stdout.contains('\x1b'));
    }
}

#[test]
fn an_exit_before_the_chosen_form_is_shown() {
    for more in [&[][..], &["--substitution"], &["--procedure", "+"]] {
        let ran = trace(
            "(exit 3) (+ 1 2)",
            "value",
            &[&["--form", "2"], more].concat(),
        );
        ran.shows("» (exit 3)")
            .shows("=> exit 3; no later form runs");
    }
    let events = events("(exit 3) 1", "value", &["--form", "2"]);
    assert_eq!(
        (&events[0]["form"], &events[1]["exit_code"]),
        (&json!(1), &json!(3))
    );
}

#[test]
fn values_are_cut_but_output_and_results_are_whole() {
    let long = "x".repeat(100);
    trace(&format!("(define s '{long}) (display s) s"), "value", &[])
        .shows(&format!("define s = {}…", &long[..71]))
        .shows(&format!("`{long}`"))
        .shows(&format!("=> {long}"));
}
