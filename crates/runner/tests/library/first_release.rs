//! Files that the first release wrote. Never make them again: later releases must open them as they are.
//!
//! `everything/` is a whole run of `everything.toml`, `shard/` a share of it with stale rows, and
//! `unfinished/` the journal of three cells. Between them they hold every field of schema 1.
//! `texts/` has a whole run and both shards of programs in Latin-1 and GBK, and of values whose text
//! does not show all of them.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;
use thunklab_runner::{Experiment, Folder, Report, RunOptions, Selection, merge};
use thunklab_strategies::Catalog;

const FILES: [&str; 2] = ["results.json", "timings.json"];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/library/fixtures/schema-1")
        .join(name)
}

fn read(path: PathBuf) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// Fields may have been added.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

fn experiment() -> Experiment {
    Experiment::load(fixture("everything.toml"), &Catalog::default()).unwrap()
}

/// A copy of the two JSON files in a folder of the fixture, each changed by `change`.
fn changed(folder: &str, change: impl Fn(&mut Value)) -> TempDir {
    let copy = TempDir::new().unwrap();
    fs::create_dir(copy.path().join(folder)).unwrap();
    for name in FILES {
        let mut value = read(fixture(folder).join(name));
        change(&mut value);
        fs::write(copy.path().join(folder).join(name), value.to_string()).unwrap();
    }
    copy
}

/// Whether what is loaded from `path` and saved again holds all of a folder of the fixture.
#[track_caller]
fn assert_opens_as(path: &Path, folder: &str) {
    let copy = TempDir::new().unwrap();
    Folder::at(copy.path())
        .save(&Folder::at(path).load().unwrap())
        .unwrap();
    for name in FILES {
        let (new, old) = (
            read(copy.path().join(name)),
            read(fixture(folder).join(name)),
        );
        assert!(holds(&new, &old), "{folder}/{name}");
    }
}

#[test]
fn the_results_of_the_first_release_open_whole() {
    for folder in ["everything", "shard", "texts/whole", "texts/shard-1"] {
        assert_opens_as(&fixture(folder), folder);
    }
    let results = Folder::at(fixture("everything")).load().unwrap();
    assert_eq!((results.verdicts().held, results.verdicts().failed), (8, 0));
    assert!(Report::new(&results).markdown().contains("calls = n + 1"));
}

#[test]
fn the_manifest_and_strategy_file_of_the_first_release_mean_the_same() {
    let (fresh, stored) = (
        experiment().run().unwrap(),
        Folder::at(fixture("everything")).load().unwrap(),
    );
    assert_eq!(
        (fresh.verdicts().held, fresh.rows().count()),
        (8, stored.rows().count())
    );
    for (new, old) in fresh
        .rows()
        .zip(stored.rows())
        .filter(|(_, old)| old.repeatable)
    {
        assert_eq!(
            (&new.case, &new.parameters, &new.strategy),
            (&old.case, &old.parameters, &old.strategy)
        );
        assert_eq!(
            (new.values(), new.output(), new.counts),
            (old.values(), old.output(), old.counts)
        );
    }
}

#[test]
fn the_results_of_the_first_release_pass_their_check() {
    // Messages are reworded before the version is raised, so the copy claims another one.
    let copy = changed("everything", |file| file["version"] = json!("0.0.0"));
    let check = experiment()
        .check(copy.path(), &RunOptions::default())
        .unwrap();
    assert!(check.passes(), "{check:#?}");
}

#[test]
fn the_shards_of_the_first_release_merge() {
    let shards = ["texts/shard-2", "texts/shard-1"].map(fixture);
    let merged = merge(&shards, None).unwrap().remove(0);
    let whole = fs::read_to_string(fixture("texts/whole/results.json")).unwrap();
    assert_eq!(merged.to_json(), whole);
    let rows: Vec<_> = merged.rows().collect();
    assert_eq!(
        [rows[0].output(), rows[1].output()],
        ["déjà vu", "你好，世界"]
    );
    assert_eq!(merged.verdicts().held, 2);
}

#[test]
fn the_journal_of_the_first_release_opens_whole() {
    let text = fs::read_to_string(fixture("unfinished/journal.jsonl")).unwrap();
    let lines: Vec<Value> = text
        .lines()
        .map(|it| serde_json::from_str(it).unwrap())
        .collect();
    // The rows of another version would be run again.
    let renewed = |mut line: Value| {
        line["version"] = json!(env!("CARGO_PKG_VERSION"));
        add_fields(&mut line);
        format!("{line}\n")
    };
    let out = TempDir::new().unwrap();
    let journal: String = lines.iter().cloned().map(renewed).collect();
    let folder = out.path().join("everything");
    fs::create_dir(&folder).unwrap();
    fs::write(folder.join("journal.jsonl"), journal).unwrap();
    let only = vec!["countdown/n=1,clock".to_owned()];
    let options = RunOptions {
        selection: Selection { only, shard: None },
        resume: true,
        measure: false,
        ..RunOptions::default()
    };
    let (_, _, counted) = experiment().run_into(out.path(), &options).unwrap();
    assert_eq!(counted, 0);
    let [results, timings] = FILES.map(|name| read(folder.join(name)));
    let has = |list: &Value, old| list.as_array().unwrap().iter().any(|new| holds(new, old));
    for line in &lines {
        assert!(
            line["row"].is_null() || has(&results["rows"], &line["row"]),
            "{line}"
        );
        assert!(
            line["measurement"].is_null() || has(&timings["rows"], &line["measurement"]),
            "{line}"
        );
        assert!(
            line["origin"].is_null() || has(&timings["origins"], &line["origin"]),
            "{line}"
        );
    }
}

#[test]
fn fields_of_a_later_release_are_passed_over() {
    for folder in ["everything", "shard"] {
        assert_opens_as(&changed(folder, add_fields).path().join(folder), folder);
    }
}

/// Gives each record a field. The keys of a map are data, so it gets none.
fn add_fields(value: &mut Value) {
    const MAPS: [&str; 7] = [
        "strategies",
        "sweep",
        "where",
        "growth",
        "parameters",
        "primitives",
        "loaded",
    ];
    match value {
        Value::Array(items) => items.iter_mut().for_each(add_fields),
        Value::Object(record) => {
            // An expectation's `counts` are a map too, unlike those of a form.
            let is_expectation = record.contains_key("line") && !record.contains_key("file");
            for (key, inner) in record.iter_mut() {
                if !(is_expectation || MAPS.contains(&key.as_str())) {
                    add_fields(inner);
                }
            }
            record.insert("novelty".to_owned(), json!([1]));
        }
        _ => {}
    }
}
