//! Remarks on a program that may not do what its author expects.

use thunklab_run::Run;
use thunklab_strategies::Preset;
use thunklab_tables::notes::assigned_by_name;

use crate::request::Subject;
use crate::wording::{Prose, prose};

const MOST_WARNINGS: usize = 10;

pub fn notes(subject: &Subject, runs: &[Run]) -> Vec<Prose> {
    let (program, strategies) = (&subject.program, &subject.strategies);
    let mut notes = Vec::new();
    let forms = runs.iter().flat_map(|run| &run.forms);
    for warning in forms.flat_map(|form| &form.warnings) {
        let note = format!("line {}: {}", warning.position.line, warning.message);
        if notes.len() < MOST_WARNINGS && !notes.contains(&note) {
            notes.push(note);
        }
    }
    let lazy = Preset::LAZY_RACKET;
    if program.is_lazy_racket() && strategies.iter().all(|it| it.name() != lazy) {
        notes.push(format!("to run `#lang lazy` as Racket does, choose {lazy}"));
    }
    for strategy in strategies.iter().filter(|it| !it.is_uniform()) {
        for note in program.interpreter(strategy).notes() {
            notes.push(format!("{}: {note}", strategy.name()));
        }
    }
    notes.extend(assigned_by_name(program, strategies));
    let on_one_line = |note: &String| prose(&note.replace('\n', "; "));
    notes.iter().map(on_one_line).collect()
}
