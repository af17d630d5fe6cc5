//! `lambda` in its several spellings, and parameters with their declarations.

use super::Expander;
use super::build::{At, undeclared};
use super::form::{Form, FormKind};
use super::keyword_arguments::{KeywordParameters, inner_procedure};
use super::keywords::Use;
use crate::error::{Result, left_out};
use crate::{
    DatumKind, Declaration, Dialect, Expr, ExprKind, Lambda, LambdaKind, Marker, Name, Parameter,
    SyntaxError, Variable, nearest,
};

/// The items of a parameter list, and what follows its dot.
type Formals<'a> = (&'a [Form], Option<&'a Form>);

pub(super) fn lambda(x: &mut Expander, form: &Use) -> Result<Expr> {
    with_keywords(x, form, form.parts[0].spine(), |x| {
        x.body(&form.parts[1..], form.span)
    })
}

pub(super) fn mu(x: &mut Expander, form: &Use) -> Result<Expr> {
    let body = |x: &mut Expander| x.body(&form.parts[1..], form.span);
    let mut lambda = procedure(x, form, form.parts[0].spine(), None, body)?;
    lambda.kind = LambdaKind::Mu;
    Ok(lambda.into())
}

pub(super) fn named_lambda(x: &mut Expander, form: &Use) -> Result<Expr> {
    let header = &form.parts[0];
    if header.identifier().is_some() {
        return Err(form.expected("a name and parameters in parentheses", header));
    }
    let name = form.name(defined_name(header))?;
    Ok(named(defined_procedure(x, form)?, &name.name))
}

pub(super) fn case_lambda(x: &mut Expander, form: &Use) -> Result<Expr> {
    let clauses = form.parts.iter().map(|clause| match form.clause(clause)? {
        (_, []) => Err(form.malformed("this clause has no body", clause.span)),
        (formals, body) => procedure(x, form, formals.spine(), None, |x| {
            let body = x.body(body, clause.span)?;
            if !x.is_lazy {
                return Ok(body);
            }
            // It is a strict procedure there, and the sequence forces its parameters.
            let mut steps = x.expressions(formals.spine().0)?;
            steps.push(x.unforced(body));
            Ok(At(clause.span).sequence(steps))
        }),
    });
    Ok(form
        .at()
        .expr(ExprKind::CaseLambda(clauses.collect::<Result<_>>()?)))
}

/// The `f` of `f`, `(f a)` or the curried `((f a) b)`.
pub(super) fn defined_name(mut header: &Form) -> &Form {
    while let Some(first) = header.spine().0.first() {
        header = first;
    }
    header
}

/// The procedure of `(define (name parameter ...) body ...)`, curried or not.
pub(super) fn defined_procedure(x: &mut Expander, form: &Use) -> Result<Expr> {
    let mut layers = Vec::new();
    let mut header = &form.parts[0];
    while let ([first, parameters @ ..], rest) = header.spine() {
        layers.push((parameters, rest));
        header = first;
    }
    curried(x, form, &layers)
}

/// The last of `layers` holds the outermost procedure's parameters.
fn curried(x: &mut Expander, form: &Use, layers: &[Formals]) -> Result<Expr> {
    let Some((&formals, inner)) = layers.split_last() else {
        return x.body(&form.parts[1..], form.span);
    };
    x.nested(1, form.span, |x| {
        with_keywords(x, form, formals, |x| curried(x, form, inner))
    })
}

/// Gives a procedure the name that it is defined under.
pub(super) fn named(mut value: Expr, name: &Name) -> Expr {
    let lambdas = match inner_procedure(&mut value).map(|it| &mut it.kind) {
        Some(ExprKind::Lambda(lambda)) => std::slice::from_mut(&mut **lambda),
        Some(ExprKind::CaseLambda(clauses)) => clauses,
        _ => &mut [],
    };
    for lambda in lambdas {
        lambda.name.get_or_insert_with(|| name.clone());
    }
    value
}

/// A procedure that may have keyword parameters.
fn with_keywords(
    x: &mut Expander,
    form: &Use,
    formals: Formals,
    body: impl FnOnce(&mut Expander) -> Result<Expr>,
) -> Result<Expr> {
    let mut keywords = KeywordParameters::default();
    let allowed = (x.dialect == Dialect::Racket).then_some(&mut keywords);
    let lambda = procedure(x, form, formals, allowed, body)?;
    Ok(keywords.around(lambda))
}

