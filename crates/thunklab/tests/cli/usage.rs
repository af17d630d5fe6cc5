use crate::support::{Folder, commands, thunklab};

#[test]
fn a_wrong_call_gives_2_and_names_the_cause() {
    for (args, cause) in [
        ("run", "<FILE>"),
        (
            "run absent.scm",
            "cannot read absent.scm: there is no such file",
        ),
        ("compare .", "cannot read ."),
        ("run (exit)", "put -e before it"),
        ("run -e 1 -s call-by-ned", "did you mean `call-by-need`"),
        ("run -e 1 -s name,need", "takes one strategy"),
        ("compare -e 1 -s need+scope=x", "lexical, dynamic"),
        ("run -e 1 --max-memory lots", "512M"),
        ("run -e 1 --max-steps 1.5", "whole number"),
        ("run -e 1 --timeout 0", "above zero"),
        ("run -e 1 --dialect guile", "simply-scheme"),
        ("run -e 1 --allow-load absent", "--allow-load absent"),
        (
            "compare -e 1 --only counts --format csv",
            "leave out --only",
        ),
        ("advise -e 1 --like name,need", "takes one strategy"),
        ("run -e 1 --format csv", "text, json"),
    ] {
        thunklab(&args.split(' ').collect::<Vec<_>>())
            .gives(2, "")
            .says(cause);
    }
}

#[test]
fn every_command_has_an_example_a_man_page_and_a_place_in_the_manual() {
    let folder = Folder::with(&[]);
    folder.run(&["man", "--out", "."]).gives(0, "");
    let manual = include_str!("../../../../docs/commands.md");
    for command in commands() {
        let help = thunklab(&[&command, "--help"]).stdout;
        let examples = help.split_once("Example").map_or("", |(_, rest)| rest);
        assert!(examples.contains(&format!("thunklab {command}")), "{help}");
        assert!(
            folder
                .path()
                .join(format!("thunklab-{command}.1"))
                .is_file()
        );
        assert!(
            manual.contains(&format!("`{command}")),
            "docs/commands.md lacks {command}"
        );
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        thunklab(&["completions", shell]).shows("max-steps");
    }
}

#[test]
fn strategies_are_listed_with_their_settings() {
    thunklab(&["strategies"]).shows("call-by-need need passing=need");
    let listed = thunklab(&["strategies", "--format", "json"]).json();
    assert_eq!(listed["strategies"][5]["name"], "lazy-lists");
    assert_eq!(listed["strategies"][5]["settings"]["pairs"], "lazy");
}

#[test]
fn a_file_or_an_option_without_a_command_is_run() {
    let folder = Folder::with(&[
        ("a.scm", "((lambda (a b) a) 1 (/ 1 0))"),
        ("notes", "2"),
        ("run", "3"),
    ]);
    folder.run(&["a.scm", "-s", "normal"]).gives(0, "1\n");
    folder.run(&["-s", "need", "a.scm"]).gives(0, "1\n");
    folder.run(&["notes"]).gives(0, "2\n");
    folder.run(&["run", "-e", "4"]).gives(0, "4\n");
    folder
        .run(&["b.scm"])
        .gives(2, "")
        .says("there is no such file");
    folder.run(&["comapre"]).gives(2, "").says("compare");
}

#[test]
fn everyday_words_name_a_strategy_or_the_choices() {
    for (word, strategy) in [
        ("lexical", "applicative"),
        ("static", "applicative"),
        ("strict", "applicative"),
        ("normal", "call-by-name"),
    ] {
        let run = thunklab(&["run", "-e", "1", "-s", word, "--format", "json"]).json();
        assert_eq!(run["strategy"], strategy);
    }
    thunklab(&["run", "-e", "1", "-s", "lazy"])
        .gives(2, "")
        .says("call-by-need")
        .says("lazy-racket");
    thunklab(&["trace", "-e", "1", "--format", "substitution"])
        .gives(2, "")
        .says("thunklab trace FILE --substitution");
}

#[test]
fn a_file_for_the_books_evaluator_is_told_what_to_do() {
    thunklab(&["run", "-e", "(driver-loop)"])
        .gives(1, "")
        .says("-s need");
    let session = ";;; L-Eval input:\n(+ 1 2)\n;;; L-Eval value:\n3\n";
    thunklab(&["run", "-e", session])
        .gives(0, "3\n")
        .says("-s need");
    thunklab(&["run", "-e", "(stream-from 1)"])
        .gives(1, "")
        .says("`(import (srfi 41))` defines it");
}
