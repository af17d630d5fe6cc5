//! Runs the top-level forms of a program, and tells an observer beforehand which are shown.

use std::collections::BTreeSet;
use std::str::FromStr;
use std::sync::Arc;

use thunklab_evaluator::{Counts, Interpreter, NamedStrategy, Place, View};
use thunklab_run::{FormRecord, Program};
use thunklab_syntax::{Dialect, Expander, FileId};
use thunklab_watch::{Instrument, Watching};

use super::TraceError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormChoice {
    /// From 1, through all the sources.
    Number(usize),
    /// The first that holds this line, in the last source that has one there.
    Line(usize),
    Last,
}

pub(crate) struct TopForm<'a> {
    pub number: usize,
    pub place: &'a Place,
    pub dialect: Dialect,
    pub shown: bool,
}

/// An instrument that writes as the run goes on.
pub(crate) trait Listing: Instrument {
    fn begin_form(&mut self, form: &TopForm);

    fn end_form(&mut self, result: &FormRecord, view: &View);

    fn has_stopped(&self) -> bool;
}

/// Goes on after errors, up to the last of the forms that are chosen.
pub(crate) fn follow(
    program: &Program,
    mut interpreter: Interpreter,
    choices: &[FormChoice],
    listing: &mut impl Listing,
) -> Result<Counts, TraceError> {
    let places = places(program, &interpreter);
    let chosen = choices.iter().map(|choice| choice.among(&places));
    let chosen = chosen.collect::<Result<BTreeSet<usize>, _>>()?;
    let last = chosen.last().copied().unwrap_or(places.len());
    for (place, number) in places.iter().zip(1..=last) {
        if program.sandbox.interrupt.is_raised() {
            break;
        }
        let shown = chosen.is_empty() || chosen.contains(&number);
        let mut form = TopForm {
            number,
            place,
            dialect: interpreter.dialect(),
            shown,
        };
        listing.begin_form(&form);
        if listing.has_stopped() {
            break;
        }
        let Some(result) = program.next_form(&mut interpreter, &mut Watching(listing)) else {
            break;
        };
        interpreter.forget_text();
        // It is why the forms that were chosen never run.
        if result.exit_code.is_some() && !shown {
            form.shown = true;
            listing.begin_form(&form);
        }
        listing.end_form(&result, &interpreter.view());
        if listing.has_stopped() || result.exit_code.is_some() {
            break;
        }
    }
    Ok(interpreter.counts())
}

/// Of the top-level forms, in the order that `interpreter` will run them.
fn places(program: &Program, interpreter: &Interpreter) -> Vec<Place> {
    let mut places = Vec::new();
    let mut expander = Expander::new(interpreter.dialect()).within(program.options.limits.memory);
    for (source, file) in program.sources.iter().zip((0..).map(FileId)) {
        expander.open_program(file, source.text());
        while let Some(read) = expander.read(file, source.text()) {
            // Expanding finds the submodule `main`, which runs as one more form.
            drop(read.as_ref().map(|datum| expander.expand(datum)));
            let span = read.map_or_else(|error| error.span, |datum| datum.span);
            let range = span.start as usize..span.end as usize;
            places.push(Place::new(source.clone(), range));
        }
    }
    places
}

impl FormChoice {
    /// From 1, through all the sources. Nothing is run.
    pub fn number(self, program: &Program, strategy: &NamedStrategy) -> Result<usize, TraceError> {
        self.among(&places(program, &program.interpreter(strategy)))
    }

    fn among(self, places: &[Place]) -> Result<usize, TraceError> {
        let number = match self {
            Self::Number(number) => number,
            Self::Last => places.len().max(1),
            Self::Line(line) => 1 + holding(line, places).ok_or(TraceError::NoSuchLine(line))?,
        };
        if number > places.len() {
            return Err(TraceError::NoSuchForm(number, places.len()));
        }
        Ok(number)
    }
}

fn holding(line: usize, places: &[Place]) -> Option<usize> {
    let holds = |place: &Place| {
        let last = place.source().line(place.range().end.saturating_sub(1));
        (place.line()..=last).contains(&line)
    };
    let source = places.iter().rfind(|place| holds(place))?.source();
    let is_it = |place: &Place| Arc::ptr_eq(place.source(), source) && holds(place);
    let first = &places[places.iter().position(is_it)?];
    // The submodule `main` has its place twice, and runs the second time.
    places
        .iter()
        .rposition(|place| is_it(place) && place.range() == first.range())
}

impl FromStr for FormChoice {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            Ok(number @ 1..) => Ok(Self::Number(number)),
            _ if text == "last" => Ok(Self::Last),
            _ => Err("write the number of a top-level form, counting from 1, or `last`"),
        }
    }
}
