//! Promises, and the streams whose every part is one.

use super::{Answer, Cell, ONE, TWO, row};
use crate::heap::{Header, Heap, Kind};
use crate::library::{Body, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

#[rustfmt::skip]
pub(super) const PROMISES: &[Primitive] = &[
    row("promise?", ONE, |rt, a| Ok(is_promise(&rt.heap, a[0]).into())),
    row("make-promise", ONE, make_promise),
    row("%eager", ONE, |rt, a| Ok(rt.heap.object(Kind::Promise, a))),
    row("%by-name", ONE, by_name),
    row("%plain-promise?", ONE, |rt, a| Ok((rt.heap.kind(a[0]) == Some(Kind::Promise)).into())),
    row("%plain-stream?", ONE, is_plain_stream),
    Primitive::new("%promised", ONE, Body::Holder(|rt, a| Ok(rt.heap.captured(a[0], 0)))),
    row("%promise-owner", ONE, |rt, a| Ok(owner(&rt.heap, a[0]))),
    row("%take-over!", TWO, take_over),
    row("promise/name?", ONE, |rt, a| Ok(waits(rt, a[0], Header::is_never_kept))),
    row("%promise-waiting?", ONE, |rt, a| Ok(waits(rt, a[0], |_| true))),
    row("%promise-fresh?", ONE, |rt, a| Ok(waits(rt, a[0], |it| !it.is_never_kept() && !it.has_started()))),
    row("%promise-begun?", ONE, |rt, a| Ok(waits(rt, a[0], |it| !it.is_never_kept() && it.has_started()))),
    row("%promise-key", ONE, key),
];

/// `even-streams.scm` says what a stream holds.
#[rustfmt::skip]
pub(super) const STREAMS: &[Primitive] = &[
    row("%stream", ONE, |rt, a| Ok(Cell::Stream.make(rt, a[0]))),
    row("%stream?", ONE, |rt, a| Ok(is_stream(&rt.heap, a[0]).into())),
    row("%stream-content", ONE, |rt, a| Ok(stream_owner(&rt.heap, a[0]).1)),
    row("%stream-take-over!", TWO, take_over_stream),
    row("%make-sequence", ONE, |rt, a| Ok(Cell::Sequence.make(rt, a[0]))),
    row("%sequence-start", ONE, |rt, a| Ok(Cell::Sequence.content(&rt.heap, a[0]).unwrap_or(Value::FALSE))),
];

fn is_promise(heap: &Heap, value: Value) -> bool {
    matches!(heap.kind(value), Some(Kind::Promise | Kind::ChainedPromise))
}

/// A stream whose first element has nothing to force, so that printing needs no copy of it.
fn is_plain_stream(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let plain = |(car, cdr): (Value, Value)| !car.is_reference() && is_promise(&rt.heap, cdr);
    Ok(rt.heap.pair(operands[0]).is_some_and(plain).into())
}

fn make_promise(rt: &mut Runtime, operands: &[Value]) -> Answer {
    if is_promise(&rt.heap, operands[0]) {
        return Ok(operands[0]);
    }
    Ok(rt.heap.object(Kind::Promise, operands))
}

/// Takes a new promise from `delay-force`, whose thunk remembers nothing, and makes it a plain one.
fn by_name(rt: &mut Runtime, operands: &[Value]) -> Answer {
    if let Some((thunk, header)) = thunk_of(&rt.heap, operands[0]) {
        rt.heap.set_header(thunk, header.never_kept());
        rt.heap.change_kind(operands[0], Kind::Promise);
    }
    Ok(operands[0])
}

fn thunk_of(heap: &Heap, promise: Value) -> Option<(Value, Header)> {
    let thunk = is_promise(heap, promise).then(|| heap.captured(owner(heap, promise), 0))?;
    Some((thunk, heap.thunk_header(thunk)?))
}

/// Whether it is a promise that has no value yet, with a thunk of which `holds` is true.
fn waits(rt: &Runtime, promise: Value, holds: fn(Header) -> bool) -> Value {
    let thunk = thunk_of(&rt.heap, promise);
    thunk
        .is_some_and(|(_, header)| !header.is_evaluated() && holds(header))
        .into()
}

/// A number that all the promises which share a thunk have in common.
fn key(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let thunk = thunk_of(&rt.heap, operands[0]);
    Ok(thunk.map_or(Value::FALSE, |(thunk, _)| {
        Value::index(rt.heap.identity(thunk) as usize)
    }))
}

/// The promise that has taken over from this one, or itself.
fn owner(heap: &Heap, mut promise: Value) -> Value {
    while let Some(&[next]) = heap.fields(promise, Kind::ChainedPromise)
        && !next.is_thunk()
    {
        promise = next;
    }
    promise
}

/// A promise from `delay-force` takes the content of the one that its expression gave, which
/// then refers back to it. So a chain of any length is forced in constant space.
fn take_over(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let next = make_promise(rt, &operands[1..])?;
    let heap = &mut rt.heap;
    let (promise, next) = (owner(heap, operands[0]), owner(heap, next));
    if promise != next && heap.kind(promise) == Some(Kind::ChainedPromise) {
        heap.set_captured(promise, 0, heap.captured(next, 0));
        match heap.kind(next) {
            Some(Kind::ChainedPromise) => heap.set_captured(next, 0, promise),
            _ => heap.change_kind(promise, Kind::Promise),
        }
    }
    Ok(promise)
}

fn is_stream(heap: &Heap, value: Value) -> bool {
    value == Value::EMPTY_STREAM || Cell::Stream.content(heap, value).is_some()
}

/// The stream that has taken over from this one, or itself, and what that holds.
fn stream_owner(heap: &Heap, mut stream: Value) -> (Value, Value) {
    loop {
        match Cell::Stream.content(heap, stream) {
            Some(next) if is_stream(heap, next) => stream = next,
            content => return (stream, content.unwrap_or(Value::NIL)),
        }
    }
}

/// As [`take_over`], for a delayed stream and the stream that its expression gave.
fn take_over_stream(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let heap = &mut rt.heap;
    let ((stream, held), (next, content)) = (
        stream_owner(heap, operands[0]),
        stream_owner(heap, operands[1]),
    );
    if stream != next && is_promise(heap, held) {
        heap.set_captured(stream, 1, content);
        if is_promise(heap, content) {
            heap.set_captured(next, 1, stream);
        }
    }
    Ok(stream)
}
