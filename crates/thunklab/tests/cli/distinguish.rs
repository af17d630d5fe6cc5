//! `thunklab distinguish`. What it prints is checked by running it.

use std::collections::HashSet;

use thunklab::{Catalog, NamedStrategy, Parameter, Passing, Program, Strategy};
use thunklab_sheets::Search;

use crate::support::{Folder, Ran, thunklab};

const FOUR: [&str; 4] = ["value", "reference", "value-result", "algol-name"];

fn distinguish(strategies: &[&str], flags: &[&str]) -> Ran {
    thunklab(&[&["distinguish"], strategies, flags].concat())
}

/// Whether every strategy runs it without a failure, and shows something of its own.
fn tells_apart(code: &str, strategies: &[&str]) -> bool {
    let mut seen = HashSet::new();
    strategies.iter().all(|name| {
        let strategy = Catalog::default().resolve(name).unwrap();
        let run = Program::new(code).max_steps(Some(1000)).run(&strategy);
        let shown = format!("{}{}", run.output(), run.values().join("\n"));
        run.failure().is_none() && !shown.is_empty() && seen.insert(shown)
    })
}

/// The file runs, tells the strategies apart, and says what each gives and why. Returns its code.
#[track_caller]
fn check(strategies: &[&str], seed: u32) -> String {
    let found = distinguish(strategies, &["--seed", &seed.to_string()]);
    let file = &found.stdout;
    assert_eq!(found.status, 0, "{strategies:?}: {}", found.stderr);
    assert!(tells_apart(file, strategies), "{file}");
    let (code, comments) = file.split_once("; ").unwrap();
    let comments = comments.replace("\n; ", " ");
    let resolve = |name: &&str| Catalog::default().resolve(name).unwrap();
    let compared = Program::new(code).compare(&strategies.iter().map(resolve).collect::<Vec<_>>());
    for run in &compared.runs {
        let (_, said) = comments.split_once(&format!("{} ", run.strategy)).unwrap();
        for value in run.values() {
            assert!(said.contains(&format!("gives {value}")), "{file}");
        }
    }
    let first = &compared.differences[0];
    assert!(!comments.contains("unknown:"), "{file}");
    assert!(
        comments.contains(&format!("{}: ", first.cause.name())),
        "{file}"
    );
    if strategies.len() == 2 {
        assert!(comments.contains(&first.explanation), "{file}");
    }
    code.to_owned()
}

/// The code without each form that starts a line, in turn.
fn deletions(code: &str) -> Vec<String> {
    let mut start = 0;
    let without = |line: &str| {
        let from = start + line.len() - line.trim_start().len();
        start += line.len();
        let mut depth = 0;
        let length = code[from..].find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth < 0 || (depth == 0 && c == '\n')
        });
        format!("{}{}", &code[..from], &code[from + length.unwrap()..])
    };
    code.split_inclusive('\n').map(without).collect()
}

/// The code with one word for every name and number.
fn shape(code: &str) -> String {
    let code = code.replace('(', " ( ").replace(')', " ) ");
    let kept = [
        "(", ")", "define", "let", "lambda", "set!", "begin", "if", "when", "list", "display",
        "car", "cdr", "cons", "vector",
    ];
    let words = code.split_whitespace();
    words
        .map(|it| if kept.contains(&it) { it } else { "_" })
        .collect()
}

#[test]
fn every_two_presets_of_sicp_are_told_apart() {
    let presets = ["value", "name", "need", "dynamic", "declared", "lazy-lists"];
    for (at, a) in presets.iter().enumerate() {
        for b in &presets[at + 1..] {
            let code = check(&[a, b], 0);
            assert!(code.lines().count() <= 7, "{code}");
        }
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
        ("value-result", "order=right-to-left"),
        ("need", "sequence=forced"),
        ("value", "promises=name"),
        ("value-result", "passing=result"),
        ("algol-name", "passing=text"),
        ("dynamic", "scope=deep"),
        ("need", "eagerness=atoms"),
        ("need", "strictness=inferred"),
        ("need", "definitions=lazy"),
        ("lazy-lists", "constructors=lazy"),
    ] {
        check(&[base, &format!("{base}+{setting}")], 0);
    }
}

#[test]
fn four_ways_differ_on_a_short_program_with_nothing_to_remove() {
    let mut shapes = HashSet::new();
    for seed in 0..4 {
        let code = check(&FOUR, seed);
        assert!(
            code.lines().count() <= 10 && !code.contains("by-"),
            "{code}"
        );
        for shorter in deletions(&code) {
            assert!(!tells_apart(&shorter, &FOUR), "{code}\n{shorter}");
        }
        assert!(shapes.insert(shape(&code)), "{code}");
    }
}

