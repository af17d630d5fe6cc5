//! What runs well enough, but no teacher would write.

use super::term::{Head, Term};

/// How many calls deep to look for a procedure's value.
const DEPTH: usize = 4;

pub(super) fn flaws(program: &Term) -> usize {
    let is_flawed = |term: &&Term| {
        is_idle(term)
            || drops_a_value(term)
            || lacks_a_value(term, program)
            || is_lopsided(term, program)
    };
    program.all().filter(is_flawed).count()
}

/// It does nothing, or works out what is plain to see.
fn is_idle(term: &Term) -> bool {
    let is = |it: &Term, number| it.head == Head::Number(number);
    match (&term.head, &term.parts[..]) {
        (Head::Set, [place, value]) => place == value,
        (Head::Let(name), [value, ..]) => value.uses(name) && value.parts.is_empty(),
        (Head::Word("if"), [_, one, other]) => one == other,
        (Head::Word("+" | "-" | "*" | "<" | "=" | ">"), [a, b])
            if a.is_number() && b.is_number() =>
        {
            true
        }
        (Head::Word("-" | "<" | "=" | ">"), [a, b]) if a == b => !matches!(a.head, Head::Call(_)),
        (Head::Word("+" | "-"), [a, b]) => is(a, 0) || is(b, 0),
        (Head::Word("begin"), _) => true,
        (head, parts) if head.body() == Some(parts.len()) => true,
        (Head::Procedure(..) | Head::Lambda(_), [only]) => {
            only.is_number() && term.head.parameters().is_empty()
        }
        _ => false,
    }
}

/// A body works out a value, and does nothing with it.
fn drops_a_value(term: &Term) -> bool {
    let is_only_value = |it: &Term| match it.head {
        Head::Word(word) => !["display", "if", "when", "force"].contains(&word),
        Head::Number(_) | Head::Variable(_) | Head::Lambda(_) => true,
        _ => false,
    };
    let start = term.head.body().filter(|_| term.head != Head::Program);
    start.is_some_and(|start| term.parts[start..].iter().rev().skip(1).any(is_only_value))
}

/// One branch has a value, and the other is a statement.
fn is_lopsided(term: &Term, program: &Term) -> bool {
    let gives = |at: usize| gives_value(&term.parts[at], program, DEPTH);
    term.is("if") && gives(1) != gives(2)
}

/// A statement stands where a value is needed.
fn lacks_a_value(term: &Term, program: &Term) -> bool {
    let needed = match term.head {
        Head::Word("if" | "when") | Head::Let(_) => &term.parts[..1],
        _ if term.head.body().is_some() => &[],
        _ => &term.parts[..],
    };
    !needed.iter().all(|part| gives_value(part, program, DEPTH))
}

fn gives_value(term: &Term, program: &Term, depth: usize) -> bool {
    let gives = |term: &Term| gives_value(term, program, depth);
    match &term.head {
        Head::Set | Head::Word("display" | "when") => false,
        Head::Word("if") => term.parts[1..].iter().all(gives),
        Head::Let(_) | Head::Word("begin") | Head::Procedure(..) | Head::Lambda(_) => {
            term.parts.last().is_some_and(gives)
        }
        Head::Call(name) if depth > 0 => {
            (program.definition(name)).is_none_or(|it| gives_value(it, program, depth - 1))
        }
        _ => true,
    }
}

/// Whether a program's procedure is called for its value.
pub(super) fn is_function(procedure: &Term, program: &Term) -> bool {
    gives_value(procedure, program, DEPTH)
}
