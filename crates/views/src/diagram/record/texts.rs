//! The program's text, as a diagram shows it in procedures and thunks.

use std::collections::HashMap;
use std::rc::Rc;

use thunklab_evaluator::View;
use thunklab_syntax::{Expr, ExprKind, Lambda, Parameter, Span};

use crate::diagram::history::ProcedureText;
use crate::diagram::words::one_line;

#[derive(Default)]
pub(super) struct Texts {
    procedures: HashMap<Span, Rc<ProcedureText>>,
    lines: HashMap<Span, Rc<str>>,
}

impl Texts {
    pub fn add(&mut self, form: &Expr, view: &View) {
        let mut add = |span: Span, parameters: String, body: Span| {
            // The place of a quasiquotation's expansion leaves out the backquote.
            let start = body.start.saturating_sub(1);
            let quoted = view
                .place(body)
                .source()
                .text()
                .get(start as usize..)
                .is_some_and(|it| it.starts_with('`'));
            let body = view.place(if quoted { Span { start, ..body } } else { body });
            self.procedures
                .insert(span, Rc::new(ProcedureText { parameters, body }));
        };
        // The procedures of a derived form may share its place, and the first stands for them.
        for expr in form.descendants().collect::<Vec<_>>().into_iter().rev() {
            for lambda in expr.lambdas() {
                add(
                    lambda.span,
                    parameters(lambda, view),
                    body_span(&lambda.body, lambda.span),
                );
            }
            if let ExprKind::CaseLambda(clauses) = &expr.kind {
                let lists = clauses.iter().map(|c| format!("({})", parameters(c, view)));
                add(expr.span, lists.collect::<Vec<_>>().join(" or "), expr.span);
            }
        }
    }

    pub fn procedure(&self, span: Span) -> Option<Rc<ProcedureText>> {
        self.procedures.get(&span).cloned()
    }

    pub fn line(&mut self, span: Span, view: &View) -> Rc<str> {
        let line = || one_line(view.place(span).text()).into();
        self.lines.entry(span).or_insert_with(line).clone()
    }
}

/// A body of several expressions may have the place of its whole procedure.
fn body_span(body: &Expr, whole: Span) -> Span {
    match &body.kind {
        _ if body.span != whole => body.span,
        ExprKind::Frame { body, .. } => body_span(body, whole),
        ExprKind::Sequence(exprs) => match (exprs.first(), exprs.last()) {
            (Some(first), Some(last)) if first.span.start <= last.span.start => {
                first.span.to(last.span)
            }
            _ => whole,
        },
        _ => whole,
    }
}

fn parameters(lambda: &Lambda, view: &View) -> String {
    let text = |parameter: &Parameter| match parameter.declaration {
        Some(_) => one_line(view.place(parameter.span).text()),
        None => parameter.variable.name.to_string(),
    };
    let mut words: Vec<String> = lambda.parameters.iter().map(text).collect();
    if lambda.optional > 0 {
        words.insert(words.len() - lambda.optional, "#!optional".to_owned());
    }
    words.extend(lambda.rest.iter().map(|rest| format!(". {}", text(rest))));
    words.join(" ")
}
