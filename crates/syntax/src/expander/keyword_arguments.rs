//! Racket's keyword parameters and arguments, as `keywords.scm` carries them out.
//!
//! A keyword argument travels as a body that gives it, so it is as delayed as the strategy has made it.

use super::Expander;
use super::build::{At, undeclared};
use super::form::{Form, Identifier};
use super::keywords::Use;
use super::scope::Meaning;
use crate::error::Result;
use crate::{Datum, DatumKind, Expr, ExprKind, Lambda, LambdaKind, SyntaxError, Variable};

/// The keyword parameters of one procedure.
#[derive(Default)]
pub(super) struct KeywordParameters {
    keywords: Vec<Datum>,
    /// For each, the variable that holds its body or `#f`, and the one that the program names.
    givers: Vec<Variable>,
    pub variables: Vec<Variable>,
}

impl KeywordParameters {
    /// Binds `name` or `[name default]`, and gives the step that fills it.
    pub fn add(
        &mut self,
        x: &mut Expander,
        form: &Use,
        keyword: &Form,
        item: Option<&Form>,
    ) -> Result<Expr> {
        let at = At(keyword.span);
        let item =
            item.ok_or_else(|| form.malformed("a parameter must follow this", keyword.span))?;
        add_once(&mut self.keywords, keyword)?;
        let (name, default) = match item.list() {
            Some([name, default]) => (name, x.expression(default).map(|it| x.unforced(it))?),
            _ => {
                let missing = at.constant(keyword.datum().kind.clone());
                (item, at.library("%missing-keyword", vec![missing]))
            }
        };
        let (giver, variable) = (
            x.fresh("argument", at.0),
            x.bind(form.name(name)?, name.span)?,
        );
        let value = at.branch(
            at.local(&giver),
            at.call(at.local(&giver), Vec::new()),
            default,
        );
        let step = at.initialize(&variable, value);
        self.givers.push(giver);
        self.variables.push(variable);
        Ok(step)
    }

    /// The procedure, given the one that takes its other parameters.
    pub fn around(self, lambda: Lambda) -> Expr {
        let at = At(lambda.span);
        if self.keywords.is_empty() {
            return lambda.into();
        }
        let keywords = at.constant(DatumKind::List(self.keywords.into()));
        at.library(
            "%keyword-procedure",
            vec![keywords, at.body(self.givers, lambda.into())],
        )
    }
}

/// The procedure inside what [`KeywordParameters::around`] made, or else the expression itself.
pub(super) fn inner_procedure(expr: &mut Expr) -> Option<&mut Expr> {
    let is_made = matches!(&expr.kind, ExprKind::Call(call)
        if matches!(call.operator.kind, ExprKind::Library("%keyword-procedure")));
    if !is_made {
        return Some(expr);
    }
    let ExprKind::Call(call) = &mut expr.kind else {
        return None;
    };
    match &mut call.operands.last_mut()?.kind {
        ExprKind::Lambda(maker) => Some(&mut maker.body),
        _ => None,
    }
}

fn add_once(keywords: &mut Vec<Datum>, keyword: &Form) -> Result<()> {
    let is_it =
        |it: &Datum| matches!(&it.kind, DatumKind::Symbol(name) if keyword.word() == Some(name));
    if keywords.iter().any(is_it) {
        let message = format!("`{}` stands here twice", keyword.brief());
        return Err(SyntaxError::new(message, keyword.span));
    }
    keywords.push(keyword.datum());
    Ok(())
}

/// A call that has keywords among its operands.
pub(super) fn call(x: &mut Expander, operator: &Form, operands: &[Form], at: At) -> Result<Expr> {
    let is_built_in = |name: &&Identifier| {
        matches!(x.meaning(name), Meaning::Free(_))
            && x.globals.binding(name, x.module).is_none()
            && x.globals.definition("keywords", &name.name).is_some()
    };
    if let Some(name) = operator.identifier().filter(is_built_in) {
        let callee = x.library_procedure("keywords", &name.name, operator.span);
        return Ok(at.call(callee, x.expressions(operands)?));
    }
    // One more call passes them all in the order of the text.
    let callee = x.fresh("procedure", operator.span);
    let (mut values, mut variables) = (vec![x.expression(operator)?], vec![callee.clone()]);
    let (mut keywords, mut givers, mut others) = (Vec::new(), Vec::new(), Vec::new());
    let mut items = operands.iter();
    while let Some(mut item) = items.next() {
        let variable = x.fresh("argument", item.span);
        if item.racket_keyword().is_some() {
            add_once(&mut keywords, item)?;
            let missing = || SyntaxError::new("an argument must follow this keyword", item.span);
            let next = items.next().filter(|it| it.racket_keyword().is_none());
            item = next.ok_or_else(missing)?;
            givers.push(at.body(Vec::new(), At(item.span).local(&variable)));
        } else {
            others.push(At(item.span).local(&variable));
        }
        let value = x
            .expression(item)
            .map_err(|error| x.in_missing_form(&values[0], error))?;
        values.push(value);
        variables.push(variable);
    }
    let start = [
        at.local(&callee),
        at.constant(DatumKind::List(keywords.into())),
    ];
    let callee = at.library("%given-keywords", start.into_iter().chain(givers).collect());
    let parameters = variables.into_iter().map(undeclared).collect();
    let body = at.lambda(LambdaKind::Procedure, parameters, at.call(callee, others));
    Ok(at.call(body.into(), values))
}
