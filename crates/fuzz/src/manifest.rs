//! Manifests and strategy files: a fault has a place, and a valid manifest runs and can be reported.

use std::fs;
use std::path::Path;

use thunklab_evaluator::Limits;
use thunklab_runner::{Experiment, Overrides, Report, RunOptions, Selection};
use thunklab_strategies::{Catalog, Settings};

/// The most cells of an experiment that is run as well as read.
const CELLS: usize = 12;

/// What an input finds beside it.
const FILES: [(&str, &str); 2] = [
    ("a.scm", "(define (f n) (if (< n 1) 0 (f (- n 1))))"),
    ("b.toml", "extends = 'need'\nscope = 'dynamic'"),
];

/// A manifest that is valid if the formula at its end is.
const AROUND_FORMULA: &str = "strategies = ['value', 'need']
baseline = 'value'
geometric_means = true
[[case]]
file = 'a.scm'
run = '(f n)'
sweep = { n = [0, 1, 9], list-size = [-0.5] }
[[case.metrics]]
name = 'derived'
formula = ";

pub fn manifest(bytes: &[u8]) {
    let Some(text) = confined(bytes) else { return };
    let folder = tempfile::tempdir().expect("a scratch folder");
    for (name, text) in FILES.into_iter().chain([("input.toml", &*text)]) {
        fs::write(folder.path().join(name), text).expect("a scratch file");
    }
    check_strategy_file(folder.path());
    check_manifest(&folder.path().join("input.toml"));
    if !bytes.contains(&b'\n') {
        check_formula(bytes, &folder.path().join("formula.toml"));
    }
}

/// An input of one line is also a formula. There it keeps its `/`, since it cannot leave its string.
fn check_formula(bytes: &[u8], path: &Path) {
    let escaped: String = String::from_utf8_lossy(bytes)
        .chars()
        .map(|c| format!("\\U{:08X}", u32::from(c)))
        .collect();
    fs::write(path, format!("{AROUND_FORMULA}\"{escaped}\"")).expect("a scratch file");
    check_manifest(path);
}

/// The text with no way left to write a path, so that it names no file outside its own folder.
fn confined(bytes: &[u8]) -> Option<String> {
    let source = thunklab_strategies::decode_toml("input.toml", bytes).ok()?;
    let has_escape = source.text().to_lowercase().contains("2f");
    (!has_escape).then(|| source.text().replace('/', "-"))
}

fn check_strategy_file(folder: &Path) {
    let catalog = Catalog::default();
    if let Ok(strategy) = catalog.resolve_in("input.toml", folder) {
        let spelled = strategy.settings().expect("a file gives settings");
        let again = catalog.resolve(spelled).expect("they can be given to -s");
        assert_eq!(Settings::of(&strategy), Settings::of(&again));
    }
}

fn check_manifest(path: &Path) {
    let small = |mut limits: Limits| {
        (limits.steps, limits.memory, limits.output) = (Some(100), 1 << 20, 1000);
        limits
    };
    let overrides = Overrides {
        limits: Some(&small),
        ..Overrides::default()
    };
    match Experiment::load_with(path, &Catalog::default(), &overrides) {
        Ok(experiment) if experiment.count(&Selection::default()) <= CELLS => run(&experiment),
        Err(error) => {
            let Some(faults) = error.faults() else { return };
            assert!(!faults.is_empty(), "it is refused for no reason");
            for place in faults.iter().map(|fault| &fault.place) {
                let text = place.source().text().get(place.range());
                assert!(text.is_some(), "{place} is no part of the text");
            }
        }
        _ => {}
    }
}

fn run(experiment: &Experiment) {
    let options = RunOptions {
        measure: false,
        ..RunOptions::default()
    };
    let results = experiment.run_in(&options).expect("a valid manifest runs");
    let report = Report::new(&results);
    for text in [report.markdown(), report.latex()] {
        let control = text.chars().find(|&c| c.is_control() && c != '\n');
        assert_eq!(control, None, "a table holds a control character");
    }
    drop((report.html(), report.csv(), results.to_json()));
}