#[test]
fn json_has_a_run_for_each_of_five_strategies() {
    let five = [&FOUR[..], &["name"]].concat();
    let json = distinguish(&[&five.join(",")], &["--format", "json"]).json();
    assert!(tells_apart(json["program"].as_str().unwrap(), &five));
    let runs = json["runs"].as_array().unwrap();
    let names: Vec<_> = runs.iter().map(|run| run["strategy"].clone()).collect();
    assert_eq!(
        (names.len(), &names),
        (5, json["strategies"].as_array().unwrap())
    );
    assert_eq!(json["difference"], json["differences"][0]);
    assert_eq!(json["problems"][0]["program"], json["program"]);
}

#[test]
fn strategies_that_no_one_exercise_tells_apart_get_several_joined() {
    let presets = ["value", "name", "need", "dynamic", "declared", "lazy-lists"];
    let found = distinguish(&presets, &[]);
    assert!(tells_apart(&found.stdout, &presets), "{found:?}");
}

#[test]
fn a_seed_repeats_and_seeds_differ_in_more_than_names_and_constants() {
    let found = |seed: u32| check(&["value", "dynamic"], seed);
    assert_eq!(found(3), found(3));
    let shapes: HashSet<String> = (0..20).map(|seed| shape(&found(seed))).collect();
    assert!(shapes.len() >= 10, "{shapes:#?}");
}

#[test]
fn a_key_is_its_sheet_with_answers_and_reasons() {
    let two = ["value", "reference"];
    let page =
        |flags: &[&str]| distinguish(&two, &[&["--format", "markdown"], flags].concat()).stdout;
    let programs = |page: &str| -> Vec<String> {
        let blocks = page.split("```scheme\n").skip(1);
        blocks
            .map(|it| it.split("```").next().unwrap().to_owned())
            .collect()
    };
    let (sheet, key) = (page(&["--count", "4"]), page(&["--count", "4", "--key"]));
    let codes = programs(&sheet);
    assert_eq!(codes, programs(&key));
    assert_eq!(codes[..2], programs(&page(&["--count", "2"])));
    assert_eq!(
        codes
            .iter()
            .map(|it| shape(it))
            .collect::<HashSet<_>>()
            .len(),
        4
    );
    assert_eq!(sheet.matches("| call-by-reference |  |").count(), 4);
    assert!(!sheet.contains(" against "), "{sheet}");
    for (code, part) in codes.iter().zip(key.split("## Problem").skip(1)) {
        assert!(tells_apart(code, &two), "{code}");
        let run = Program::new(code).run(&Catalog::default().resolve("reference").unwrap());
        let row = part
            .lines()
            .find(|it| it.starts_with("| call-by-reference"))
            .unwrap();
        assert!(
            run.values().iter().all(|it| row.contains(it)) && row.contains(&run.output()),
            "{part}"
        );
        assert!(
            part.contains("**applicative against call-by-reference.** Under"),
            "{part}"
        );
    }
}

const OWN: &str = "\
(define x 1) ; starts at one
(define (f a) (set! a 5) (display x) (set! x (+ x 10)))
(f x)
x
; The answers are secret.
";

#[test]
fn a_teachers_files_are_set_too() {
    let folder = Folder::with(&[("own.scm", OWN), ("same.scm", "(car '())\n(+ 1 2)")]);
    let set = |flags: &[&str]| {
        let start = [
            "distinguish",
            "value,reference,value-result",
            "--format",
            "md",
        ];
        folder.run(&[&start, flags, &["--file", "own.scm", "same.scm"]].concat())
    };
    let key = set(&["--key"]);
    key.shows("| applicative | `1`<br>`11` |")
        .shows("| call-by-reference | `5`<br>`15` |")
        .shows("| call-by-value-result | `1`<br>`5` |")
        .shows("| applicative | error: wrong-type<br>`3` |")
        .shows("`a` is another name for `x`")
        .shows("to the locations that were found at the call")
        .says("same.scm: applicative, call-by-reference and call-by-value-result give the same answer");
    assert!(
        key.status == 0 && !key.stdout.contains("Problem 3") && !key.stderr.contains("own.scm")
    );
    let sheet = set(&["--count", "1"]);
    sheet.shows("; starts at one").shows("## Problem 3");
    assert!(!sheet.stdout.contains("secret") && !sheet.stdout.contains("`15`"));
}

