//! Rules: how the parameters of some procedure, or of some name or position, are passed.

use std::fmt;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use thunklab_evaluator::{Parameter, Passing};

use crate::{Settings, StrategyError};

/// What parts the text of `-s`, or a rule within it.
const RESERVED: &AsciiSet = &CONTROLS.add(b'+').add(b',').add(b':').add(b'%').add(b' ');

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// With none, it is for every procedure.
    pub procedure: Option<String>,
    /// A name, or a position from 1. With none, it is for every parameter.
    pub parameter: Option<String>,
    pub passing: Passing,
}

impl Rule {
    pub(crate) fn new(
        procedure: &str,
        parameter: &str,
        passing: &str,
    ) -> Result<Self, StrategyError> {
        if parameter.parse::<i64>().is_ok_and(|position| position < 1) {
            let problem = format!("there is no parameter {parameter}: positions count from 1");
            return Err(StrategyError::new(problem));
        }
        let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        Ok(Self {
            procedure: given(procedure),
            parameter: given(parameter),
            passing: Settings::way_of_passing(passing)?,
        })
    }

    /// Reads what [`Display`](fmt::Display) writes.
    pub(crate) fn parse(text: &str) -> Result<Self, StrategyError> {
        let parts = text
            .split(':')
            .map(|it| percent_decode_str(it.trim()).decode_utf8_lossy());
        match &parts.collect::<Vec<_>>()[..] {
            [procedure, parameter, passing] => Self::new(procedure, parameter, passing),
            _ => Err(StrategyError::new(format!(
                "`+rule={text}` is not of the form +rule=PROCEDURE:PARAMETER:PASSING\n\
                 for example +rule=foldl:z:value; an empty procedure or parameter stands for all"
            ))),
        }
    }

    pub(crate) fn fits(&self, parameter: &Parameter) -> bool {
        let is_it = |it: &str| it == parameter.name || it.parse() == Ok(parameter.position + 1);
        (self.procedure.as_deref()).is_none_or(|it| Some(it) == parameter.procedure)
            && self.parameter.as_deref().is_none_or(is_it)
    }

    /// What it is for, as in "the parameter `z` of `foldl`".
    pub fn subject(&self) -> String {
        let parameter = match &self.parameter {
            Some(position) if position.parse::<usize>().is_ok() => format!("parameter {position}"),
            Some(name) => format!("the parameter `{name}`"),
            None => "each parameter".to_owned(),
        };
        match &self.procedure {
            Some(procedure) => format!("{parameter} of `{procedure}`"),
            None => parameter,
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [procedure, parameter] = [&self.procedure, &self.parameter]
            .map(|it| utf8_percent_encode(it.as_deref().unwrap_or_default(), RESERVED));
        write!(f, "{procedure}:{parameter}:{}", self.passing.name())
    }
}
