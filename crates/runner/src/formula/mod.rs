//! Arithmetic over a cell's metrics and swept variables, as in `forces / n`.

mod parse;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::metric::Metric;

/// It is stored as its text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Formula {
    text: String,
    /// In postfix order, so that nothing recurses however deep the parentheses go.
    terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
enum Term {
    Number(f64),
    Name(Name),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Name {
    Metric(Metric),
    /// Any other name, which a manifest has to sweep.
    Variable(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unary {
    Negate,
    Ln,
    Log2,
    Sqrt,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// Why a formula gives no number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoValue {
    /// Something that it uses was not counted or measured.
    Unknown,
    /// It divides by zero, overflows, or leaves the domain of a function.
    Undefined,
}

impl Formula {
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.terms.iter().filter_map(|term| match term {
            Term::Name(name) => Some(name),
            _ => None,
        })
    }

    pub fn metrics(&self) -> impl Iterator<Item = &Metric> {
        self.names().filter_map(|name| match name {
            Name::Metric(metric) => Some(metric),
            Name::Variable(_) => None,
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.names().filter_map(|name| match name {
            Name::Variable(variable) => Some(variable.as_str()),
            Name::Metric(_) => None,
        })
    }

    pub fn value(&self, known: impl Fn(&Name) -> Option<f64>) -> Result<f64, NoValue> {
        if self.names().any(|name| known(name).is_none()) {
            return Err(NoValue::Unknown);
        }
        let mut stack = Vec::new();
        for term in &self.terms {
            let value = match term {
                Term::Number(number) => Some(*number),
                Term::Name(name) => known(name),
                Term::Unary(operator) => stack.pop().map(|x| operator.apply(x)),
                Term::Binary(operator) => {
                    let operands = stack.pop().zip(stack.pop());
                    operands.map(|(right, left)| operator.apply(left, right))
                }
            };
            // At each step, or else 1 / (1 / 0) would be 0.
            let finite = value.filter(|value| value.is_finite());
            stack.push(finite.ok_or(NoValue::Undefined)?);
        }
        // Adding zero takes the sign from -0.
        stack.pop().map(|it| it + 0.0).ok_or(NoValue::Undefined)
    }
}

impl Unary {
    fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Negate => -x,
            Unary::Ln => x.ln(),
            Unary::Log2 => x.log2(),
            Unary::Sqrt => x.sqrt(),
        }
    }
}

impl Binary {
    fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Binary::Add => left + right,
            Binary::Subtract => left - right,
            Binary::Multiply => left * right,
            Binary::Divide => left / right,
            Binary::Power => left.powf(right),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl From<Formula> for String {
    fn from(formula: Formula) -> String {
        formula.text
    }
}

impl TryFrom<String> for Formula {
    type Error = String;

    fn try_from(text: String) -> Result<Formula, String> {
        let terms = parse::postfix(&text)?;
        let text = text.trim().to_owned();
        Ok(Formula { text, terms })
    }
}
