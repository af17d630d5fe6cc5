//! `do`, and what the loops that run in place share.

use super::Expander;
use super::binding::let_lambda;
use super::build::At;
use super::form::Form;
use super::keywords::Use;
use crate::error::Result;
use crate::{Expr, ExprKind, Surface, Variable};

pub(super) type Inner<'a> = &'a mut dyn FnMut(&mut Expander) -> Result<Expr>;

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
                x.strict_test(test)?,
                x.sequence(results, form.parts[1].span)?,
            );
            let commands = x.expressions(&form.parts[2..])?.into_iter();
            let mut again: Vec<_> = commands.map(|it| x.dropped(it)).collect();
            again.push(at.call(At(form.head.span).local(&variable), x.expressions(&steps)?));
            Ok(at.branch(test, x.unforced(result), at.sequence(again)))
        },
    )?;
    let whole = at.expr(ExprKind::NamedLet {
        variable,
        lambda: lambda.into(),
        operands,
    });
    Ok(whole.standing_for(Surface::Strict))
}

/// Text for the library to run, which takes `hidden` and then a value for each name.
pub(super) fn with_names<'a>(
    x: &mut Expander,
    form: &Use,
    hidden: Option<&Variable>,
    names: impl IntoIterator<Item = &'a Form>,
    inner: Inner,
) -> Result<Expr> {
    x.scoped(|x| {
        let mut variables = Vec::from_iter(hidden.cloned());
        for name in names {
            variables.push(x.bind(form.name(name)?, name.span)?);
        }
        Ok(form.at().body(variables, inner(x)?))
    })
}
