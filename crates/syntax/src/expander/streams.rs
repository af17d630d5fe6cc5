//! The forms that make and take apart even streams: those of SRFI 41 and 40, and Racket's.

use super::Expander;
use super::binding::let_lambda;
use super::body::Body;
use super::build::At;
use super::conditionals::chain;
use super::form::Form;
use super::keywords::Use;
use super::loops::with_names;
use super::procedures;
use crate::error::Result;
use crate::{Datum, DatumKind, Expr, ExprKind, Variable};

pub(super) fn empty(at: At) -> Expr {
    at.library("%no-stream", Vec::new())
}

/// A stream that evaluates `stream` when it is first opened.
pub(super) fn delayed(stream: Expr, at: At) -> Expr {
    at.library(
        "%stream",
        vec![at.expr(ExprKind::DelayForce(stream.into()))],
    )
}

/// Delays `element`, but not `rest`.
pub(super) fn pair(element: Expr, rest: Expr, at: At) -> Expr {
    let element = at.expr(ExprKind::Delay(element.into()));
    at.library("%stream-pair", vec![element, rest])
}

pub(super) fn stream_cons(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (mut parts, mut is_eager) = (Vec::new(), false);
    for part in form.parts {
        match part.racket_keyword() {
            Some("#:eager") if !is_eager => is_eager = true,
            _ => parts.push((x.expression(part)?, std::mem::take(&mut is_eager))),
        }
    }
    let Ok([(first, first_is_eager), (rest, rest_is_eager)]) = <[_; 2]>::try_from(parts) else {
        return Err(form.malformed("it takes an element and a stream", form.span));
    };
    let rest = match rest_is_eager {
        true => at.library("%any-stream", vec![rest]),
        false => delayed(rest, at),
    };
    Ok(match first_is_eager {
        true => at.library(
            "%stream-pair",
            vec![at.library("%eager", vec![first]), rest],
        ),
        false => pair(first, rest, at),
    })
}

/// SRFI 40's, which evaluates both parts when the stream is opened.
pub(super) fn joint_stream_cons(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let first = at.library("%eager", vec![x.expression(&form.parts[0])?]);
    let rest = at.library("%any-stream", vec![x.expression(&form.parts[1])?]);
    Ok(delayed(at.library("%stream-pair", vec![first, rest]), at))
}

pub(super) fn stream(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, elements) = (form.at(), chain(x, form.parts, Expander::expression)?);
    let before = |rest, first| pair(first, rest, at);
    Ok(elements.into_iter().rfold(empty(at), before))
}

/// `stream*`, and `stream-lazy`, which is the same with no elements.
pub(super) fn stream_star(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, mut parts) = (form.at(), chain(x, form.parts, Expander::expression)?);
    let rest = delayed(parts.pop().unwrap_or_else(|| empty(at)), at);
    Ok(parts
        .into_iter()
        .rfold(rest, |rest, first| pair(first, rest, at)))
}

/// Delays the body of a procedure.
fn delaying(mut procedure: Expr, at: At) -> Expr {
    if let ExprKind::Lambda(lambda) = &mut procedure.kind {
        let body = std::mem::replace(&mut lambda.body, at.unspecified());
        lambda.body = delayed(body, at);
    }
    procedure
}

pub(super) fn stream_lambda(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(delaying(procedures::lambda(x, form)?, form.at()))
}

pub(super) fn define_stream(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let header = &form.parts[0];
    let name = header.spine().0.first();
    let name = name.ok_or_else(|| form.expected("a name and parameters in parentheses", header))?;
    let target = x.declare(form.name(name)?, name.span, body)?;
    let (name, form) = (form.name(name)?.name.clone(), form.owned());
    body.later(move |x| {
        let form = form.borrow();
        let procedure = delaying(procedures::defined_procedure(x, &form)?, form.at());
        Ok(target.fill(procedures::named(procedure, &name), form.at()))
    });
    Ok(())
}

pub(super) fn stream_let(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, name) = (form.at(), &form.parts[0]);
    let bindings = form.bindings(&form.parts[1])?;
    let operands = bindings.iter().map(|(_, value)| x.expression(value));
    let operands = operands.collect::<Result<_>>()?;
    x.scoped(|x| {
        let variable = x.bind(form.name(name)?, name.span)?;
        let names = bindings.iter().map(|(name, _)| *name);
        let lambda = let_lambda(x, form, names, Some(variable.name.clone()), |x| {
            Ok(delayed(x.body(&form.parts[2..], form.span)?, at))
        })?;
        Ok(at.expr(ExprKind::NamedLet {
            variable,
            lambda: lambda.into(),
            operands,
        }))
    })
}

