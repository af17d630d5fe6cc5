//! Stored results against a new run.

use std::path::Path;

use serde::Serialize;
use serde_json::Value as Json;
use thunklab_text::table::{Cell, Column, Table};
use thunklab_text::{Tone, shorten};

use crate::budget::Budget;
use crate::format::Stored;
use crate::plan::Experiment;
use crate::row::Row;
use crate::store::Folder;
use crate::trials::RunOptions;
use crate::{Error, Verdicts};

/// How many characters of a value a difference quotes.
const QUOTED: usize = 60;
const OTHER_INPUTS: &str = "its program, strategy or limits are not the stored ones";

/// Whether an experiment still gives what is stored.
#[derive(Debug, Serialize)]
pub struct Check {
    schema: u32,
    experiment: String,
    #[serde(skip)]
    folder: Folder,
    /// How many cells gave their stored row.
    same: usize,
    different: Vec<CellReport>,
    not_verifiable: Vec<CellReport>,
    /// What has changed without changing a row.
    notes: Vec<String>,
    pub expectations: Verdicts,
}

#[derive(Debug, Serialize)]
struct CellReport {
    cell: String,
    why: String,
}

impl Experiment {
    /// Runs the cells again, and compares them with the manifest's results in `out`. It writes nothing.
    #[doc(hidden)]
    pub fn check(&self, out: &Path, options: &RunOptions) -> Result<Check, Error> {
        let folder = Folder::find_to_read(out, &self.no_results());
        let stored = folder.load_within(Some(&Budget::new(&self.design, options.max_results)))?;
        let mut options = options.only_counting();
        let selection = &mut options.selection;
        selection.shard = selection.shard.or(stored.shard);
        let is_whole = selection.only.is_empty() && selection.shard.is_none();
        let fresh = self.run_in(&options)?;
        let mut check = Check {
            schema: thunklab_run::SCHEMA,
            experiment: self.name().to_owned(),
            folder,
            same: 0,
            different: Vec::new(),
            not_verifiable: Vec::new(),
            notes: Vec::new(),
            expectations: fresh.verdicts(),
        };
        let (then, now) = (stored.design.index(), fresh.design.index());
        let mut has_older_rows = false;
        for row in fresh.rows.values() {
            let Some(old) = then.cell_of(row).and_then(|it| stored.rows.get(&it)) else {
                check
                    .different
                    .push(CellReport::of(row, "it is not stored"));
                continue;
            };
            let (old, mut new) = match stored.version == fresh.version {
                true => (old.clone(), row.clone()),
                false => (old.without_prose(), row.without_prose()),
            };
            let whole = new.clone();
            new.forget_what_is_not_in(&old);
            has_older_rows |= new != whole;
            check.compare(&old, &new);
        }
        let gone = |row: &&Row| is_whole && now.cell_of(row).is_none();
        for row in stored.rows.values().filter(gone) {
            check.different.push(CellReport::of(
                row,
                "it is stored, but the manifest no longer has it",
            ));
        }
        if stored.version != fresh.version {
            check.notes.push(format!(
                "The stored results are from thunklab {}, so messages and explanations were not compared.",
                stored.version
            ));
        }
        if has_older_rows && check.different.is_empty() {
            let note =
                "Some stored rows lack what tells whether strategies agree; a new run adds it.";
            check.notes.push(note.to_owned());
        }
        if stored.design.manifest.text != fresh.design.manifest.text && check.different.is_empty() {
            check
                .notes
                .push("The manifest has changed since, in ways that change no cell.".to_owned());
        }
        Ok(check)
    }
}

impl Check {
    pub fn passes(&self) -> bool {
        self.different.is_empty() && self.expectations.failed == 0
    }

    /// The cells that differ or cannot be verified.
    pub fn table(&self) -> Table {
        let mut table = Table::new(["cell", "verdict", "why"].map(Column::left));
        for (findings, verdict, tone) in [
            (&self.different, "differs", Tone::Bad),
            (&self.not_verifiable, "not verifiable", Tone::Notice),
        ] {
            for CellReport { cell, why } in findings {
                table.push([
                    cell.as_str().into(),
                    Cell::from(verdict).tone(tone),
                    why.as_str().into(),
                ]);
            }
        }
        table
    }

    pub fn summary(&self) -> String {
        let (same, different, unverifiable) =
            (self.same, self.different.len(), self.not_verifiable.len());
        let path = self.folder.path().display();
        let cells = match (different, unverifiable) {
            (0, 0) => format!("{path}: all {same} cells are as stored."),
            _ => format!(
                "{path}: {same} cells as stored, {different} different, {unverifiable} not verifiable."
            ),
        };
        [&[cells, self.expectations.to_string()], &self.notes[..]]
            .concat()
            .join(" ")
    }

    fn compare(&mut self, stored: &Row, fresh: &Row) {
        let has_same_inputs = !stored.stale && stored.fingerprint == fresh.fingerprint;
        // A stored row cannot excuse itself: the new run must fail to repeat as well, or be on a
        // machine that meets other limits.
        let excuse = fresh
            .why_unverifiable()
            .or_else(|| stored.why_unverifiable().filter(|_| stored.repeatable));
        if let Some(why) = excuse {
            let (findings, why) = if has_same_inputs {
                (&mut self.not_verifiable, why)
            } else {
                (&mut self.different, OTHER_INPUTS.into())
            };
            return findings.push(CellReport::of(fresh, why));
        }
        // A row that was stored with no comparison is not made wrong by one.
        let was_compared = stored.compared_with.is_some() || stored.difference.is_some();
        let json = |row: &Row| serde_json::to_value(Stored(row)).unwrap_or_default();
        let (then, now) = (json(stored), json(fresh));
        if then == now || (!was_compared && stored.is_same_run(fresh)) {
            return self.same += 1;
        }
        let parts = [
            "counts",
            "primitives",
            "census",
            "peak_live_words",
            "forms",
            "heap",
            "repeatable",
            "difference",
            "later_differences",
            "compared_with",
        ];
        let changes = parts
            .iter()
            .filter_map(|part| first_difference(part, &then[part], &now[part]));
        let inputs = (!has_same_inputs).then(|| OTHER_INPUTS.to_owned());
        let files =
            (stored.loaded != fresh.loaded).then(|| "a file that it loads has changed".to_owned());
        let why: Vec<String> = inputs
            .into_iter()
            .chain(files)
            .chain(changes.take(1))
            .collect();
        self.different.push(CellReport::of(fresh, why.join("; ")));
    }
}

impl CellReport {
    fn of(row: &Row, why: impl Into<String>) -> Self {
        Self {
            cell: row.label(),
            why: why.into(),
        }
    }
}

fn first_difference(path: &str, then: &Json, now: &Json) -> Option<String> {
    match (then, now) {
        _ if then == now => None,
        (Json::Object(old), Json::Object(new)) => {
            let mut keys = old.keys().chain(new.keys());
            keys.find_map(|key| first_difference(&format!("{path}.{key}"), &then[key], &now[key]))
        }
        (Json::Array(old), Json::Array(new)) if old.len() == new.len() => (0..old.len())
            .find_map(|at| first_difference(&format!("{path}[{at}]"), &then[at], &now[at])),
        (Json::Array(old), Json::Array(new)) => Some(format!(
            "there were {} {path}, and are {}",
            old.len(),
            new.len()
        )),
        _ => {
            let quoted = |value: &Json| shorten(&value.to_string(), QUOTED);
            Some(format!(
                "{path} was {}, and is {}",
                quoted(then),
                quoted(now)
            ))
        }
    }
}
