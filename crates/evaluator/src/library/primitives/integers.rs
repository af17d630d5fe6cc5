//! Division with a remainder, divisors and bits.

use dashu_base::{BitTest, DivRem, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use thunklab_syntax::{Dialect, Number};

use super::{ANY, Answer, ONE, TWO, row};
use crate::fault::Fault;
use crate::library::Primitive;
use crate::library::number::{division_by_zero, real, tainted};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("quotient", TWO, quotient),
    row("remainder", TWO, |rt, a| rest(rt, a, |n, d| n % d)),
    row("floor-quotient", TWO, |rt, a| {
        divide(rt, a, |n, d| floored(n, d).0)
    }),
    row("modulo", TWO, |rt, a| rest(rt, a, |n, d| floored(n, d).1)),
    row("even?", ONE, |rt, a| Ok((!is_odd(rt, a[0])?).into())),
    row("odd?", ONE, |rt, a| Ok(is_odd(rt, a[0])?.into())),
    row("gcd", ANY, |rt, a| divisors(rt, a, UBig::ZERO, gcd)),
    row("lcm", ANY, |rt, a| divisors(rt, a, UBig::ONE, lcm)),
    row("integer-sqrt", ONE, integer_sqrt),
    row("bitwise-and", ANY, |rt, a| {
        bitwise(rt, a, IBig::NEG_ONE, |a, b| a & b)
    }),
    row("bitwise-ior", ANY, |rt, a| {
        bitwise(rt, a, IBig::ZERO, |a, b| a | b)
    }),
    row("bitwise-xor", ANY, |rt, a| {
        bitwise(rt, a, IBig::ZERO, |a, b| a ^ b)
    }),
    row("bitwise-not", ONE, |rt, a| {
        bitwise(rt, a, IBig::NEG_ONE, |a, b| a ^ b)
    }),
    row("arithmetic-shift", TWO, shift),
];

fn divide(rt: &mut Runtime, operands: &[Value], operation: fn(IBig, IBig) -> IBig) -> Answer {
    let (dividend, exact) = rt.expect_integer(operands[0])?;
    let (divisor, also_exact) = rt.expect_integer(operands[1])?;
    if divisor.is_zero() {
        return Err(division_by_zero());
    }
    rt.afford_product(dividend.bit_len(), divisor.bit_len())?;
    let stays_zero = rt.dialect == Dialect::Racket && dividend.is_zero();
    let result = Number::Integer(operation(dividend, divisor));
    Ok(rt
        .heap
        .number(tainted(result, exact && (also_exact || stays_zero))))
}

/// In Racket an inexact zero has the sign that the division gives it.
fn quotient(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let result = divide(rt, operands, |n, d| n / d)?;
    if rt.dialect != Dialect::Racket || rt.heap.as_float(result) != Some(0.0) {
        return Ok(result);
    }
    let ratio = real(&rt.expect_number(operands[0])?) / real(&rt.expect_number(operands[1])?);
    Ok(rt.heap.float(0.0_f64.copysign(ratio)))
}

/// In Racket, what is left over by an exact 1 is an exact zero.
fn rest(rt: &mut Runtime, operands: &[Value], operation: fn(IBig, IBig) -> IBig) -> Answer {
    let result = divide(rt, operands, operation)?;
    let is_settled = rt.dialect == Dialect::Racket && operands[1] == 1.into();
    Ok(if is_settled { 0.into() } else { result })
}

fn floored(dividend: IBig, divisor: IBig) -> (IBig, IBig) {
    let (quotient, remainder) = dividend.div_rem(&divisor);
    if remainder.is_zero() || remainder.sign() == divisor.sign() {
        (quotient, remainder)
    } else {
        (quotient - 1, remainder + divisor)
    }
}

fn is_odd(rt: &Runtime, value: Value) -> Result<bool, Fault> {
    match value.as_fixnum() {
        Some(n) => Ok(n & 1 == 1),
        None => Ok(rt.expect_integer(value)?.0.bit(0)),
    }
}

fn divisors(
    rt: &mut Runtime,
    operands: &[Value],
    unit: UBig,
    operation: fn(UBig, UBig) -> UBig,
) -> Answer {
    let (mut result, mut all_exact) = (unit, true);
    for &operand in operands {
        let (n, exact) = rt.expect_integer(operand)?;
        rt.charge((result.bit_len() as u64 / 256).saturating_mul(n.bit_len() as u64 / 256))?;
        rt.afford_product(result.bit_len(), n.bit_len())?;
        result = operation(result, n.unsigned_abs());
        all_exact &= exact;
    }
    Ok(rt
        .heap
        .number(tainted(Number::Integer(result.into()), all_exact)))
}

fn gcd(a: UBig, b: UBig) -> UBig {
    if a.is_zero() { b } else { a.gcd(b) }
}

fn lcm(a: UBig, b: UBig) -> UBig {
    if a.is_zero() {
        a
    } else {
        &a / (&a).gcd(&b) * b
    }
}

fn integer_sqrt(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let Ok(n) = UBig::try_from(rt.expect_exact_integer(operands[0])?) else {
        return Err(rt.out_of_range("an integer of 0 or more", operands[0]));
    };
    rt.afford_product(n.bit_len(), n.bit_len())?;
    Ok(rt.heap.integer(n.sqrt().into()))
}

fn bitwise(
    rt: &mut Runtime,
    operands: &[Value],
    unit: IBig,
    operation: fn(IBig, IBig) -> IBig,
) -> Answer {
    let mut result = unit;
    for &operand in operands {
        result = operation(result, rt.expect_exact_integer(operand)?);
        rt.afford_product(result.bit_len(), 0)?;
    }
    Ok(rt.heap.integer(result))
}

fn shift(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let n = rt.expect_exact_integer(operands[0])?;
    let places = rt.expect_exact_integer(operands[1])?;
    let rightwards = places < IBig::ZERO;
    let places = usize::try_from(places.unsigned_abs()).unwrap_or(usize::MAX);
    if rightwards || n.is_zero() {
        let places = places.min(n.bit_len() + 1);
        return Ok(rt.heap.integer(n >> places));
    }
    rt.afford_product(n.bit_len().saturating_add(places), 0)?;
    Ok(rt.heap.integer(n << places))
}
