//! Reads a formula, by Dijkstra's shunting yard.
//!
//! Its names are Scheme's, such as `primitives.+` and `list-size`, which the crates that read
//! arithmetic would take apart.

use super::{Binary, Name, Term, Unary};
use crate::metric::{Metric, PRIMITIVE};

const FUNCTIONS: [(&str, Unary); 3] = [
    ("ln", Unary::Ln),
    ("log2", Unary::Log2),
    ("sqrt", Unary::Sqrt),
];

const OPERATORS: [(char, Binary); 5] = [
    ('+', Binary::Add),
    ('-', Binary::Subtract),
    ('*', Binary::Multiply),
    ('/', Binary::Divide),
    ('^', Binary::Power),
];

const OPERAND: &str = "a number, a name or `(`";

enum Token {
    Operand(Term),
    Operator(Binary),
    /// With the function that it follows.
    Open(Option<Unary>),
    Close,
}

/// What waits for the end of its operand.
enum Pending {
    Negate,
    Operator(Binary),
    Open(Option<Unary>),
}

pub(super) fn postfix(text: &str) -> Result<Vec<Term>, String> {
    let (mut terms, mut pending) = (Vec::new(), Vec::new());
    let (mut rest, mut wants_operand) = (text.trim(), true);
    if rest.is_empty() {
        return Err("it is empty".to_owned());
    }
    while !rest.is_empty() {
        let (token, length) = token(rest)?;
        let (spelled, after) = rest.split_at(length);
        rest = after.trim_start();
        match (token, wants_operand) {
            (Token::Operand(term), true) => {
                terms.push(term);
                wants_operand = false;
            }
            (Token::Open(function), true) => pending.push(Pending::Open(function)),
            (Token::Operator(Binary::Subtract), true) => pending.push(Pending::Negate),
            (_, true) => return Err(format!("expected {OPERAND}, and found `{spelled}`")),
            (Token::Operator(operator), false) => {
                // Only powers group to the right.
                let least = precedence(operator) + u8::from(operator == Binary::Power);
                release(&mut pending, least, &mut terms);
                pending.push(Pending::Operator(operator));
                wants_operand = true;
            }
            (Token::Close, false) => {
                release(&mut pending, 0, &mut terms);
                let Some(Pending::Open(function)) = pending.pop() else {
                    return Err("a `)` has no `(`".to_owned());
                };
                terms.extend(function.map(Term::Unary));
            }
            (_, false) => {
                return Err(format!("expected one of + - * / ^, and found `{spelled}`"));
            }
        }
    }
    if wants_operand {
        return Err(format!("expected {OPERAND} at its end"));
    }
    release(&mut pending, 0, &mut terms);
    match pending.is_empty() {
        true => Ok(terms),
        false => Err("a `(` is never closed".to_owned()),
    }
}

fn precedence(operator: Binary) -> u8 {
    match operator {
        Binary::Add | Binary::Subtract => 1,
        Binary::Multiply | Binary::Divide => 2,
        Binary::Power => 3,
    }
}

/// Moves the operators of at least this precedence to `terms`, as far as the nearest `(`.
fn release(pending: &mut Vec<Pending>, least: u8, terms: &mut Vec<Term>) {
    loop {
        terms.push(match pending.last() {
            Some(Pending::Negate) if precedence(Binary::Power) >= least => {
                Term::Unary(Unary::Negate)
            }
            Some(&Pending::Operator(it)) if precedence(it) >= least => Term::Binary(it),
            _ => return,
        });
        pending.pop();
    }
}

/// The first token of a text that starts with one, and its length.
fn token(text: &str) -> Result<(Token, usize), String> {
    if let Some(&(_, operator)) = OPERATORS.iter().find(|it| text.starts_with(it.0)) {
        return Ok((Token::Operator(operator), 1));
    }
    match text.chars().next() {
        Some('(') => Ok((Token::Open(None), 1)),
        Some(')') => Ok((Token::Close, 1)),
        Some('|') => {
            let (name, _) = text[1..].split_once('|').ok_or("a `|` is never closed")?;
            let variable = Term::Name(Name::Variable(name.to_owned()));
            Ok((Token::Operand(variable), name.len() + 2))
        }
        Some('0'..='9' | '.') => number(text),
        _ => name(text),
    }
}

fn number(text: &str) -> Result<(Token, usize), String> {
    let is_past = |&(at, c): &(usize, char)| match c {
        '+' | '-' => !text[..at].ends_with(['e', 'E']),
        _ => !c.is_alphanumeric() && c != '.' && c != '_',
    };
    let end = text.char_indices().find(is_past);
    let spelled = &text[..end.map_or(text.len(), |(at, _)| at)];
    match spelled.replace('_', "").parse::<f64>() {
        Ok(number) if number.is_finite() => {
            Ok((Token::Operand(Term::Number(number)), spelled.len()))
        }
        Ok(_) => Err(format!("`{spelled}` is too large")),
        Err(_) => Err(format!("`{spelled}` is not a number")),
    }
}

fn name(text: &str) -> Result<(Token, usize), String> {
    let enders = match text.starts_with(PRIMITIVE) {
        true => "()",
        false => "()+*/^",
    };
    let end = text.find(|c: char| c.is_whitespace() || enders.contains(c));
    let (spelled, rest) = text.split_at(end.unwrap_or(text.len()));
    let metric = Metric::named(spelled);
    if let Some(inside) = rest.trim_start().strip_prefix('(') {
        match FUNCTIONS.iter().find(|it| it.0 == spelled) {
            Some(&(_, function)) => {
                return Ok((Token::Open(Some(function)), text.len() - inside.len()));
            }
            None if metric.is_none() && rest.starts_with('(') => {
                let known = FUNCTIONS.map(|it| it.0).join(", ");
                return Err(format!("`{spelled}` is none of the functions: {known}"));
            }
            None => {}
        }
    }
    let name = metric.map_or_else(|| Name::Variable(spelled.to_owned()), Name::Metric);
    Ok((Token::Operand(Term::Name(name)), spelled.len()))
}
