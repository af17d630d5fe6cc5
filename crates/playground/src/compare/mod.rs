//! Results side by side, with their causes and counts.

mod causes;
pub mod failures;
mod notes;
mod questions;

use serde::Serialize;
use thunklab_run::{Comparison, Run, Verdict};
use thunklab_tables::outcome::OUTPUT_LINES;
use thunklab_tables::{counts, results};
use thunklab_text::table::{Format, GUTTER};
use thunklab_text::{Screen, cut, escape};

use crate::catalog::Described;
use crate::request::Subject;
use crate::table::{LONGEST_LINE, TableData};
use crate::wording::Prose;

/// With more strategies, those that agree throughout share a column.
const MOST_COLUMNS: usize = 3;
/// The characters of one run's output that the page shows.
const LONGEST_OUTPUT: usize = 20_000;

#[derive(Serialize)]
pub struct Compared {
    strategies: Vec<Described>,
    verdict: Verdict,
    groups: Vec<Vec<usize>>,
    results: TableData,
    outputs: Vec<Option<String>>,
    causes: Vec<causes::Cause>,
    failures: Vec<failures::Failure>,
    notes: Vec<Prose>,
    counts: TableData,
    primitives: TableData,
    questions: Vec<questions::Question>,
}

/// As `thunklab compare --format json` gives it.
pub fn record(subject: &Subject) -> Comparison {
    thunklab_explain::compare(&subject.program, &subject.strategies)
}

pub fn compare(subject: &Subject) -> Compared {
    let comparison = record(subject);
    let runs = &comparison.runs;
    let groups = match runs.len() {
        ..=MOST_COLUMNS => (0..runs.len()).map(|run| vec![run]).collect(),
        _ => comparison.columns(),
    };
    let mut results = TableData::from(&results::table(&comparison, &groups));
    // The command line's own, which is laid out to fit a sheet of paper.
    results.latex = results::section(&comparison, Format::Latex, Screen::default());
    let totals = runs.iter().map(|run| (run.strategy.as_str(), run.counts));
    Compared {
        strategies: subject.strategies.iter().map(Described::from).collect(),
        verdict: comparison.verdict,
        results,
        outputs: groups.iter().map(|it| long_output(&runs[it[0]])).collect(),
        groups,
        causes: causes::causes(&comparison),
        failures: failures::failures(runs),
        notes: notes::notes(subject, runs),
        counts: (&counts::side_by_side(totals)).into(),
        primitives: (&counts::primitives(runs)).into(),
        questions: questions::questions(runs),
    }
}

/// What a run printed, if the table of results leaves out some of it.
pub fn long_output(run: &Run) -> Option<String> {
    let is_cut = run.forms.iter().any(|form| {
        let mut lines = form.output.lines().enumerate();
        lines.any(|(at, line)| at > OUTPUT_LINES || GUTTER.len() + line.len() > LONGEST_LINE)
    });
    is_cut.then(|| escape::visible_lines(&cut(&run.output(), LONGEST_OUTPUT)).into_owned())
}