pub(super) fn stream_of(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, none) = (form.at(), x.fresh("rest", form.span));
    let stream = comprehension(x, form, &form.parts[1..], &none)?;
    Ok(at.temporary(none, empty(at), stream))
}

/// The elements that `clauses` give, and then `rest`.
fn comprehension(x: &mut Expander, form: &Use, clauses: &[Form], rest: &Variable) -> Result<Expr> {
    let at = form.at();
    let Some((clause, clauses)) = clauses.split_first() else {
        return Ok(pair(x.expression(&form.parts[0])?, at.local(rest), at));
    };
    x.nested(1, form.span, |x| match clause.list() {
        Some([name, word, source]) if word.word() == Some("in") => {
            let source = At(source.span).library("%even", vec![x.expression(source)?]);
            let later = x.fresh("rest", clause.span);
            let round = with_names(x, form, Some(&later), [name], &mut |x| {
                comprehension(x, form, clauses, &later)
            })?;
            let stream = at.library("%for-stream", vec![round, at.local(rest), source]);
            Ok(delayed(stream, at))
        }
        Some([name, word, value]) if word.word() == Some("is") => {
            let value = x.expression(value)?;
            let inner = &mut |x: &mut Expander| comprehension(x, form, clauses, rest);
            Ok(at.call(with_names(x, form, None, [name], inner)?, vec![value]))
        }
        _ => {
            let test = x.expression(clause)?;
            Ok(at.branch(test, comprehension(x, form, clauses, rest)?, at.local(rest)))
        }
    })
}

pub(super) fn stream_match(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, stream) = (form.at(), x.fresh("stream", form.parts[0].span));
    let value = at.library("%even", vec![x.expression(&form.parts[0])?]);
    let clauses = chain(x, &form.parts[1..], |x, it| {
        match_clause(x, form, it, &stream)
    })?;
    let failure = at.library("%no-clause-matches", vec![at.local(&stream)]);
    let choice = clauses.into_iter().rfold(failure, |next, clause| {
        let choice = at.branch(clause.test, clause.result, next);
        at.temporary(clause.parts, clause.search, choice)
    });
    Ok(at.temporary(stream, value, choice))
}

struct MatchClause {
    /// Holds what `search` gives.
    parts: Variable,
    search: Expr,
    test: Expr,
    result: Expr,
}

fn match_clause(
    x: &mut Expander,
    form: &Use,
    clause: &Form,
    stream: &Variable,
) -> Result<MatchClause> {
    let at = At(clause.span);
    let (pattern, fender, result) = match clause.list() {
        Some([pattern, result]) => (pattern, None, result),
        Some([pattern, fender, result]) => (pattern, Some(fender), result),
        _ => return Err(form.expected("a pattern, perhaps a test, and one expression", clause)),
    };
    let (elements, rest) = pattern.spine();
    let is_named = |name: &Form| name.word() != Some("_");
    let wanted = elements.iter().map(|it| Datum {
        kind: DatumKind::Boolean(is_named(it)),
        span: it.span,
    });
    let wanted = at.constant(DatumKind::List(wanted.collect()));
    let operands = vec![at.local(stream), wanted, at.boolean(rest.is_some())];
    let parts = x.fresh("parts", pattern.span);
    let named = || (elements.iter().chain(rest).enumerate()).filter(|(_, name)| is_named(name));
    let mut seeing_names = |text: &Form| -> Result<Expr> {
        let names = named().map(|(_, name)| name);
        let inner = with_names(x, form, None, names, &mut |x| x.expression(text))?;
        let part = |(index, _)| at.library("vector-ref", vec![at.local(&parts), at.integer(index)]);
        Ok(at.call(inner, named().map(part).collect()))
    };
    let test = match fender {
        Some(fender) => at.branch(at.local(&parts), seeing_names(fender)?, at.boolean(false)),
        None => at.local(&parts),
    };
    Ok(MatchClause {
        result: seeing_names(result)?,
        search: at.library("%stream-match", operands),
        parts,
        test,
    })
}
