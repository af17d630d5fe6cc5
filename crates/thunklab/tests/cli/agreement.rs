//! The verdict of `compare`. `f` sets `n` before it uses its operand, so `(f n)` is 0 by value and 1 by need.

use serde_json::Value;

use crate::support::thunklab;

const P: &str = "(define n 0) (define (f x) (set! n 1) x) ";

fn verdict(flags: &str, program: &str) -> String {
    let program = format!("{P}{program}");
    let mut args = vec!["compare", "--format", "json", "-e", &program];
    args.extend(flags.split(' '));
    let json: Value = serde_json::from_str(&thunklab(&args).stdout).unwrap();
    assert_eq!(json["agree"], json["verdict"] == "agree", "{program}");
    json["verdict"].as_str().unwrap().to_owned()
}

fn all(expected: &str, flags: &str, programs: &[&str]) {
    for program in programs {
        assert_eq!(verdict(flags, program), expected, "{program}");
    }
}

const RECORD: &str = "(define-record-type p (p x) p? (x x))";

#[test]
fn errors_differ_by_what_was_raised_or_unbound() {
    for operands in [
        "(error \"first\") (error \"second\")",
        "(raise 1) (raise 2)",
        "one two",
        "(error \"a\" 1) (error \"a\" 2)",
    ] {
        let program = format!("(define (g a b) (+ b a)) (g {operands})");
        all("differ", "-s value,need", &[&program]);
    }
    all(
        "agree",
        "-s value,need",
        &["(raise (list 1))", "missing", "(car (f n))"],
    );
}

#[test]
fn what_printing_hides_is_compared() {
    all(
        "differ",
        "-s value,need --dialect racket",
        &["(struct p (x)) (p (f n))"],
    );
    all(
        "differ",
        "-s value,need --dialect mit",
        &[
            &format!("{RECORD} (list (p (f n)))"),
            &format!("{RECORD} (raise (p (f n)))"),
            "(define t (make-equal-hash-table)) (hash-table-set! t 'k (f n)) t",
            "(define t (make-equal-hash-table)) (hash-table-set! t (f n) t) t",
            "(make-promise (f n))",
            "(if (= (f n) 0) (lambda () 0) (lambda () 1))",
            "(guard (e (#t e)) (error \"is\" (f n)))",
        ],
    );
}

#[test]
fn accidents_are_no_difference() {
    all(
        "agree",
        "-s value,need --dialect mit",
        &[
            "(define (g s) 0) (define s (cons-stream 1 (cons-stream 2 '()))) (g (stream-cdr s)) s",
            &format!("{RECORD} (define (g s) 0) (g (write-to-string (p 1))) (p 2) (display (p 3))"),
            "(define t (make-equal-hash-table)) (define (put k) (hash-table-set! t k 1) 0) \
         (define (g a b) (+ b a)) (g (put 1) (put 2)) t",
            "(list f car (lambda () n))",
        ],
    );
    all(
        "agree",
        "-s value,name",
        &["(define (two x) (list x x)) (two (list f))"],
    );
    all(
        "differ",
        "-s value,need",
        &[&format!("{RECORD} (display (p (+ 12 (f n))))")],
    );
}

#[test]
fn what_was_not_computed_is_undecided() {
    all(
        "undecided",
        "-s value,lazy-lists --dialect mit",
        &[
            "(append (iota 100) (list (f n)))",
            &format!("{RECORD} (p (list (f n)))"),
        ],
    );
    all(
        "differ",
        "-s value,lazy-lists",
        &["(cons (f n) (iota 200))"],
    );
}

#[test]
fn a_limit_is_no_proof_in_its_own_form_or_in_one_that_depends_on_it() {
    let flags = "-s value,need --max-steps 1000";
    let looping = |rest: &str| format!("(define (loop) (loop)) (define (first a b) a) {rest}");
    for rest in [
        "(loop)",
        "(first 1 (loop))",
        "(define y (first 1 (loop))) y",
        "(begin (first 1 (loop)) (f 0)) n",
    ] {
        all("undecided", flags, &[&looping(rest)]);
    }
    all("differ", flags, &[&looping("(first 1 (loop)) (f n)")]);
}

#[test]
fn a_run_keeps_no_more_text_than_a_quarter_of_its_memory_limit() {
    let program = "(display (make-string 500000 #\\a)) ".repeat(20) + "1";
    let ran = thunklab(&[
        "compare",
        "-s",
        "value",
        "--max-memory",
        "16M",
        "--format",
        "json",
        "-e",
        &program,
    ]);
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let forms = json["runs"][0]["forms"].as_array().unwrap();
    let kept = forms
        .iter()
        .take_while(|form| form["status"] == "ok")
        .count();
    assert_eq!(kept, (4 << 20) / 500_000);
    assert_eq!(
        (&forms[kept]["limit"], &forms[20]["value"]),
        (&"memory".into(), &"1".into())
    );
}
