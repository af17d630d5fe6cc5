//! How fit a finished program is for a sheet.

use std::cmp::Reverse;

use super::feature::{Feature, is_unusual};
use super::flaws::flaws;
use super::term::{Head, Term};
use crate::Problem;

/// In atoms and lists, roughly. The very smallest programs are too few and too alike.
const LEAST_SIZE: usize = 12;

/// From what matters most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merit {
    has_no_error: bool,
    is_explained: bool,
    is_usual: bool,
    is_flawless: bool,
    is_short: bool,
    is_plain: bool,
    /// No earlier problem has just these features.
    is_new_kind: bool,
    has_substance: bool,
    has_theme: bool,
    size: Reverse<usize>,
}

impl Merit {
    pub fn of(program: &Term, problem: &Problem, theme: Feature, is_new_kind: bool) -> Self {
        let (strategies, size) = (problem.comparison.runs.len(), program.size());
        let data = [Feature::Vector, Feature::List, Feature::Pair].into_iter();
        // An unused parameter can be the very point of a contrast. Among several, it is a trick.
        let has_trick = (strategies > 2
            && (has_unused_parameter(program) || runs_together(program, problem)))
            || program.parts.iter().any(|form| is_contrived(form, program));
        Self {
            has_no_error: problem
                .comparison
                .runs
                .iter()
                .all(|run| run.failure().is_none()),
            is_explained: problem.is_explained(),
            is_usual: !is_unusual(program),
            is_flawless: flaws(program) == 0 && !has_unused_definition(program),
            is_new_kind,
            is_plain: data.filter(|it| it.is_in(program)).count() <= 1 && !has_trick,
            is_short: problem.code.lines().count() <= 2 + 2 * strategies
                && size <= 10 + 6 * strategies,
            has_substance: size >= LEAST_SIZE,
            has_theme: theme.is_in(program),
            size: Reverse(size),
        }
    }

    /// Whether a teacher could set it as it is.
    pub fn is_fit(self) -> bool {
        self.has_no_error && self.is_explained && self.is_flawless && self.is_plain && self.is_short
    }

    /// Some strategies differ on no usual program.
    pub fn is_ideal(self, may_be_usual: bool) -> bool {
        self.is_fit()
            && (self.is_usual || !may_be_usual)
            && self.is_new_kind
            && self.has_substance
            && self.has_theme
    }
}

/// Whether it displays numbers with nothing between them, which makes answers hard to tell apart.
fn runs_together(program: &Term, problem: &Problem) -> bool {
    let mut counts = problem
        .comparison
        .runs
        .iter()
        .filter_map(|run| run.primitives.get("display"));
    counts.any(|&count| count > 1)
        && program
            .all()
            .any(|it| it.is("display") && !it.parts[0].is("list"))
}

fn has_unused_definition(program: &Term) -> bool {
    let mut defined = program.parts.iter().filter_map(|form| form.head.defined());
    defined.any(|name| !program.all().any(|term| term.uses(name)))
}

/// A procedure that only disguises an operand, or that takes operands and gives a constant.
fn is_contrived(form: &Term, program: &Term) -> bool {
    let Head::Procedure(name, parameters) = &form.head else {
        return false;
    };
    let call = Head::Call(name.clone()).of([]);
    let is_operand = |it: &Term| matches!(it.head, Head::Call(_)) && it.parts.contains(&call);
    match &form.parts[..] {
        [only] if parameters.is_empty() => only.head != Head::Set && program.all().any(is_operand),
        [_, .., last] => !parameters.is_empty() && last.is_number(),
        _ => false,
    }
}

fn has_unused_parameter(program: &Term) -> bool {
    program.all().any(|procedure| {
        let is_recursive = |it: &&Term| matches!(&it.head, Head::Call(name) if procedure.head.defined() == Some(name));
procedure.head.parameters().iter().enumerate().any(|(at, parameter)| {
  let uses = |it: &&Term| it.uses(&parameter.name);
  // To hand it on to itself is no use of it.
  let handed_on = procedure.all().filter(is_recursive).filter_map(|call| call.parts.get(at));
  procedure.all().filter(uses).count() == handed_on.filter(uses).count()
})
    })
}
