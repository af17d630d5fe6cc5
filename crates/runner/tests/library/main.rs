//! The runner as a library. Its commands are tested with the binary.

mod first_release;

use std::fs;

use tempfile::TempDir;
use thunklab_evaluator::{NamedStrategy, Parameter, Passing, Strategy};
use thunklab_runner::{Experiment, Folder, Progress, RunOptions};
use thunklab_strategies::Catalog;

struct FirstIsStrict;

impl Strategy for FirstIsStrict {
    fn passing(&self, parameter: &Parameter) -> Passing {
        if parameter.position == 0 {
            Passing::Value
        } else {
            Passing::Need
        }
    }
}

fn experiment_in(folder: &TempDir) -> Experiment {
    let path = folder.path().join("mine.toml");
    let case = "[[case]]\nname = 'a'\nsource = '((lambda (a b c) a) 1 (/ 1 0) 3)'";
    fs::write(
        &path,
        format!("strategies = ['first-is-strict', 'need']\nmetrics = []\n{case}"),
    )
    .unwrap();
    assert!(Experiment::load(&path, &Catalog::default()).is_err());
    Experiment::load(
        path,
        &Catalog::default().with(NamedStrategy::new("first-is-strict", FirstIsStrict)),
    )
    .unwrap()
}

#[test]
fn a_strategy_written_in_rust_runs_beside_the_presets() {
    let folder = TempDir::new().unwrap();
    let experiment = experiment_in(&folder);
    let results = experiment.run().unwrap();
    let found: Vec<_> = results
        .rows()
        .map(|row| {
            (
                row.strategy.as_str(),
                row.values(),
                row.counts.unwrap().thunks_created,
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            ("first-is-strict", vec!["1"], 2),
            ("call-by-need", vec!["1"], 3)
        ]
    );
    // Nothing shows whether its code has changed, so it is never taken from an earlier run.
    // Nor is the other cell, whose explanation is of its difference from this one.
    let (out, resume) = (
        Folder::at(folder.path().join("mine")),
        RunOptions {
            resume: true,
            ..RunOptions::default()
        },
    );
    out.save(&results).unwrap();
    assert_eq!(experiment.run_into(folder.path(), &resume).unwrap().2, 2);
}

#[test]
fn an_interrupt_saves_no_half_of_a_cell() {
    let folder = TempDir::new().unwrap();
    let (experiment, out) = (
        experiment_in(&folder),
        Folder::at(folder.path().join("mine")),
    );
    let quiet = RunOptions::default();
    let stop = |progress: Progress| {
        if progress.done == 1 {
            quiet.user.interrupt.raise();
        }
    };
    let options = RunOptions {
        progress: &stop,
        user: quiet.user.clone(),
        ..RunOptions::default()
    };
    assert!(experiment.run_into(folder.path(), &options).is_err());
    assert_eq!(
        fs::read_to_string(out.path().join("journal.jsonl"))
            .unwrap()
            .lines()
            .count(),
        1
    );
    assert!(out.load().unwrap_err().to_string().contains("--resume"));
}

#[test]
fn a_file_that_cannot_be_written_leaves_all_the_earlier_ones() {
    let folder = TempDir::new().unwrap();
    let out = Folder::at(folder.path().join("out"));
    let results = experiment_in(&folder).run().unwrap();
    out.save(&results).unwrap();
    let [table, page] = ["table.md", "report.html"].map(|name| out.path().join(name));
    fs::write(&table, "earlier").unwrap();
    fs::remove_file(&page).unwrap();
    fs::create_dir(&page).unwrap();
    let listing = || fs::read_dir(out.path()).unwrap().count();
    let before = listing();
    let error = out.save(&results).unwrap_err();
    assert!(error.to_string().contains("report.html"), "{error}");
    assert_eq!(fs::read_to_string(table).unwrap(), "earlier");
    assert_eq!(listing(), before);
}

#[test]
fn results_can_be_read_by_whoever_can_read_any_new_file() {
    let folder = TempDir::new().unwrap();
    let results = experiment_in(&folder).run().unwrap();
    Folder::at(folder.path()).save(&results).unwrap();
    let permissions = |name| {
        fs::metadata(folder.path().join(name))
            .unwrap()
            .permissions()
    };
    assert_eq!(permissions("results.json"), permissions("mine.toml"));
}
