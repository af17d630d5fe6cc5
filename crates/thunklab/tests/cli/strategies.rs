//! Rules, and the ways of passing that need the whole program to be seen first.

use crate::support::{Folder, thunklab};

const PICK: &str = r#"(define (pick a b) a) (define (other b) 0)
(pick (begin (display "a") 1) (begin (display "b") 2))
(other (display "c"))"#;

fn with_rules(rules: &str) -> Folder {
    let file = format!("extends = \"need\"\n{rules}");
    Folder::with(&[("mine.toml", &file), ("pick.scm", PICK)])
}

#[test]
fn the_first_rule_that_fits_decides() {
    for (rules, output) in [
        ("[[rule]]\nprocedure = 'pick'\npassing = 'value'", "ab"),
        ("[[rule]]\nparameter = 'b'\npassing = 'value'", "bac"),
        ("[[rule]]\nparameter = 2\npassing = 'value'", "ba"),
        (
            "[[rule]]\nprocedure = 'pick'\npassing = 'need'\n[[rule]]\npassing = 'value'",
            "ac",
        ),
    ] {
        let ran = with_rules(rules).run(&["run", "-q", "pick.scm", "-s", "mine.toml"]);
        ran.gives(0, output);
        assert_eq!(ran.stderr, "");
    }
}

#[test]
fn a_declaration_comes_before_a_rule_and_a_rule_before_inference() {
    let program = r#"(define (f (a lazy) b) (display "f") (+ a b)) (f (begin (display "a") 1) (begin (display "b") 2))"#;
    for (strategy, output) in [
        ("inferred-strictness", "abf"),
        ("inferred-strictness+rule=f:a:need", "bfa"),
        ("need+declarations=honor+rule=::value", "bfa"),
    ] {
        thunklab(&["run", "-q", "-e", program, "-s", strategy]).gives(0, output);
    }
}

#[test]
fn a_rule_that_fits_nothing_gets_a_note() {
    let folder = with_rules("[[rule]]\nprocedure = 'pick+'\nparameter = 3\npassing = 'value'");
    for command in ["run", "compare", "profile"] {
        let ran = folder.run(&[command, "pick.scm", "-s", "mine.toml"]);
        ran.says("the rule for parameter 3 of `pick+` fits nothing");
    }
}

#[test]
fn a_bad_rule_is_refused_with_its_line() {
    for (rules, line, words) in [
        ("[[rule]]\nprocedure = 'f'", 2, "has no `passing`"),
        (
            "[[rule]]\npassing = 'valu'",
            3,
            "is not a value of `passing`",
        ),
        (
            "[[rule]]\npassing = 'value'\nparameter = 0",
            4,
            "positions count from 1",
        ),
        (
            "[[rule]]\npassing = 'value'\nscope = 'dynamic'",
            4,
            "a setting goes above",
        ),
        ("[[rule]]\nprocedure = 1", 3, "takes a name in quotes"),
        (
            "[rule]\npassing = 'value'",
            2,
            "starts with a line [[rule]]",
        ),
    ] {
        let ran = with_rules(rules).run(&["run", "pick.scm", "-s", "mine.toml"]);
        ran.gives(2, "")
            .says(&format!("mine.toml:{line}"))
            .says(words);
    }
}

#[test]
fn a_loaded_file_may_bring_the_first_reference_parameter_or_mu() {
    let library = "(define (put (a by-reference)) (set! a 2)) (define peek (mu () y))";
    let main = r#"(define (try f y) (f y) (peek)) (load "library") (try put 1)"#;
    let folder = Folder::with(&[("library.scm", library), ("main.scm", main)]);
    folder.run(&["run", "main.scm"]).gives(0, "2\n");
}

#[test]
fn so_may_a_later_input_of_the_repl_and_nothing_is_printed_twice() {
    let input = "(define (try f y) (f y) (peek))\n(display 7)\n\
        (define (put (a by-reference)) (set! a 2))\n(define peek (mu () y))\n(try put 1)\n";
    Folder::with(&[]).feed(&["repl"], input).gives(0, "7\n2\n");
}

#[test]
fn an_explanation_names_the_setting_that_made_the_difference() {
    let eager = "(define x 1) (define (f a) (set! x 2) a) (f x)";
    thunklab(&["compare", "-e", eager, "-s", "need,cheap-eagerness"]).shows("eagerly");
    let strict = "(define (f a) (display 1) (+ a 1)) (f (car '()))";
    thunklab(&["compare", "-e", strict, "-s", "need,inferred-strictness"]).shows("has inferred");
}
