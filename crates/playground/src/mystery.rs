//! A run under a strategy that is not named, and the strategies that would have shown the same.

use serde::Serialize;
use thunklab_explain::run_all;
use thunklab_run::{Comparison, FormRecord, Run};
use thunklab_tables::outcome::is_silent;
use thunklab_tables::results;

use crate::compare::failures::{Failure, failures};
use crate::compare::long_output;
use crate::request::Subject;
use crate::table::TableData;

#[derive(Serialize)]
pub struct Clue {
    results: TableData,
    output: Option<String>,
    failures: Vec<Failure>,
    fits: Vec<bool>,
}

pub fn run(subject: &Subject, hidden: usize) -> Result<Clue, String> {
    let runs: Vec<Run> = run_all(&subject.program, &subject.strategies).collect();
    let mut run = runs.get(hidden).ok_or("no strategy is hidden")?.clone();
    let fits = runs.iter().map(|it| seen(it).eq(seen(&run))).collect();
    run.strategy = "mystery".to_owned();
    let alone = Comparison::new(vec![run]);
    let mut failures = failures(&alone.runs);
    // These speak of thunks and of scope, which would give the answer away.
    for failure in &mut failures {
        failure.hints.clear();
        failure.marks.clear();
    }
    Ok(Clue {
        results: (&results::table(&alone, &[vec![0]])).into(),
        output: long_output(&alone.runs[0]),
        failures,
        fits,
    })
}

/// A form's output, its result, and the message of its error.
type Seen<'a> = (&'a str, String, Option<&'a str>);

/// Only what the student is shown can rule a strategy out. Which limit stops a form does not count.
fn seen(run: &Run) -> impl Iterator<Item = (usize, Option<Seen<'_>>)> {
    fn result(form: &FormRecord) -> Option<Seen<'_>> {
        let message = form.error.as_ref().map(|error| error.message.as_str());
        (!form.is_unfinished()).then(|| (form.output.as_str(), form.summary(), message))
    }
    let forms = run.forms.iter().enumerate();
    let shown = forms.filter(|(_, form)| !is_silent(form));
    shown.map(|(index, form)| (index, result(form)))
}
