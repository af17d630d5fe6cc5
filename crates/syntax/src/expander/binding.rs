//! `let` and its kin, and assignment.

use super::Expander;
use super::form::Form;
use super::keywords::Use;
use super::procedures::{self, parameter, receiver};
use crate::error::Result;
use crate::{Dialect, Expr, ExprKind, Lambda, LambdaKind, Name, Surface, SyntaxError};

/// A name, and its value unless MIT Scheme's `(name)` left that out.
type Binding<'a> = (&'a Form, &'a [Form]);

pub(super) fn set(x: &mut Expander, form: &Use) -> Result<Expr> {
    let target = assignable(x, form, &form.parts[0])?;
    let set = form.at().set(target, x.expression(&form.parts[1])?);
    Ok(set.standing_for(Surface::Assignment))
}

pub(super) fn assignable(x: &mut Expander, form: &Use, name: &Form) -> Result<Expr> {
    let identifier = form.name(name)?;
    let target = x.reference(identifier, name.span)?;
    match target.kind {
        ExprKind::Free(_) if x.is_imported(identifier, x.module) => Err(SyntaxError::new(
            format!(
                "`{}` is imported, and only its own module can assign it",
                name.brief()
            ),
            name.span,
        )),
        ExprKind::Local(_) | ExprKind::Free(_) => Ok(target),
        _ => Err(form.expected("a variable", name)),
    }
}

fn bindings<'a>(x: &Expander, form: &Use, list: &'a Form) -> Result<Vec<Binding<'a>>> {
    let binding = |binding: &'a Form| match binding.list() {
        Some([name, value]) => Ok((name, std::slice::from_ref(value))),
        Some([name]) if x.dialect == Dialect::Mit => Ok((name, &[][..])),
        _ => Err(form.expected("`(name value)` in its own parentheses", binding)),
    };
    form.list(list, "a list of bindings")?
        .iter()
        .map(binding)
        .collect()
}

fn operands(x: &mut Expander, bindings: &[Binding]) -> Result<Vec<Expr>> {
    let operand = |(name, value): &Binding| {
        let value = x.sequence(value, name.span)?;
        // Racket names a procedure after the variable that a `let` binds it to.
        Ok(match name.identifier() {
            Some(identifier) if x.dialect == Dialect::Racket => {
                procedures::named(value, &identifier.name)
            }
            _ => value,
        })
    };
    bindings.iter().map(operand).collect()
}

/// The procedure that a `let` or a `do` applies.
pub(super) fn let_lambda<'a>(
    x: &mut Expander,
    form: &Use,
    names: impl Iterator<Item = &'a Form>,
    name: Option<Name>,
    body: impl FnOnce(&mut Expander) -> Result<Expr>,
) -> Result<Lambda> {
    x.scoped(|x| {
        let parameters = names
            .map(|name| parameter(x, form, name))
            .collect::<Result<_>>()?;
        Ok(Lambda {
            name,
            ..form.at().lambda(LambdaKind::Let, parameters, body(x)?)
        })
    })
}

fn application(
    x: &mut Expander,
    form: &Use,
    bindings: &[Binding],
    body: impl FnOnce(&mut Expander) -> Result<Expr>,
) -> Result<Expr> {
    let operands = operands(x, bindings)?;
    let lambda = let_lambda(
        x,
        form,
        bindings.iter().map(|binding| binding.0),
        None,
        body,
    )?;
    Ok(form.at().call(lambda.into(), operands))
}

pub(super) fn plain_let(x: &mut Expander, form: &Use) -> Result<Expr> {
    if form.parts[0].identifier().is_some() {
        return named_let(x, form);
    }
    let bindings = bindings(x, form, &form.parts[0])?;
    application(x, form, &bindings, |x| x.body(&form.parts[1..], form.span))
}

