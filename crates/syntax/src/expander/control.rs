//! Promises, streams, and the forms that run a body in some dynamic extent.

use super::Expander;
use super::binding::assignable;
use super::build::{At, undeclared};
use super::conditionals::cond_clauses;
use super::form::Form;
use super::keywords::Use;
use super::procedures;
use crate::error::Result;
use crate::{Expr, ExprKind, LambdaKind, Surface, Variable};

/// Racket's promises take a whole body.
fn promised(x: &mut Expander, form: &Use) -> Result<Box<Expr>> {
    Ok(Box::new(match form.parts {
        [only] => x.expression(only)?,
        body => {
            let body = x.body(body, form.span)?;
            x.unforced(body)
        }
    }))
}

pub(super) fn delay(x: &mut Expander, form: &Use) -> Result<Expr> {
    let promise = form.at().expr(ExprKind::Delay(promised(x, form)?));
    Ok(x.promise(promise))
}

/// Racket's `lazy`. A thunk forces what its expression gives, so Lazy Racket needs no chain.
pub(super) fn lazy(x: &mut Expander, form: &Use) -> Result<Expr> {
    match x.is_lazy {
        true => delay(x, form),
        false => delay_force(x, form),
    }
}

pub(super) fn delay_force(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(form.at().expr(ExprKind::DelayForce(promised(x, form)?)))
}

pub(super) fn delay_by_name(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(form.at().library("%by-name", vec![delay_force(x, form)?]))
}

pub(super) fn delay_strict(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(form.at().library("%eager", vec![*promised(x, form)?]))
}

pub(super) fn cons_stream(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (first, rest) = (x.expression(&form.parts[0])?, x.expression(&form.parts[1])?);
    Ok(form
        .at()
        .expr(ExprKind::ConsStream(first.into(), rest.into())))
}

/// Where no library has been named, it makes one of SICP's streams.
pub(super) fn stream_cons(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let delay = |part| Ok(at.expr(ExprKind::Delay(x.expression(part)?.into())));
    let promises = form.parts.iter().map(delay).collect::<Result<_>>()?;
    Ok(at.library("%stream-cons", promises))
}

/// `thunk`, and `thunk*`, which ignores any operands.
pub(super) fn thunk(x: &mut Expander, form: &Use) -> Result<Expr> {
    let body = x.body(form.parts, form.span)?;
    let mut lambda = form.at().lambda(LambdaKind::Procedure, Vec::new(), body);
    if form.keyword.name == "thunk*" {
        lambda.rest = Some(undeclared(x.fresh("ignored", form.span)));
    }
    Ok(lambda.into())
}

pub(super) fn generator(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(form
        .at()
        .library("%generator", vec![procedures::lambda(x, form)?]))
}

/// `infinite-generator` and `in-generator`.
pub(super) fn generating(x: &mut Expander, form: &Use) -> Result<Expr> {
    let maker = match form.keyword.name {
        "in-generator" => "%in-generator",
        _ => "%infinite-generator",
    };
    Ok(form
        .at()
        .library(maker, vec![handed_over(x, form, form.parts)?]))
}

pub(super) fn amb(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let choice = |part| Ok(at.body(Vec::new(), x.expression(part)?));
    Ok(at.library(
        "%amb",
        form.parts.iter().map(choice).collect::<Result<_>>()?,
    ))
}

pub(super) fn parameterize(x: &mut Expander, form: &Use) -> Result<Expr> {
    let settings = pairs(x, form)?;
    let body = handed_over(x, form, &form.parts[1..])?;
    let operands = [body].into_iter().chain(settings).collect();
    Ok(form.at().library("%parameterize", operands))
}

pub(super) fn with_handlers(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, clauses) = (form.at(), pairs(x, form)?);
    let body = x.body(&form.parts[1..], form.span)?;
    let body = at.body(Vec::new(), x.unforced(body));
    let procedure = match x.is_lazy {
        true => "%with-handlers-lazily",
        false => "%with-handlers",
    };
    let operands = [body].into_iter().chain(clauses).collect();
    Ok(at
        .library(procedure, operands)
        .standing_for(Surface::Strict))
}

