//! Makes a program smaller, one cut at a time, until no cut leaves what it has to show.

use std::collections::HashSet;

use super::feature::Feature;
use super::flaws::flaws;
use super::layout;
use super::random::Random;
use super::term::{Head, Name, Term, number, word};

/// Cuts that spare the `theme` come first, so that the rest comes to depend on it.
pub(super) fn shrink(
    mut program: Term,
    theme: Feature,
    random: &mut Random,
    mut holds: impl FnMut(&Term) -> bool,
) -> Term {
    let mut refused = HashSet::new();
    loop {
        let (size, most_flaws) = (program.size(), flaws(&program));
        let mut smaller = cuts(&program, &mut || number(1 + random.below(9)));
        smaller.extend(
            program
                .parts
                .iter()
                .flat_map(|form| definition_cuts(&program, form)),
        );
        smaller.push(without_passed_parameter(&program));
        let mut smaller: Vec<Term> = smaller.into_iter().map(Term::tidied).collect();
        random.shuffle(&mut smaller);
        // Trying the deep cuts first saves most of the runs.
        smaller.sort_by_cached_key(|it| (!theme.is_in(it), it.size() * 12 / size));
        let is_better = |it: &Term| {
            it.size() < size
                && flaws(it) <= most_flaws
                && refused.insert(layout::text(it))
                && holds(it)
        };
        match smaller.into_iter().find(is_better) {
            Some(smaller) => program = smaller,
            None => return program,
        }
    }
}

/// Every term that one cut in one place makes of this one.
fn cuts(term: &Term, constant: &mut impl FnMut() -> Term) -> Vec<Term> {
    let with = |change: &dyn Fn(&mut Term)| {
        let mut changed = term.clone();
        change(&mut changed);
        changed
    };
    let parts = &term.parts[..];
    let mut all: Vec<Term> = match &term.head {
        Head::Word("+" | "-" | "*" | "begin" | "list") | Head::Call(_) => parts.to_vec(),
        Head::Word("if" | "vector-ref") => parts[1..].to_vec(),
        Head::Set if matches!(parts[1].head, Head::Call(_)) => parts[1..].to_vec(),
        Head::Word("when") => vec![word("begin", parts[1..].to_vec())],
        Head::Let(name) => {
            let body = word("begin", parts[1..].to_vec());
            vec![substituted(&body, name, &parts[0]), body]
        }
        _ => Vec::new(),
    };
    if matches!(
        term.head,
        Head::Word("if" | "vector-ref" | "car" | "cdr" | "force") | Head::Call(_)
    ) {
        all.push(constant());
    }
    let removable = match (&term.head, term.head.body()) {
        (Head::Word("list" | "vector"), _) if parts.len() > 2 => 0..parts.len(),
        (_, Some(start)) if parts.len() > start + 1 => start..parts.len(),
        _ => 0..0,
    };
    all.extend(removable.map(|at| with(&|it| drop(it.parts.remove(at)))));
    for (at, parameter) in term.head.parameters().iter().enumerate() {
        let undeclare = |it: &mut Term| {
            (it.head.parameters_mut().into_iter()).for_each(|it| it[at].declaration = None)
        };
        all.extend(parameter.declaration.map(|_| with(&undeclare)));
    }
    for (at, part) in parts.iter().enumerate() {
        let is_assigned = term.head == Head::Set && at == 0;
        let cuts = cuts(part, constant).into_iter();
        let cuts = cuts.filter(|cut| !is_assigned || cut.head == part.head);
        all.extend(cuts.map(|cut| with(&|it| it.parts[at] = cut.clone())));
    }
    all
}

/// The cuts of a definition that its uses have to follow.
fn definition_cuts(program: &Term, form: &Term) -> Vec<Term> {
    let Some(name) = form.head.defined() else {
        return Vec::new();
    };
    let mut rest = program.clone();
    rest.parts.retain(|it| it != form);
    if let Head::Define(_) = form.head {
        let value = Some(&form.parts[0]).filter(|it| it.is_number());
        return vec![substituted(&rest, name, value.unwrap_or(&number(1)))];
    }
    let calls: Vec<&Term> = rest
        .all()
        .filter(|it| it.head == Head::Call(name.clone()))
        .collect();
    let mut all = Vec::new();
    for at in 0..form.head.parameters().len() {
        let operand = calls.first().and_then(|call| call.parts.get(at));
        all.push(without_parameter(program, name, at, None));
        all.push(without_parameter(
            program,
            name,
            at,
            Some(operand.unwrap_or(&number(2))),
        ));
    }
    // A procedure that only passes the work on is padding. So is one that only groups statements.
    let only_groups =
        matches!(calls[..], [call] if call.parts.is_empty() && is_statement(call, &rest));
    if form.parts.len() == 1 || only_groups {
        rest.rewrite(&mut |term| {
            if term.head == Head::Call(name.clone()) {
                let bound = form.head.parameters().iter().zip(&term.parts);
                let body = word("begin", form.parts.clone());
                *term = bound.fold(body, |body, (it, operand)| {
                    substituted(&body, &it.name, operand)
                });
            }
        });
        all.push(rest);
    }
    all
}

fn is_statement(call: &Term, program: &Term) -> bool {
    let has_it = |it: &Term| {
        it.head
            .body()
            .is_some_and(|start| it.parts[start..].contains(call))
    };
    program.all().any(has_it)
}

/// Each call loses that operand, and the body gets any `value` in place of the parameter.
fn without_parameter(program: &Term, procedure: &Name, at: usize, value: Option<&Term>) -> Term {
    let mut program = program.clone();
    program.rewrite(&mut |term| match &mut term.head {
        Head::Call(name) if name == procedure && at < term.parts.len() => {
            drop(term.parts.remove(at))
        }
        Head::Procedure(name, parameters) if name == procedure && at < parameters.len() => {
            let parameter = parameters.remove(at);
            if let Some(value) = value {
                *term = substituted(term, &parameter.name, value);
            }
        }
        _ => {}
    });
    program
}

/// The procedures that are passed or returned lose a parameter together, with all their calls.
fn without_passed_parameter(program: &Term) -> Term {
    let is_passed = |name: &Name| {
        program
            .all()
            .any(|it| it.head == Head::Variable(name.clone()))
    };
    let is_direct = |name: &Name| {
        !is_passed(name)
            && program
                .definition(name)
                .is_some_and(|it| matches!(it.head, Head::Procedure(..)))
    };
    let mut smaller = program.clone();
    smaller.rewrite(&mut |term| match &term.head {
        Head::Call(name) | Head::Procedure(name, _) if is_direct(name) => {}
        Head::Call(_) => drop(term.parts.pop()),
        _ => {
            if let Some(parameter) = term.head.parameters_mut().and_then(Vec::pop) {
                *term = substituted(term, &parameter.name, &number(2));
            }
        }
    });
    smaller
}

/// It takes no care of scope: a cut that changes the meaning is found out when it runs.
fn substituted(term: &Term, name: &Name, value: &Term) -> Term {
    let is_place = matches!(
        value.head,
        Head::Variable(_) | Head::Word("vector-ref" | "car" | "cdr")
    );
    let mut term = term.clone();
    term.rewrite(&mut |term| match (&term.head, &value.head) {
        (Head::Variable(it), _) if it == name => *term = value.clone(),
        (Head::Call(it), Head::Variable(new)) if it == name => term.head = Head::Call(new.clone()),
        // An assignment goes with its variable.
        (Head::Set, _) if !is_place && term.parts[0] == *value => *term = word("begin", []),
        _ => {}
    });
    term
}