fn named_let(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (label, body) = (&form.parts[0], &form.parts[2..]);
    let bindings = bindings(x, form, &form.parts[1])?;
    if body.is_empty() {
        return Err(form.malformed("the body is missing", form.span));
    }
    let operands = operands(x, &bindings)?;
    x.scoped(|x| {
        let variable = x.bind(form.name(label)?, label.span)?;
        let (names, name) = (
            bindings.iter().map(|binding| binding.0),
            Some(variable.name.clone()),
        );
        let lambda = let_lambda(x, form, names, name, |x| x.body(body, form.span))?.into();
        Ok(form.at().expr(ExprKind::NamedLet {
            variable,
            lambda,
            operands,
        }))
    })
}

pub(super) fn let_star(x: &mut Expander, form: &Use) -> Result<Expr> {
    let bindings = bindings(x, form, &form.parts[0])?;
    nested_lets(x, form, &bindings)
}

fn nested_lets(x: &mut Expander, form: &Use, bindings: &[Binding]) -> Result<Expr> {
    let (first, later) = bindings.split_at(bindings.len().min(1));
    application(x, form, first, |x| match later {
        [] => x.body(&form.parts[1..], form.span),
        _ => x.nested(1, form.span, |x| nested_lets(x, form, later)),
    })
}

pub(super) fn and_let_star(x: &mut Expander, form: &Use) -> Result<Expr> {
    match form.list(&form.parts[0], "a list of clauses")? {
        [] if form.parts.len() == 1 => Ok(form.at().boolean(true)),
        clauses => tested_lets(x, form, clauses),
    }
}

/// A `let` for each clause that binds a name, and an `and` of all the clauses.
fn tested_lets(x: &mut Expander, form: &Use, clauses: &[Form]) -> Result<Expr> {
    let (at, body) = (form.at(), &form.parts[1..]);
    let Some((clause, later)) = clauses.split_first() else {
        return x.body(body, form.span);
    };
    let go_on = |x: &mut Expander, test: &Form| {
        let test = x.expression(test)?;
        if later.is_empty() && body.is_empty() {
            return Ok(test);
        }
        let rest = x.nested(1, form.span, |x| tested_lets(x, form, later))?;
        Ok(at.branch(test, rest, at.boolean(false)))
    };
    match clause.list() {
        None => go_on(x, clause),
        Some([test]) => go_on(x, test),
        Some([name, value]) if name.identifier().is_some() => {
            application(x, form, &[(name, std::slice::from_ref(value))], |x| {
                go_on(x, name)
            })
        }
        Some(_) => Err(form.expected("`(name value)`, `(test)` or a variable", clause)),
    }
}

pub(super) fn letrec(x: &mut Expander, form: &Use) -> Result<Expr> {
    let bindings = bindings(x, form, &form.parts[0])?;
    x.scoped(|x| {
        let bind = |(name, _): &Binding| x.bind(form.name(name)?, name.span);
        let variables = bindings.iter().map(bind).collect::<Result<Vec<_>>>()?;
        let mut steps: Vec<Expr> = std::iter::zip(&variables, operands(x, &bindings)?)
            .map(|(variable, value)| {
                form.at()
                    .initialize(variable, procedures::named(value, &variable.name))
                    .standing_for(Surface::Definition)
            })
            .collect();
        steps.push(x.body(&form.parts[1..], form.span)?);
        let frame = form.at().frame(variables, steps);
        Ok(match frame.kind {
            ExprKind::Frame { .. } => frame.standing_for(Surface::Letrec),
            _ => frame,
        })
    })
}

/// Racket's `shared`. Each name stands for a placeholder until its value is known.
pub(super) fn shared(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, bindings) = (form.at(), form.bindings(&form.parts[0])?);
    x.scoped(|x| {
        let bind = |(name, _): &(&Form, &Form)| x.bind(form.name(name)?, name.span);
        let mut variables = bindings.iter().map(bind).collect::<Result<Vec<_>>>()?;
        let placeholder = |it| at.initialize(it, at.library("%placeholder", Vec::new()));
        let mut steps: Vec<Expr> = variables.iter().map(placeholder).collect();
        let mut ties = Vec::new();
        for (variable, (name, value)) in variables.iter().zip(&bindings) {
            let held = x.fresh("placeholder", name.span);
            steps.push(at.initialize(&held, at.local(variable)));
            steps.push(at.set(at.local(variable), x.expression(value)?));
            ties.push(held);
        }
        let pairs = ties.iter().zip(&variables);
        let pairs = pairs.flat_map(|(held, variable)| [at.local(held), at.local(variable)]);
        steps.push(at.library("%tie!", pairs.collect()));
        steps.push(x.body(&form.parts[1..], form.span)?);
        variables.append(&mut ties);
        Ok(at.frame(variables, steps))
    })
}

