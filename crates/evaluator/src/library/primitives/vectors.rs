//! Vectors. Their elements are values, unless all constructors are lazy.

use super::{ANY, Answer, ONE, PAIR, THREE, TWO, between, row};
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::{Kind, Location, WORD};
use crate::library::operands::optional;
use crate::library::{Body, Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

#[rustfmt::skip]
pub(super) const ROWS: &[Primitive] = &[
    row("vector", ANY, |rt, a| Ok(rt.heap.object(Kind::Vector, a))).taking(Operands::Parts),
    row("make-vector", between(1, 2), make_vector),
    row("vector-length", ONE, |rt, a| {
        Ok(Value::index(rt.expect_vector(a[0])?.len()))
    }),
    Primitive::new("vector-ref", TWO, Body::Selector(vector_ref)),
    row("%locate-vector-ref", TWO, locate),
    row("vector-set!", THREE, vector_set).that(Writes),
    row("%hold-element!", THREE, vector_set).taking(Operands::Parts).that(Writes),
    row("list->vector", ONE, list_to_vector).taking(Operands::Elements),
    row("vector->list", between(1, 3), vector_to_list),
    row("vector-copy", between(1, 3), vector_copy),
    row("vector-copy!", between(3, 5), copy_into).that(Writes),
    row("vector-fill!", between(2, 4), fill).that(Writes),
    row("vector-append", ANY, append),
];

/// For a value that is known to be a vector.
fn elements(rt: &mut Runtime, vector: Value) -> &mut [Value] {
    rt.heap.fields_mut(vector, Kind::Vector).unwrap_or_default()
}

/// The elements of the first operand that an optional start and end choose.
pub(super) fn slice(rt: &mut Runtime, operands: &[Value]) -> Result<Vec<Value>, Fault> {
    let range = rt.expect_range(&operands[1..], rt.expect_vector(operands[0])?.len())?;
    rt.afford(range.len(), WORD)?;
    Ok(elements(rt, operands[0])[range].to_vec())
}

fn make_vector(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let length = rt.expect_size(operands[0], WORD)?;
    let default = if rt.dialect == crate::Dialect::Mit {
        Value::FALSE
    } else {
        0.into()
    };
    Ok(rt.heap.filled(
        Kind::Vector,
        length,
        optional(operands, 1).unwrap_or(default),
    ))
}

fn vector_ref(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let elements = rt.expect_vector(operands[0])?;
    Ok(elements[rt.expect_position(operands[1], elements.len())?])
}

fn locate(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let position = rt.expect_position(operands[1], rt.expect_vector(operands[0])?.len())?;
    let element = Location::Element(operands[0], position);
    Ok(rt.heap.location(element, Value::ABSENT))
}

fn vector_set(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let position = rt.expect_position(operands[1], rt.expect_vector(operands[0])?.len())?;
    elements(rt, operands[0])[position] = operands[2];
    Ok(Value::UNSPECIFIED)
}

fn list_to_vector(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let items = rt.expect_list(operands[0])?;
    Ok(rt.heap.object(Kind::Vector, &items))
}

fn vector_to_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let items = slice(rt, operands)?;
    rt.reserve(items.len() * PAIR)?;
    Ok(rt.heap.list(&items))
}

fn vector_copy(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let items = slice(rt, operands)?;
    Ok(rt.heap.object(Kind::Vector, &items))
}

fn copy_into(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let room = rt.expect_vector(operands[0])?.len();
    let items = slice(rt, &operands[2..])?;
    let target = rt.expect_room(operands[1], items.len(), room)?;
    elements(rt, operands[0])[target].copy_from_slice(&items);
    Ok(Value::UNSPECIFIED)
}

fn fill(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let range = rt.expect_range(&operands[2..], rt.expect_vector(operands[0])?.len())?;
    rt.charge(range.len() as u64 / 4)?;
    elements(rt, operands[0])[range].fill(operands[1]);
    Ok(Value::UNSPECIFIED)
}

fn append(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let lengths = operands
        .iter()
        .map(|&part| rt.expect_vector(part).map(<[_]>::len));
    let length = lengths.sum::<Result<usize, Fault>>()?;
    rt.afford(length, WORD)?;
    let mut items = Vec::with_capacity(length);
    for &part in operands {
        items.extend_from_slice(elements(rt, part));
    }
    Ok(rt.heap.object(Kind::Vector, &items))
}
