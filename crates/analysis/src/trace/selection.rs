//! Runs the top-level forms of a program, and tells an observer beforehand which are shown.

use std::str::FromStr;

use thunklab_evaluator::{Counts, Interpreter, NamedStrategy, Observer, Place, View};
use thunklab_syntax::{FileId, Reader};

use super::TraceError;
use crate::{FormRecord, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormChoice {
    /// From 1, through all the sources.
    Number(usize),
    Last,
}

/// The forms that have to run: all up to the last that is shown.
struct Forms {
    places: Vec<Place>,
    chosen: Vec<usize>,
}

pub(crate) struct TopForm<'a> {
    pub number: usize,
    pub place: &'a Place,
    pub shown: bool,
}

/// An observer that writes as the run goes on.
pub(crate) trait Follower: Observer {
    fn begin_form(&mut self, form: &TopForm);

    fn end_form(&mut self, result: &FormRecord, view: &View);

    fn has_stopped(&self) -> bool;
}

/// Goes on after errors, up to the last of the forms that are chosen.
pub(crate) fn follow(
    program: &Program,
    strategy: &NamedStrategy,
    choices: &[FormChoice],
    follower: &mut impl Follower,
) -> Result<Counts, TraceError> {
    let mut interpreter = program.interpreter(strategy);
    for form in Forms::choose(program, &interpreter, choices)?.iter() {
        if program.sandbox.interrupt.is_raised() {
            break;
        }
        follower.begin_form(&form);
        if follower.has_stopped() {
            break;
        }
        let Some(result) = program.next_form(&mut interpreter, follower) else {
            break;
        };
        follower.end_form(&result, &interpreter.view());
        if follower.has_stopped() || result.exit_code.is_some() {
            break;
        }
    }
    Ok(interpreter.counts())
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

impl Forms {
    fn choose(
        program: &Program,
        interpreter: &Interpreter,
        choices: &[FormChoice],
    ) -> Result<Self, TraceError> {
        let mut places = Vec::new();
        for source in &program.sources {
            let mut reader = Reader::new(FileId::default(), interpreter.dialect());
            while let Some(read) = reader.read(source.text()) {
                let span = read.map_or_else(|error| error.span, |datum| datum.span);
                let range = span.start as usize..span.end as usize;
                places.push(Place::new(source.clone(), range));
            }
        }
        let number = |choice: &FormChoice| match *choice {
            FormChoice::Number(number) => number,
            FormChoice::Last => places.len().max(1),
        };
        let chosen: Vec<usize> = choices.iter().map(number).collect();
        match chosen.iter().max() {
            Some(&last) if last > places.len() => {
                return Err(TraceError::NoSuchForm(last, places.len()));
            }
            Some(&last) => places.truncate(last),
            None => {}
        }
        Ok(Self { places, chosen })
    }

    fn iter(&self) -> impl Iterator<Item = TopForm<'_>> {
        self.places.iter().zip(1..).map(|(place, number)| TopForm {
            number,
            place,
            shown: self.chosen.is_empty() || self.chosen.contains(&number),
        })
    }
}
