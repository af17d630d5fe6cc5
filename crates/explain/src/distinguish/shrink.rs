//! Makes a program smaller, one cut at a time, for as long as it still shows a difference.

use super::random::Random;
use super::term::{Head, Name, Term};

/// Shrinking may stop at one of these sizes. The very smallest programs are too few and too alike.
const SMALL_ENOUGH: [usize; 4] = [12, 15, 18, 21];

pub(super) fn shrink(
    mut program: Term,
    random: &mut Random,
    holds: impl Fn(&Term) -> bool,
    fits: impl Fn(&Term) -> bool,
) -> Term {
    let enough = random.pick(&SMALL_ENOUGH);
    loop {
        let mut smaller = cuts(&program);
        smaller.extend(without_a_parameter(&program));
        if program.size() <= enough && fits(&program) {
            // Only what plays no part at all still goes: a whole form, or a declaration.
            let is_plainer = |it: &Term| it.declarations() < program.declarations();
            smaller.retain(|it| it.parts.len() < program.parts.len() || is_plainer(it));
        }
        random.shuffle(&mut smaller);
        // Trying the deep cuts first saves most of the runs.
        let size = program.size();
        smaller.sort_by_key(|smaller| smaller.size() * 8 / size);
        match smaller.into_iter().find(&holds) {
            Some(smaller) => program = smaller,
            None => return program,
        }
    }
}

/// Every term that one cut makes of this one.
fn cuts(term: &Term) -> Vec<Term> {
    let mut all = Vec::new();
    let with = |change: &dyn Fn(&mut Term)| {
        let mut changed = term.clone();
        change(&mut changed);
        changed
    };
    let is_expression = !matches!(
        term.head,
        Head::Program | Head::Define(_) | Head::Procedure(..)
    );
    // `force` takes any value, so cutting a `delay` away would keep a difference and lose the sense.
    if is_expression && !matches!(term.head, Head::Number(_) | Head::Word("delay")) {
        all.extend(term.parts.iter().cloned());
        all.extend([1, 2].map(|number| Head::Number(number).of([])));
    }
    if term.head == Head::Program {
        all.extend((0..term.parts.len()).map(|at| with(&|it| drop(it.parts.remove(at)))));
    }
    let parameters = term
        .head
        .clone()
        .parameters()
        .map_or(Vec::new(), std::mem::take);
    for (at, parameter) in parameters.iter().enumerate() {
        if parameter.declaration.is_some() {
            all.push(with(&|it| {
                let parameters = it.head.parameters().into_iter();
                parameters.for_each(|parameters| parameters[at].declaration = None);
            }));
        }
        if matches!(term.head, Head::Let(_) | Head::Applied(_)) && parameters.len() > 1 {
            all.push(with(&|it| {
                it.head.parameters().map(|parameters| parameters.remove(at));
                it.parts.remove(at);
            }));
        }
    }
    for (at, part) in term.parts.iter().enumerate() {
        let replaced = |cut: Term| with(&|it| it.parts[at] = cut.clone());
        all.extend(cuts(part).into_iter().map(replaced));
    }
    all
}

/// A named procedure loses a parameter only together with that operand of each call.
fn without_a_parameter(program: &Term) -> Vec<Term> {
    let (mut pending, mut calls) = (vec![program], Vec::new());
    while let Some(term) = pending.pop() {
        pending.extend(&term.parts);
        if let Head::Call(name) = &term.head {
            calls.extend((0..term.parts.len()).map(|at| (name, at)));
        }
    }
    calls.sort();
    calls.dedup();
    let without = |(name, at)| {
        let mut program = program.clone();
        drop_parameter(&mut program, name, at);
        program
    };
    calls.into_iter().map(without).collect()
}

fn drop_parameter(term: &mut Term, procedure: &Name, at: usize) {
    let is_it = |name: &Name| name == procedure;
    let head = match &term.head {
        Head::Call(name) if is_it(name) && at < term.parts.len() => {
            term.parts.remove(at);
            None
        }
        Head::Procedure(name, _) if is_it(name) => Some(&mut term.head),
        Head::Define(name) if is_it(name) => Some(&mut term.parts[0].head),
        Head::Let(bound) if is_it(&bound[0].name) => Some(&mut term.parts[0].head),
        _ => None,
    };
    let head = head.filter(|head| matches!(head, Head::Procedure(..) | Head::Lambda(_)));
    if let Some(parameters) = head.and_then(Head::parameters).filter(|it| at < it.len()) {
        parameters.remove(at);
    }
    for part in &mut term.parts {
        drop_parameter(part, procedure, at);
    }
}
