//! The forms that define macros.

use std::rc::Rc;

use super::Expander;
use super::body::Body;
use super::form::{Form, Identifier};
use super::keywords::Use;
use super::rules::Macro;
use super::scope::{Level, Meaning};
use crate::error::{Result, left_out};
use crate::{Expr, Span, SyntaxError};

const USE_RULES: &str = "write the macro with `define-syntax` and `syntax-rules`";

pub(super) fn define_syntax(x: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    let name = &form.parts[0];
    if name.list().is_some() {
        return Err(procedural(form.span));
    } else if let Some(surplus) = form.parts.get(2) {
        return Err(form.expected("nothing more", surplus));
    }
    let identifier = form.name(name)?;
    let meaning = transformer(x, form, identifier, &form.parts[1], x.scopes.level())?;
    bind_syntax(x, identifier, meaning, name.span)
}

pub(super) fn define_syntax_rule(x: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    let (pattern, template) = (&form.parts[0], &form.parts[1]);
    let name = pattern
        .spine()
        .0
        .first()
        .ok_or_else(|| form.expected("a pattern in parentheses", pattern))?;
    let identifier = form.name(name)?;
    let rules = Macro::single(x, &identifier.name, pattern, template)?;
    bind_syntax(x, identifier, Meaning::Macro(Rc::new(rules)), name.span)
}

pub(super) fn let_syntax(x: &mut Expander, form: &Use) -> Result<Expr> {
    local_macros(x, form, x.scopes.level())
}

pub(super) fn letrec_syntax(x: &mut Expander, form: &Use) -> Result<Expr> {
    local_macros(x, form, x.scopes.level() + 1)
}

/// The macros' templates see the scopes up to `level`.
fn local_macros(x: &mut Expander, form: &Use, level: Level) -> Result<Expr> {
    let mut macros = Vec::new();
    for (name, specification) in form.bindings(&form.parts[0])? {
        let identifier = form.name(name)?;
        macros.push((
            identifier,
            transformer(x, form, identifier, specification, level)?,
            name.span,
        ));
    }
    x.scoped(|x| {
        for (identifier, meaning, span) in macros {
            bind_syntax(x, identifier, meaning, span)?;
        }
        x.body(&form.parts[1..], form.span)
    })
}

fn bind_syntax(
    x: &mut Expander,
    identifier: &Identifier,
    meaning: Meaning,
    span: Span,
) -> Result<()> {
    let name = &identifier.name;
    if x.scopes.level() == 0 {
        x.globals.define(name, meaning);
    } else if let Some(Meaning::Local(_)) = x.scopes.innermost(identifier) {
        return Err(SyntaxError::new(
            format!("this body defines `{name}` both as a variable and as a macro"),
            span,
        ));
    } else {
        x.scopes.bind(identifier, meaning);
    }
    Ok(())
}

/// A `syntax-rules` form, a macro use that gives one, or another keyword's name.
fn transformer(
    x: &mut Expander,
    form: &Use,
    name: &Identifier,
    specification: &Form,
    level: Level,
) -> Result<Meaning> {
    let (specification, keyword) = x.expand_macros(specification)?;
    if let Some(keyword) = keyword.filter(|keyword| keyword.name == "syntax-rules") {
        let rules = Macro::new(x, &name.name, &Use::new(keyword, &specification)?, level)?;
        return Ok(Meaning::Macro(Rc::new(rules)));
    }
    let renamed = specification.identifier().map(|other| x.meaning(other));
    match (renamed.filter(Meaning::is_syntax), specification.tagged()) {
        (Some(meaning), _) => Ok(meaning),
        (_, Some((word, _))) if word == "lambda" || word.ends_with("-transformer") => {
            Err(procedural(specification.span))
        }
        _ => Err(form.expected("`syntax-rules`", &specification)),
    }
}

fn procedural(span: Span) -> SyntaxError {
    left_out(
        "macros that are procedures, such as those of `syntax-case`, are",
        span,
    )
    .with_hint(USE_RULES)
}

pub(super) fn define_macro(_: &mut Expander, form: &Use) -> Result<Expr> {
    Err(left_out("`define-macro` is", form.span).with_hint(USE_RULES))
}

pub(super) fn stray_rules(_: &mut Expander, form: &Use) -> Result<Expr> {
    Err(SyntaxError::new(
        "`syntax-rules` makes a macro, which is not a value",
        form.span,
    )
    .with_hint("name it with `define-syntax`, not `define`"))
}

pub(super) fn syntax_error(_: &mut Expander, form: &Use) -> Result<Expr> {
    let message = form.parts[0]
        .string()
        .ok_or_else(|| form.expected("a string", &form.parts[0]))?;
    let words = [message.to_owned()]
        .into_iter()
        .chain(form.parts[1..].iter().map(Form::brief));
    Err(SyntaxError::new(
        words.collect::<Vec<_>>().join(" "),
        form.span,
    ))
}
