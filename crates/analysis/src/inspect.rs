//! Ways to look at the code and the objects that an observer is shown.

use thunklab_evaluator::{Object, Shape, View};
use thunklab_syntax::{Expr, ExprKind};

/// An expression and all that lie within it, each before its parts.
pub fn expressions(whole: &Expr) -> impl Iterator<Item = &Expr> {
    let mut left = vec![whole];
    std::iter::from_fn(move || {
        let expr = left.pop()?;
        match &expr.kind {
            ExprKind::Call(call) => {
                left.push(&call.operator);
                left.extend(&call.operands);
            }
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => left.extend([&**test, consequent, alternative]),
            ExprKind::Set { value: part, .. }
            | ExprKind::Define { value: part, .. }
            | ExprKind::Initialize { value: part, .. }
            | ExprKind::Frame { body: part, .. }
            | ExprKind::Delay(part)
            | ExprKind::DelayForce(part) => left.push(part),
            ExprKind::Or(value, body)
            | ExprKind::ConsStream(value, body)
            | ExprKind::Temporary { value, body, .. } => left.extend([&**value, body]),
            ExprKind::Sequence(parts) => left.extend(parts),
            ExprKind::Lambda(lambda) => left.push(&lambda.body),
            ExprKind::CaseLambda(clauses) => left.extend(clauses.iter().map(|c| &c.body)),
            ExprKind::NamedLet {
                lambda, operands, ..
            } => left.extend([&lambda.body].into_iter().chain(operands)),
            ExprKind::Constant(_)
            | ExprKind::Unspecified
            | ExprKind::Local(_)
            | ExprKind::Free(_)
            | ExprKind::Library(_) => {}
        }
        Some(expr)
    })
}

/// What a pair, a vector, a record or a promise holds, up to `most` items.
pub fn fields(view: &View, object: Object, most: usize) -> Vec<Object> {
    match view.shape(object) {
        Shape::Pair(car, cdr) => vec![car, cdr],
        Shape::Vector(items) | Shape::Record(_, items) => items.take(most).collect(),
        Shape::Promise(content) => vec![content],
        _ => Vec::new(),
    }
}

/// A thunk that remembers its value stands for that value.
pub fn settled<'a>(view: &View<'a>, object: Object) -> (Object, Shape<'a>) {
    match view.shape(object) {
        Shape::Thunk(_, Some(value)) => (value, view.shape(value)),
        shape => (object, shape),
    }
}
