//! The forms that define macros.

use std::rc::Rc;

use super::Expander;
use super::body::Body;
use super::form::{Form, FormKind, Identifier};
use super::keywords::{LEFT_OUT_MACRO, Use};
use super::rules::Rules;
use super::scope::{Meaning, Site};
use super::transformers::{Protocol, Transformer};
use crate::error::{Result, left_out};
use crate::{Expr, Span, SyntaxError};

pub(super) enum Macro {
    Rules(Rules),
    Transformer(Transformer),
}

impl Macro {
    /// `None` if the expander now waits for a procedure.
    pub fn apply(&self, x: &mut Expander, form: &Form) -> Result<Option<Form>> {
        match self {
            Macro::Rules(rules) => {
                x.check_same_laziness(rules.site.module, "using a macro", form.span)?;
                rules.apply(x, form).map(Some)
            }
            Macro::Transformer(transformer) => transformer.apply(x, form),
        }
    }
}

impl From<Macro> for Meaning {
    fn from(defined: Macro) -> Meaning {
        Meaning::Macro(Rc::new(defined))
    }
}

pub(super) fn define_syntax(x: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    let name = &form.parts[0];
    // Racket's `(define-syntax (name stx) ...)`.
    if let Some([name, _]) = name.list() {
        return bind_syntax(
            x,
            form.name(name)?,
            Meaning::Keyword(&LEFT_OUT_MACRO),
            name.span,
        );
    } else if let Some(surplus) = form.parts.get(2) {
        return Err(form.expected("nothing more", surplus));
    }
    let identifier = form.name(name)?;
    let meaning = transformer(x, form, identifier, &form.parts[1], x.site())?;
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
    let rules = Rules::single(x, &identifier.name, pattern, template)?;
    bind_syntax(x, identifier, Macro::Rules(rules).into(), name.span)
}

pub(super) fn let_syntax(x: &mut Expander, form: &Use) -> Result<Expr> {
    local_macros(x, form, x.site())
}

pub(super) fn letrec_syntax(x: &mut Expander, form: &Use) -> Result<Expr> {
    let level = x.scopes.level() + 1;
    local_macros(x, form, Site { level, ..x.site() })
}

fn local_macros(x: &mut Expander, form: &Use, site: Site) -> Result<Expr> {
    let mut macros = Vec::new();
    for (name, specification) in form.bindings(&form.parts[0])? {
        let identifier = form.name(name)?;
        macros.push((
            identifier,
            transformer(x, form, identifier, specification, site)?,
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
        x.globals.define_syntax(identifier, x.module, meaning);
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

/// A `syntax-rules` form or a transformer, a macro use that gives one, or another keyword's name.
fn transformer(
    x: &mut Expander,
    form: &Use,
    name: &Identifier,
    specification: &Form,
    site: Site,
) -> Result<Meaning> {
    let (specification, keyword) = x.expand_macros(specification)?;
    if x.waits() {
        let what = "a macro's procedure in the place of `syntax-rules` is";
        return Err(left_out(what, specification.span));
    }
    if let Some(keyword) = keyword.filter(|keyword| keyword.name == "syntax-rules") {
        let rules = Rules::new(x, &name.name, &Use::new(keyword, &specification)?, site)?;
        return Ok(Macro::Rules(rules).into());
    }
    let renamed = specification.identifier().map(|other| x.meaning(other));
    match (renamed.filter(Meaning::is_syntax), specification.tagged()) {
        (Some(meaning), _) => Ok(meaning),
        (_, Some(("lambda" | "λ", _))) => Ok(Meaning::Keyword(&LEFT_OUT_MACRO)),
        (_, Some((word, [procedure]))) => {
            let protocol = Protocol::named(word)
                .ok_or_else(|| form.expected("`syntax-rules`", &specification))?;
            let transformer = Transformer::new(x, name, protocol, procedure, site);
            Ok(Macro::Transformer(transformer).into())
        }
        _ => Err(form.expected("`syntax-rules`", &specification)),
    }
}

pub(super) fn define_macro(x: &mut Expander, form: &Use, _: &mut Body) -> Result<()> {
    let (header, body) = (&form.parts[0], &form.parts[1..]);
    let (name, procedure) = match (header.spine(), body) {
        (([name, parameters @ ..], rest), _) => {
            let lambda = FormKind::Identifier(Identifier::plain("lambda"));
            let lambda = Form::new(lambda, form.head.span);
            let formals = Form::joined(parameters.to_vec(), rest.cloned(), header.span);
            (
                name,
                Form::joined([&[lambda, formals], body].concat(), None, form.span),
            )
        }
        (_, [procedure]) => (header, procedure.clone()),
        _ => return Err(form.expected("a name and parameters in parentheses", header)),
    };
    let identifier = form.name(name)?;
    let transformer = Transformer::new(x, identifier, Protocol::Operands, &procedure, x.site());
    bind_syntax(
        x,
        identifier,
        Macro::Transformer(transformer).into(),
        name.span,
    )
}

/// Fails only if it is evaluated, so the rest of a file that has such a macro still runs.
pub(super) fn left_out_macro(_: &mut Expander, form: &Use) -> Result<Expr> {
    let what = format!("`syntax-case` macros such as `{}`", form.head.brief());
    Ok(form
        .at()
        .library("%left-out", vec![form.at().string(&what)]))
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
