//! Records of types that are built in: boxes, Racket's mutable pairs, even streams and sequences.
//!
//! A mutable pair's one field is an ordinary pair, which with lazy pairs may hold thunks.

use super::{ANY, Answer, ONE, TWO, row};
use crate::Effect::Writes;
use crate::heap::{Heap, Kind};
use crate::library::{Body, Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cell {
    Box,
    MutablePair,
    Stream,
    Sequence,
}

#[rustfmt::skip]
pub(super) const BOXES: &[Primitive] = &[
    row("box", ONE, |rt, a| Ok(Cell::Box.make(rt, a[0]))).taking(Operands::Parts),
    row("box?", ONE, |rt, a| Ok(Cell::Box.content(&rt.heap, a[0]).is_some().into())),
    Primitive::new("unbox", ONE, Body::Selector(|rt, a| Cell::Box.expect(rt, a[0]))),
    row("set-box!", TWO, set_box).that(Writes),
    row("%hold-in-box!", TWO, set_box).taking(Operands::Parts).that(Writes),
];

#[rustfmt::skip]
pub(super) const MUTABLE_PAIRS: &[Primitive] = &[
    row("mcons", TWO, |rt, a| Ok(mcons(rt, a[0], a[1]))).taking(Operands::Fields),
    row("mlist", ANY, |rt, a| Ok(a.iter().rfold(Value::NIL, |rest, &item| mcons(rt, item, rest)))).taking(Operands::Fields),
    row("mpair?", ONE, |rt, a| Ok(Cell::MutablePair.content(&rt.heap, a[0]).is_some().into())),
    Primitive::new("mcar", ONE, Body::Selector(|rt, a| Ok(rt.heap.car(Cell::MutablePair.expect(rt, a[0])?)))),
    Primitive::new("mcdr", ONE, Body::Selector(|rt, a| Ok(rt.heap.cdr(Cell::MutablePair.expect(rt, a[0])?)))),
    row("set-mcar!", TWO, |rt, a| set_field(rt, a, Heap::set_car)).that(Writes),
    row("set-mcdr!", TWO, |rt, a| set_field(rt, a, Heap::set_cdr)).that(Writes),
    row("%hold-mcar!", TWO, |rt, a| set_field(rt, a, Heap::set_car)).taking(Operands::Fields).that(Writes),
    row("%hold-mcdr!", TWO, |rt, a| set_field(rt, a, Heap::set_cdr)).taking(Operands::Fields).that(Writes),
];

impl Cell {
    /// Stands in the type where any other has the name of its field. The run keeps the type under it.
    fn mark(self) -> Value {
        Value::index(self as usize)
    }

    /// What a cell of this kind holds. `None` for any other value.
    pub fn content(self, heap: &Heap, value: Value) -> Option<Value> {
        let &[kind, content] = heap.fields(value, Kind::Record)? else {
            return None;
        };
        (heap.fields(kind, Kind::RecordType)?.get(2) == Some(&self.mark())).then_some(content)
    }

    fn expect(self, rt: &Runtime, value: Value) -> Answer {
        let expected = match self {
            Cell::Box => "a box",
            Cell::MutablePair => "a mutable pair",
            Cell::Stream => "a stream",
            Cell::Sequence => "a sequence",
        };
        let content = self.content(&rt.heap, value);
        content.ok_or_else(|| rt.wrong_type(expected, value))
    }

    pub(super) fn make(self, rt: &mut Runtime, content: Value) -> Value {
        let kind = rt.kept.get(&self.mark()).copied().unwrap_or_else(|| {
            let (name, is_transparent) = match self {
                Cell::Box => ("box", true),
                Cell::MutablePair => ("mpair", true),
                Cell::Stream => ("stream", false),
                Cell::Sequence => ("sequence", false),
            };
            let fields = [rt.symbol(name), is_transparent.into(), self.mark()];
            let kind = rt.heap.object(Kind::RecordType, &fields);
            rt.kept.insert(self.mark(), kind);
            kind
        });
        rt.heap.object(Kind::Record, &[kind, content])
    }
}

fn set_box(rt: &mut Runtime, operands: &[Value]) -> Answer {
    Cell::Box.expect(rt, operands[0])?;
    rt.heap.set_captured(operands[0], 1, operands[1]);
    Ok(Value::UNSPECIFIED)
}

fn mcons(rt: &mut Runtime, car: Value, cdr: Value) -> Value {
    let pair = rt.heap.cons(car, cdr);
    Cell::MutablePair.make(rt, pair)
}

fn set_field(rt: &mut Runtime, operands: &[Value], store: fn(&mut Heap, Value, Value)) -> Answer {
    let pair = Cell::MutablePair.expect(rt, operands[0])?;
    store(&mut rt.heap, pair, operands[1]);
    Ok(Value::UNSPECIFIED)
}
