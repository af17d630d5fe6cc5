use serde_json::Value;

use crate::support::{Folder, Ran, TRY, thunklab};

const LOOP: &str = "(define (p) (p)) ((lambda (x) 0) (p)) 'after";

fn compare(program: &str, more: &[&str]) -> Ran {
    let ran = Folder::with(&[("p.scm", program)]).run(&[&["compare", "p.scm"], more].concat());
    assert_eq!(ran.status, 0, "{ran:#?}");
    ran
}

fn each_run<'a>(comparison: &'a Value, pointer: &str) -> Vec<&'a str> {
    let runs = comparison["runs"].as_array().unwrap().iter();
    runs.map(|run| {
        run.pointer(pointer)
            .and_then(Value::as_str)
            .unwrap_or("none")
    })
    .collect()
}

#[track_caller]
fn assert_fits(ran: &Ran) {
    assert!(
        ran.stdout.lines().all(|line| line.chars().count() <= 80),
        "{}",
        ran.stdout
    );
}

#[test]
fn strategies_that_agree_share_a_column_and_differences_are_marked() {
    let ran = compare(TRY, &[]);
    ran.shows("applicative call-by-name")
        .shows("≠ 2 (try 5 (/ 1 0)) error: division-by-zero 5")
        .shows("call-by-need 2 3 4 3 1 1 0");
    assert!(!ran.stdout.contains("≠     3"));
    assert_fits(&ran);
}

#[test]
fn the_default_is_the_six_presets() {
    let comparison = compare(TRY, &["--format", "json"]).json();
    assert_eq!(comparison["agree"], false);
    assert_eq!(
        each_run(&comparison, "/strategy"),
        [
            "applicative",
            "call-by-name",
            "call-by-need",
            "dynamic-scope",
            "per-parameter",
            "lazy-lists"
        ]
    );
    assert_eq!(
        each_run(&comparison, "/forms/1/value"),
        ["none", "5", "5", "none", "none", "5"]
    );
}

#[test]
fn a_limit_is_no_answer_and_later_forms_still_run() {
    compare(LOOP, &["-s", "value,need", "--max-steps", "1000"])
        .shows("? 1 ((lambda (x) 0) (p)) did not finish (--max-steps) 0")
        .shows("'after after after");
}

#[test]
fn endless_output_ends_as_a_limit() {
    let program = "(define (f) (display 'again) (f)) (f)";
    let comparison = compare(
        program,
        &["-s", "value", "--max-output", "1K", "--format", "json"],
    )
    .json();
    assert_eq!(each_run(&comparison, "/forms/1/limit"), ["output"]);
}

#[test]
fn exit_ends_only_its_own_run() {
    compare(
        "((lambda (x) 1) (exit 3)) 2",
        &["-s", "value", "-s", "need"],
    )
    .shows("exit 3 1")
    .shows("not reached 2");
}

#[test]
fn every_strategy_gets_the_same_input_and_random_numbers() {
    let args = [
        "compare",
        "-e",
        "(read) (random 1000000)",
        "--format",
        "json",
    ];
    let comparison = Folder::with(&[]).feed(&args, "(a b)").json();
    assert_eq!(each_run(&comparison, "/forms/0/value"), ["(a b)"; 6]);
    assert_eq!(comparison["agree"], true);
}

#[test]
fn a_difference_beyond_the_cut_is_pointed_out() {
    let program = "(define n 0) ((lambda (x) 0) (set! n 1)) (append (make-list 500 0) (list n))";
    compare(program, &["-s", "value,need"]).shows("character 1002");
}

