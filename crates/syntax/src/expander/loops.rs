//! `do`, and Racket's `for` loops.

use super::Expander;
use super::binding::let_lambda;
use super::build::At;
use super::form::Form;
use super::keywords::Use;
use crate::error::{Result, left_out};
use crate::{Expr, ExprKind, Variable};

type Inner<'a> = &'a mut dyn FnMut(&mut Expander) -> Result<Expr>;

/// The names of a `for/fold`'s accumulators, each with the variable that holds its value.
type Accumulators<'a> = &'a [(&'a Form, &'a Variable)];

pub(super) fn do_loop(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (mut names, mut operands, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for binding in form.list(&form.parts[0], "a list of bindings")? {
        let Some([name, initial, step @ ..]) = binding.list().filter(|parts| parts.len() <= 3)
        else {
            return Err(form.expected("`(name initial step)`", binding));
        };
        names.push(name);
        operands.push(x.expression(initial)?);
        steps.push(
            step.first()
                .or(name.spine().0.first())
                .unwrap_or(name)
                .clone(),
        );
    }
    let (test, results) = form.clause(&form.parts[1])?;
    let variable = x.fresh("do", form.head.span);
    let lambda = let_lambda(
        x,
        form,
        names.into_iter(),
        Some(variable.name.clone()),
        |x| {
            let (test, result) = (
                x.expression(test)?,
                x.sequence(results, form.parts[1].span)?,
            );
            let mut again = x.expressions(&form.parts[2..])?;
            again.push(at.call(At(form.head.span).local(&variable), x.expressions(&steps)?));
            Ok(at.branch(test, result, at.sequence(again)))
        },
    )?;
    Ok(at.expr(ExprKind::NamedLet {
        variable,
        lambda: lambda.into(),
        operands,
    }))
}

/// `for`, and the loops that gather their bodies' values as the end of their name says.
pub(super) fn for_loop(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let clauses = form.list(&form.parts[0], "a list of clauses")?;
    let mut body = |x: &mut Expander| round(x, form, &form.parts[1..]);
    let Some((_, gathering)) = form.keyword.name.split_once('/') else {
        return Ok(at.sequence(vec![
            iterate(x, form, clauses, &[], &mut body)?,
            at.unspecified(),
        ]));
    };
    let total = x.fresh("result", form.span);
    let (initial, combine) = match gathering {
        "sum" => (at.integer(0), "+"),
        "product" => (at.integer(1), "*"),
        "and" | "or" => return search(x, form, clauses, gathering == "and"),
        _ => (at.empty_list(), "cons"),
    };
    let iterations = iterate(x, form, clauses, &[], &mut |x| {
        let value = body(x)?;
        let next = combined(x, combine, value, at.local(&total), at);
        Ok(at.set(at.local(&total), next))
    })?;
    let in_order = || at.library("reverse", vec![at.local(&total)]);
    let result = match gathering {
        "list" => in_order(),
        "vector" => at.library("list->vector", vec![in_order()]),
        _ => at.local(&total),
    };
    let steps = vec![at.initialize(&total, initial), iterations, result];
    Ok(at.frame(vec![total], steps))
}

/// `for/and` and `for/or`, which leave all their loops at the first value that settles the result.
fn search(x: &mut Expander, form: &Use, clauses: &[Form], wants_all: bool) -> Result<Expr> {
    let at = form.at();
    let (result, leave) = (x.fresh("result", form.span), x.fresh("leave", form.span));
    let iterations = iterate(x, form, clauses, &[], &mut |x| {
        let (value, held) = (
            round(x, form, &form.parts[1..])?,
            x.fresh("value", form.span),
        );
        let (stop, go_on) = (at.call(at.local(&leave), Vec::new()), at.unspecified());
        let choice = match wants_all {
            true => at.branch(at.local(&held), go_on, stop),
            false => at.branch(at.local(&held), stop, go_on),
        };
        let steps = vec![at.set(at.local(&result), at.local(&held)), choice];
        Ok(at.temporary(held, value, at.sequence(steps)))
    })?;
    let steps = vec![
        at.initialize(&result, at.boolean(wants_all)),
        at.library("%with-exit", vec![at.body(vec![leave], iterations)]),
        at.local(&result),
    ];
    Ok(at.frame(vec![result], steps))
}

fn round(x: &mut Expander, form: &Use, body: &[Form]) -> Result<Expr> {
    match body.iter().find(|part| part.racket_keyword().is_some()) {
        Some(part) => Err(left_out(&format!("`{}` is", part.brief()), part.span)),
        None => x.body(body, form.span),
    }
}

/// Both operands are named first, since a lazy `cons` would read the total after it has changed.
fn combined(x: &mut Expander, procedure: &'static str, value: Expr, so_far: Expr, at: At) -> Expr {
    let (new, old) = (x.fresh("value", value.span), x.fresh("result", at.0));
    let call = at.library(procedure, vec![At(new.span).local(&new), at.local(&old)]);
    at.temporary(new, value, at.temporary(old, so_far, call))
}

pub(super) fn for_fold(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, accumulators) = (form.at(), form.bindings(&form.parts[0])?);
    let fresh = |x: &mut Expander| -> Vec<Variable> {
        accumulators
            .iter()
            .map(|(name, _)| x.fresh("accumulator", name.span))
            .collect()
    };
    let totals = fresh(x);
    let current = || totals.iter().map(|total| at.local(total)).collect();
    let mut steps = Vec::new();
    for (total, (_, initial)) in totals.iter().zip(&accumulators) {
        steps.push(at.initialize(total, x.expression(initial)?));
    }
    let clauses = form.list(&form.parts[1], "a list of clauses")?;
    let named: Vec<_> = accumulators.iter().map(|it| it.0).zip(&totals).collect();
    steps.push(iterate(x, form, clauses, &named, &mut |x| {
        let step = seeing(x, form, &named, &mut |x| round(x, form, &form.parts[2..]))?;
        let results = fresh(x);
        let stores = totals
            .iter()
            .zip(&results)
            .map(|(total, result)| at.set(at.local(total), at.local(result)));
        let store = at.sequence(stores.collect());
        Ok(at.receive(step, at.body(results, store)))
    })?);
    steps.push(at.library("values", current()));
    Ok(at.frame(totals, steps))
}