fn pairs(x: &mut Expander, form: &Use) -> Result<Vec<Expr>> {
    let mut operands = Vec::new();
    for (left, right) in form.bindings(&form.parts[0])? {
        operands.extend([x.expression(left)?, x.expression(right)?]);
    }
    Ok(operands)
}

fn handed_over(x: &mut Expander, form: &Use, body: &[Form]) -> Result<Expr> {
    Ok(form.at().body(Vec::new(), x.body(body, form.span)?))
}

pub(super) fn guard(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, (name, clauses)) = (form.at(), form.clause(&form.parts[0])?);
    let handler = x.scoped(|x| {
        let (raised, reraise) = (
            x.bind(form.name(name)?, name.span)?,
            x.fresh("reraise", form.span),
        );
        let choice = cond_clauses(x, form, clauses, at.call(at.local(&reraise), Vec::new()))?;
        Ok(at.body(vec![raised, reraise], choice))
    })?;
    Ok(at.library(
        "%guard",
        vec![handed_over(x, form, &form.parts[1..])?, handler],
    ))
}

/// Swaps each variable with a hidden one on the way in and out. Like `set!`, it forces nothing.
pub(super) fn fluid_let(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (mut swapped, mut steps) = (Vec::new(), Vec::new());
    for (name, value) in form.bindings(&form.parts[0])? {
        let other = x.fresh(&form.name(name)?.name, name.span);
        steps.push(at.initialize(&other, x.expression(value)?));
        swapped.push((name, other));
    }
    let (enter, leave) = (swaps(x, form, &swapped)?, swaps(x, form, &swapped)?);
    steps.push(at.library(
        "dynamic-wind",
        vec![enter, handed_over(x, form, &form.parts[1..])?, leave],
    ));
    Ok(at.frame(swapped.into_iter().map(|(_, other)| other).collect(), steps))
}

fn swaps(x: &mut Expander, form: &Use, swapped: &[(&Form, Variable)]) -> Result<Expr> {
    let mut steps = Vec::new();
    for (name, other) in swapped {
        let (at, held) = (At(name.span), x.fresh(&other.name, name.span));
        let swap = vec![
            at.initialize(&held, assignable(x, form, name)?),
            at.set(assignable(x, form, name)?, at.local(other)),
            at.set(at.local(other), at.local(&held)),
        ];
        steps.push(at.frame(vec![held], swap));
    }
    Ok(form.at().body(Vec::new(), form.at().sequence(steps)))
}

pub(super) fn begin0(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, result) = (form.at(), x.fresh("result", form.parts[0].span));
    let mut steps = vec![at.initialize(&result, x.expression(&form.parts[0])?)];
    // The sequence forces it.
    steps.extend(x.is_lazy.then(|| at.local(&result)));
    steps.extend(x.expressions(&form.parts[1..])?);
    steps.push(at.local(&result));
    Ok(at.frame(vec![result], steps))
}

pub(super) fn let_cc(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, name) = (form.at(), &form.parts[0]);
    x.scoped(|x| {
        let continuation = x.bind(form.name(name)?, name.span)?;
        let body = x.body(&form.parts[1..], form.span)?;
        let receiver = at.body(vec![continuation], x.unforced(body));
        Ok(at
            .library("call/cc", vec![receiver])
            .standing_for(Surface::Strict))
    })
}

pub(super) fn time(x: &mut Expander, form: &Use) -> Result<Expr> {
    Ok(form
        .at()
        .library("%time", vec![handed_over(x, form, form.parts)?]))
}

/// Nobody times a variable, a constant or a `lambda`; a procedure named `time` takes those.
pub(super) fn resembles_time(parts: &[Form]) -> bool {
    matches!(parts, [timed] if timed.list().is_some() && timed.tagged().is_none_or(|(word, _)| word != "lambda"))
}
