//! What the printer sees inside a value.

use smallvec::SmallVec;
use thunklab_syntax::Dialect;

use crate::heap::{Heap, Kind, Table};
use crate::library::Cell;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) enum Shape<'a> {
    Pair(Value, Value),
    /// A pair whose cdr is a promise: its car, and the promise's value if it has one yet.
    Stream(Value, Option<Value>),
    Vector(&'a [Value]),
    Values(&'a [Value]),
    /// Its type's name, and its fields.
    Record(Value, &'a [Value]),
    /// The ordinary pair that it holds.
    MutablePair(Value),
    /// As Racket prints one.
    Box(Value),
    /// One of Racket's.
    Table(&'a Table),
    Atom,
}

impl Shape<'_> {
    /// The values that are printed inside it. `None` for an atom.
    pub fn parts(&self, heap: &Heap) -> Option<SmallVec<[Value; 2]>> {
        Some(match *self {
            Shape::Pair(car, cdr) => [car, cdr].into(),
            Shape::Stream(car, rest) => [car, rest.unwrap_or(Value::NIL)].into(),
            Shape::Vector(parts) | Shape::Values(parts) | Shape::Record(_, parts) => parts.into(),
            Shape::MutablePair(pair) => heap
                .pair(pair)
                .into_iter()
                .flat_map(<[Value; 2]>::from)
                .collect(),
            Shape::Box(content) => [content][..].into(),
            Shape::Table(table) => table.entries().flat_map(<[Value; 2]>::from).collect(),
            Shape::Atom => return None,
        })
    }
}

/// `value` is no evaluated thunk: see [`known`].
pub(super) fn shape(runtime: &Runtime, value: Value) -> Shape<'_> {
    let heap = &runtime.heap;
    if let Some((car, cdr)) = heap.pair(value) {
        let cdr = known(heap, cdr);
        return match is_promise(heap, cdr) {
            false => Shape::Pair(car, cdr),
            true => Shape::Stream(car, promised(heap, cdr)),
        };
    }
    if let Some(table) = heap.as_racket_table(value) {
        return Shape::Table(table);
    } else if let Some(pair) = Cell::MutablePair.content(heap, value) {
        return Shape::MutablePair(pair);
    } else if [Cell::Stream, Cell::Sequence]
        .iter()
        .any(|cell| cell.content(heap, value).is_some())
    {
        return Shape::Atom;
    } else if let Some(content) = Cell::Box.content(heap, value)
        && matches!(runtime.dialect, Dialect::Racket | Dialect::Sicp)
    {
        return Shape::Box(content);
    }
    match heap
        .kind(value)
        .and_then(|kind| Some((kind, heap.fields(value, kind)?)))
    {
        Some((Kind::Vector, items)) => Shape::Vector(items),
        Some((Kind::Values, items)) => Shape::Values(items),
        Some((Kind::Record, [kind, fields @ ..])) => match heap.fields(*kind, Kind::RecordType) {
            Some([name, transparent, ..]) if is_open(runtime.dialect, *transparent) => {
                Shape::Record(*name, fields)
            }
            _ => Shape::Atom,
        },
        _ => Shape::Atom,
    }
}

pub(crate) fn shows_fields(runtime: &Runtime, record: Value) -> bool {
    matches!(
        shape(runtime, record),
        Shape::Record(..) | Shape::MutablePair(_) | Shape::Box(_)
    )
}

/// Where a record's type says that it is transparent, a prefab structure's has a symbol.
pub(super) fn is_prefab(heap: &Heap, value: Value) -> bool {
    let kind = heap.fields(value, Kind::Record).and_then(<[Value]>::first);
    let transparent = kind.and_then(|&kind| heap.fields(kind, Kind::RecordType)?.get(1));
    transparent.is_some_and(|it| it.as_symbol().is_some())
}

fn is_promise(heap: &Heap, value: Value) -> bool {
    matches!(heap.kind(value), Some(Kind::Promise | Kind::ChainedPromise))
}

fn is_open(dialect: Dialect, transparent: Value) -> bool {
    match dialect {
        Dialect::Mit => false,
        Dialect::Racket => transparent.is_true(),
        _ => true,
    }
}

/// An evaluated thunk's value, or else the value as it is.
pub(super) fn known(heap: &Heap, value: Value) -> Value {
    heap.peek(value).unwrap_or(value)
}

/// The value of a promise that has one.
pub(super) fn promised(heap: &Heap, mut promise: Value) -> Option<Value> {
    // Promises that have taken over from each other may go round in a ring.
    const MOST_LINKS: usize = 1000;
    for _ in 0..MOST_LINKS {
        if let Some([content]) = heap.fields(promise, Kind::Promise) {
            return heap.peek(*content);
        }
        promise = heap.peek(*heap.fields(promise, Kind::ChainedPromise)?.first()?)?;
    }
    None
}
