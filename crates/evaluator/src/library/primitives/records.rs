//! Records. A record's first field is its type, and the Scheme side makes its procedures.

use super::{Answer, ONE, SOME, THREE, TWO, between, row};
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::Kind;
use crate::library::operands::optional;
use crate::library::{Arity, Body, Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{ErrorKind, print};

pub(super) const ROWS: &[Primitive] = &[
    row("%make-record-type", between(2, 3), make_type),
    row("%field-count", ONE, |rt, a| {
        Ok(Value::index(field_names(rt, a[0])?.len()))
    }),
    row("%field-position", TWO, field_position),
    row("%make-record", THREE, make_record).taking(Operands::Elements),
    row("%record", SOME, |rt, a| Ok(rt.heap.object(Kind::Record, a))),
    row("%record-is?", TWO, |rt, a| Ok(is_a(rt, a[0], a[1]).into())),
    row("%make-lazy-record", THREE, make_record),
    Primitive::new(
        "%record-ref",
        THREE,
        Body::Selector(|rt, a| field(rt, a).copied()),
    ),
    row("%record-set!", Arity::exactly(4), |rt, a| {
        *field(rt, a)? = a[3];
        Ok(Value::UNSPECIFIED)
    })
    .that(Writes),
    row("%record-fields", ONE, |rt, a| {
        let parts = rt.heap.fields(a[0], Kind::Record).map(Vec::from);
        let parts = parts.ok_or_else(|| rt.wrong_type("a structure", a[0]))?;
        Ok(rt.heap.list(&parts[1..]))
    }),
    row("%record-type", ONE, |rt, a| {
        let parts = rt.heap.fields(a[0], Kind::Record);
        parts
            .map(|it| it[0])
            .ok_or_else(|| rt.wrong_type("a structure", a[0]))
    }),
    row("%shown-parts", ONE, shown_parts),
    row("record?", ONE, |rt, a| {
        Ok((rt.heap.kind(a[0]) == Some(Kind::Record)).into())
    }),
];

/// How many fields of a record type come before the names.
const HEADING: usize = 2;

/// Takes a name, the names of the fields, and whether the type is transparent.
fn make_type(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut fields = vec![operands[0], optional(operands, 2).unwrap_or(Value::FALSE)];
    fields.extend(rt.expect_list(operands[1])?);
    Ok(rt.heap.object(Kind::RecordType, &fields))
}

fn field_names(rt: &Runtime, kind: Value) -> Result<&[Value], Fault> {
    let names = rt
        .heap
        .fields(kind, Kind::RecordType)
        .and_then(|fields| fields.get(HEADING..));
    names.ok_or_else(|| rt.wrong_type("a record type", kind))
}

fn field_position(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let found = field_names(rt, operands[0])?
        .iter()
        .position(|&name| name == operands[1]);
    let position = found.map(|position| Value::index(position + 1));
    position.ok_or_else(|| rt.wrong_type("the name of a field", operands[1]))
}

/// Takes a type, a list of positions, and a list of the values for them.
fn make_record(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (kind, mut positions, mut values) = (operands[0], operands[1], operands[2]);
    let size = field_names(rt, kind)?.len() + 1;
    let (wanted, given) = (rt.expect_length(positions)?, rt.expect_length(values)?);
    if wanted != given {
        let message = format!("expected {}, but got {given}", Arity::exactly(wanted));
        return Err(Fault::error(ErrorKind::Arity, message));
    }
    let record = rt.heap.filled(Kind::Record, size, Value::FALSE);
    rt.heap.set_captured(record, 0, kind);
    while let (Some(position), Some(value)) = (rt.heap.pair(positions), rt.heap.pair(values)) {
        rt.heap
            .set_captured(record, rt.expect_position(position.0, size)?, value.0);
        (positions, values) = (position.1, value.1);
    }
    Ok(record)
}

fn is_a(rt: &Runtime, value: Value, kind: Value) -> bool {
    rt.heap
        .fields(value, Kind::Record)
        .and_then(<[Value]>::first)
        == Some(&kind)
}

/// Takes a record, its type, and a position from `%field-position`.
fn field<'a>(rt: &'a mut Runtime, operands: &[Value]) -> Result<&'a mut Value, Fault> {
    let (record, kind) = (operands[0], operands[1]);
    let count = field_names(rt, kind)?.len();
    if !is_a(rt, record, kind) {
        let name = rt.heap.fields(kind, Kind::RecordType).unwrap_or_default()[0];
        return Err(rt.wrong_type(
            &format!("a record of type {}", rt.expect_symbol(name)?),
            record,
        ));
    }
    let position = rt.expect_position(operands[2], count + 1)?;
    Ok(&mut rt.heap.fields_mut(record, Kind::Record).unwrap_or_default()[position])
}

/// A list of a record's type and fields if printing shows them, and else `#f`.
fn shown_parts(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let parts = rt.heap.fields(operands[0], Kind::Record);
    match parts.filter(|_| print::shows_fields(rt, operands[0])) {
        Some(parts) => Ok(rt.heap.list(&Vec::from(parts))),
        None => Ok(Value::FALSE),
    }
}
