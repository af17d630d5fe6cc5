//! What `#lang lazy` changes in the expansion of forms.
//!
//! There an expression stands for a thunk, which a form that comes from strict Racket does not force.
//! So `(for ((i 3)) (display i))` writes nothing.

use super::build::At;
use super::form::Form;
use super::globals::ModuleId;
use super::keywords::{Role, Use};
use super::{Expander, Head};
use crate::error::{Result, left_out};
use crate::{Expr, ExprKind, LambdaKind, Span, Surface, descend};

/// Lazy Racket never delays a call of these.
pub const FORCERS: [&str; 6] = ["!", "!!", "!list", "!!list", "!values", "!!values"];

/// `(~ expression)`
pub(super) fn delay(x: &mut Expander, form: &Use) -> Result<Expr> {
    let delayed = ExprKind::Delay(x.expression(&form.parts[0])?.into());
    Ok(x.promise(form.at().expr(delayed)))
}

impl Expander {
    /// What `delay` and `lazy` give.
    pub(super) fn promise(&self, promise: Expr) -> Expr {
        match self.is_lazy {
            true => At(promise.span).library("%as-thunk", vec![promise]),
            false => promise,
        }
    }

    /// The body of a strict form, which leaves its last value unforced and drops the others.
    pub(super) fn unforced(&self, mut body: Expr) -> Expr {
        if self.is_lazy {
            as_body(&mut body, "%delayed");
        }
        body
    }

    /// The same, where the last is dropped too.
    pub(super) fn dropped(&self, mut body: Expr) -> Expr {
        if self.is_lazy {
            as_body(&mut body, "%dropped");
        }
        body
    }

    /// The test of a strict form, which takes a thunk as true.
    pub(super) fn strict_test(&mut self, test: &Form) -> Result<Expr> {
        let expr = self.expression(test)?;
        Ok(match self.check_test(&expr) {
            true => At(expr.span).library("%true-if-delayed", vec![expr]),
            false => expr,
        })
    }

    /// Whether a strict form's test is a thunk. Nobody means that, so it gets a warning.
    pub(super) fn check_test(&mut self, test: &Expr) -> bool {
        let test = inside_lets(test);
        let is_thunk = self.is_lazy && is_delayed(test);
        let fault = match test.kind {
            _ if is_thunk => "Lazy Racket does not force this test, so it is always true",
            ExprKind::Local(_) | ExprKind::Free(_) if self.is_lazy => {
                "thunklab forces this test, but Racket takes it as true if it holds a promise"
            }
            _ => return false,
        };
        self.warn(format!("{fault}; put `(! ...)` around it"), test.span);
        is_thunk
    }

    /// What `match` looks at.
    pub(super) fn check_subject(&mut self, subject: &Expr) {
        let is_forced = match &subject.kind {
            ExprKind::Call(call) => {
                matches!(&call.operator.kind, ExprKind::Free(it) if &**it == "!!")
            }
            kind => matches!(kind, ExprKind::Constant(_)),
        };
        if self.is_lazy && !is_forced {
            let message = "thunklab forces what a pattern looks at, but Racket matches the \
                           promises themselves; put `(!! ...)` around this";
            self.warn(message.into(), subject.span);
        }
    }

    /// How many of the forms of a `begin` come before those that make one thunk.
    pub(super) fn leading_definitions(&mut self, forms: &[Form]) -> usize {
        let defines = |form| match self.head(form) {
            Head::Keyword(keyword) => {
                matches!(keyword.role, Role::Definition(_) | Role::Directive(_))
            }
            _ => false,
        };
        forms.iter().rposition(defines).map_or(0, |last| last + 1)
    }

    /// Text from another module would be taken to be as lazy as the form that it joins.
    pub(super) fn check_same_laziness(
        &self,
        from: ModuleId,
        doing: &str,
        span: Span,
    ) -> Result<()> {
        if self.is_lazy_program && self.modules[from].is_strict == self.is_lazy {
            let what = format!("{doing} of a strict module in a lazy one is");
            return Err(left_out(&what, span).with_hint(MIXING));
        }
        Ok(())
    }

    /// `#f` as a submodule's language is that of the module around it.
    pub(super) fn check_laziness(&self, form: &Use, language: &Form) -> Result<()> {
        let is_lazy = language.word() == Some("lazy");
        let is_nested = self.is_lazy && form.keyword.name == "module*";
        if language.is_false() || (is_lazy && is_nested) || !(is_lazy || self.is_lazy) {
            return Ok(());
        }
        let error = left_out("mixing lazy and strict modules is", language.span);
        Err(error.with_hint(MIXING))
    }
}

pub(super) const MIXING: &str = "a program is lazy if it starts with `#lang lazy`, or is a single \
    `(module name lazy ...)`; it may then require the procedures of a strict file";

/// `procedure` is the library's, and takes the thunk of the last expression.
fn as_body(body: &mut Expr, procedure: &'static str) {
    let defines = |step: &&Expr| step.surface == Surface::Definition;
    let is_own = body.surface == Surface::Other;
    descend(|| match &mut body.kind {
        ExprKind::Frame { body, .. } if is_own && body.children().iter().any(defines) => {
            as_body(body, procedure)
        }
        ExprKind::Sequence(steps) if is_own => {
            if let Some((last, others)) = steps.split_last_mut() {
                others.iter_mut().for_each(|it| hand_over(it, "%dropped"));
                hand_over(last, procedure);
            }
        }
        _ => hand_over(body, procedure),
    })
}

fn hand_over(expr: &mut Expr, procedure: &'static str) {
    let is_variable = matches!(expr.kind, ExprKind::Local(_) | ExprKind::Free(_));
    if is_delayed(expr) || (is_variable && procedure == "%dropped") {
        let at = At(expr.span);
        let delayed = std::mem::replace(expr, at.unspecified());
        *expr = at.library(procedure, vec![delayed]);
    }
}

/// What gives a `let` its value, or else the expression itself.
fn inside_lets(mut expr: &Expr) -> &Expr {
    while let ExprKind::Call(call) = &expr.kind
        && let [lambda] = call.operator.lambdas()
        && lambda.kind == LambdaKind::Let
    {
        expr = &lambda.body;
    }
    expr
}

/// Whether Lazy Racket makes a thunk of an expression, or of the body of a `let`.
pub fn is_delayed(expr: &Expr) -> bool {
    if matches!(expr.surface, Surface::Definition | Surface::Strict) {
        return false;
    }
    match &expr.kind {
        ExprKind::Call(call) => match &call.operator.kind {
            ExprKind::Free(name) => !FORCERS.contains(&&**name),
            ExprKind::Library(name) => *name == "%parameterize",
            _ => true,
        },
        ExprKind::If { .. }
        | ExprKind::Or(..)
        | ExprKind::Sequence(_)
        | ExprKind::Frame { .. }
        | ExprKind::Temporary { .. }
        | ExprKind::NamedLet { .. }
        | ExprKind::Set { .. } => true,
        _ => false,
    }
}
