//! The four operations, comparison, exactness and rounding.

use std::cmp::Ordering;

use dashu_base::{Abs, BitTest};
use dashu_int::IBig;
use dashu_ratio::RBig;
use thunklab_syntax::{Dialect, Number};

use super::{ANY, Answer, ONE, SOME, between, row};
use crate::fault::Fault;
use crate::library::Primitive;
use crate::library::number::{self, Both, both, integer, is_exact, is_exact_zero, real, tainted};
use crate::print;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("+", ANY, |rt, a| {
        let quick = small(a, Value::fixnum_add)
            .map(Ok)
            .or_else(|| large(rt, a, false, |a, b| a + b));
        quick.unwrap_or_else(|| fold(rt, a, 0, add))
    }),
    row("*", ANY, |rt, a| {
        let quick = small(a, Value::fixnum_multiply)
            .map(Ok)
            .or_else(|| large(rt, a, true, |a, b| a * b));
        quick.unwrap_or_else(|| fold(rt, a, 1, multiply))
    }),
    row("-", SOME, minus),
    row("/", SOME, over),
    row("1+", ONE, |rt, a| fold(rt, &[a[0], 1.into()], 0, add)),
    row("-1+", ONE, |rt, a| minus(rt, &[a[0], 1.into()])),
    row("=", SOME, |rt, a| ordered(rt, a, Ordering::is_eq)),
    row("<", SOME, |rt, a| ordered(rt, a, Ordering::is_lt)),
    row(">", SOME, |rt, a| ordered(rt, a, Ordering::is_gt)),
    row("<=", SOME, |rt, a| ordered(rt, a, Ordering::is_le)),
    row(">=", SOME, |rt, a| ordered(rt, a, Ordering::is_ge)),
    row("zero?", ONE, |rt, a| has_sign(rt, a[0], Ordering::Equal)),
    row("positive?", ONE, |rt, a| {
        has_sign(rt, a[0], Ordering::Greater)
    }),
    row("negative?", ONE, |rt, a| has_sign(rt, a[0], Ordering::Less)),
    row("max", SOME, |rt, a| extreme(rt, a, Ordering::Greater)),
    row("min", SOME, |rt, a| extreme(rt, a, Ordering::Less)),
    row("abs", ONE, abs),
    row("exact?", ONE, |rt, a| test(rt, a[0], is_exact)),
    row("inexact?", ONE, |rt, a| test(rt, a[0], |n| !is_exact(n))),
    row("nan?", ONE, |rt, a| test(rt, a[0], |n| real(n).is_nan())),
    row("finite?", ONE, |rt, a| {
        test(rt, a[0], |n| is_exact(n) || real(n).is_finite())
    }),
    row("infinite?", ONE, |rt, a| {
        test(rt, a[0], |n| !is_exact(n) && real(n).is_infinite())
    }),
    row("exact", ONE, exact),
    row("inexact", ONE, inexact),
    row("numerator", ONE, |rt, a| {
        part(rt, a[0], |n| n.into_parts().0)
    }),
    row("denominator", ONE, |rt, a| {
        part(rt, a[0], |n| n.into_parts().1.into())
    }),
    row("floor", ONE, |rt, a| {
        rounded(rt, a[0], RBig::floor, f64::floor)
    }),
    row("ceiling", ONE, |rt, a| {
        rounded(rt, a[0], RBig::ceil, f64::ceil)
    }),
    row("truncate", ONE, |rt, a| {
        rounded(rt, a[0], RBig::trunc, f64::trunc)
    }),
    row("round", ONE, |rt, a| {
        rounded(rt, a[0], nearest, f64::round_ties_even)
    }),
    row("number->string", between(1, 2), number_to_string),
    row("string->number", between(1, 2), string_to_number),
];

type Operation = fn(&mut Runtime, Number, Number) -> Result<Number, Fault>;

/// The usual case, of two or more small integers, several times faster than the general one.
#[inline(always)]
fn small(operands: &[Value], operation: impl Fn(Value, Value) -> Option<Value>) -> Option<Value> {
    if let [a, b] = *operands {
        return operation(a, b);
    }
    let (&first, rest) = operands
        .split_first()
        .filter(|(_, rest)| !rest.is_empty())?;
    rest.iter().copied().try_fold(first, operation)
}

