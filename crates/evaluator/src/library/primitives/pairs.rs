//! Pairs, and the quick ways with lists that hold no thunk.

use std::ops::ControlFlow::{self, Break, Continue};

use smallvec::SmallVec;

use super::{ANY, Answer, ONE, PAIR, TWO, between, row};
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::{Heap, Location};
use crate::library::equality::{eq, equal, eqv};
use crate::library::operands::{Walk, optional, spine};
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
    row("%locate-car", ONE, |rt, a| locate(rt, a[0], 0)),
    row("%locate-cdr", ONE, |rt, a| locate(rt, a[0], 1)),
    row("set-car!", TWO, |rt, a| set(rt, a, Heap::set_car)).that(Writes),
    row("set-cdr!", TWO, |rt, a| set(rt, a, Heap::set_cdr)).that(Writes),
    row("make-list", between(1, 2), make_list),
    row("%iota", ONE, |rt, a| {
        let numbers = (0..rt.expect_size(a[0], PAIR)?).map(Value::index);
        Ok(numbers.rfold(Value::NIL, |rest, n| rt.heap.cons(n, rest)))
    }),
    row("%length", ONE, |rt, a| {
        Ok(Value::index(rt.expect_length(a[0])?))
    }),
    row("%list?", ONE, is_list),
    row("%skip", TWO, skip),
    row("%append-all", ONE, append_all),
    row("%append-two", TWO, |rt, a| append_two(rt, a[0], a[1])),
    row("%strict-cars", ONE, |rt, a| fields(rt, a[0], |pair| pair.0)),
    row("%strict-cdrs", ONE, |rt, a| fields(rt, a[0], |pair| pair.1)),
    row("%append-reverse", TWO, append_reverse),
    row("%reverse-own", TWO, reverse_own),
    row("%memq", TWO, |rt, a| member(rt, a, Keys::Eq)),
    row("%memv", TWO, |rt, a| member(rt, a, Keys::Eqv)),
    row("%member", TWO, |rt, a| member(rt, a, Keys::Equal)),
    row("%assq", TWO, |rt, a| assoc(rt, a, Keys::Eq)),
    row("%assv", TWO, |rt, a| assoc(rt, a, Keys::Eqv)),
    row("%assoc", TWO, |rt, a| assoc(rt, a, Keys::Equal)),
    // It forces nothing.
    row("%car-is?", TWO, |rt, a| {
        Ok((rt.heap.peek(rt.expect_pair(a[0])?.0) == Some(a[1])).into())
    }),
    row("%reserve-list", ONE, |rt, a| {
        rt.expect_size(a[0], PAIR).map(Value::index)
    }),
];

fn locate(rt: &mut Runtime, pair: Value, field: usize) -> Answer {
    rt.expect_pair(pair)?;
    Ok(rt
        .heap
        .location(Location::Field(pair, field), Value::ABSENT))
}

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

/// The pair at an index, or `#f` if the library has to look more closely.
fn skip(rt: &mut Runtime, operands: &[Value]) -> Answer {
    // The walk is charged after its end, so one round a cycle must be short.
    let Some(index @ 0..1_000_000) = operands[1].as_fixnum() else {
        return Ok(Value::FALSE);
    };
    let end = (0..index).try_fold(operands[0], |rest, _| rt.heap.rest(rest));
    let Some(found) = end.filter(|end| end.is_pair()) else {
        return Ok(Value::FALSE);
    };
    rt.charge(index as u64)?;
    Ok(found)
}

/// The operand is a list of lists, of which the last is not copied.
fn append_all(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut lists: SmallVec<[Value; 4]> = rt.heap.items(operands[0]).collect();
    let last = lists.pop().unwrap_or(Value::NIL);
    lists
        .iter()
        .try_rfold(last, |tail, &list| append_two(rt, list, tail))
}

fn append_reverse(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let length = rt.expect_length(operands[0])?;
    rt.reserve(length * PAIR)?;
    Ok(rt.heap.reverse_onto(operands[0], length, operands[1]))
}

