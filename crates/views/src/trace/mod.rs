//! An account of a run, event by event: calls, the life of each thunk, assignments and returns.
//!
//! Each line is written as soon as it is known, so that a trace can be read while it grows.

mod json;
mod lines;
mod locations;
mod record;
mod selection;
mod text;
mod tracer;
mod values;

use std::io::{self, Write};

use thunklab_evaluator::{Counts, Detail, NamedStrategy};
use thunklab_run::Program;
use thunklab_text::Screen;

use record::{Record, Writer};
pub use selection::FormChoice;
pub(crate) use selection::{Listing, TopForm, follow};
pub(crate) use text::{failure, needs, quoted};
use tracer::Tracer;

/// Which part of a run is shown. The default is all of it.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    /// Only these top-level forms, if any are given. Those before them still run.
    pub forms: Vec<FormChoice>,
    /// Only what happens in calls of these procedures, if any are given.
    pub procedures: Vec<String>,
    /// Only events that lie within at most this many others.
    pub depth: Option<usize>,
    /// The run is stopped rather than show more events than this.
    pub max_events: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Style {
    Text(Screen),
    /// One object a line.
    Json,
}

/// How a trace ended.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// How many events, or steps of substitution, were written.
    pub shown: u64,
    /// There was more to show than [`Filter::max_events`] allows.
    pub cut: bool,
    /// Those of [`Filter::procedures`] that were never called.
    pub never_called: Vec<String>,
    pub counts: Counts,
}

#[derive(Debug)]
pub enum TraceError {
    /// The form that was asked for, and how many the program has.
    NoSuchForm(usize, usize),
    /// No form holds this line.
    NoSuchLine(usize),
    /// So much ran unseen that substitution could not keep track of it.
    TooLong,
    Write(io::Error),
}

impl From<io::Error> for TraceError {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}

/// Runs a program, going on after errors, and writes what happens.
pub fn trace(
    program: &Program,
    strategy: &NamedStrategy,
    filter: &Filter,
    style: Style,
    out: &mut dyn Write,
) -> Result<Summary, TraceError> {
    let program = program.in_detail(Detail::Everything);
    let mut writer: Box<dyn Writer> = match style {
        Style::Text(screen) => Box::new(text::Text::new(out, screen)),
        Style::Json => Box::new(json::Json::new(out, strategy.name())),
    };
    let interpreter = program.interpreter(strategy);
    let mut tracer = Tracer::new(&program, &interpreter, &mut *writer, filter);
    let counts = follow(&program, interpreter, &filter.forms, &mut tracer)?;
    let summary = tracer.finish(counts)?;
    writer.write(0, &Record::End(&summary))?;
    writer.flush()?;
    Ok(summary)
}
