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
mod templates;

use std::io::Write;

use thunklab_evaluator::{NamedStrategy, Scope};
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
    let program = if strategy.strategy().scope() == Scope::Dynamic {
        // Unwatched, a form takes no steps, and only its result is shown.
        page.warn(Caveat::DynamicScope);
        program.clone()
    } else {
        program.for_keeping()
    };
    let mut rewriter = Rewriter::new(page, &program, expands_first);
    let counts = follow(&program, strategy, chosen, &mut rewriter)?;
    rewriter.finish(counts)
}