fn procedure(
    x: &mut Expander,
    form: &Use,
    (mut items, mut rest): Formals,
    mut keywords: Option<&mut KeywordParameters>,
    body: impl FnOnce(&mut Expander) -> Result<Expr>,
) -> Result<Lambda> {
    if let ([fixed @ .., marker, last], None) = (items, rest)
        && is_marker(marker, Marker::Rest)
    {
        (items, rest) = (fixed, Some(last));
    }
    x.scoped(|x| {
        let at = form.at();
        let mut lambda = at.lambda(LambdaKind::Procedure, Vec::new(), at.unspecified());
        let mut steps = Vec::new();
        let mut after_marker = false;
        let mut items = items.iter();
        while let Some(item) = items.next() {
            if let Some(keywords) = keywords
                .as_mut()
                .filter(|_| item.racket_keyword().is_some())
            {
                steps.push(keywords.add(x, form, item, items.next())?);
            } else if !after_marker && is_marker(item, Marker::Optional) {
                after_marker = true;
            } else if let Some((name, default)) = with_default(item, x.dialect) {
                let default = x.expression(default)?;
                let parameter = parameter(x, form, name)?;
                steps.push(apply_default(
                    x,
                    &parameter.variable,
                    default,
                    At(item.span),
                ));
                lambda.parameters.push(parameter);
                lambda.optional += 1;
            } else if lambda.optional > 0 && !after_marker {
                return Err(form.malformed(
                    "a parameter without a default follows one that has one",
                    item.span,
                ));
            } else {
                lambda.parameters.push(parameter(x, form, item)?);
                lambda.optional += usize::from(after_marker);
            }
        }
        if let Some(rest) = rest {
            lambda.rest = Some(undeclared(x.bind(form.name(rest)?, rest.span)?));
        }
        steps.push(body(x)?);
        lambda.body = at.frame(
            keywords.map_or(Vec::new(), |it| it.variables.clone()),
            steps,
        );
        Ok(lambda)
    })
}

fn is_marker(form: &Form, marker: Marker) -> bool {
    matches!(form.kind, FormKind::Atom(DatumKind::Marker(found)) if found == marker)
}

/// Racket's `[name default]`, unless the second item could be meant as a declaration.
fn with_default(item: &Form, dialect: Dialect) -> Option<(&Form, &Form)> {
    let [name, second] = item.list()? else {
        return None;
    };
    let declares = |word| declaration(word).is_some() || !near_declarations(word).is_empty();
    (dialect == Dialect::Racket && !second.word().is_some_and(declares)).then_some((name, second))
}

fn apply_default(x: &Expander, variable: &Variable, default: Expr, at: At) -> Expr {
    let (test, default) = match x.is_lazy {
        true => ("%absent?", at.library("%delayed", vec![default])),
        false => ("default-object?", default),
    };
    let missing = at.library(test, vec![at.local(variable)]);
    at.branch(
        missing,
        at.set(at.local(variable), default),
        at.unspecified(),
    )
}

/// Binds `name` or `(name declaration)` in the innermost scope.
pub(super) fn parameter(x: &mut Expander, form: &Use, item: &Form) -> Result<Parameter> {
    let (name, declaration) = match item.list() {
        Some([name, word]) if name.identifier().is_some() => {
            let found = word.word().and_then(declaration);
            (name, Some(found.ok_or_else(|| unknown_declaration(word))?))
        }
        Some(_) => {
            return Err(form.expected(
                "a name, or a name and its declaration such as `(x lazy)`",
                item,
            ));
        }
        None => (item, None),
    };
    let identifier = form.name(name)?;
    if identifier.name.starts_with("#:") {
        return Err(left_out("a keyword parameter here is", name.span));
    }
    Ok(Parameter {
        variable: x.bind(identifier, name.span)?,
        declaration,
        span: item.span,
    })
}

fn declaration(word: &str) -> Option<Declaration> {
    let found = Declaration::WORDS.into_iter().find(|&(it, _)| it == word);
    found.map(|(_, declaration)| declaration)
}

fn near_declarations(word: &str) -> Vec<&'static str> {
    nearest(word, Declaration::WORDS.map(|(word, _)| word))
}

fn unknown_declaration(word: &Form) -> SyntaxError {
    let word_text = word.brief();
    let choices = Declaration::WORDS.map(|(word, _)| word).join("`, `");
    let message = format!("`{word_text}` is not a declaration: the choices are `{choices}`");
    let error = SyntaxError::new(message, word.span);
    let with_by = declaration(&format!("by-{word_text}")).map(|_| format!("by-{word_text}"));
    let near = || near_declarations(&word_text).first().map(|&it| it.into());
    match with_by.or_else(near) {
        Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
        None => error,
    }
}

/// Binds the names that receive multiple values. The caller fills in the body.
pub(super) fn receiver(x: &mut Expander, form: &Use, formals: &Form) -> Result<Lambda> {
    let (names, rest) = formals.spine();
    let mut bind = |name: &Form| Ok(undeclared(x.bind(form.name(name)?, name.span)?));
    let parameters = names.iter().map(&mut bind).collect::<Result<_>>()?;
    let rest = rest.map(bind).transpose()?;
    Ok(Lambda {
        rest,
        ..form
            .at()
            .lambda(LambdaKind::Body, parameters, form.at().unspecified())
    })
}

/// Replaces a receiver's variables with ones that no text can see.
/// Gives each new variable with the one that it replaced.
pub(super) fn hide_variables(x: &mut Expander, receiver: &mut Lambda) -> Vec<(Variable, Variable)> {
    let hide = |parameter: &mut Parameter| {
        let hidden = x.fresh(&parameter.variable.name, parameter.span);
        (
            hidden.clone(),
            std::mem::replace(&mut parameter.variable, hidden),
        )
    };
    receiver
        .parameters
        .iter_mut()
        .chain(&mut receiver.rest)
        .map(hide)
        .collect()
}
