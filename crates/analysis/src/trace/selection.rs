//! The top-level forms of a program, known before they run, and which of them are shown.

use std::str::FromStr;

use thunklab_evaluator::{Interpreter, Place};
use thunklab_syntax::{FileId, Reader};

use super::TraceError;
use crate::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormChoice {
    /// From 1, through all the sources.
    Number(usize),
    Last,
}

/// The forms that have to run: all up to the last that is shown.
pub(crate) struct Forms {
    places: Vec<Place>,
    chosen: Vec<usize>,
}

pub(crate) struct TopForm<'a> {
    pub number: usize,
    pub place: &'a Place,
    pub shown: bool,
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
    pub fn choose(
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

    pub fn iter(&self) -> impl Iterator<Item = TopForm<'_>> {
        self.places.iter().zip(1..).map(|(place, number)| TopForm {
            number,
            place,
            shown: self.chosen.is_empty() || self.chosen.contains(&number),
        })
    }
}
