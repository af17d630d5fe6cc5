//! `thunklab profile --heap`. The leaks and their cures are the well-known ones.

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

const FOLDL: &str = "(define (foldl f z l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))";
const MEAN: &str = "(define (upto a b) (if (> a b) '() (cons a (upto (+ a 1) b))))
(define (sum l (t strict)) (if (null? l) t (sum (cdr l) (+ t (car l)))))
(define (len l (n strict)) (if (null? l) n (len (cdr l) (+ n 1))))
(define (mean l) (/ (sum l 0) (len l 0)))";
const FROM: &str = "(define (from n) (cons-stream n (from (+ n 1)))) (define s (from 0))";

fn profile(source: &str, last: &str, strategy: &str, more: &[&str]) -> Ran {
    let args = ["profile", "p.scm", "-e", last, "-s", strategy];
    let ran = Folder::with(&[("p.scm", source)]).run(&[&args, more].concat());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran
}

fn heap(source: &str, last: &str, strategy: &str) -> Value {
    profile(source, last, strategy, &["--heap", "--format=json"]).json()["heap"].take()
}

fn cure(heap: &Value) -> Value {
    let all = heap["cure"]["declarations"]
        .as_array()
        .into_iter()
        .flatten();
    all.map(|it| json!([it["procedure"], it["name"], it["declaration"]]))
        .collect()
}

#[test]
fn a_lazy_fold_is_blamed_on_its_accumulator() {
    for (last, strategy) in [
        ("(foldl + 0 (iota 5000))", "need"),
        ("(foldl (lambda (a b) (+ a b)) 0 (iota 5000))", "lazy-lists"),
    ] {
        let heap = heap(FOLDL, last, strategy);
        assert_eq!(heap["largest"]["source"], "(f z (car l))");
        let chain = json!({"kind": "chain", "length": 5000});
        assert_eq!(heap["largest"]["kept_by"], chain);
        assert_eq!(cure(&heap), json!([["foldl", "z", "strict"]]));
        let plain = profile(FOLDL, last, strategy, &["--format=json"]).json();
        assert_eq!(plain["longest_chain"]["source"], "(f z (car l))");
    }
}

#[test]
fn a_list_that_is_needed_again_is_cured_by_making_it_again() {
    let heap = heap(
        MEAN,
        "(mean (upto 1 5000))",
        "lazy-lists+declarations=honor",
    );
    assert_eq!(heap["largest"]["source"], "(cons a (upto (+ a 1) b))");
    let keeper = &heap["largest"]["kept_by"];
    assert_eq!(keeper["name"], "l");
    assert_eq!(keeper["needed_by"]["source"], "(len l 0)");
    assert_eq!(cure(&heap), json!([["mean", "l", "lazy"]]));
    assert!(heap["cure"]["peak_words"].as_u64().unwrap() < 200);
}

#[test]
fn a_global_stream_is_named_and_has_no_cure() {
    let heap = heap(FROM, "(stream-ref s 5000)", "need");
    assert_eq!(heap["largest"]["source"], "(cons-stream n (from (+ n 1)))");
    let keeper = json!({"kind": "global", "name": "s"});
    assert_eq!(heap["largest"]["kept_by"], keeper);
    assert_eq!(heap["cure"], Value::Null);
}

#[test]
fn two_accumulators_get_two_declarations() {
    let last = "(let go ((i 0) (s 0) (c 0)) (if (= i 3000) (/ s c) (go (+ i 1) (+ s i) (+ c 1))))";
    let both = json!([["go", "s", "strict"], ["go", "c", "strict"]]);
    assert_eq!(cure(&heap("", last, "need")), both);
}

#[test]
fn a_declaration_that_changes_the_result_is_no_cure() {
    let source = "(define (keep i s) (if (= i 0) (lambda () s) (keep (- i 1) (if (= i 1) (car s) (+ s i)))))";
    let heap = heap(source, "(procedure? (keep 3000 0))", "need");
    assert_eq!(heap["largest"]["kept_by"]["kind"], "chain");
    assert_eq!(
        (&heap["cure"], &heap["cures_tried"]),
        (&Value::Null, &json!(1))
    );
}

#[test]
fn at_the_memory_limit_the_leak_is_still_named() {
    let source = "(define (go i s) (if (= i 100000) s (go (+ i 1) (+ s i))))";
    let ran = profile(source, "(go 0 0)", "need", &["--max-memory", "4M"]);
    ran.shows("Leak: thunks of (+ s i)")
        .shows("Cure: declare (s strict) in go")
        .says("the largest share of the memory was made here");
    assert!(!ran.stdout.contains("No chain"));
}

#[test]
fn what_the_samples_miss_is_not_passed_over() {
    profile("", "(length (iota 1000000))", "value", &["--heap"])
        .shows("The samples missed the true peak:");
}

#[test]
fn the_picture_has_the_bands_and_keeps_text_as_text() {
    let source = "(define (go i s) (if (< i 1) s (go (- i 1) (if (< s 0) 0 (+ s i)))))";
    let svg = profile(source, "(go 3000 0)", "need", &["--heap", "--format=svg"]).stdout;
    assert!(svg.starts_with("<svg ") && svg.contains("thunks: (if (&lt; s 0) 0 (+ s i))"));
    let ran = Folder::with(&[]).run(&["profile", "-e", "1", "--format=svg"]);
    assert_eq!(ran.status, 2);
}
