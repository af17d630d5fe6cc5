//! RackUnit's forms. They delay what is tested, so that its errors are reported as a test's.

use super::Expander;
use super::body::Body;
use super::form::Form;
use super::keywords::Use;
use super::loops::with_names;
use crate::Expr;
use crate::error::Result;

/// A call of RackUnit's procedure of this name, as text for the library to run.
fn checking(x: &mut Expander, form: &Use, name: &str, operands: &[Form]) -> Result<Expr> {
    let at = form.at();
    let check = x.library_procedure("rackunit", name, form.head.span);
    Ok(at.body(Vec::new(), at.call(check, x.expressions(operands)?)))
}

pub(super) fn check(x: &mut Expander, form: &Use) -> Result<Expr> {
    let check = checking(x, form, form.keyword.name, form.parts)?;
    Ok(form.at().library("%check-form", vec![check]))
}

/// `test-equal?` and its kin: a test case of one check.
pub(super) fn named_check(x: &mut Expander, form: &Use) -> Result<Expr> {
    let name = match form.keyword.name {
        "test-check" => "check".into(),
        other => other.replacen("test", "check", 1),
    };
    let operands = vec![
        x.expression(&form.parts[0])?,
        checking(x, form, &name, &form.parts[1..])?,
    ];
    Ok(form.at().library("%test", operands))
}

/// `test-case`, and `test-begin`, which has no name.
pub(super) fn test_case(x: &mut Expander, form: &Use) -> Result<Expr> {
    let at = form.at();
    let (name, body) = match form.keyword.name {
        "test-begin" => (at.boolean(false), form.parts),
        _ => (x.expression(&form.parts[0])?, &form.parts[1..]),
    };
    let body = at.body(Vec::new(), x.body(body, form.span)?);
    Ok(at.library("%test", vec![name, body]))
}

pub(super) fn test_suite(x: &mut Expander, form: &Use) -> Result<Expr> {
    let name = x.expression(&form.parts[0])?;
    suite(x, form, name)
}

fn suite(x: &mut Expander, form: &Use, name: Expr) -> Result<Expr> {
    let (at, mut tests) = (form.at(), &form.parts[1..]);
    let (mut before, mut after) = (at.boolean(false), at.boolean(false));
    while let [option, value, rest @ ..] = tests
        && let Some(word) = option.racket_keyword()
    {
        match word {
            "#:before" => before = x.expression(value)?,
            "#:after" => after = x.expression(value)?,
            _ => return Err(form.expected("`#:before` or `#:after`", option)),
        }
        tests = rest;
    }
    let run = |test| Ok(at.library("%run-suites", vec![x.expression(test)?]));
    let tests = at.sequence(tests.iter().map(run).collect::<Result<_>>()?);
    Ok(at.library(
        "%test-suite",
        vec![name, before, after, at.body(Vec::new(), tests)],
    ))
}

pub(super) fn define_test_suite(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let name = &form.parts[0];
    let target = x.declare(form.name(name)?, name.span, body)?;
    if form.keyword.name.contains("provide") {
        x.modules[x.module].provided.push(name.clone());
    }
    let (title, form) = (form.at().string(&form.name(name)?.name), form.owned());
    body.later(move |x| {
        let form = form.borrow();
        Ok(target.fill(suite(x, &form, title)?, form.at()))
    });
    Ok(())
}

/// `define-check`, and the two whose body only says whether the check passed.
pub(super) fn define_check(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let (name, _) = form.clause(&form.parts[0])?;
    let target = x.declare(form.name(name)?, name.span, body)?;
    let (name, form) = (form.name(name)?.name.clone(), form.owned());
    body.later(move |x| {
        let form = form.borrow();
        let (at, (_, parameters)) = (form.at(), form.clause(&form.parts[0])?);
        let (count, check) = match (parameters, &form.parts[1..]) {
            ([test, _, _], []) => (2, x.expression(test)?),
            (_, body) => {
                let inner = &mut |x: &mut Expander| x.body(body, form.span);
                (
                    parameters.len(),
                    with_names(x, &form, None, parameters, inner)?,
                )
            }
        };
        let is_simple = at.boolean(form.keyword.name != "define-check");
        let operands = vec![at.symbol(&name), at.integer(count), is_simple, check];
        Ok(target.fill(at.library("%make-check", operands), at))
    });
    Ok(())
}

/// `before`, `after` and `around`. What comes after runs even if a test fails.
pub(super) fn around(x: &mut Expander, form: &Use) -> Result<Expr> {
    let (at, parts) = (form.at(), form.parts);
    let (before, rest) = parts.split_at(usize::from(form.keyword.name != "after"));
    let (tests, after) = rest.split_at(rest.len() - usize::from(form.keyword.name != "before"));
    let piece = |forms| Ok(at.body(Vec::new(), x.body(forms, form.span)?));
    let pieces = [before, tests, after].into_iter().map(piece);
    Ok(at.library("dynamic-wind", pieces.collect::<Result<_>>()?))
}

/// The details would only lengthen a failure's report.
pub(super) fn with_check_info(x: &mut Expander, form: &Use) -> Result<Expr> {
    x.body(&form.parts[1..], form.span)
}