/// The values arrive in hidden variables and get their names together,
/// or under dynamic scope a later producer would see an earlier one's names.
pub(super) fn let_values(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, bindings) = (form.at(), form.bindings(&form.parts[0])?);
    if bindings.len() <= 1 {
        return let_star_values(x, form);
    }
    x.nested(bindings.len(), form.span, |x| {
        let producers = bindings
            .iter()
            .map(|binding| x.expression(binding.1))
            .collect::<Result<Vec<_>>>()?;
        x.scoped(|x| {
            let receivers = bindings.iter().map(|binding| receiver(x, form, binding.0));
            let mut receivers = receivers.collect::<Result<Vec<_>>>()?;
            let (held, names) = receivers
                .iter_mut()
                .flat_map(|receiver| procedures::hide_variables(x, receiver))
                .map(|(hidden, named)| (at.local(&hidden), named))
                .unzip();
            let body = at.call(at.body(names, x.body(&form.parts[1..], form.span)?), held);
            Ok(
                std::iter::zip(producers, receivers).rfold(body, |body, (producer, receiver)| {
                    at.receive(producer, Lambda { body, ..receiver }.into())
                }),
            )
        })
    })
}

/// As `define-values` in a body of its own.
pub(super) fn letrec_values(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, bindings) = (form.at(), form.bindings(&form.parts[0])?);
    x.scoped(|x| {
        let receivers = bindings.iter().map(|it| receiver(x, form, it.0));
        let receivers = receivers.collect::<Result<Vec<_>>>()?;
        let (mut variables, mut steps) = (Vec::new(), Vec::new());
        for (mut receiver, (_, producer)) in receivers.into_iter().zip(&bindings) {
            let mut fills = Vec::new();
            for (held, variable) in procedures::hide_variables(x, &mut receiver) {
                let fill = at.set(at.local(&variable), at.local(&held));
                fills.push(fill.standing_for(Surface::Definition));
                variables.push(variable);
            }
            receiver.body = at.sequence(fills);
            steps.push(at.receive(x.expression(producer)?, receiver.into()));
        }
        steps.push(x.body(&form.parts[1..], form.span)?);
        Ok(at.frame(variables, steps))
    })
}

pub(super) fn let_star_values(x: &mut Expander, form: &Use) -> Result<Expr> {
    receive_each(x, form, &form.bindings(&form.parts[0])?, &form.parts[1..])
}

pub(super) fn receive(x: &mut Expander, form: &Use) -> Result<Expr> {
    receive_each(
        x,
        form,
        &[(&form.parts[0], &form.parts[1])],
        &form.parts[2..],
    )
}

pub(super) fn resembles_receive(parts: &[Form]) -> bool {
    let (names, rest) = parts[0].spine();
    parts[1].list().is_some()
        && names
            .iter()
            .chain(rest)
            .all(|name| name.identifier().is_some())
}

fn receive_each(
    x: &mut Expander,
    form: &Use,
    bindings: &[(&Form, &Form)],
    body: &[Form],
) -> Result<Expr> {
    let Some((&(formals, producer), later)) = bindings.split_first() else {
        return x.body(body, form.span);
    };
    let producer = x.expression(producer)?;
    x.scoped(|x| {
        let receiver = receiver(x, form, formals)?;
        let body = x.nested(1, form.span, |x| receive_each(x, form, later, body))?;
        Ok(form
            .at()
            .receive(producer, Lambda { body, ..receiver }.into()))
    })
}
