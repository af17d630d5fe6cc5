//! Whether a continuation could run an inner definition a second time.
//!
//! Closures copy the variables that they use, so such a definition needs a cell, as an assigned
//! variable does. A program that cannot capture a continuation is spared that.

use std::cell::LazyCell;

use thunklab_syntax::{Expr, ExprKind};

use crate::Effect;

/// It is worked out when a definition first asks.
pub(crate) type Reentry = LazyCell<bool, Box<dyn FnOnce() -> bool>>;

/// Whether a form names a library procedure with this effect.
pub(super) fn mentions(form: &Expr, effect: Effect) -> bool {
    form.descendants().any(|expr| match &expr.kind {
        ExprKind::Free(name) => Effect::declared_by(name) == Some(effect),
        ExprKind::Library(name) => Effect::declared_by(name) == Some(effect),
        _ => false,
    })
}

/// `guard` captures one too, but returns to it only once.
pub(crate) fn can_capture(form: &Expr) -> bool {
    mentions(form, Effect::Jumps) || mentions(form, Effect::Evaluates)
}

/// Whether a part of a body calls and forces nothing, so that no continuation leads into it.
pub(super) fn is_inert(expr: &Expr) -> bool {
    use ExprKind::{CaseLambda, Constant, Delay, Free, Initialize, Lambda, Local};
    matches!(&expr.kind, Initialize { value, .. }
        if matches!(value.kind, Constant(_) | Local(_) | Free(_) | Lambda(_) | CaseLambda(_) | Delay(_)))
}