#[test]
fn a_key_has_a_sentence_on_every_strategy() {
    let code = "(define x 1)\n(define (f a) (set! x 2) (display a) (set! x 3) (display a))\n(f x)";
    let args = [
        "distinguish",
        "value,name,need",
        "--file",
        "a.scm",
        "--format",
        "md",
        "--key",
    ];
    let key = Folder::with(&[("a.scm", code)]).run(&args).stdout;
    let reasons = key
        .lines()
        .filter_map(|line| Some(line.split_once(".** ")?.1));
    let sentences: String = reasons
        .map(|it| it.split("Likewise").next().unwrap())
        .collect();
    for name in ["applicative", "call-by-name", "call-by-need"] {
        assert!(sentences.contains(name), "{key}");
    }
}

#[test]
fn users_text_stays_text_and_the_latex_compiles() {
    let code = "; 100% {x} $_ & \\end{document} ``` é я\n\t(display \"a|b #~^\")\n\
                (define (loop n) (display n) (newline) (loop (+ n 1)))\n((lambda (a) 0) (loop 0))";
    let folder = Folder::with(&[("odd.scm", code)]);
    let page = |format, key: &[&str]| {
        let start = [
            "distinguish",
            "value,need",
            "--file",
            "odd.scm",
            "--count",
            "1",
        ];
        let flags = [
            "--max-steps",
            "500",
            "--title",
            "Q&A #1",
            "--format",
            format,
        ];
        folder.run(&[&start, &flags[..], key].concat())
    };
    page("markdown", &["--key"])
        .shows("````scheme")
        .shows("`a\\|b #~^`")
        .shows("more lines");
    for key in [&[][..], &["--key"]] {
        let latex = page("latex", key);
        latex.shows("Q\\&A \\#1").shows("100\\%");
        assert_eq!(latex.stdout.matches("\\end{document}").count(), 1);
        std::fs::write(folder.path().join("sheet.tex"), &latex.stdout).unwrap();
        let mut pdflatex = std::process::Command::new("pdflatex");
        pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "sheet.tex"]);
        // TeX is not needed to work on thunklab.
        if let Ok(compiled) = pdflatex.current_dir(folder.path()).output() {
            let log = String::from_utf8_lossy(&compiled.stdout);
            assert!(
                compiled.status.success() && !log.contains("Overfull"),
                "{log}"
            );
        }
    }
}

#[test]
fn finding_nothing_names_the_two_that_stayed_alike_and_proves_nothing() {
    // Without thunks, there is nothing for a sequence to force.
    let three = ["value", "reference", "value+sequence=forced"];
    let ran = distinguish(&three, &["--tries", "200"]);
    ran.gives(1, "").says("Tried 200 programs");
    let said = ran.stderr.replace('\n', " ");
    assert!(
        said.contains("tells applicative from applicative+sequence=forced. This proves nothing"),
        "{said}"
    );
    let json = distinguish(&three, &["--tries", "200", "--format", "json"]);
    assert_eq!((json.status, json.json()["program"].is_null()), (1, true));
}

#[test]
fn a_sheet_that_falls_short_says_so() {
    let ran = distinguish(
        &["value", "reference"],
        &["--count", "100", "--tries", "12"],
    );
    assert_eq!(ran.status, 1);
    ran.says("and found only").shows("gives");
}

#[test]
fn a_wrong_call_is_refused() {
    let folder = Folder::with(&[("open.scm", "(f"), ("empty.scm", "; nothing")]);
    for (args, cause) in [
        ("value nedd", "did you mean"),
        ("value", "at least two strategies"),
        ("value need open.scm", "put --file before it"),
        ("value need --name 1a", "plain identifier"),
        ("value need --count 0", "1..=100"),
        ("value need --file absent.scm", "cannot read absent.scm"),
        ("value need --file open.scm", "open.scm:1:1"),
        ("value need --file empty.scm", "holds no program"),
    ] {
        let args: Vec<&str> = ["distinguish"].into_iter().chain(args.split(' ')).collect();
        folder.run(&args).gives(2, "").says(cause);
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
        let both = [strict.clone(), mine];
        let found = search.run(&both, 1).problems;
        let code = &found.first().unwrap_or_else(|| panic!("rule {at}")).code;
        let comparison = Program::new(code).compare(&both);
        assert!(!comparison.agree, "{code}");
    }
}
