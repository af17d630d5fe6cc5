//! Whether a continuation could run an inner definition a second time.
//!
//! Closures copy the variables that they use, so such a definition needs a cell, as an assigned
//! variable does. A program that cannot capture a continuation is spared that.

use std::cell::LazyCell;

use thunklab_syntax::{Expr, ExprKind};

/// It is worked out when a definition first asks.
pub(crate) type Reentry = LazyCell<bool, Box<dyn FnOnce() -> bool>>;

/// Whether a library name lets a program run code that is not in its text.
pub(super) fn runs_more_code(name: &str) -> bool {
    matches!(
        name,
        "eval" | "environment-lookup" | "load" | "load-relative" | "%require"
    )
}

/// `guard` captures one too, but returns to it only once.
pub(crate) fn can_capture(form: &Expr) -> bool {
    let captures = |name: &str| {
        name.starts_with("call/") || name.ends_with("continuation") || runs_more_code(name)
    };
    form.descendants().any(|expr| match &expr.kind {
        ExprKind::Free(name) => captures(name),
        ExprKind::Library(name) => captures(name),
        _ => false,
    })
}

/// Whether a part of a body calls and forces nothing, so that no continuation leads into it.
pub(super) fn is_inert(expr: &Expr) -> bool {
    use ExprKind::{CaseLambda, Constant, Delay, Free, Initialize, Lambda, Local};
    matches!(&expr.kind, Initialize { value, .. }
        if matches!(value.kind, Constant(_) | Local(_) | Free(_) | Lambda(_) | CaseLambda(_) | Delay(_)))
}
