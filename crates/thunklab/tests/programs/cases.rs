//! Reads and checks the cases in the `.scm` files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use thunklab_evaluator::Dialect;
use thunklab_strategies::Catalog;
use toml::Table;

use crate::harness::{PRESETS, run, variations, with_steps};

/// Each strategy that a key such as `"name,need"` or `all` covers, with its entry.
fn by_strategy(table: &Table) -> BTreeMap<String, &toml::Value> {
    let mut entries = BTreeMap::new();
    if let Some(all) = table.get("all") {
        entries.extend(PRESETS.map(|preset| (preset.to_owned(), all)));
    }
    for (key, entry) in table.iter().filter(|(key, _)| *key != "all") {
        let names = key.split(',').map(|text| {
            Catalog::default()
                .resolve(text.trim())
                .unwrap()
                .name()
                .to_owned()
        });
        entries.extend(names.map(|name| (name, entry)));
    }
    entries
}

fn faults(case: &str) -> Vec<String> {
    let (title, text) = case.split_once('\n').unwrap();
    let header: Vec<_> = text
        .lines()
        .map_while(|line| line.strip_prefix(";; "))
        .collect();
    let mut header: Table = header
        .join("\n")
        .parse()
        .unwrap_or_else(|error| panic!("{title}: {error}"));
    let mut number = |key| {
        header
            .remove(key)
            .map(|value| value.as_integer().unwrap() as u64)
    };
    let mut options = with_steps(number("steps").unwrap_or(100_000_000));
    options.limits.memory = number("memory").unwrap_or(options.limits.memory);
    options.dialect = header
        .remove("dialect")
        .map(|name| Dialect::named(name.as_str().unwrap()).unwrap());
    let input = header
        .remove("input")
        .map(|text| text.as_str().unwrap().to_owned())
        .unwrap_or_default();
    let large = header.remove("large").is_some();
    let counts = header
        .remove("counts")
        .map(|counts| counts.as_table().unwrap().clone())
        .unwrap_or_default();
    let (outcomes, counts) = (by_strategy(&header), by_strategy(&counts));
    assert!(
        !outcomes.is_empty() && counts.keys().all(|key| outcomes.contains_key(key)),
        "{title}: an outcome is missing"
    );

    let mut faults = Vec::new();
    for (strategy, expected) in outcomes {
        let outcome = run(text, &strategy, &options, &input);
        let mut fault = |text: String| faults.push(format!("{title}, under {strategy}: {text}"));
        if outcome.text != expected.as_str().unwrap() {
            fault(format!(
                "\n  expected {:?}\n     found {:?}",
                expected.as_str().unwrap(),
                outcome.text
            ));
        }
        for (name, count) in counts
            .get(&strategy)
            .into_iter()
            .flat_map(|counts| counts.as_table().unwrap())
        {
            let found = outcome
                .counts
                .get(name)
                .or(outcome.primitives.get(name).copied())
                .unwrap_or(0);
            if Some(found as i64) != count.as_integer() {
                fault(format!("{name} is {found}, not {count}"));
            }
        }
        for (way, options) in variations(&options).into_iter().filter(|_| !large) {
            let again = run(text, &strategy, &options, &input);
            if again != outcome {
                fault(format!("{way}\n  gives {again:?}\n    not {outcome:?}"));
            }
        }
    }
    faults
}

fn check(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/programs")
        .join(folder);
    let (mut all, mut cases) = (Vec::new(), 0);
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        for case in format!("\n{}", fs::read_to_string(&path).unwrap())
            .split("\n;;; ")
            .skip(1)
        {
            cases += 1;
            all.extend(
                faults(case)
                    .into_iter()
                    .map(|fault| format!("{}: {fault}", path.file_name().unwrap().display())),
            );
        }
    }
    assert!(cases > 0);
    assert!(all.is_empty(), "{} faults:\n{}", all.len(), all.join("\n"));
}

#[test]
fn corners_of_the_semantics() {
    check("semantics");
}

#[test]
fn control_and_compilation() {
    check("core");
}

#[test]
fn the_library() {
    check("library");
}
