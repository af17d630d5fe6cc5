//! What a diagram needs to know of the program's text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use thunklab_evaluator::{ExprId, View};
use thunklab_syntax::{Expr, ExprKind, Lambda, Parameter, Span};

use crate::diagram::history::ProcedureText;
use crate::diagram::words::one_line;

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
        let mut pending: Vec<&Expr> = vec![form];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Set { value, .. }
                | ExprKind::Define { value, .. }
                | ExprKind::Initialize { value, .. }
                | ExprKind::Frame { body: value, .. }
                | ExprKind::Delay(value)
                | ExprKind::DelayForce(value) => pending.push(value),
                ExprKind::Or(a, b)
                | ExprKind::ConsStream(a, b)
                | ExprKind::Temporary {
                    value: a, body: b, ..
                } => pending.extend([&**a, b]),
                ExprKind::If {
                    test,
                    consequent,
                    alternative,
                } => pending.extend([&**test, consequent, alternative]),
                ExprKind::Sequence(exprs) => pending.extend(exprs),
                ExprKind::Call(call) => {
                    pending.push(&call.operator);
                    pending.extend(&call.operands);
                }
                ExprKind::Lambda(lambda) => pending.push(self.lambda(lambda, view)),
                ExprKind::NamedLet {
                    lambda, operands, ..
                } => {
                    pending.push(self.lambda(lambda, view));
                    pending.extend(operands);
                }
                ExprKind::CaseLambda(clauses) => {
                    pending.extend(clauses.iter().map(|clause| self.lambda(clause, view)));
                    let lists = clauses.iter().map(|c| format!("({})", parameters(c, view)));
                    let text = ProcedureText {
                        parameters: lists.collect::<Vec<_>>().join(" or "),
                        body: one_line(view.place(expr.span).text()),
                    };
                    self.procedures.insert(expr.span, Rc::new(text));
                }
                ExprKind::Constant(_)
                | ExprKind::Unspecified
                | ExprKind::Local(_)
                | ExprKind::Free(_)
                | ExprKind::Library(_) => {}
            }
        }
    }

    /// Gives its body.
    fn lambda<'e>(&mut self, lambda: &'e Lambda, view: &View) -> &'e Expr {
        let body = view.place(body_span(&lambda.body, lambda.span));
        let is_letrec = view.place(lambda.body.span).text().starts_with("(letrec");
        if matches!(lambda.body.kind, ExprKind::Frame { .. }) && !is_letrec {
            self.bodies.insert(ExprId::of(&lambda.body));
        }
        let text = ProcedureText {
            parameters: parameters(lambda, view),
            body: one_line(body.text()),
        };
        self.procedures.insert(lambda.span, Rc::new(text));
        &lambda.body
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
