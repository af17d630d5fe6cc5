//! The forms whose results a student is asked to predict.

use serde::Serialize;
use thunklab_run::{FormRecord, FormStatus, Run};
use thunklab_tables::outcome::is_silent;
use thunklab_tables::words::gist;

use crate::wording::shown;

/// A program that shows more is asked about its last forms.
const MOST_QUESTIONS: usize = 6;

#[derive(Serialize)]
pub struct Question {
    line: usize,
    form: String,
    /// One for each run. `None` if it ended before the form.
    outcomes: Vec<Option<Outcome>>,
}

#[derive(Serialize)]
struct Outcome {
    status: FormStatus,
    output: String,
    value: Option<String>,
    error: Option<&'static str>,
}

pub fn questions(runs: &[Run]) -> Vec<Question> {
    let question = |index: usize| {
        let forms = || runs.iter().map(|run| run.forms.get(index));
        let form = forms().flatten().find(|form| !is_silent(form))?;
        Some(Question {
            line: form.line,
            form: shown(&gist(&form.source)),
            outcomes: forms().map(|form| form.map(outcome)).collect(),
        })
    };
    let longest = runs.iter().map(|run| run.forms.len()).max().unwrap_or(0);
    let last = (0..longest).rev().filter_map(question).take(MOST_QUESTIONS);
    let mut questions: Vec<Question> = last.collect();
    questions.reverse();
    questions
}

fn outcome(form: &FormRecord) -> Outcome {
    Outcome {
        status: form.status,
        output: shown(&form.output),
        value: form.value.as_deref().map(shown),
        error: form.error.as_ref().map(|error| error.kind.name()),
    }
}
