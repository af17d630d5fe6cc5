//! What a report says of whether strategies agree.

use super::*;
use crate::support::repository;

/// Under `value` the operand `n` is 0, and under the others 1.
const LATE: &str = "(define n 0) (define (f x) (set! n 1) x)";

#[test]
fn a_report_says_differ_or_undecided_only_where_that_is_so() {
    let record = "(define-record-type p (make x) p? (x px))";
    let cases = [
        ("record", "need", format!("{record} {LATE} (make (f n))")),
        (
            "error",
            "need",
            r#"(define (g a b) (+ b a)) (g (error "a") (error "b"))"#.into(),
        ),
        (
            "cut",
            "lazy-lists",
            format!("{LATE} (append (iota 100) (list (f n)))"),
        ),
        (
            "endless",
            "need",
            "((lambda (a) 1) (let loop () (loop)))".into(),
        ),
        ("clock", "need", "(real-time)".into()),
        ("same", "need", format!("{record} (make 1)")),
    ];
    let case = |(name, other, source)| {
        format!(
            "[[case]]\nname = '{name}'\nstrategies = ['value', '{other}']\nsource = '{source}'\n"
        )
    };
    let lab = lab(&format!(
        "dialect = 'mit'\nmetrics = []\nlimits = {{ steps = 9999 }}\n{}",
        cases.map(case).concat()
    ));
    let table = lab.experiment("--format markdown", 0).stdout;
    for start in [
        "record<br>(differ) |",
        "error<br>(differ) |",
        "cut<br>(undecided) |",
        "endless<br>(undecided) |",
        "clock<br>(undecided) |",
        "same |",
    ] {
        assert!(table.contains(&format!("\n| {start}")), "{start}\n{table}");
    }
    lab.ends("report results/e --format markdown", 0)
        .gives(0, &table);
    let page = lab.text_of("results/e/report.html");
    assert_eq!(page.matches("first form that differs").count(), 2);
    assert_eq!(page.matches("only some of them finish").count(), 1);
    let explained = lab
        .rows()
        .into_iter()
        .filter(|it| it["difference"].is_object());
    let explained: Vec<Value> = explained.map(|it| it["case"].clone()).collect();
    assert_eq!(explained, ["record", "error", "endless"]);
}

#[test]
fn rows_of_the_first_release_are_undecided_where_their_text_hides_something() {
    let fixture = repository().join("crates/runner/tests/library/fixtures/schema-1/texts");
    let lab = Folder::with(&[]);
    lab.put("results/texts/notes.txt", "");
    for name in ["texts.toml", "latin-1.scm", "gbk.scm", "records.scm"] {
        fs::copy(fixture.join(name), lab.path().join(name)).unwrap();
    }
    for name in ["results.json", "timings.json"] {
        let copy = lab.path().join("results/texts").join(name);
        fs::copy(fixture.join("whole").join(name), copy).unwrap();
    }
    lab.ends("report results/texts --format markdown", 0)
        .shows("| records<br>(undecided) |")
        .shows("| errors<br>(differ) |")
        .shows("| cut<br>(undecided) |")
        .shows("| plain |");
    for (file, label) in [("latin-1.scm", "latin1"), ("gbk.scm", "gbk")] {
        lab.ends("experiment texts.toml --check", 2).says(file);
        let named = format!("{file}\"\nencoding = '{label}'");
        lab.edit("texts.toml", &format!("{file}\""), &named);
    }
    lab.ends("experiment texts.toml --check", 0)
        .shows("all 10 cells are as stored");
    let timings = lab.text_of("results/texts/timings.json");
    lab.ends("experiment texts.toml --no-timing --format markdown", 0)
        .shows("| records<br>(differ) |");
    assert_eq!(lab.text_of("results/texts/timings.json"), timings);
}

#[test]
fn a_report_says_which_form_gave_what() {
    let source = format!(r#"{LATE}\n(f n)\n(display \"a\\nb\")\nn"#);
    let lab = lab(&format!(
        "metrics = []\nstrategies = ['value', 'need']
         [[case]]\nname = 'once'\nsource = \"{source}\"
         [[case]]\nname = 'swept'\nsource = '(+ k 1) (* k 2)'\nsweep = {{ k = [5] }}"
    ));
    lab.experiment("--format markdown", 0)
        .shows("| ≠ | 2 | `(f n)` | `0` | `1` |")
        .shows("| `│ a`<br>`│ b` | `│ a`<br>`│ b` |")
        .shows("| 4 | `n` | `1` | `1` |")
        .shows("| `(+ k 1) => 6`<br>`(* k 2) => 10` |");
}