#[test]
fn output_is_shown_line_by_line_and_a_difference_in_spacing_is_spelled_out() {
    let program = r#"((lambda (x) (display "a\nb")) 1) ((lambda (x) 0) (display " "))"#;
    compare(program, &["-s", "value,need"])
        .shows("│ a │ a")
        .shows("│ b │ b")
        .shows(r#"" ""#);
    compare("(for-each write-line (iota 100))", &[])
        .shows("│ 7")
        .shows("… 92 more lines");
}

#[test]
fn six_different_results_fit_80_columns() {
    let program = r#"
        (define x 'lexically-scoped) (define (get) x)
        (define (f x a (b lazy)) (cons (display "pair ") 0) (list a a b b) (+ a a b b) (get))
        (f 'dynamically-scoped (begin (display "first ") 1) (begin (display "second ") 2))"#;
    let ran = compare(program, &[]);
    assert_fits(ran.shows("strategies result").shows("dynamically-scoped"));
}

#[test]
fn output_cannot_rewrite_the_table() {
    let ran = compare("(display \"\x1b[2J\x08\") (error \"\x1b[H\")", &["--full"]);
    assert!(
        !ran.shows(r"│ \x1b;[2J\x8;")
            .stdout
            .contains(['\x1b', '\x08'])
    );
}

#[test]
fn the_tables_come_in_every_format() {
    let gcd = "(define (gcd a b) (if (= b 0) a (gcd b (remainder a b)))) (gcd 206 40)";
    let as_format = |format| {
        compare(
            gcd,
            &["-s", "value,name", "--primitives", "--format", format],
        )
    };
    as_format("text")
        .shows("call-by-name 18 5")
        .shows("applicative 4 5");
    as_format("markdown").shows("| call-by-name | 5 | 23 | 10 | 52 | 0 | 0 | 42 |");
    as_format("latex").shows(r"call-by-name & 5 & 23 & 10 & 52 & 0 & 0 & 42 \\");
    as_format("csv").gives(
        0,
        "strategy,group,results,output,calls,primitive_calls,thunks_created,forces,memo_hits,\
         never_forced,reevaluations,primitives.remainder,primitives.=\n\
         applicative,1,2,,5,9,0,0,0,0,0,4,5\n\
         call-by-name,1,2,,5,23,10,52,0,0,42,18,5\n",
    );
}

#[test]
fn an_error_under_every_strategy_is_shown_at_its_source() {
    thunklab(&["compare", "-e", "(lenght '())"])
        .shows("1 | (lenght '())")
        .shows("length");
}

#[test]
fn one_part_can_be_shown_alone() {
    let parts = [
        ("results", "differ on 1 form"),
        ("causes", "unused-operand"),
        ("counts", "forces"),
    ];
    for format in ["text", "markdown", "latex"] {
        for (part, _) in parts {
            let args = ["-s", "value,need", "--format", format, "--only", part];
            let page = compare(TRY, &args).stdout;
            for (other, mark) in parts {
                let mut typeset = page.lines().filter(|line| !line.starts_with('%'));
                let is_shown = typeset.any(|line| line.contains(mark));
                assert_eq!(is_shown, other == part, "{other} in:\n{page}");
            }
        }
    }
    compare("1", &["--only", "causes"]).gives(0, "There is no difference to explain.\n");
}

#[test]
fn records_that_differ_in_their_first_field_disagree() {
    // The sum is 1 + 1 by value, and 1 + 2 by name.
    for maker in [
        "(box (+ a a))",
        "(point (+ a a) 0)",
        "(display (box (+ a a)))",
    ] {
        let program = format!(
            "(define-record-type p (point x y) point? (x x-of) (y y-of))
             (define n 0) (define (f a) {maker}) (f (begin (set! n (+ n 1)) n))"
        );
        let found = compare(&program, &["-s", "value,name", "--format", "json"]).json();
        assert_eq!(found["agree"], false, "{maker}");
    }
}

#[test]
fn a_long_name_of_a_strategy_is_not_broken() {
    let program = crate::support::repository().join("experiments/programs/passing/exercise.scm");
    let strategies = "value,reference,value-result,name,need,algol-name";
    let words = [
        "compare",
        program.to_str().unwrap(),
        "-s",
        strategies,
        "--only",
        "results",
    ];
    Folder::with(&[]).run(&words).shows("call-by-value-result");
}
