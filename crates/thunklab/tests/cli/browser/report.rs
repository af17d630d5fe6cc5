use std::process::Command;

use serde_json::json;

use super::{DARK, LIGHT, check_colours, chromium, seen};
use crate::support::{Folder, finish};

const DRIVER: &str = include_str!("report.js");
const STRATEGIES: [&str; 8] = [
    "applicative",
    "call-by-name",
    "call-by-need",
    "dynamic-scope",
    "per-parameter",
    "lazy-lists",
    "call-by-value-result",
    "call-by-need+scope=dynamic",
];

/// It has wide tables, a long line, a program that is folded away, and both kinds of chart.
fn page() -> String {
    let (wide, long) = ("wide ".repeat(60), ";\n".repeat(30));
    let manifest = format!(
        "strategies = {STRATEGIES:?}
         baseline = 'applicative'
         metrics = ['calls', 'primitive_calls', 'thunks_created', 'forces', 'memo_hits', 'never_forced', 'reevaluations', 'steps', 'work']
         [[case]]
         name = '<b>first'
         source = '''(define (f a b) a) (f 1 (/ 1 0)) (display \"<img>\") ; {wide} endofline'''
         [[case]]
         name = 'second'
         source = '''{long}(+ 1 2) ; endofprogram'''
         [[case]]
         name = 'swept'
         source = '(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1)))))'
         run = '(f n)'
         sweep = {{ n = [5, 10, 20] }}
         metrics = ['calls', 'peak_live_words']
         # endofmanifest"
    );
    let folder = Folder::with(&[("e.toml", &manifest)]);
    folder.ends("experiment e.toml", 0);
    folder.text_of("results/e/report.html")
}

#[test]
#[ignore = "needs chromium on PATH"]
fn a_case_name_leads_to_its_section() {
    assert_eq!(
        seen(&page(), DRIVER, "links()", LIGHT),
        json!({
            "links": [["<b>first", "<b>first"], ["second", "second"]],
            "listings": [true, false, true, true, false],
            "strayElements": 0,
        })
    );
}

#[test]
#[ignore = "needs chromium on PATH"]
fn it_has_enough_contrast() {
    check_colours(&page(), DRIVER);
}

#[test]
#[ignore = "needs chromium and pdftotext on PATH"]
fn nothing_is_lost_on_a4() {
    let page = page().replace("</style>", "@page { size: A4 }</style>");
    let folder = Folder::with(&[("page.html", &page)]);
    chromium(
        &folder,
        &["--print-to-pdf=page.pdf", "--no-pdf-header-footer", DARK],
    );
    let mut command = Command::new("pdftotext");
    command
        .current_dir(folder.path())
        .args(["-raw", "page.pdf", "-"]);
    let text: String = finish(command, "").stdout.split_whitespace().collect();
    // The manifest repeats the programs, and the cause quotes the long line.
    for (word, times) in [("endofline", 3), ("endofprogram", 2), ("endofmanifest", 1)] {
        assert_eq!(text.matches(word).count(), times, "{word} in {text}");
    }
    let (overview, rest) = text.split_once("(define(fab)a)").unwrap();
    for strategy in STRATEGIES {
        assert!(overview.contains(strategy), "{strategy} in {overview}");
    }
    let (first_case, _) = rest.split_once("endofprogram").unwrap();
    assert!(first_case.contains("workratio"), "{first_case}");
}
