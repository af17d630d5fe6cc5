//! A run as the substitution model of SICP 1.1.5 writes it: one expression, rewritten step by step.
//!
//! Nothing here evaluates. The events say which expression has begun and what each one gave,
//! `state` keeps that, and `picture` reads it back as one expression, with each parameter
//! replaced by what its frame holds.

mod constants;
mod page;
mod picture;
mod rewriter;
mod state;
mod streams;
mod templates;

use std::io::Write;

use thunklab_evaluator::{Interpreter, NamedStrategy, Scope};
use thunklab_run::Program;
use thunklab_text::Screen;

use crate::trace::{FormChoice, Summary, TraceError, follow};
use page::{Caveat, Page};
use rewriter::Rewriter;

/// Runs a program, going on after errors, and writes at most `max_steps` steps of the forms
/// that are chosen, or of all if none is. `expands_first` is for a strategy that passes by name.
pub fn substitute(
    program: &Program,
    strategy: &NamedStrategy,
    chosen: &[FormChoice],
    max_steps: Option<u64>,
    expands_first: bool,
    screen: Screen,
    out: &mut dyn Write,
) -> Result<Summary, TraceError> {
    let mut page = Page::new(out, screen, max_steps);
    let mut watched = program.for_keeping();
    let mut interpreter = watched.interpreter(strategy);
    if let Some(caveat) = obstacle(strategy, &interpreter) {
        // Unwatched, a form takes no steps, and only its result is shown.
        page.warn(caveat);
        (watched, interpreter) = (program.clone(), program.interpreter(strategy));
    }
    let mut rewriter = Rewriter::new(page, &watched, expands_first);
    let counts = follow(&watched, interpreter, chosen, &mut rewriter)?;
    rewriter.finish(counts)
}

/// Why no variable of this program can be replaced by its value, if that is so.
fn obstacle(strategy: &NamedStrategy, interpreter: &Interpreter) -> Option<Caveat> {
    if interpreter.passes_locations() {
        Some(Caveat::Locations)
    } else if strategy.strategy().scope() != Scope::Lexical {
        Some(Caveat::DynamicScope)
    } else {
        interpreter.binds_dynamically().then_some(Caveat::Mu)
    }
}
