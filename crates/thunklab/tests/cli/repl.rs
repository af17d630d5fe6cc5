use std::sync::Arc;

use thunklab::{Catalog, FormStatus};
use thunklab_evaluator::Source;
use thunklab_run::{Input, Program};

use crate::support::{Folder, Ran};

fn repl(strategies: &str, input: &str) -> Ran {
    Folder::with(&[
        ("lib/a.scm", r#"(load "b") (define a (+ b 1))"#),
        ("lib/b.scm", "(define b 1)"),
    ])
    .feed(&["repl", "-s", strategies], input)
}

#[test]
fn piped_input_gets_answers_and_no_prompts() {
    repl(
        "value",
        "(define (f x)\n  ; )\n  (* x x))\n\n(f 3) (f\n4)\n(car 0)\n\"a\n:b\"",
    )
    .gives(0, "9\n16\n\"a\\n:b\"\n")
    .says("error[wrong-type]");
}

/// Read again for each line, this would outlast the limit on a command's time.
#[test]
fn a_form_may_have_very_many_lines() {
    let items = "(a #\\( \"(\n(\") ; (\n#| (\n|#\n".repeat(10_000);
    repl("value", &format!("1 (length '(\n{items}))\n:reset\n2\n"))
        .shows("10000")
        .says("forgotten");
}

#[test]
fn a_parenthesis_in_a_command_opens_no_form() {
    repl("value", ":load (a\n1\n").gives(0, "1\n");
}

#[test]
fn strategies_answer_on_one_line_when_they_agree() {
    let input = "(define n 0)\n(define (twice x) (+ x x))\n(twice (begin (set! n (+ n 1)) 5))\nn\n";
    repl("value,name,need", input)
        .gives(0, "10\napplicative   1\ncall-by-name  2\ncall-by-need  1\n");
}

#[test]
fn switching_replays_what_was_typed_and_prints_nothing_twice() {
    let input = "(display 'once)\n(define x ((lambda (a b) a) 1 (/ 1 0)))\n:strategy need\nx\n";
    let ran = repl("value", input);
    ran.says("Now under call-by-need, with 2 forms replayed.");
    assert_eq!(ran.stdout.matches("once").count(), 1, "{ran:#?}");
    assert!(ran.stdout.ends_with("\n1\n"), "{ran:#?}");
}

#[test]
fn counts_are_those_of_the_last_input() {
    repl(
        "name,need",
        "(define (twice x) (+ x x))\n(twice 1)\n(twice 2)\n:counts\n",
    )
    .shows("call-by-name 1 1 1 2 0 0 1")
    .shows("call-by-need 1 1 1 1 1 0 0");
}

#[test]
fn a_file_is_loaded_and_reset_forgets_it() {
    let ran = repl("value,need", ":load lib/a\na\n:reset\na\n");
    assert!(
        ran.says("error[unbound-variable]").stdout.ends_with("2\n"),
        "{ran:#?}"
    );
}

#[test]
fn a_wrong_command_loses_nothing() {
    repl(
        "value",
        "(define x 1)\n:strategy ned\n:load absent.scm\n:frob\nx\n:quit\n2\n",
    )
    .gives(0, "1\n")
    .says("did you mean `need`")
    .says("cannot read absent.scm")
    .says("unknown command `:frob`");
}

#[test]
fn exit_ends_the_loop_and_an_open_form_is_reported() {
    repl("value,need", "(exit 4)\n1\n").gives(4, "");
    repl("value", "(+ 1\n").gives(0, "").says("error[syntax]");
}

#[test]
fn read_takes_the_next_line_under_every_strategy() {
    repl("value,need", "(list (read))\nword\n2\n").gives(0, "(word)\n2\n");
}

#[test]
fn a_lang_line_chooses_the_dialect_only_at_the_start() {
    repl("value", "#lang racket\n(format \"~a!\" 1)\n").gives(0, "\"1!\"\n");
    repl("value", "1\n#lang racket\n").says("too late");
}

/// The line editor needs a terminal, so this does what it does at Ctrl-C.
#[test]
fn ctrl_c_at_a_read_is_no_end_of_file() {
    for read in ["(read)", "(read-line)", "(read-char)"] {
        let mut program = Program::new([Arc::new(Source::new("<input>", read))]);
        let interrupt = program.sandbox.interrupt.clone();
        program.sandbox.input = Input::typed(move || {
            interrupt.raise();
            None
        });
        let run = program.run(&Catalog::default().resolve("value").unwrap());
        assert_eq!(run.forms[0].status, FormStatus::Interrupted, "{read}");
    }
}

#[test]
fn piped_input_loads_only_scheme_source() {
    let folder = Folder::with(&[(".env", "PASSWORD=1"), ("notes.txt", "PASSWORD=1")]);
    let input = ":load .env\n:load notes.txt\n(load \".env\")\n(include \"notes.txt\")\n";
    let ran = folder.feed(&["repl"], input);
    assert_eq!(ran.stderr.matches("only Scheme source").count(), 4);
    assert!(!format!("{ran:?}").contains("PASSWORD"), "{ran:#?}");
}

#[test]
fn only_answers_that_agree_share_a_line() {
    let effect = "(define n 0) (define (f x) (set! n 1) x)\n";
    let record = format!("#lang racket\n(struct p (x))\n{effect}(p (f n))\n");
    let errors = "((lambda (a b) (+ b a)) (error \"one\") (error \"two\"))".to_owned();
    for input in [record, errors] {
        let ran = repl("value,need", &input);
        ran.shows("applicative").shows("call-by-need");
    }
    let cut = format!("{effect}(append (iota 100) (list (f n)))");
    repl("value,lazy-lists", &cut).shows("undecided");
    let endless = ["repl", "--max-steps=99"];
    let alone = Folder::with(&[]).feed(&endless, "(let go () (go))");
    alone.gives(0, "").says("limit[steps]");
}

#[test]
fn a_replay_shows_only_the_results_that_changed() {
    repl("value,need", "(cons-stream 1 2)\n:strategy name\n").gives(0, "{1 ...}\n");
}

#[test]
fn reset_forgets_what_was_read() {
    repl("value", "(read)\na\n:reset\n(read)\nb\n").gives(0, "a\nb\n");
}

#[test]
fn what_a_session_keeps_has_a_limit() {
    let feed = |input: String| Folder::with(&[]).feed(&["repl", "--max-memory=8M"], input);
    let lines = format!(";{}\n", "x".repeat(999)).repeat(9000);
    let reading = "(let go () (if (string? (read-line)) (go) 'end))\n";
    let ran = feed(format!("{reading}{lines}:reset\n(read)\nagain\n"));
    ran.gives(0, "again\n").says("limit[memory]");
    feed(lines.clone()).gives(2, "").says(":reset forgets them");
    let open = feed(format!("(\n{lines}{lines}"));
    open.gives(2, "").says("larger than 16 MiB");
    // Each strategy keeps every input too, so several fill the limit sooner than one.
    let short = ";\n".repeat(5000);
    feed(short.clone()).gives(0, "");
    let several = feed(format!(":strategy value,name,need\n{short}"));
    assert_eq!(several.says(":reset forgets them").status, 2);
}

const TWICE: &str =
    "(define (twice x) (+ x x))\n(twice (* 1 2))\n(twice (begin (display 'hi) 5))\n";

#[test]
fn the_last_form_can_be_traced_and_drawn() {
    let ran = repl("need", &format!("{TWICE}; a comment\n:trace\n"));
    ran.shows("twice").shows("memo");
    assert!(!ran.stdout.contains("(* 1 2)"), "{}", ran.stdout);
    repl(
        "value,name",
        "(define (twice x) (+ x x))\n(twice (* 1 2))\n:t substitution\n",
    )
    .shows("(+ 2 2)")
    .shows("(+ (* 1 2) (* 1 2))");
    repl(
        "value",
        "(define (adder n) (lambda (x) (+ x n)))\n(define add (adder 41))\n:draw\n",
    )
    .shows("41");
}

#[test]
fn only_the_last_form_is_explained() {
    let input = format!("(define (k a b) a)\n(k 1 (/ 1 0))\n{TWICE}:explain name\n");
    let ran = repl("value", &input);
    assert_eq!(ran.stdout.matches("why[").count(), 1, "{}", ran.stdout);
    ran.shows("applicative against call-by-name, on line 1");
    assert!(!ran.stdout.contains("(/ 1 0)"), "{}", ran.stdout);
    repl("value", "(+ 1 2)\n:explain\n")
        .shows("lazy-lists")
        .shows("There is no difference to explain.");
}

#[test]
fn looking_changes_nothing_and_needs_a_form() {
    repl("value", ":trace\n1\n")
        .gives(0, "1\n")
        .says("there is no form to look at yet");
    repl("value", "1\n:draw a.svg\n")
        .gives(0, "1\n")
        .says("piped input cannot write a file");
    let ran = repl(
        "value",
        "(define n 0)\n(set! n (+ n 1))\n:trace\n:explain\n:draw\n(list 'n n)\n",
    );
    assert!(ran.stdout.ends_with("(n 1)\n"), "{}", ran.stdout);
}
