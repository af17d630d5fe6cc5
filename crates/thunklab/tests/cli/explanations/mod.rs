//! The causes of differences. Every cause and place here is worked out from the rules.
//!
//! A case in `cases.txt` is a `;;; title` line, a line with two strategies and the cause, and a
//! program in which « and » enclose the place.

mod intervention;

use serde_json::json;
use thunklab::{Catalog, Cause, Difference, Program};

use crate::support::{Folder, TRY, thunklab};

fn differences(program: Program, strategies: &str) -> Vec<Difference> {
    let catalog = Catalog::default();
    let strategies = strategies.split(' ').map(|it| catalog.resolve(it).unwrap());
    program.compare(&strategies.collect::<Vec<_>>()).differences
}

/// The program with the place of a difference enclosed.
fn marked(program: &str, difference: &Difference) -> String {
    let mut lines: Vec<Vec<char>> = program.lines().map(|it| it.chars().collect()).collect();
    lines[difference.end_line - 1].insert(difference.end_column - 1, '»');
    lines[difference.line - 1].insert(difference.column - 1, '«');
    let lines: Vec<String> = lines.iter().map(String::from_iter).collect();
    lines.join("\n")
}

#[test]
fn each_case_gets_its_cause_and_place_whichever_strategy_comes_first() {
    let cases: Vec<&str> = include_str!("cases.txt").split(";;; ").skip(1).collect();
    assert!(cases.len() > 60);
    for case in cases {
        let [title, header, expected] = case.splitn(3, '\n').collect::<Vec<_>>()[..] else {
            panic!("no program in {case}");
        };
        let [_, a, b, cause] = header.split(' ').collect::<Vec<_>>()[..] else {
            panic!("no header in {title}");
        };
        let (expected, program) = (
            expected.trim_end(),
            expected.trim_end().replace(['«', '»'], ""),
        );
        for strategies in [format!("{a} {b}"), format!("{b} {a}")] {
            let found = differences(Program::new(&program).max_steps(20_000), &strategies);
            let is_known = |it: &Difference| it.cause != Cause::Unknown;
            assert!(
                cause == "unknown" || found.iter().all(is_known),
                "{title}: {found:?}"
            );
            assert_eq!(
                (found[0].cause.name(), &*marked(&program, &found[0])),
                (cause, expected),
                "{title}, under {strategies}: {}",
                found[0].explanation
            );
        }
    }
}

#[test]
fn every_disagreement_in_the_lectures_gets_its_cause() {
    const PRESETS: &str = "value name need dynamic declared lazy-lists";
    // For each two groups in turn: the cause, and the line and column.
    let lectures = [
        ("accumulate", PRESETS, "different-binding 6:8"),
        ("count-add", PRESETS, ""),
        (
            "count-id",
            PRESETS,
            "moved-effect 6:15, repeated-operand 6:15, moved-effect 6:15, repeated-operand 6:15",
        ),
        (
            "declarations",
            PRESETS,
            "moved-effect 5:4, moved-effect 5:4, moved-effect 6:4, repeated-operand 5:4, \
             moved-effect 5:4, moved-effect 5:4",
        ),
        ("endless-operand", PRESETS, "unused-operand 4:9"),
        ("gcd", PRESETS, ""),
        ("late-assignment", PRESETS, "moved-effect 5:16"),
        (
            "lazy-lists",
            PRESETS,
            "unused-operand 7:15, assigned-before-force 8:22",
        ),
        ("pie-maker", PRESETS, "different-binding 3:35"),
        ("procedural-pairs", PRESETS, "assigned-before-force 9:22"),
        ("relay", PRESETS, ""),
        (
            "sequence",
            PRESETS,
            "unused-operand 5:6, assigned-before-force 2:30, unused-operand 5:6, assigned-before-force 2:30",
        ),
        (
            "sequence",
            "need need+sequence=forced",
            "unused-operand 5:6",
        ),
        ("stream-sum", PRESETS, ""),
        (
            "stream-sum",
            "value value+promises=name",
            "repeated-operand 4:71",
        ),
        ("thunk-as-operator", PRESETS, ""),
        (
            "try-fry",
            PRESETS,
            "unused-operand 4:8, unused-operand 5:10",
        ),
        (
            "twice",
            PRESETS,
            "moved-effect 5:6, moved-effect 5:6, repeated-operand 5:6",
        ),
        ("unless-as-procedure", PRESETS, "unused-operand 5:19"),
        ("which-x", PRESETS, "different-binding 7:17"),
    ];
    let folder = crate::support::lectures();
    for (name, strategies, expected) in lectures {
        let program = Program::from_file(folder.join(format!("{name}.scm"))).unwrap();
        let found = differences(program.max_steps(20_000), strategies);
        let brief = |it: &Difference| format!("{} {}:{}", it.cause.name(), it.line, it.column);
        let found: Vec<String> = found.iter().map(brief).collect();
        assert_eq!(found.join(", "), expected, "{name}");
    }
}

