//! Pairs, and the quick ways with lists that hold no thunk.

use super::{ANY, Answer, ONE, PAIR, TWO, between, row};
use crate::heap::Heap;
use crate::library::operands::{optional, spine};
use crate::library::{Body, Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("cons", TWO, |rt, a| Ok(rt.heap.cons(a[0], a[1]))).taking(Operands::Fields),
    row("list", ANY, |rt, a| Ok(rt.heap.list(a))).taking(Operands::Fields),
    Primitive::new(
        "car",
        ONE,
        Body::Selector(|rt, a| Ok(rt.expect_pair(a[0])?.0)),
    ),
    Primitive::new(
        "cdr",
        ONE,
        Body::Selector(|rt, a| Ok(rt.expect_pair(a[0])?.1)),
    ),
    row("set-car!", TWO, |rt, a| set(rt, a, Heap::set_car)),
    row("set-cdr!", TWO, |rt, a| set(rt, a, Heap::set_cdr)),
    row("make-list", between(1, 2), make_list),
    row("%length", ONE, |rt, a| {
        Ok(Value::index(rt.expect_length(a[0])?))
    }),
    row("%list?", ONE, is_list),
    row("%append", TWO, append),
    row("%reserve-list", ONE, |rt, a| {
        rt.expect_size(a[0], PAIR).map(Value::index)
    }),
];

fn set(rt: &mut Runtime, operands: &[Value], store: fn(&mut Heap, Value, Value)) -> Answer {
    rt.expect_pair(operands[0])?;
    store(&mut rt.heap, operands[0], operands[1]);
    Ok(Value::UNSPECIFIED)
}

fn make_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let length = rt.expect_size(operands[0], PAIR)?;
    let fill = optional(operands, 1).unwrap_or(Value::UNSPECIFIED);
    Ok((0..length).fold(Value::NIL, |rest, _| rt.heap.cons(fill, rest)))
}

fn is_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (length, end) = spine(&rt.heap, operands[0]);
    rt.charge(length as u64)?;
    Ok((end == Some(Value::NIL)).into())
}

fn append(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let items = rt.expect_list(operands[0])?;
    rt.reserve(items.len() * PAIR)?;
    Ok(rt.heap.list_onto(&items, operands[1]))
}
