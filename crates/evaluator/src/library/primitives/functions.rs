//! Powers, roots, logarithms and trigonometry. A result is exact where it can be.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, PI};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use thunklab_syntax::{Dialect, Number};

use super::{Answer, ONE, TWO, between, row};
use crate::fault::Fault;
use crate::library::Primitive;
use crate::library::number::{self, complex_result, integer, is_exact, is_exact_zero, real, sign};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("sqrt", ONE, sqrt),
    row("expt", TWO, expt),
    row("exp", ONE, |rt, a| function(rt, a[0], f64::exp, (0, 1))),
    row("log", between(1, 2), log),
    row("sin", ONE, |rt, a| function(rt, a[0], f64::sin, (0, 0))),
    row("cos", ONE, |rt, a| function(rt, a[0], f64::cos, (0, 1))),
    row("tan", ONE, |rt, a| function(rt, a[0], f64::tan, (0, 0))),
    row("asin", ONE, |rt, a| inverse(rt, a[0], f64::asin, (0, 0))),
    row("acos", ONE, |rt, a| inverse(rt, a[0], f64::acos, (1, 0))),
    row("atan", between(1, 2), atan),
];

/// `known` is the one exact operand with an exact result, and that result.
fn function(rt: &mut Runtime, value: Value, f: fn(f64) -> f64, known: (i32, i32)) -> Answer {
    if value == known.0.into() {
        return Ok(known.1.into());
    }
    let x = real(&rt.expect_number(value)?);
    Ok(rt.heap.float(f(x)))
}

fn inverse(rt: &mut Runtime, value: Value, f: fn(f64) -> f64, known: (i32, i32)) -> Answer {
    if real(&rt.expect_number(value)?).abs() > 1.0 {
        return Err(complex_result());
    }
    function(rt, value, f, known)
}

fn atan(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let [y, x] = *operands else {
        return function(rt, operands[0], f64::atan, (0, 0));
    };
    let (y, x) = (rt.expect_number(y)?, rt.expect_number(x)?);
    Ok(match sign(&x) {
        Some(Ordering::Less) if is_exact_zero(&y) => rt.heap.float(PI),
        _ if is_exact_zero(&y) && is_exact(&x) => 0.into(),
        _ => rt.heap.float(real(&y).atan2(real(&x))),
    })
}

fn log(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut result = ln(&rt.expect_number(operands[0])?)?;
    if let Some(&base) = operands.get(1) {
        result /= ln(&rt.expect_number(base)?)?;
    }
    Ok(if operands[0] == 1.into() {
        0.into()
    } else {
        rt.heap.float(result)
    })
}

fn ln(number: &Number) -> Result<f64, Fault> {
    if sign(number) == Some(Ordering::Less) {
        return Err(complex_result());
    }
    // An exact number may be too large for a float, although its logarithm is not.
    let of_integer = |n: &IBig| {
        let excess = n.bit_len().saturating_sub(1000);
        (n >> excess).to_f64().value().ln() + excess as f64 * LN_2
    };
    Ok(match number {
        Number::Integer(n) => of_integer(n),
        Number::Rational(n) if !real(number).is_normal() => {
            of_integer(n.numerator()) - of_integer(&n.denominator().clone().into())
        }
        _ => real(number).ln(),
    })
}

/// The root of an exact number that is not negative, if that is exact too.
fn exact_root(rt: &mut Runtime, number: &Number, degree: usize) -> Result<Option<RBig>, Fault> {
    let bits = number::bits(number);
    rt.afford_product(bits, bits)?;
    let root = |n: UBig| {
        let root = if degree < n.bit_len() {
            n.nth_root(degree)
        } else {
            n.clone().min(UBig::ONE)
        };
        (root.pow(degree) == n).then_some(root)
    };
    let ratio = number::ratio(number.clone()).filter(|_| is_exact(number));
    Ok(ratio.map(RBig::into_parts).and_then(|(above, below)| {
        Some(RBig::from_parts(
            root(above.unsigned_abs())?.into(),
            root(below)?,
        ))
    }))
}

fn sqrt(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let n = rt.expect_number(operands[0])?;
    if sign(&n) == Some(Ordering::Less) {
        return Err(complex_result());
    }
    if is_exact(&n) {
        if let Some(root) = exact_root(rt, &n, 2)? {
            return Ok(rt.heap.number(root.into()));
        }
        if !real(&n).is_normal() {
            return Ok(rt.heap.float((ln(&n)? / 2.0).exp()));
        }
    }
    Ok(rt.heap.float(real(&n).sqrt()))
}

fn expt(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (base, power) = (
        rt.expect_number(operands[0])?,
        rt.expect_number(operands[1])?,
    );
    let result = match (base, power) {
        (_, power) if is_exact_zero(&power) => integer(1),
        (Number::Integer(base), Number::Integer(power)) => exact_power(rt, base.into(), power)?,
        (Number::Rational(base), Number::Integer(power)) => exact_power(rt, base, power)?,
        (Number::Real(base), Number::Integer(power)) if rt.dialect == Dialect::Mit => {
            Number::Real(by_squaring(base, power))
        }
        (base, power) => inexact_power(rt, &base, &power)?,
    };
    Ok(rt.heap.number(result))
}

fn exact_power(rt: &mut Runtime, base: RBig, power: IBig) -> Result<Number, Fault> {
    let (mut above, below) = base.into_parts();
    let mut below = IBig::from(below);
    if power < IBig::ZERO {
        std::mem::swap(&mut above, &mut below);
    }
    if below.is_zero() {
        return Err(number::division_by_zero());
    }
    let power = power.unsigned_abs();
    let mut raise = |n: IBig| {
        if (&n).unsigned_abs() <= UBig::ONE {
            return Ok(if power.bit(0) { n } else { &n * &n });
        }
        let power = usize::try_from(&power).unwrap_or(usize::MAX);
        let half = n.bit_len().saturating_mul(power) / 2;
        rt.afford_product(half, half).map(|()| n.pow(power))
    };
    Ok(RBig::from_parts_signed(raise(above)?, raise(below)?).into())
}

/// MIT Scheme multiplies, and so rounds otherwise than `pow` does.
fn by_squaring(mut base: f64, power: IBig) -> f64 {
    let (reciprocal, power) = (power < IBig::ZERO, power.unsigned_abs());
    let mut result = 1.0;
    for bit in 0..power.bit_len() {
        if power.bit(bit) {
            result *= base;
        }
        base *= base;
    }
    if reciprocal { 1.0 / result } else { result }
}

fn inexact_power(rt: &mut Runtime, base: &Number, power: &Number) -> Result<Number, Fault> {
    let (x, y) = (real(base), real(power));
    if x < 0.0 && y.is_finite() && y.fract() != 0.0 {
        return Err(complex_result());
    }
    if let Number::Rational(power) = power
        && let Ok(degree) = usize::try_from(power.denominator())
        && let Some(root) = exact_root(rt, base, degree)?
    {
        return exact_power(rt, root, power.numerator().clone());
    }
    Ok(Number::Real(x.powf(y)))
}
