//! Inferred strictness. Which parameters are strict is worked out from the definition.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use thunklab_evaluator::Source;
use thunklab_profile::inferred::{declared, inferred};
use thunklab_run::Program;
use thunklab_strategies::Catalog;

use crate::generate::{self, pure, recursive};
use crate::harness::{run, with_steps};

/// The program with its strict parameters declared.
fn written_in(text: &str, strategy: &str) -> String {
    let source = Arc::new(Source::new("case.scm", text));
    let strategy = format!("{strategy}+strictness=inferred");
    let strategy = Catalog::default().resolve(&strategy).unwrap();
    let all = inferred(&Program::new([source.clone()]), &strategy);
    let (text, unwritten) = declared(&source, &all);
    assert!(unwritten.is_empty(), "{text}");
    text
}

/// `!` stands before each strict parameter.
fn check(strategy: &str, marked: &str) {
    let expected = generate::declared(
        &marked
            .replace('?', "¿")
            .replace(" !", " ?")
            .replace("(!", "(?"),
        "strict",
    );
    let plain = marked.replace(" !", " ").replace("(!", "(");
    assert_eq!(written_in(&plain, strategy), expected.replace('¿', "?"));
}

#[test]
fn a_parameter_is_strict_if_every_way_forces_it_or_fails() {
    for marked in [
        "(define (sum !n !acc) (if (= n 0) acc (sum (- n 1) (+ acc n))))",
        "(define (try !a b) (if (> a 0) a b))",
        "(define (pick !c !x y) (if c (+ x y) x))",
        "(define (foldl f z !l) (if (null? l) z (foldl f (f z (car l)) (cdr l))))",
        "(define (even !n !a) (if (= n 0) a (odd (- n 1) a))) (define (odd !n !b) (if (= n 0) (- b) (even (- n 1) b)))",
        "(define (root !x !y) (if (< x 0) (error \"negative\") (+ x y)))",
        "(define (f !a b) (let ((!x a) (y b)) (+ x 1)))",
        "(define (f !n) (define (loop !i) (if (= i n) i (loop (+ i 1)))) (loop 0))",
        "(define (f !n) (let loop ((!i 0) (!acc 1)) (if (= i n) acc (loop (+ i 1) (* acc 2)))))",
        "(define (f !a) (define b a) (+ b 1))",
        "(define (f !a b) (or a b)) (define (g !a b) (cons-stream a b))",
        "(define (call !f x) (f x))",
    ] {
        check("need", marked);
    }
}

#[test]
fn returning_is_not_forcing_where_the_result_may_be_left() {
    for marked in [
        "(define (id a) a) (define (f !x) (define y (id (/ 1 x))) (if (= x 0) 0 y)) (f 0)",
        "(define (id a) a) (define (pass b) (id b)) (begin (pass 1) 2)",
        "(define (id a) a) (define (inc !a) (+ a 1)) (map id (map inc '(1)))",
        "(define x (let ((a 1)) a))",
    ] {
        check("need", marked);
    }
    check(
        "need+sequence=forced",
        "(define (id !a) a) (begin (id 1) 2)",
    );
    check(
        "need+definitions=lazy",
        "(define (id !a) a) (define x (id 1))",
    );
}

#[test]
fn nothing_is_assumed_of_what_can_change() {
    for marked in [
        "(define (g !a) (+ a 1)) (define (f b) (g b)) (set! g list)",
        "(define (g !a) (+ a 1)) (define (f b) (g b)) (define (g a) 0)",
        "(define (f a) (+ a 1)) (define (g !b) (if b 1 2)) (eval 1 system-global-environment)",
        "(define (f a) (set! a 1) (+ a 1))",
        "(define (f a) (reverse a)) (f '()) (define (reverse b) 0)",
    ] {
        check("need", marked);
    }
    check("lazy-lists", "(define (f a !b) (cons a (begin b)) (car b))");
    check(
        "need+scope=dynamic",
        "(define (f a) (+ a 1)) (define (g +) (f 1))",
    );
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn it_keeps_the_value_and_counts_as_its_declarations_do(
        program in prop_oneof![pure(), recursive()],
        strategy in select(vec!["need", "need", "name", "lazy-lists", "lazy-racket", "need+scope=dynamic", "cheap-eagerness"]),
    ) {
        let (program, options) = (generate::declared(&program, ""), with_steps(200_000));
        let lazy = run(&program, strategy, &options, "");
        let inferred = run(&program, &format!("{strategy}+strictness=inferred"), &options, "");
        if !lazy.text.contains("error") && !lazy.text.contains("limit") {
            prop_assert_eq!(&inferred.text, &lazy.text);
        }
        let honoring = format!("{strategy}+declarations=honor");
        prop_assert_eq!(run(&written_in(&program, strategy), &honoring, &options, ""), inferred);
    }
}