fn said(program: &str, strategies: &str) -> String {
    differences(Program::new(program).max_steps(20_000), strategies)
        .remove(0)
        .explanation
}

#[test]
fn an_operand_that_some_calls_need_is_not_said_never_to_be_evaluated() {
    let program = "(define (new-if p a b) (cond (p a) (else b)))
        (define (fact n) (new-if (= n 0) 1 (* n (fact (- n 1))))) (fact 5)";
    let said = said(program, "value need");
    assert!(
        said.starts_with("In the call where `n = 0`,") && said.ends_with("in 5 of the 6 calls."),
        "{said}"
    );
    assert!(!said.contains("never"), "{said}");
}

#[test]
fn a_loop_whose_body_is_never_forced_is_explained_though_no_strategy_ends_it() {
    let program = "(define i 0) (define (while test body) (if test (begin body (while test body))))
        (while (< i 3) (set! i (+ i 1)))";
    let said = said(program, "name need");
    assert!(
        said.starts_with("The operand `(set! i (+ i 1))`") && said.contains("`sequence=forced`"),
        "{said}"
    );
}

#[test]
fn every_form_that_differs_is_put_with_its_cause() {
    let lines = |program: &str, strategies| -> Vec<(Cause, Vec<usize>)> {
        let found = differences(Program::new(program).max_steps(20_000), strategies);
        found
            .iter()
            .map(|it| (it.cause, it.forms.iter().map(|form| form.line).collect()))
            .collect()
    };
    let count_id = "(define count 0) (define (id x) (set! count (+ count 1)) x) (define w (id (id 10)))\ncount\nw\nw\ncount";
    assert_eq!(
        lines(count_id, "value name"),
        [
            (Cause::MovedEffect, vec![2]),
            (Cause::RepeatedOperand, vec![5])
        ]
    );
    assert!(said(count_id, "name need").ends_with("remembers that first value."));
    let undefined = "(define (from n) (cons n (from (+ n 1))))\n(define all (from 0))\n(cadr all)";
    assert_eq!(
        lines(undefined, "value lazy-lists")[0].0,
        Cause::UnusedOperand
    );
    let late = "(define l (map (lambda (x) (display x) x) '(1 2)))\n(cadr l)\n(car l)";
    assert_eq!(
        lines(late, "value lazy-lists"),
        [(Cause::MovedEffect, vec![1, 2, 3])]
    );
    let failed = "(define ones (cons 1 ones))\n(cadr ones)";
    assert_eq!(
        lines(failed, "value lazy-lists"),
        [(Cause::AssignedBeforeForce, vec![1, 2])]
    );
}

#[test]
fn two_procedures_of_one_name_are_told_apart() {
    let program =
        "(define (h) 1) (define (call) (h))\n(define (main) (define (h) 2) (call)) (main)";
    let said = said(program, "value dynamic");
    assert!(
        said.contains("`h` from line 1") && said.contains("`h` from line 2"),
        "{said}"
    );
}

#[test]
fn run_names_a_thunk_that_needs_itself() {
    let program = "(define n 0) (define (store v) (set! n v)) (store (+ n 1)) n";
    thunklab(&["run", "-s", "need", "--max-steps", "20000", "-e", program]).says("self-forcing");
}

#[test]
fn an_endless_operand_is_found_without_watching_it_to_the_limit() {
    let program = Program::new("(define (p) (p))\n((lambda (x) 0) (p))").max_steps(5_000_000);
    let found = &differences(program, "value need")[0];
    assert_eq!(
        (found.cause, found.line, found.column),
        (Cause::UnusedOperand, 2, 17)
    );
    assert!(
        found.explanation.contains("is still running after"),
        "{found:?}"
    );
}

#[test]
fn long_work_before_the_cause_is_passed_over() {
    let fib = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";
    let program = format!("{fib}\n(+ (fib 22) ((lambda (x) 0) (/ 1 0)))");
    let found = &differences(Program::new(program), "value need")[0];
    assert_eq!(
        (found.cause, found.line, found.column),
        (Cause::UnusedOperand, 2, 29)
    );
}

#[test]
fn a_thunk_that_is_forced_after_long_work_is_not_called_unused() {
    let program = "(define (id x) x)
        (define w (id (begin (display 1) 1)))
        (let loop ((n 0)) (if (< n 400000) (loop (+ n 1))))
        w";
    let found = &differences(Program::new(program), "value need")[0];
    assert_eq!((found.cause, found.line), (Cause::MovedEffect, 2));
}

