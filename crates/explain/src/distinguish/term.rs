//! The programs of the grammar, as trees that can be shrunk and printed.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use thunklab_syntax::Declaration;

pub(super) type Name = Rc<str>;

#[derive(Clone, PartialEq)]
pub(super) struct Term {
    pub head: Head,
    pub parts: Vec<Term>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Head {
    /// Its parts are the top-level forms.
    Program,
    Number(usize),
    Variable(Name),
    /// A keyword or a primitive.
    Word(&'static str),
    Set(Name),
    Define(Name),
    /// Of a procedure that has a name. Its parts are the operands.
    Call(Name),
    /// A definition. Its parts are the body.
    Procedure(Name, Vec<Parameter>),
    Lambda(Vec<Parameter>),
    /// Its parts are an operand for each parameter, and then the body.
    Let(Vec<Parameter>),
    /// As `Let`, but written as the call of a `lambda`.
    Applied(Vec<Parameter>),
}

#[derive(Clone, PartialEq)]
pub(super) struct Parameter {
    pub name: Name,
    pub declaration: Option<Declaration>,
}

impl Head {
    pub fn of(self, parts: impl IntoIterator<Item = Term>) -> Term {
        let parts = parts.into_iter().collect();
        Term { head: self, parts }
    }

    pub fn parameters(&mut self) -> Option<&mut Vec<Parameter>> {
        match self {
            Self::Procedure(_, it) | Self::Lambda(it) | Self::Let(it) | Self::Applied(it) => {
                Some(it)
            }
            _ => None,
        }
    }
}

impl Term {
    pub fn declarations(&self) -> usize {
        let own = self.head.clone().parameters().map_or(0, |parameters| {
            parameters.iter().filter_map(|it| it.declaration).count()
        });
        own + self.parts.iter().map(Self::declarations).sum::<usize>()
    }

    pub fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.declaration {
            Some(declaration) => write!(f, "({} {})", self.name, declaration.name()),
            None => f.write_str(&self.name),
        }
    }
}

/// Each item after a space.
fn spaced<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| format!(" {item}")).collect()
}

/// A `begin` that is a whole body says nothing.
fn body(terms: &[Term]) -> String {
    match terms {
        [only] if only.head == Head::Word("begin") => body(&only.parts),
        _ => spaced(terms),
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let parts = &self.parts[..];
        match &self.head {
            Head::Program => parts.iter().try_for_each(|form| writeln!(f, "{form}")),
            Head::Number(number) => write!(f, "{number}"),
            Head::Variable(name) => f.write_str(name),
            Head::Word(word) => write!(f, "({word}{})", spaced(parts)),
            Head::Set(name) => write!(f, "(set! {name}{})", spaced(parts)),
            Head::Define(name) => write!(f, "(define {name}{})", spaced(parts)),
            Head::Call(name) => write!(f, "({name}{})", spaced(parts)),
            Head::Procedure(name, parameters) => {
                write!(f, "(define ({name}{}){})", spaced(parameters), body(parts))
            }
            Head::Lambda(parameters) => {
                write!(
                    f,
                    "(lambda ({}){})",
                    spaced(parameters).trim_start(),
                    body(parts)
                )
            }
            Head::Let(parameters) => {
                let (operands, rest) = parts.split_at(parameters.len());
                let bindings = parameters.iter().zip(operands);
                let bindings = spaced(bindings.map(|(name, value)| format!("({name} {value})")));
                write!(f, "(let ({}){})", bindings.trim_start(), body(rest))
            }
            Head::Applied(parameters) => {
                let (operands, rest) = parts.split_at(parameters.len());
                let lambda = Head::Lambda(parameters.clone()).of(rest.to_vec());
                write!(f, "({lambda}{})", spaced(operands))
            }
        }
    }
}
