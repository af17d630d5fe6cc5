//! Ways to look at the objects that an instrument is shown. None of them forces a thunk.

use thunklab_evaluator::{Object, Shape, View};

/// What a pair, a vector, a record, a table or a promise holds, up to `most` items.
pub fn fields(view: &View, object: Object, most: usize) -> Vec<Object> {
    match view.shape(object) {
        Shape::Pair(car, cdr) => vec![car, cdr],
        Shape::Vector(items) | Shape::Record(_, items) => items.take(most).collect(),
        Shape::Table(parts) => parts.into_iter().take(most).collect(),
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