#[test]
fn json_names_the_strategies_the_cause_and_the_place() {
    let folder = Folder::with(&[("try.scm", TRY)]);
    let ran = folder.run(&["compare", "try.scm", "-s", "value,need", "--format", "json"]);
    let expected = json!([{
        "strategies": ["applicative", "call-by-need"],
        "cause": "unused-operand",
        "file": "try.scm",
        "line": 2,
        "column": 8,
        "end_line": 2,
        "end_column": 15,
        "explanation": "The operand `(/ 1 0)` fails (division-by-zero). applicative evaluates it \
            before calling `try`; call-by-need never does, because this call of `try` does not need its parameter `b`.",
        "forms": [{"file": "try.scm", "line": 2, "column": 1}],
    }]);
    assert_eq!(ran.json()["differences"], expected);
    let same = thunklab(&["compare", "-e", "1", "--format", "json"]);
    assert_eq!(same.json()["differences"], json!([]));
}

#[test]
fn the_screen_says_each_cause_once_within_eighty_columns() {
    let program = "(define (f x) (display 0) (+ x x))\n(f (begin (display 1) 1))";
    let ran = thunklab(&["compare", "-e", program]);
    ran.shows("Likewise for applicative against call-by-need.");
    assert_eq!(ran.stdout.matches("why[moved-effect]").count(), 1);
    assert_eq!(ran.stdout.matches("why[repeated-operand]").count(), 1);
    assert!(ran.stdout.lines().all(|line| line.chars().count() <= 80));
}

#[test]
fn quoted_text_stays_text() {
    let program = "((lambda (x) 0) (display `(\"\x1b[2J<b>\")))";
    let text = thunklab(&["compare", "-s", "value,need", "-e", program]);
    assert!(text.stdout.contains("why[unused-operand]") && !text.stdout.contains('\x1b'));
    let markdown = thunklab(&[
        "compare",
        "-s",
        "value,need",
        "-e",
        program,
        "--format",
        "markdown",
    ]);
    markdown.shows("(display `(\"\\x1b;[2J<b>\"))");
    markdown.shows("applicative evaluates it before the call");
}

const MANIFEST: &str = r#"
title = "Why"
strategies = ["applicative", "mine.toml", "call-by-need"]

[[case]]
name = "late"
source = "(define (first a b) a)\n(first 1 (if (< n 2) 0 (error \"<b>\")))"
sweep = { n = [1, 2] }
"#;

#[test]
fn a_report_shows_the_stored_explanations() {
    let folder = Folder::with(&[("why.toml", MANIFEST), ("mine.toml", "passing = \"name\"")]);
    assert_eq!(folder.run(&["experiment", "why.toml"]).status, 0);
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let report = read("results/why/report.html");
    assert_eq!(report.matches("<code>unused-operand</code>").count(), 1);
    assert!(report.contains("(first 1 <mark>(if (") && !report.contains("<b>"));
    assert!(
        report.contains(
            "its parameter <code>b</code>. Likewise for applicative against call-by-need."
        )
    );

    std::fs::remove_file(folder.path().join("results/why/report.html")).unwrap();
    assert_eq!(folder.run(&["report", "results/why"]).status, 0);
    assert_eq!(read("results/why/report.html"), report);
    assert_eq!(folder.run(&["experiment", "why.toml", "--check"]).status, 0);
}

#[test]
fn resuming_explains_again_when_the_strategy_compared_with_has_changed() {
    let manifest = MANIFEST.replace("[[case]]", "baseline = \"mine.toml\"\n[[case]]");
    let folder = Folder::with(&[("why.toml", &manifest), ("mine.toml", "passing = \"name\"")]);
    let stored = |flags: &[&str]| {
        assert_eq!(
            folder
                .run(&[&["experiment", "why.toml"], flags].concat())
                .status,
            0
        );
        std::fs::read_to_string(folder.path().join("results/why/results.json")).unwrap()
    };
    let before = stored(&[]);
    std::fs::write(folder.path().join("mine.toml"), "passing = \"value\"").unwrap();
    let resumed = stored(&["--resume"]);
    assert_ne!(resumed, before);
    assert_eq!(resumed, stored(&["--jobs", "3"]));
}

#[test]
fn a_definition_is_told_from_an_assignment_by_what_it_does() {
    let said = |change: &str| {
        let program = format!(
            "(define x 1) (define (keep a) (lambda () a)) (define k (keep x))
             (define-syntax define-again (syntax-rules () ((_ a b) (set! a b))))
             {change} (k)"
        );
        differences(Program::new(program), "value need")
            .remove(0)
            .explanation
    };
    for change in ["[define x 2]", "( define x 2)", "(define-values (x) 2)"] {
        assert!(
            said(change).contains("the definition on line 3"),
            "{change}"
        );
    }
    assert!(said("(define-again x 2)").contains("after `(define-again x 2)`"));
}

#[test]
fn a_run_that_reached_the_time_limit_is_not_replayed() {
    let program = Program::new("(define (loop) (loop)) ((lambda (a) 1) (loop))");
    let program = program
        .max_steps(None)
        .timeout(std::time::Duration::from_millis(50));
    assert_eq!(differences(program, "value need"), []);
}