/// The case of two integers, which are not copied first as in the general one.
#[inline(never)]
fn large(
    rt: &mut Runtime,
    operands: &[Value],
    is_product: bool,
    operation: fn(&IBig, &IBig) -> IBig,
) -> Option<Answer> {
    let [a, b] = *operands else { return None };
    let (a_bits, b_bits) = (
        rt.heap.as_integer(a)?.bit_len(),
        rt.heap.as_integer(b)?.bit_len(),
    );
    let (a_bits, b_bits) = if is_product {
        (a_bits, b_bits)
    } else {
        (a_bits.max(b_bits), 0)
    };
    if let Err(fault) = rt.afford_product(a_bits, b_bits) {
        return Some(Err(fault));
    }
    let result = operation(&*rt.heap.as_integer(a)?, &*rt.heap.as_integer(b)?);
    Some(Ok(rt.heap.integer(result)))
}

/// Every operand is checked before any is used, so a wrong type wins over a division by zero.
#[inline(never)]
fn fold(rt: &mut Runtime, operands: &[Value], unit: i32, operation: Operation) -> Answer {
    let Some((&first, rest)) = operands.split_first() else {
        return Ok(unit.into());
    };
    let mut result = rt.expect_number(first)?;
    if rest.len() > 1 {
        rest.iter()
            .try_for_each(|&operand| rt.expect_number(operand).map(drop))?;
    }
    for &operand in rest {
        let operand = rt.expect_number(operand)?;
        result = operation(rt, result, operand)?;
    }
    Ok(rt.heap.number(result))
}

/// Rationals are kept in lowest terms, which costs more than multiplying them.
fn afford(rt: &mut Runtime, a: &Number, b: &Number, reduces: bool) -> Result<(), Fault> {
    let (a_bits, b_bits) = (number::bits(a), number::bits(b));
    if reduces || matches!(a, Number::Rational(_)) || matches!(b, Number::Rational(_)) {
        rt.charge((a_bits as u64 / 256).saturating_mul(b_bits as u64 / 256))?;
    }
    rt.afford_product(a_bits, b_bits)
}

fn add(rt: &mut Runtime, a: Number, b: Number) -> Result<Number, Fault> {
    match (&a, &b) {
        (Number::Integer(a), Number::Integer(b)) => {
            rt.afford_product(a.bit_len().max(b.bit_len()), 0)?
        }
        _ => afford(rt, &a, &b, false)?,
    }
    Ok(match both(a, b) {
        Both::Integers(a, b) => Number::Integer(a + b),
        Both::Rationals(a, b) => (a + b).into(),
        Both::Reals(a, b) => Number::Real(a + b),
    })
}

fn negate(number: Number) -> Number {
    match number {
        Number::Integer(n) => Number::Integer(-n),
        Number::Rational(n) => Number::Rational(-n),
        Number::Real(x) => Number::Real(-x),
    }
}

fn multiply(rt: &mut Runtime, a: Number, b: Number) -> Result<Number, Fault> {
    // An exact zero stays exact, as in MIT Scheme and Racket.
    if is_exact_zero(&a) || is_exact_zero(&b) {
        return Ok(integer(0));
    }
    afford(rt, &a, &b, false)?;
    Ok(match both(a, b) {
        Both::Integers(a, b) => Number::Integer(a * b),
        Both::Rationals(a, b) => (a * b).into(),
        Both::Reals(a, b) => Number::Real(a * b),
    })
}

fn divide(rt: &mut Runtime, a: Number, b: Number) -> Result<Number, Fault> {
    if is_exact_zero(&b) && (is_exact(&a) || rt.dialect != Dialect::Mit) {
        return Err(number::division_by_zero());
    }
    if is_exact_zero(&a) {
        return Ok(a);
    }
    afford(rt, &a, &b, true)?;
    Ok(match both(a, b) {
        Both::Integers(a, b) => RBig::from_parts_signed(a, b).into(),
        Both::Rationals(a, b) => (a / b).into(),
        Both::Reals(a, b) => Number::Real(a / b),
    })
}

fn minus(rt: &mut Runtime, operands: &[Value]) -> Answer {
    if let Some(difference) = small(operands, Value::fixnum_subtract) {
        return Ok(difference);
    }
    if let Some(difference) = large(rt, operands, false, |a, b| a - b) {
        return difference;
    }
    if let [only] = *operands {
        let negated = negate(rt.expect_number(only)?);
        return Ok(rt.heap.number(negated));
    }
    fold(rt, operands, 0, |rt, a, b| {
        // Adding zero would lose the sign of -0.
        if is_exact_zero(&b) {
            Ok(a)
        } else if is_exact_zero(&a) && rt.dialect == Dialect::Racket {
            Ok(negate(b))
        } else {
            add(rt, a, negate(b))
        }
    })
}

fn over(rt: &mut Runtime, operands: &[Value]) -> Answer {
    match *operands {
        [only] => fold(rt, &[1.into(), only], 1, divide),
        _ => fold(rt, operands, 1, divide),
    }
}

