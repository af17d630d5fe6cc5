//! `if`, and the forms that stand for chains of it.

use super::Expander;
use super::build::At;
use super::form::Form;
use super::keywords::Use;
use super::quotation;
use crate::error::Result;
use crate::{Dialect, Expr, Span, Surface, Variable};

enum Clause {
    Else(Expr),
    /// `(test)`
    Test(Expr),
    Guarded {
        test: Expr,
        body: Expr,
    },
    /// `(test => receiver)`, whose `body` hands `variable` to the receiver.
    Arrow {
        variable: Variable,
        test: Expr,
        body: Expr,
    },
}

pub(super) fn branch(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (test, consequent) = (x.expression(&form.parts[0])?, x.expression(&form.parts[1])?);
    Ok(form
        .at()
        .branch(test, consequent, x.sequence(&form.parts[2..], form.span)?))
}

pub(super) fn when(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (test, body) = (
        x.expression(&form.parts[0])?,
        arm(x, &form.parts[1..], form.span)?,
    );
    let choice = form.at().branch(test, body, form.at().unspecified());
    Ok(choice.standing_for(Surface::When))
}

pub(super) fn unless(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (test, body) = (
        x.expression(&form.parts[0])?,
        arm(x, &form.parts[1..], form.span)?,
    );
    let choice = form.at().branch(test, form.at().unspecified(), body);
    Ok(choice.standing_for(Surface::Unless))
}

pub(super) fn and(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let tests = chain(x, form.parts, Expander::expression)?
        .into_iter()
        .rev();
    Ok(tests
        .reduce(|rest, test| {
            at.branch(test, rest, at.boolean(false))
                .standing_for(Surface::And)
        })
        .unwrap_or_else(|| at.boolean(true)))
}

pub(super) fn or(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let tests = chain(x, form.parts, Expander::expression)?
        .into_iter()
        .rev();
    Ok(tests
        .reduce(|rest, test| at.or(test, rest))
        .unwrap_or_else(|| at.boolean(false)))
}

/// Expands forms that will each lie inside the one before.
pub(super) fn chain<T>(
    x: &mut Expander,
    forms: &[Form],
    mut expand: impl FnMut(&mut Expander, &Form) -> Result<T>,
) -> Result<Vec<T>> {
    let link = |(index, form): (usize, &Form)| x.nested(index, form.span, |x| expand(x, form));
    forms.iter().enumerate().map(link).collect()
}

/// What a clause runs. Racket allows definitions there.
fn arm(x: &mut Expander, forms: &[Form], span: Span) -> Result<Expr> {
    match x.dialect {
        Dialect::Racket => x.body(forms, span),
        _ => x.sequence_or_body(forms, span),
    }
}

pub(super) fn cond(x: &mut Expander, form: &Use) -> Result<Expr> {
    cond_clauses(x, form, form.parts, form.at().unspecified())
}

pub(super) fn cond_clauses(
    x: &mut Expander,
    form: &Use,
    clauses: &[Form],
    otherwise: Expr,
) -> Result<Expr> {
    let expanded = chain(x, clauses, |x, clause| {
        let (test, rest) = form.clause(clause)?;
        if x.means(test, "else") {
            let body = if rest.is_empty() {
                At(clause.span).boolean(true)
            } else {
                arm(x, rest, clause.span)?
            };
            return Ok(Clause::Else(body));
        }
        let test = x.expression(test)?;
        Ok(match rest {
            [] => Clause::Test(test),
            [arrow, ..] if x.means(arrow, "=>") => {
                let variable = x.fresh("test", test.span);
                Clause::Arrow {
                    body: hand_over(x, form, clause, &variable)?,
                    variable,
                    test,
                }
            }
            _ => Clause::Guarded {
                test,
                body: arm(x, rest, clause.span)?,
            },
        })
    })?;
    Ok(link(x, form, clauses, expanded, otherwise))
}

pub(super) fn case(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (value, clauses) = (x.expression(&form.parts[0])?, &form.parts[1..]);
    let key = x.fresh("key", value.span);
    let member = if x.dialect == Dialect::Racket {
        "member"
    } else {
        "memv"
    };
    let expanded = chain(x, clauses, |x, clause| {
        let (data, rest) = form.clause(clause)?;
        let body = match rest {
            [arrow, ..] if x.means(arrow, "=>") => hand_over(x, form, clause, &key)?,
            _ => arm(x, rest, clause.span)?,
        };
        if x.means(data, "else") {
            return Ok(Clause::Else(body));
        }
        form.list(data, "a list of data")?;
        let operands = vec![
            At(key.span).local(&key),
            quotation::constant(data, data.span)?,
        ];
        Ok(Clause::Guarded {
            test: At(data.span).library(member, operands),
            body,
        })
    })?;
    let body = link(x, form, clauses, expanded, form.at().unspecified());
    Ok(form.at().temporary(key, value, body))
}

/// The call in a clause of the form `(test => receiver)`.
fn hand_over(x: &mut Expander, form: &Use, clause: &Form, variable: &Variable) -> Result<Expr> {
    let Some([_, _, receiver]) = clause.list() else {
        return Err(form.malformed("one procedure must follow `=>`", clause.span));
    };
    Ok(At(clause.span).call(
        x.expression(receiver)?,
        vec![At(variable.span).local(variable)],
    ))
}

fn link(
    x: &mut Expander,
    form: &Use,
    written: &[Form],
    clauses: Vec<Clause>,
    otherwise: Expr,
) -> Expr {
    let first_else = clauses
        .iter()
        .position(|clause| matches!(clause, Clause::Else(_)));
    if let Some(unreachable) = first_else.and_then(|index| written.get(index + 1)) {
        x.warn(
            "this clause follows `else`, so it never runs".to_owned(),
            unreachable.span,
        );
    }
    let at = form.at();
    let of_clause = |choice: Expr| choice.standing_for(Surface::Clause);
    clauses
        .into_iter()
        .rfold(otherwise, |rest, clause| match clause {
            Clause::Else(body) => body,
            Clause::Test(test) => of_clause(at.or(test, rest)),
            Clause::Guarded { test, body } => of_clause(at.branch(test, body, rest)),
            Clause::Arrow {
                variable,
                test,
                body,
            } => {
                let choice = at.branch(At(variable.span).local(&variable), body, rest);
                at.temporary(variable, test, of_clause(choice))
            }
        })
}
