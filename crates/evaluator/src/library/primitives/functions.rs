//! Powers, roots, logarithms and trigonometry. A result is exact where it can be.
//!
//! The system's own functions round otherwise from one processor to the next, so none is used.

use std::cmp::Ordering;
use std::f64::consts::{E, LN_2, PI};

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
    row("exp", ONE, |rt, a| function(rt, a[0], exp, (0, 1))),
    row("log", between(1, 2), log),
    row("sin", ONE, |rt, a| function(rt, a[0], libm::sin, (0, 0))),
    row("cos", ONE, |rt, a| function(rt, a[0], libm::cos, (0, 1))),
    row("tan", ONE, |rt, a| function(rt, a[0], libm::tan, (0, 0))),
    row("asin", ONE, |rt, a| inverse(rt, a[0], libm::asin, (0, 0))),
    row("acos", ONE, |rt, a| inverse(rt, a[0], libm::acos, (1, 0))),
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

/// A result may be the further of its two nearest floats, and everybody knows the digits of this one.
fn exp(x: f64) -> f64 {
    if x == 1.0 { E } else { libm::exp(x) }
}

fn inverse(rt: &mut Runtime, value: Value, f: fn(f64) -> f64, known: (i32, i32)) -> Answer {
    if real(&rt.expect_number(value)?).abs() > 1.0 {
        return Err(complex_result());
    }
    function(rt, value, f, known)
}

fn atan(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let [y, x] = *operands else {
        return function(rt, operands[0], libm::atan, (0, 0));
    };
    let (y, x) = (rt.expect_number(y)?, rt.expect_number(x)?);
    Ok(match sign(&x) {
        Some(Ordering::Less) if is_exact_zero(&y) => rt.heap.float(PI),
        _ if is_exact_zero(&y) && is_exact(&x) => 0.into(),
        _ => {
            let ((y, y_exponent), (x, x_exponent)) = (scaled(&y), scaled(&x));
            rt.heap.float(libm::atan2(
                times_power_of_two(y, y_exponent - x_exponent),
                x,
            ))
        }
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
    let (x, exponent) = scaled(number);
    Ok(libm::log(x) + exponent as f64 * LN_2)
}

/// A float and an even power of two whose product is the number. An exact number may be too large
/// or too small for a float, although its root or its logarithm is not.
fn scaled(number: &Number) -> (f64, i64) {
    let x = real(number);
    let out_of_range = is_exact(number) && !is_exact_zero(number) && !x.is_normal();
    let Some(ratio) = out_of_range
        .then(|| number::ratio(number.clone()))
        .flatten()
    else {
        return (x, 0);
    };
    let (above, below) = ratio.into_parts();
    let exponent = (above.bit_len() as i64 - below.bit_len() as i64) & !1;
    let shift = |by: i64| by.max(0) as usize;
    let ratio = RBig::from_parts(above << shift(-exponent), below << shift(exponent));
    (ratio.to_f64().value(), exponent)
}

fn times_power_of_two(x: f64, exponent: i64) -> f64 {
    libm::scalbn(x, exponent.clamp(-10_000, 10_000) as i32)
}

/// The root of an exact number that is not negative, if that is exact too.
fn exact_root(rt: &mut Runtime, number: &Number, degree: usize) -> Result<Option<RBig>, Fault> {
    if !is_exact(number) {
        return Ok(None);
    }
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
    let ratio = number::ratio(number.clone());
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
    if let Some(root) = exact_root(rt, &n, 2)? {
        return Ok(rt.heap.number(root.into()));
    }
    let (x, exponent) = scaled(&n);
    Ok(rt.heap.float(times_power_of_two(x.sqrt(), exponent / 2)))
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
    let ((x, exponent), y) = (scaled(base), real(power));
    if x < 0.0 && y.is_finite() && y.fract() != 0.0 {
        return Err(complex_result());
    }
    if let Number::Rational(power) = power
        && let Ok(degree) = usize::try_from(power.denominator())
        && let Some(root) = exact_root(rt, base, degree)?
    {
        return exact_power(rt, root, power.numerator().clone());
    }
    if exponent == 0 || y.abs() > 2.0 {
        // A float has lost the last bits of a large power, and they decide the sign.
        let is_odd = matches!(power, Number::Integer(n) if n.bit(0));
        let result = libm::pow(real(base), y);
        return Ok(Number::Real(if is_odd {
            result.copysign(x)
        } else {
            result
        }));
    }
    let whole = (exponent as f64 * y).floor();
    let fraction = libm::exp2(libm::fma(exponent as f64, y, -whole));
    Ok(Number::Real(times_power_of_two(
        libm::pow(x, y) * fraction,
        whole as i64,
    )))
}
