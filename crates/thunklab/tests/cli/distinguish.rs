//! `thunklab distinguish`. What it prints is checked by running it.

use std::collections::HashSet;

use thunklab::{NamedStrategy, Parameter, Passing, Strategy};
use thunklab_explain::distinguish::Search;

use crate::support::{Folder, thunklab};

/// The file is short, gives other values under each strategy, and says which and why.
#[track_caller]
fn check(a: &str, b: &str) {
    let found = thunklab(&["distinguish", a, b]);
    assert_eq!(found.status, 0, "{a} {b}: {}", found.stderr);
    assert!(found.stdout.lines().count() <= 6, "{}", found.stdout);
    let folder = Folder::with(&[("found.scm", &found.stdout)]);
    let runs = [a, b].map(|strategy| folder.run(&["run", "found.scm", "-s", strategy]));
    assert_eq!(
        runs.each_ref().map(|run| run.status),
        [0, 0],
        "{}",
        found.stdout
    );
    assert_ne!(runs[0].stdout, runs[1].stdout, "{}", found.stdout);
    for value in runs.iter().flat_map(|run| run.stdout.lines()) {
        found.shows(&format!("gives {value}"));
    }
    let compared = folder.run(&["compare", "found.scm", "-s", a, "-s", b, "--format", "json"]);
    let cause = compared.json()["differences"][0]["cause"].clone();
    assert_ne!(cause, "unknown");
    found.shows(&format!("; {}:", cause.as_str().unwrap()));
}

#[test]
fn every_two_presets_are_told_apart_by_a_value() {
    let presets = ["value", "name", "need", "dynamic", "declared", "lazy-lists"];
    for (at, a) in presets.iter().enumerate() {
        presets[at + 1..].iter().for_each(|b| check(a, b));
    }
}

#[test]
fn each_setting_is_told_apart_where_it_matters() {
    for (base, setting) in [
        ("declared", "passing=eval-only"),
        ("need", "declarations=honor"),
        ("need", "scope=dynamic"),
        ("value", "pairs=lazy"),
        ("value", "order=right-to-left"),
        ("need", "sequence=forced"),
        ("value", "promises=name"),
    ] {
        check(base, &format!("{base}+{setting}"));
    }
}

#[test]
fn a_seed_repeats_and_seeds_differ_in_more_than_names_and_constants() {
    let found = |seed: u32| {
        thunklab(&[
            "distinguish",
            "value",
            "dynamic",
            "--seed",
            &seed.to_string(),
        ])
    };
    assert_eq!(found(3).stdout, found(3).stdout);
    let shape = |seed| -> String {
        let text = found(seed).stdout;
        let code = text.split(';').next().unwrap();
        let code = code.replace('(', " ( ").replace(')', " ) ");
        let kept = ["(", ")", "define", "let", "lambda", "set!", "begin", "if"];
        let words = code.split_whitespace();
        words
            .map(|it| if kept.contains(&it) { it } else { "_" })
            .collect()
    };
    let shapes: HashSet<String> = (0..20).map(shape).collect();
    assert!(shapes.len() >= 10, "{shapes:#?}");
}

#[test]
fn finding_nothing_says_how_many_were_tried_and_proves_nothing() {
    // Without thunks, there is nothing for a sequence to force.
    let args = [
        "distinguish",
        "value",
        "value+sequence=forced",
        "--tries",
        "200",
    ];
    let ran = thunklab(&args);
    ran.gives(1, "").says("Tried 200 programs");
    assert!(ran.stderr.replace('\n', " ").contains("proves nothing"));
    let json = thunklab(&[&args[..], &["--format", "json"]].concat());
    assert_eq!((json.status, json.json()["program"].is_null()), (1, true));
}

#[test]
fn a_wrong_call_is_refused() {
    for args in [
        &["value", "nedd"][..],
        &["value,need", "name"],
        &["value", "need", "--name", "a b"],
    ] {
        assert_eq!(
            thunklab(&[&["distinguish"], args].concat()).status,
            2,
            "{args:?}"
        );
    }
}

/// By value, but for the parameters that it picks.
struct LazyWhere(fn(&Parameter) -> bool);

impl Strategy for LazyWhere {
    fn passing(&self, parameter: &Parameter) -> Passing {
        if self.0(parameter) {
            Passing::Need
        } else {
            Passing::Value
        }
    }
}

#[test]
fn strategies_written_in_rust_are_told_apart() {
    let strict = NamedStrategy::new("strict", LazyWhere(|_| false));
    let search = Search {
        tries: 10_000,
        names: vec!["rest".to_owned()],
        ..Search::default()
    };
    let rules: [fn(&Parameter) -> bool; 4] = [
        |it| it.position == 3 && !it.name.is_empty(),
        |it| it.name == "rest",
        |it| it.procedure == Some("rest"),
        // Surplus operands, which only a call that fails has.
        |it| it.name.is_empty() && it.position > 0,
    ];
    for (at, rule) in rules.into_iter().enumerate() {
        let mine = NamedStrategy::new("mine", LazyWhere(rule));
        let code = search
            .run([&strict, &mine])
            .example
            .unwrap_or_else(|| panic!("rule {at}"))
            .code;
        let comparison = thunklab::Program::new(&code).compare(&[strict.clone(), mine]);
        assert!(!comparison.agree, "{code}");
    }
}
