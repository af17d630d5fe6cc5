//! `#lang lazy` and delayed definitions, in each command.

use thunklab::Program;

use crate::support::Folder;

const LAZY: &str = "#lang lazy\n(define unused (/ 1 0))\n(define n (+ 1 2))\n(* n n)\n";

fn folder() -> Folder {
    Folder::with(&[("p.rkt", LAZY)])
}

#[test]
fn the_line_chooses_the_preset_unless_one_is_named() {
    let folder = folder();
    folder.run(&["run", "p.rkt"]).gives(0, "9\n");
    let named = folder.run(&["run", "p.rkt", "-s", "need"]);
    named.says("division by zero");
    folder.run(&["trace", "p.rkt"]).shows("define n = #2");
    folder.run(&["diagram", "p.rkt"]).shows("lazy-racket");
    let stepper = folder.run(&["trace", "p.rkt", "--format=html"]);
    stepper.shows("lazy-racket");
    let profile = folder.run(&["profile", "p.rkt"]);
    profile
        .shows("(+ 1 2) 1 1 1 0 0")
        .shows("(/ 1 0) 1 0 0 1 0");
    assert!(Program::new(LAZY).is_lazy_racket());
    assert!(!Program::new("#lang racket").is_lazy_racket());
}

#[test]
fn the_first_input_of_the_repl_chooses_it_too() {
    let folder = folder();
    folder.feed(&["repl"], LAZY).gives(0, "9\n");
    folder.feed(&["repl", "p.rkt"], "n").gives(0, "9\n3\n");
    let named = folder.feed(&["repl", "-s", "need"], LAZY);
    assert!((named.stdout + &named.stderr).contains("division by zero"));
    let reset = folder.feed(&["repl", "p.rkt"], ":reset\n(define x (display 7))\n");
    reset.shows("7");
}

#[test]
fn compare_and_a_manifest_add_it_to_the_six() {
    let manifest = "title = \"t\"\n[[case]]\nfile = \"p.rkt\"\n";
    let folder = Folder::with(&[("p.rkt", LAZY), ("e.toml", manifest)]);
    let compared = folder.run(&["compare", "p.rkt", "--format=json"]).json();
    assert_eq!(compared["runs"].as_array().unwrap().len(), 7);
    let measured = folder.run(&["experiment", "e.toml"]);
    measured.shows("lazy-racket").shows("lazy-lists");
}

#[test]
fn a_definition_is_no_operand() {
    let folder = folder();
    let ran = folder.run(&["compare", "p.rkt", "-s", "need,lazy-racket"]);
    let said = ran.stdout.replace('\n', " ");
    for words in [
        "The expression `(/ 1 0)` that defines `unused` fails",
        "evaluates it at the definition",
        "nothing needs the value of `unused`",
    ] {
        assert!(said.contains(words), "{said}");
    }
    let forced = folder.run(&["run", "p.rkt", "-e", "unused"]);
    forced.says("this expression was delayed");
}

#[test]
fn advise_refuses_what_it_cannot_reason_about() {
    let folder = folder();
    let ran = folder.run(&["advise", "p.rkt"]);
    ran.gives(2, "").says("no declarations to advise on");
    let ran = folder.run(&["advise", "-e", "1", "--under", "declared+definitions=lazy"]);
    ran.gives(2, "").says("cannot tell");
}

#[test]
fn a_test_that_racket_would_not_force_gets_a_warning() {
    let program = "#lang lazy\n(do ((i 0 (+ i 1))) ((= i 2) i))";
    let ran = Folder::with(&[("p.rkt", program)]).run(&["run", "p.rkt"]);
    ran.gives(0, "0\n").says("does not force this test");
}

#[test]
fn the_print_limit_ends_a_record_without_end() {
    let program = "#lang lazy\n(struct s (next) #:transparent)\n(define (f) (s (f)))\n(f)";
    let ran = Folder::with(&[("p.rkt", program)]).run(&["run", "p.rkt", "--print-limit=2"]);
    ran.gives(0, "#(struct:s #(struct:s (...)))\n");
}

#[test]
fn where_racket_may_surprise_there_is_a_warning() {
    let strict = "#lang racket\n(provide call)\n(define (call f) (f))";
    for (form, words) in [
        ("(when #t (display 1))", "left unforced, as in Racket"),
        (
            "(require racket/match) (match (list 1) (_ 1))",
            "matches the promises",
        ),
        (
            r#"(require "s.rkt") (call (lambda () (+ 1 2)))"#,
            "calls a lazy procedure",
        ),
    ] {
        let program = format!("#lang lazy\n{form}");
        let folder = Folder::with(&[("p.rkt", &program), ("s.rkt", strict)]);
        folder.run(&["run", "p.rkt"]).says(words);
    }
    assert_eq!(folder().run(&["run", "p.rkt"]).stderr, "");
}
