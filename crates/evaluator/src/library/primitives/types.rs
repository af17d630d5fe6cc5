//! Tests of a value's type, and of sameness.

use thunklab_syntax::Number;

use super::{Answer, ONE, TWO, row};
use crate::heap::Kind;
use crate::library::equality::{eq, equal, eqv, parts};
use crate::library::{Arity, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("not", ONE, |_, a| Ok((a[0] == Value::FALSE).into())),
    row("eq?", TWO, |rt, a| Ok(eq(&rt.heap, a[0], a[1]).into())),
    row("eqv?", TWO, |rt, a| Ok(eqv(&rt.heap, a[0], a[1]).into())),
    row("%equal?", TWO, |rt, a| Ok(equal(rt, a[0], a[1])?.into())),
    row("%parts", ONE, parts_as_list),
    row("null?", ONE, |_, a| Ok((a[0] == Value::NIL).into())),
    row("pair?", ONE, |_, a| Ok(a[0].is_pair().into())),
    row("boolean?", ONE, |_, a| Ok(is_boolean(a[0]).into())),
    row("symbol?", ONE, |_, a| Ok(a[0].as_symbol().is_some().into())),
    row("char?", ONE, |_, a| {
        Ok(a[0].as_character().is_some().into())
    }),
    row("string?", ONE, |rt, a| {
        Ok(rt.heap.as_string(a[0]).is_some().into())
    }),
    row("vector?", ONE, |rt, a| {
        Ok((rt.heap.kind(a[0]) == Some(Kind::Vector)).into())
    }),
    row("number?", ONE, |rt, a| is_number(rt, a[0], |_| true)),
    row("rational?", ONE, |rt, a| is_number(rt, a[0], is_rational)),
    row("integer?", ONE, |rt, a| {
        Ok(rt.as_integer(a[0]).is_some().into())
    }),
    row("exact-integer?", ONE, |rt, a| {
        is_number(rt, a[0], |n| matches!(n, Number::Integer(_)))
    }),
    row("void?", ONE, |_, a| Ok((a[0] == Value::UNSPECIFIED).into())),
    row("boolean=?", Arity::at_least(2), same_booleans),
];

fn is_boolean(value: Value) -> bool {
    value == Value::TRUE || value == Value::FALSE
}

fn is_number(rt: &Runtime, value: Value, holds: fn(&Number) -> bool) -> Answer {
    // Each of these tests holds of a small integer.
    let holds = value.as_fixnum().is_some() || rt.as_number(value).as_ref().is_some_and(holds);
    Ok(holds.into())
}

fn is_rational(number: &Number) -> bool {
    !matches!(number, Number::Real(x) if !x.is_finite())
}

fn same_booleans(rt: &mut Runtime, operands: &[Value]) -> Answer {
    match operands.iter().find(|&&operand| !is_boolean(operand)) {
        Some(&other) => Err(rt.wrong_type("a boolean", other)),
        None => Ok(operands
            .iter()
            .all(|&operand| operand == operands[0])
            .into()),
    }
}

/// What `equal?` compares of a vector or a record, after whether it is a vector. Else `#f`.
fn parts_as_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let Some(parts) = parts(&rt.heap, operands[0]).map(<[Value]>::to_vec) else {
        return Ok(Value::FALSE);
    };
    rt.afford(parts.len(), super::PAIR)?;
    let list = rt.heap.list(&parts);
    let is_vector = rt.heap.kind(operands[0]) == Some(Kind::Vector);
    Ok(rt.heap.cons(is_vector.into(), list))
}
