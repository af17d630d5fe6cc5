//! What a diagram needs to know of the program's text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use thunklab_evaluator::{ExprId, View};
use thunklab_syntax::{Expr, ExprKind, Lambda, Parameter, Span, Surface};

use crate::diagram::history::ProcedureText;
use crate::diagram::words::one_line;
use crate::inspect::expressions;

#[derive(Default)]
pub(super) struct Code {
    /// An `ExprId` is an address, which must not be used again.
    forms: Vec<Rc<Expr>>,
    procedures: HashMap<Span, Rc<ProcedureText>>,
    /// The frames that hold a body's definitions.
    bodies: HashSet<ExprId>,
    lines: HashMap<Span, Rc<str>>,
}

impl Code {
    pub fn add(&mut self, form: &Rc<Expr>, view: &View) {
        self.forms.push(form.clone());
        for expr in expressions(form) {
            match &expr.kind {
                ExprKind::Lambda(lambda) | ExprKind::NamedLet { lambda, .. } => {
                    self.lambda(lambda, view)
                }
                ExprKind::CaseLambda(clauses) => {
                    clauses.iter().for_each(|clause| self.lambda(clause, view));
                    let lists = clauses.iter().map(|c| format!("({})", parameters(c, view)));
                    let text = ProcedureText {
                        parameters: lists.collect::<Vec<_>>().join(" or "),
                        body: one_line(view.place(expr.span).text()),
                    };
                    self.procedures.insert(expr.span, Rc::new(text));
                }
                _ => {}
            }
        }
    }

    fn lambda(&mut self, lambda: &Lambda, view: &View) {
        let body = view.place(body_span(&lambda.body, lambda.span));
        let is_letrec = lambda.body.surface == Surface::Letrec;
        if matches!(lambda.body.kind, ExprKind::Frame { .. }) && !is_letrec {
            self.bodies.insert(ExprId::of(&lambda.body));
        }
        let text = ProcedureText {
            parameters: parameters(lambda, view),
            body: one_line(body.text()),
        };
        self.procedures.insert(lambda.span, Rc::new(text));
    }

    pub fn procedure(&self, span: Span) -> Option<Rc<ProcedureText>> {
        self.procedures.get(&span).cloned()
    }

    pub fn is_body(&self, expr: ExprId) -> bool {
        self.bodies.contains(&expr)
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