#[inline(always)]
fn ordered(rt: &mut Runtime, operands: &[Value], holds: fn(Ordering) -> bool) -> Answer {
    if let [a, b] = *operands
        && let Some(ordering) = a.fixnum_compare(b)
    {
        return Ok(holds(ordering).into());
    }
    all_ordered(rt, operands, holds)
}

#[inline(never)]
fn all_ordered(rt: &mut Runtime, operands: &[Value], holds: fn(Ordering) -> bool) -> Answer {
    if let [a, b] = *operands
        && let (Some(a), Some(b)) = (rt.heap.as_integer(a), rt.heap.as_integer(b))
    {
        return Ok(holds(a.cmp(&b)).into());
    }
    let mut previous = rt.expect_number(operands[0])?;
    let mut all = true;
    for &operand in &operands[1..] {
        let next = rt.expect_number(operand)?;
        all &= number::compare(&previous, &next).is_some_and(holds);
        previous = next;
    }
    Ok(all.into())
}

fn test(rt: &Runtime, value: Value, holds: impl Fn(&Number) -> bool) -> Answer {
    Ok(holds(&rt.expect_number(value)?).into())
}

fn has_sign(rt: &Runtime, value: Value, sign: Ordering) -> Answer {
    if let Some(n) = value.as_fixnum() {
        return Ok((n.cmp(&0) == sign).into());
    }
    test(rt, value, |n| number::sign(n) == Some(sign))
}

fn extreme(rt: &mut Runtime, operands: &[Value], side: Ordering) -> Answer {
    let better = |a, b: Value| Some(if b.fixnum_compare(a)? == side { b } else { a });
    if let Some(best) = small(operands, better) {
        return Ok(best);
    }
    let mut best = rt.expect_number(operands[0])?;
    let mut exact = is_exact(&best);
    for &operand in &operands[1..] {
        let next = rt.expect_number(operand)?;
        exact &= is_exact(&next);
        if number::compare(&next, &best) == Some(side) || number::sign(&next).is_none() {
            best = next;
        }
    }
    Ok(rt.heap.number(tainted(best, exact)))
}

fn abs(rt: &mut Runtime, operands: &[Value]) -> Answer {
    if let Some(size) = operands[0].as_fixnum().and_then(|n| Value::fixnum(n.abs())) {
        return Ok(size);
    }
    let size = match rt.expect_number(operands[0])? {
        Number::Integer(n) => Number::Integer(n.abs()),
        Number::Rational(n) => Number::Rational(n.abs()),
        Number::Real(x) => Number::Real(x.abs()),
    };
    Ok(rt.heap.number(size))
}

fn exact(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let ratio = rt.expect_ratio(operands[0])?;
    Ok(rt.heap.number(ratio.into()))
}

fn inexact(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let x = real(&rt.expect_number(operands[0])?);
    Ok(rt.heap.float(x))
}

fn part(rt: &mut Runtime, value: Value, choose: fn(RBig) -> IBig) -> Answer {
    let part = Number::Integer(choose(rt.expect_ratio(value)?));
    let exact = rt.heap.as_float(value).is_none();
    Ok(rt.heap.number(tainted(part, exact)))
}

fn rounded(
    rt: &mut Runtime,
    value: Value,
    exact: fn(&RBig) -> IBig,
    inexact: fn(f64) -> f64,
) -> Answer {
    Ok(match rt.expect_number(value)? {
        Number::Integer(n) => rt.heap.integer(n),
        Number::Rational(n) => rt.heap.integer(exact(&n)),
        Number::Real(x) => rt.heap.float(inexact(x)),
    })
}

/// A half goes to the even neighbour.
fn nearest(n: &RBig) -> IBig {
    if *n.denominator() != 2_u8.into() {
        return n.round();
    }
    let below = n.floor();
    if below.bit(0) { below + 1 } else { below }
}

fn number_to_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    if let (Some(n), 1) = (operands[0].as_fixnum(), operands.len()) {
        return Ok(rt.heap.string(itoa::Buffer::new().format(n)));
    }
    let (n, radix) = (rt.expect_number(operands[0])?, rt.expect_radix(operands)?);
    if radix != 10 && !is_exact(&n) {
        return Err(rt.wrong_type("an exact number, since the radix is not 10", operands[0]));
    }
    let bits = number::bits(&n);
    rt.afford(bits, size_of::<char>())?;
    rt.afford_product(bits, bits)?;
    let text = print::numeral(&n, radix, rt.dialect);
    Ok(rt.heap.string(&text))
}

fn string_to_number(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (text, radix) = (rt.expect_text(operands[0])?, rt.expect_radix(operands)?);
    rt.afford_product(4 * text.len(), 4 * text.len())?;
    let number = Number::parse(&text, radix.into());
    Ok(number.map_or(Value::FALSE, |n| rt.heap.number(n)))
}
