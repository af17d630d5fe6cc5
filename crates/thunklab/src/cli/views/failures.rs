//! What errors and limits said. A table has only their kinds.

use std::collections::HashSet;

use thunklab_run::{Comparison, FormRecord, Run, WarningRecord};
use thunklab_text::{Screen, Tone, shorten};

use super::words::more;
use crate::cli::diagnostics;

/// How many are shown without `--full`.
const SHOWN: usize = 4;
const SHOWN_OF_A_RUN: usize = 3;
const LONGEST_MESSAGE: usize = 200;

/// An error that every strategy meets is a fault in the program, so it is shown at its source.
/// The others are what is being compared, and get a line each.
pub fn section(comparison: &Comparison, screen: Screen) -> String {
    let failures = distinct(comparison);
    let shown = if screen.full { usize::MAX } else { SHOWN };
    let mut text = String::new();
    for (form, strategies) in failures.iter().take(shown) {
        let everywhere = strategies.len() == comparison.runs.len();
        if !(screen.full || everywhere) {
            text += &brief(form, screen);
            continue;
        }
        if !text.is_empty() && !text.ends_with("\n\n") {
            text += "\n";
        }
        if !everywhere {
            let under = format!("Under {}:", strategies.join(", "));
            text += &screen.paragraph(&under, Tone::Strong);
        }
        text.extend(diagnostics::render_failure(form, screen));
        text += "\n";
    }
    if failures.len() > shown {
        text += &screen.paragraph(&more(failures.len() - shown), Tone::Faint);
    }
    text.truncate(text.len() - usize::from(text.ends_with("\n\n")));
    text
}

/// The first few errors and limits of a run, since its counts stop where they do.
pub fn first_few(run: &Run, screen: Screen) -> String {
    let failed = || run.forms.iter().filter(|it| it.diagnostic().is_some());
    let first = failed().take(SHOWN_OF_A_RUN);
    let mut text: String = first
        .filter_map(|form| diagnostics::render_failure(form, screen))
        .map(|failure| failure + "\n")
        .collect();
    if let more @ 1.. = failed().skip(SHOWN_OF_A_RUN).count() {
        let more = format!("… and {more} more, which `thunklab run --keep-going` shows");
        text += &screen.paragraph(&more, Tone::Faint);
    }
    text
}

/// Each warning once, however many strategies gave it.
pub fn warnings(comparison: &Comparison, screen: Screen) -> String {
    let forms = comparison.runs.iter().flat_map(|run| &run.forms);
    let line = |warning: &WarningRecord| {
        let (position, message) = (&warning.position, &warning.message);
        let (file, line, column) = (&position.file, position.line, position.column);
        format!("warning: {file}:{line}:{column}: {message}")
    };
    let mut seen = HashSet::new();
    let lines = forms.flat_map(|form| &form.warnings).map(line);
    lines
        .filter(|line| seen.insert(line.clone()))
        .map(|line| screen.paragraph(&line, Tone::Notice))
        .collect()
}

fn brief(form: &FormRecord, screen: Screen) -> String {
    form.diagnostic().map_or_else(String::new, |diagnostic| {
        let message = shorten(&diagnostic.message, LONGEST_MESSAGE);
        screen.paragraph(&format!("{}: {message}", diagnostic.place), Tone::Plain)
    })
}

/// In the order of the forms, each with the strategies that met it there.
fn distinct(comparison: &Comparison) -> Vec<(&FormRecord, Vec<&str>)> {
    let said = |form: &FormRecord| {
        form.diagnostic()
            .map(|it| (it.place.clone(), it.message.clone()))
    };
    let mut failures: Vec<(&FormRecord, Vec<&str>)> = Vec::new();
    let longest = comparison.runs.iter().map(|run| run.forms.len()).max();
    for index in 0..longest.unwrap_or(0) {
        let start = failures.len();
        for run in &comparison.runs {
            let Some(form) = run.forms.get(index).filter(|it| it.diagnostic().is_some()) else {
                continue;
            };
            let mut known = failures[start..].iter_mut();
            match known.find(|(other, _)| said(other) == said(form)) {
                Some((_, strategies)) => strategies.push(&run.strategy),
                None => failures.push((form, vec![&run.strategy])),
            }
        }
    }
    failures
}