/// Text in which the accumulators' names have their present values.
fn seeing(x: &mut Expander, form: &Use, accumulators: Accumulators, inner: Inner) -> Result<Expr> {
    if accumulators.is_empty() {
        return inner(x);
    }
    let (at, names) = (form.at(), accumulators.iter().map(|(name, _)| *name));
    let values = accumulators.iter().map(|(_, total)| at.local(total));
    Ok(at.call(with_names(x, form, names, inner)?, values.collect()))
}

/// Runs `inner` for each combination that the clauses give.
/// All but the sequences that the loop starts with see the accumulators.
fn iterate(
    x: &mut Expander,
    form: &Use,
    clauses: &[Form],
    accumulators: Accumulators,
    inner: Inner,
) -> Result<Expr> {
    nest(x, form, clauses, (&[], accumulators), inner)
}

/// The first clauses see `now`, and those inside them `later`.
fn nest(
    x: &mut Expander,
    form: &Use,
    clauses: &[Form],
    (now, later): (Accumulators, Accumulators),
    inner: Inner,
) -> Result<Expr> {
    let at = form.at();
    let Some(first) = clauses.first() else {
        return inner(x);
    };
    x.nested(1, form.span, |x| match (first.word(), clauses.get(1)) {
        (Some(word @ ("#:when" | "#:unless")), Some(test)) => {
            let test = seeing(x, form, later, &mut |x| x.expression(test))?;
            let rest = nest(x, form, &clauses[2..], (later, later), inner)?;
            Ok(match word {
                "#:when" => at.branch(test, rest, at.unspecified()),
                _ => at.branch(test, at.unspecified(), rest),
            })
        }
        (Some(word), Some(_)) if word.starts_with("#:") => {
            Err(left_out(&format!("`{word}` is"), first.span))
        }
        _ => {
            let in_step = clauses
                .iter()
                .take_while(|clause| clause.list().is_some())
                .count();
            let count = if form.keyword.name.starts_with("for*") {
                1
            } else {
                in_step.max(1)
            };
            let (mut names, mut operands) = (Vec::new(), Vec::new());
            for clause in &clauses[..count] {
                let Some([name, sequence]) = clause.list() else {
                    return Err(form.expected("`[name sequence]`", clause));
                };
                names.push(name);
                let value = seeing(x, form, now, &mut |x| x.expression(sequence))?;
                operands.push(At(sequence.span).library("%sequence", vec![value]));
            }
            let mut rest =
                |x: &mut Expander| nest(x, form, &clauses[count..], (later, later), inner);
            operands.insert(0, with_names(x, form, names.into_iter(), &mut rest)?);
            Ok(at.library("%for", operands))
        }
    })
}

fn with_names<'a>(
    x: &mut Expander,
    form: &Use,
    names: impl Iterator<Item = &'a Form>,
    inner: Inner,
) -> Result<Expr> {
    x.scoped(|x| {
        let variables = names
            .map(|name| x.bind(form.name(name)?, name.span))
            .collect::<Result<_>>()?;
        Ok(form.at().body(variables, inner(x)?))
    })
}

pub(super) fn resembles_for(parts: &[Form]) -> bool {
    matches!(parts[0].list(), Some([first, ..]) if first.tagged().is_some_and(|(_, rest)| rest.len() == 1))
}