/// The same for a list that the library has just made, which needs no checks.
fn reverse_own(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (mut rest, mut reversed) = (operands[0], operands[1]);
    while let Some((item, next)) = rt.heap.pair(rest) {
        let Some(pair) = rt.heap.try_cons(item, reversed) else {
            return append_reverse(rt, &[rest, reversed]);
        };
        (rest, reversed) = (next, pair);
    }
    Ok(reversed)
}

fn append_two(rt: &mut Runtime, list: Value, tail: Value) -> Answer {
    let length = rt.expect_length(list)?;
    rt.reserve(length * PAIR)?;
    Ok(rt.heap.copy_onto(list, length, tail))
}

/// The cars or the cdrs of a list of lists.
fn fields(rt: &mut Runtime, lists: Value, field: fn((Value, Value)) -> Value) -> Answer {
    let mut fields: SmallVec<[Value; 8]> = rt.heap.items(lists).collect();
    for it in &mut fields {
        *it = field(rt.expect_pair(*it)?);
    }
    rt.charge(fields.len() as u64)?;
    Ok(rt.heap.list(&fields))
}

/// Most keys are no objects and most lists short, and then a search needs no check for cycles.
/// It breaks with the first pair whose element has the key, or `#f`. Otherwise it gives the rest of
/// the list, from the first element that has to be looked at more closely.
#[inline(always)]
fn search_quickly(
    rt: &mut Runtime,
    operands: &[Value],
    key_of: impl Fn(&Heap, Value) -> Option<Value>,
) -> Result<ControlFlow<Value, Value>, Fault> {
    let (key, mut rest, mut passed, heap) = (operands[0], operands[1], 0, &rt.heap);
    if key.is_reference() {
        return Ok(Continue(rest));
    }
    let flow = loop {
        let item = heap.first(rest).filter(|_| passed < 1000);
        match item.and_then(|item| key_of(heap, item)) {
            Some(other) if other == key => break Break(rest),
            Some(_) => (rest, passed) = (heap.cdr(rest), passed + 1),
            None if rest == Value::NIL => break Break(Value::FALSE),
            None => break Continue(rest),
        }
    };
    rt.charge(passed).map(|()| flow)
}

/// The first pair of a list whose element passes a test, or `#f`.
#[inline(never)]
fn search(
    rt: &mut Runtime,
    (list, mut rest): (Value, Value),
    mut passes: impl FnMut(&mut Runtime, Value) -> Result<bool, Fault>,
) -> Answer {
    let mut walk = Walk::default();
    let found = loop {
        match rt.heap.pair(rest) {
            Some(_) if walk.has_passed(rest) => return Err(rt.wrong_type("a list that ends", list)),
            Some((item, _)) if passes(rt, item)? => break rest,
            Some((_, next)) => rest = next,
            None if rest == Value::NIL => break Value::FALSE,
            None => return Err(rt.wrong_type("a list", rest)),
        }
    };
    rt.charge(walk.length as u64)?;
    Ok(found)
}

#[inline(always)]
fn member(rt: &mut Runtime, operands: &[Value], keys: Keys) -> Answer {
    match search_quickly(rt, operands, |_, item| Some(item))? {
        Break(found) => Ok(found),
        Continue(rest) => search(rt, (operands[1], rest), |rt, item| {
            same(rt, operands[0], item, keys)
        }),
    }
}

#[inline(always)]
fn assoc(rt: &mut Runtime, operands: &[Value], keys: Keys) -> Answer {
    let found = match search_quickly(rt, operands, Heap::first)? {
        Break(found) => found,
        Continue(rest) => search(rt, (operands[1], rest), |rt, entry| {
            let (key, _) = rt.expect_pair(entry)?;
            same(rt, operands[0], key, keys)
        })?,
    };
    Ok(rt.heap.first(found).unwrap_or(found))
}

#[derive(Clone, Copy)]
enum Keys {
    Eq,
    Eqv,
    Equal,
}

#[inline(always)]
fn same(rt: &mut Runtime, a: Value, b: Value, keys: Keys) -> Result<bool, Fault> {
    match keys {
        _ if !a.is_reference() => Ok(a == b),
        Keys::Eq => Ok(eq(&rt.heap, a, b)),
        Keys::Eqv => Ok(eqv(&rt.heap, a, b)),
        Keys::Equal => equal(rt, a, b),
    }
}
