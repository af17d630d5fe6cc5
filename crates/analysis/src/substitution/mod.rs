//! A run as the substitution model of SICP 1.1.5 writes it: one expression, rewritten step by step.
//!
//! Nothing here evaluates. The events say which expression has begun and what each one gave,
//! `state` keeps that, and `picture` reads it back as one expression, with each parameter
//! replaced by what its frame holds.

mod code;
mod layout;
mod page;
mod picture;
mod rewriter;
mod state;
mod term;
mod values;

use std::io::Write;

use thunklab_evaluator::{Collection, Detail, NamedStrategy, Scope};

use crate::table::Screen;
use crate::trace::{Ending, FormChoice, Forms, TraceError};
use crate::{FormRecord, Program};
use page::{Caveat, Page};
use rewriter::Rewriter;

/// Runs a program, going on after errors, and writes at most `max_steps` steps of the forms
/// that are chosen, or of all if none is.
pub fn substitute(
    program: &Program,
    strategy: &NamedStrategy,
    chosen: &[FormChoice],
    max_steps: Option<u64>,
    screen: Screen,
    out: &mut dyn Write,
) -> Result<Ending, TraceError> {
    let mut page = Page::new(out, screen, max_steps);
    let mut program = program.clone();
    if strategy.strategy().scope() == Scope::Dynamic {
        // Unwatched, a form takes no steps, and only its result is shown.
        page.warn(Caveat::DynamicScope);
    } else {
        program.options.detail = Detail::Everything;
        program.options.collection = Collection::Never;
    }
    let mut interpreter = program.interpreter(strategy);
    let forms = Forms::choose(&program, &interpreter, chosen)?;
    let mut rewriter = Rewriter::new(page);
    for form in forms.iter() {
        if rewriter.has_stopped() || program.sandbox.interrupt.is_raised() {
            break;
        }
        rewriter.begin_form(&form);
        let Some(result) = interpreter.next_form_watched(&mut rewriter) else {
            break;
        };
        let result = FormRecord::from(result);
        rewriter.end_form(&result, &interpreter.view());
        if result.exit_code.is_some() {
            break;
        }
    }
    rewriter.finish(interpreter.counts())
}
