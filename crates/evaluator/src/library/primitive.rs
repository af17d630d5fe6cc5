//! A primitive is declared once: one row gives its name, arity, body and any effect.
//!
//! The machine forces the operands, checks their number and counts the call.

use std::fmt;

use crate::Effect;
use crate::fault::Fault;
use crate::runtime::Runtime;
use crate::value::Value;

pub(crate) type Function = fn(&mut Runtime, &[Value]) -> Result<Value, Fault>;

#[derive(Clone, Copy)]
pub(crate) struct Primitive {
    pub name: &'static str,
    pub arity: Arity,
    pub body: Body,
    pub operands: Operands,
    pub effect: Option<Effect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub least: usize,
    pub most: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body {
    /// Never returns a thunk.
    Strict(Function),
    /// Returns a field as it is, which with lazy pairs may be a thunk.
    Selector(Function),
    /// Returns something that it was holding, which may be a thunk under any strategy.
    Holder(Function),
    /// Hands its work back to the machine.
    Control(Control),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Apply,
    Capture,
    Throw,
    Resume,
    Compile,
    Export,
    IsStrict,
    Open,
    CompileNext,
    Locate,
    IsBound,
    Arity,
    RunningThunks,
    PrintingShows,
    DelaysBody,
    Warn,
}

/// What is done to the operands before the body sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operands {
    /// Each is forced.
    Values,
    /// Passed as the fields of a pair are: forced, or with lazy pairs delayed.
    Fields,
    /// The same where all constructors are lazy, and else each is forced.
    Parts,
    /// Each is forced, and of a list its spine and elements too, in a copy.
    Elements,
    /// Each is forced all the way down, as for printing, in a copy.
    Trees,
}

impl Primitive {
    pub const fn new(name: &'static str, arity: Arity, body: Body) -> Self {
        Self {
            name,
            arity,
            body,
            operands: Operands::Values,
            effect: None,
        }
    }

    pub const fn strict(name: &'static str, arity: Arity, function: Function) -> Self {
        Self::new(name, arity, Body::Strict(function))
    }

    /// `None` if it hands its work back to the machine.
    pub fn function(&self) -> Option<Function> {
        match self.body {
            Body::Strict(body) | Body::Selector(body) | Body::Holder(body) => Some(body),
            Body::Control(_) => None,
        }
    }

    pub const fn taking(self, operands: Operands) -> Self {
        Self { operands, ..self }
    }

    pub const fn that(self, effect: Effect) -> Self {
        Self {
            effect: Some(effect),
            ..self
        }
    }
}

impl Arity {
    pub const fn exactly(n: usize) -> Self {
        Self::between(n, n)
    }

    pub const fn between(least: usize, most: usize) -> Self {
        Self {
            least,
            most: Some(most),
        }
    }

    pub const fn at_least(least: usize) -> Self {
        Self { least, most: None }
    }

    pub fn accepts(self, count: usize) -> bool {
        count >= self.least && self.most.is_none_or(|most| count <= most)
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let least = self.least;
        match self.most {
            Some(most) if most == least => write!(f, "{least}")?,
            Some(most) => write!(f, "{least} to {most}")?,
            None => write!(f, "at least {least}")?,
        }
        let plural = self.most.unwrap_or(least) != 1;
        write!(f, " operand{}", if plural { "s" } else { "" })
    }
}
