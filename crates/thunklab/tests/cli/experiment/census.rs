//! The census and the heap as metrics, and `--with`.

use std::fs;

use crate::support::Folder;

/// By need, each `(+ s i)` and the first 0 are used once, and each `(- i 1)` but the last is shared.
const SUM: &str = r#"
strategies = ["need", "value"]
baseline = "need"
geometric_means = true
metrics = ["census.once", "peak_live_words", "census.shared / n"]
[[case]]
name = "sum"
source = "(define (sum i s) (if (= i 0) s (sum (- i 1) (+ s i)))) (sum 7 0)"
run = "(sum n 0)"
measure = "run"
sweep = { n = [100, 400, 1600, 6400] }
[[case.expect]]
strategy = "need"
where = { n = 100 }
counts = { census.never = 0, census.once = 102, census.shared = 100 }
[[case.expect]]
strategy = "need"
growth = { peak_live_words = "linear" }
[[case.expect]]
strategy = "value"
growth = { peak_live_words = "constant" }
"#;

#[test]
fn the_census_and_the_peak_are_stored_checked_and_drawn() {
    let folder = Folder::with(&[("m.toml", SUM)]);
    folder
        .ends("experiment m.toml", 0)
        .shows("All 3 expectations hold.")
        .shows("a chain of 6400");
    folder.ends("experiment m.toml --check", 0);
    let read = |name: &str| fs::read_to_string(folder.path().join("results/m").join(name)).unwrap();
    assert!(read("report.html").contains(&read("chart-1-heap-1.svg")));
    let forged = read("results.json").replacen("\"peak_live_words\":9", "\"peak_live_words\":8", 1);
    fs::write(folder.path().join("results/m/results.json"), forged).unwrap();
    let ran = folder.ends("experiment m.toml --check", 1);
    assert!(ran.stdout.contains("peak_live_words was"), "{}", ran.stdout);
}

#[test]
fn resuming_takes_a_census_that_was_not_asked_for_before() {
    let case = "[[case]]\nname = 'a'\nsource = '((lambda (x) x) 1)'\nstrategies = ['need']\n";
    let folder = Folder::with(&[("m.toml", &format!("metrics = ['calls']\n{case}"))]);
    folder.ends("experiment m.toml", 0);
    let asking =
        format!("metrics = ['census.once']\n{case}expect = [{{ counts.census.once = 1 }}]");
    fs::write(folder.path().join("m.toml"), asking).unwrap();
    folder.ends("experiment m.toml --resume", 0);
}

#[test]
fn with_adds_a_strategy_and_writes_nothing() {
    let mine = "extends = 'need'\n[[rule]]\nparameter = 'i'\npassing = 'value'\n";
    let folder = Folder::with(&[("m.toml", SUM), ("mine.toml", mine)]);
    // Only the sums and the first 0 are left.
    folder
        .ends("experiment m.toml --with mine.toml", 0)
        .shows("mine 0.0% 100.0% 0.0% 100% to 100% 1 of 1");
    assert!(!folder.path().join("results").exists());
    folder.ends("experiment m.toml --with nonesuch", 2);
    folder.ends("experiment m.toml --with need --check", 2);
}
