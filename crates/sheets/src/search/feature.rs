//! What an exercise can be about. A plan asks for features, and a finished program shows some.

use std::collections::BTreeSet;

use super::term::{Head, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    /// A vector with an index.
    Vector,
    /// A list that is walked along.
    List,
    Pair,
    /// One variable is two operands of a call.
    Alias,
    /// An operand is a sum or a product.
    Formula,
    /// A parameter is assigned before it is read.
    Overwrite,
    /// A procedure has an effect, and gives a number too.
    Counter,
    Output,
    /// A procedure calls another.
    Helper,
    /// A `let` in a procedure.
    Local,
    /// A `let` around the main call.
    Block,
    /// An inner variable has a global's name.
    Shadow,
    Conditional,
    Recursion,
    /// A procedure is passed.
    Funarg,
    /// A procedure is returned.
    Closure,
    Declaration,
    Promise,
    /// A vector is made of more than constants.
    Element,
    /// A variable stands alone as a statement.
    Mention,
    /// A procedure has many parameters.
    Wide,
    /// A call has an operand too many, which a strategy may pass in a way of its own.
    Surplus,
}

pub(super) type Features = BTreeSet<Feature>;

impl Feature {
    pub const USUAL: [Self; 16] = [
        Self::Overwrite,
        Self::Vector,
        Self::List,
        Self::Pair,
        Self::Alias,
        Self::Formula,
        Self::Counter,
        Self::Output,
        Self::Helper,
        Self::Local,
        Self::Block,
        Self::Shadow,
        Self::Conditional,
        Self::Recursion,
        Self::Funarg,
        Self::Closure,
    ];

    /// What most exercises in the books are about. These are themes more often.
    pub const CLASSIC: [Self; 5] = [
        Self::Vector,
        Self::Vector,
        Self::Vector,
        Self::Alias,
        Self::Formula,
    ];

    /// These would puzzle a class, unless the strategies differ in nothing else.
    pub const UNUSUAL: [Self; 6] = [
        Self::Element,
        Self::Declaration,
        Self::Promise,
        Self::Mention,
        Self::Wide,
        Self::Surplus,
    ];

    pub fn is_in(self, program: &Term) -> bool {
        program
            .parts
            .iter()
            .any(|form| form.all().any(|term| self.is_at(term, form, program)))
    }

    /// `term` is in the top-level `form`.
    fn is_at(self, term: &Term, form: &Term, program: &Term) -> bool {
        let (head, parts) = (&term.head, &term.parts);
        let in_procedure = matches!(form.head, Head::Procedure(..));
        let is_global = |name| program.definition(name).is_some();
        let is_variable = |it: &Term| matches!(it.head, Head::Variable(_));
        let is_call = |it: &Term| matches!(it.head, Head::Call(_));
        match (self, head) {
            (Self::Vector, _) => term.is("vector"),
            (Self::List, Head::Define(_)) => parts[0].is("list"),
            (Self::Pair, _) => term.is("cons"),
            (Self::Alias, Head::Call(_)) => (0..parts.len())
                .any(|at| is_variable(&parts[at]) && parts[..at].contains(&parts[at])),
            (Self::Formula, Head::Call(_)) => parts.iter().any(Term::is_arithmetic),
            (Self::Counter, Head::Call(_) | Head::Word("+" | "-" | "*" | "list" | "cons" | "delay")) => {
                parts.iter().any(|it| is_call(it) && it.parts.is_empty())
            }
            (Self::Overwrite, Head::Procedure(_, parameters)) => parts.first().is_some_and(|first| {
 first.head == Head::Set && first.parts[1].is_number() && parameters.iter().any(|it| first.parts[0].uses(&it.name))
}),
(Self::Output, _) => term.is("display"),
            (Self::Helper, Head::Call(name)) => in_procedure && form.head.defined() != Some(name),
            (Self::Local, Head::Let(_)) => in_procedure,
            (Self::Block, Head::Let(_)) => !in_procedure,
            (Self::Shadow, Head::Let(name)) => is_global(name),
            (Self::Shadow, _) => head.parameters().iter().any(|it| is_global(&it.name)),
            (Self::Conditional, _) => term.is("if"),
            (Self::Recursion, Head::Call(name)) => form.head.defined() == Some(name),
            (Self::Funarg, Head::Call(name)) => !is_global(name),
            (Self::Closure, Head::Procedure(..)) => {
                parts.iter().any(|it| matches!(it.head, Head::Lambda(_)))
            }
            (Self::Declaration, _) => head.parameters().iter().any(|it| it.declaration.is_some()),
            (Self::Element, _) => term.is("vector") && !parts.iter().all(Term::is_number),
(Self::Promise, _) => term.is("delay"),
            (Self::Mention, _) => head.body().is_some_and(|start| {
                parts[start..].iter().rev().skip(1).any(is_variable)
            }),
            (Self::Wide, _) => head.parameters().len() > 3,
            (Self::Surplus, Head::Call(name)) => program.definition(name).is_some_and(|it| {
                matches!(&it.head, Head::Procedure(_, parameters) if parameters.len() < parts.len())
            }),
            _ => false,
        }
    }
}

pub(super) fn is_unusual(program: &Term) -> bool {
    Feature::UNUSUAL
        .iter()
        .any(|feature| feature.is_in(program))
}

pub(super) fn features(program: &Term) -> Features {
    let all = Feature::USUAL.into_iter().chain(Feature::UNUSUAL);
    all.filter(|feature| feature.is_in(program)).collect()
}
