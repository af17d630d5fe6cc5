//! What the survey and lowering must both see in a form.

use thunklab_syntax::{Call, Declaration, Expr, ExprKind, Lambda, LambdaKind, Name, Span};

use crate::sources::Sources;
use crate::{Parameter, Passing, Scope, Strategy};

/// The primitives whose calls are locations, with their numbers of operands.
const SELECTORS: [(&str, usize); 3] = [("car", 1), ("cdr", 1), ("vector-ref", 2)];

/// The `lambda` of a call that is compiled as a `let`.
pub(super) fn applied_lambda(call: &Call) -> Option<&Lambda> {
    let ExprKind::Lambda(lambda) = &call.operator.kind else {
        return None;
    };
    let fits = lambda.parameters.len() == call.operands.len();
    (fits && lambda.optional == 0 && lambda.rest.is_none()).then_some(lambda)
}

/// Whether a part of a body calls and forces nothing, so that no continuation leads into it.
pub(super) fn is_inert(expr: &Expr) -> bool {
    use ExprKind::{CaseLambda, Constant, Delay, Free, Initialize, Lambda, Local};
    matches!(&expr.kind, Initialize { value, .. }
        if matches!(value.kind, Constant(_) | Local(_) | Free(_) | Lambda(_) | CaseLambda(_) | Delay(_)))
}

pub(super) fn name_of(variable: &Expr) -> Option<&Name> {
    match &variable.kind {
        ExprKind::Free(name) => Some(name),
        ExprKind::Local(variable) => Some(&variable.name),
        _ => None,
    }
}

/// The name of a call's operator, if that is a selector's.
pub(super) fn selector(call: &Call) -> Option<&Name> {
    name_of(&call.operator).filter(|name| SELECTORS.contains(&(name, call.operands.len())))
}

/// How the strategy passes one of the program's parameters. Past the last, a surplus operand.
pub(super) fn passing(
    strategy: &dyn Strategy,
    sources: &Sources,
    lambda: &Lambda,
    position: usize,
) -> Passing {
    let parameter = sources.context().lambda(lambda).parameter(position);
    let passing = strategy.passing(&parameter);
    // These are an exercise's local variables.
    if parameter.is_let && parameter.declaration.is_none() && passing.takes_location() {
        return Passing::Value;
    }
    passing
}

/// Whether a procedure's calls extend their caller's environment, unless it is a macro.
pub(super) fn is_dynamic(strategy: &dyn Strategy, sources: &Sources, lambda: &Lambda) -> bool {
    match lambda.kind {
        LambdaKind::Mu => true,
        LambdaKind::Body => false,
        _ => strategy.scope_of(&sources.context().lambda(lambda)) != Scope::Lexical,
    }
}

/// How the strategy passes a parameter that has not been seen.
pub(super) fn usual_passing(strategy: &dyn Strategy, declaration: Option<Declaration>) -> Passing {
    strategy.passing(&Parameter {
        name: "",
        position: 0,
        declaration,
        is_let: false,
        procedure: None,
        place: Sources::default().place(Span::default()),
    })
}
