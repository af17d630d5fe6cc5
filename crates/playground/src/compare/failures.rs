//! What errors and limits said. The table of results has only their kinds.

use serde::Serialize;
use thunklab_evaluator::{Diagnostic, ErrorKind};
use thunklab_run::{FormRecord, Run};

use crate::marks::{Mark, Span};
use crate::wording::{reworded, shown};

const MOST_FAILURES: usize = 50;

#[derive(Serialize)]
pub struct Failure {
    kind: &'static str,
    message: String,
    pub hints: Vec<String>,
    span: Option<Span>,
    pub marks: Vec<Mark>,
    strategies: Vec<String>,
    #[serde(skip)]
    said: (usize, Diagnostic),
}

/// In the order of the forms, each with the strategies that met it there.
pub fn failures(runs: &[Run]) -> Vec<Failure> {
    let mut failures: Vec<Failure> = Vec::new();
    let longest = runs.iter().map(|run| run.forms.len()).max().unwrap_or(0);
    for (index, run) in (0..longest).flat_map(|index| runs.iter().map(move |run| (index, run))) {
        let Some((form, said)) = run
            .forms
            .get(index)
            .and_then(|it| Some((it, it.diagnostic()?)))
        else {
            continue;
        };
        let is_same = |it: &&mut Failure| {
            let (at, known) = &it.said;
            *at == index && known.place == said.place && known.message == said.message
        };
        if let Some(known) = failures.iter_mut().find(is_same) {
            known.strategies.push(run.strategy.clone());
        } else if failures.len() < MOST_FAILURES {
            failures.push(Failure {
                kind: form.limit.map_or("error", |_| "limit"),
                message: message(form, said),
                hints: said.hints.iter().map(|it| shown(&reworded(it))).collect(),
                span: Span::of(&said.place),
                marks: Mark::beside(said),
                strategies: vec![run.strategy.clone()],
                said: (index, said.clone()),
            });
        }
    }
    failures
}

fn message(form: &FormRecord, said: &Diagnostic) -> String {
    match form.error.as_ref().map(|error| error.kind) {
        Some(ErrorKind::File) => {
            "the playground has no files to load; paste the file's text here".to_owned()
        }
        Some(ErrorKind::User) => shown(&said.message),
        _ => shown(&reworded(&said.message)),
    }
}
