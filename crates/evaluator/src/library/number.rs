//! The numeric tower: integers of any size, rationals and floats.

use std::cmp::Ordering;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;
use thunklab_syntax::Number;

use crate::ErrorKind;
use crate::fault::Fault;
use crate::runtime::Runtime;
use crate::value::Value;

/// Two numbers, brought to the same level of the tower.
pub(super) enum Both {
    Integers(IBig, IBig),
    Rationals(RBig, RBig),
    Reals(f64, f64),
}

pub(super) fn both(a: Number, b: Number) -> Both {
    use Number::{Integer, Rational, Real};
    match (a, b) {
        (Integer(a), Integer(b)) => Both::Integers(a, b),
        (Integer(a), Rational(b)) => Both::Rationals(a.into(), b),
        (Rational(a), Integer(b)) => Both::Rationals(a, b.into()),
        (Rational(a), Rational(b)) => Both::Rationals(a, b),
        (a @ Real(_), b) | (a, b @ Real(_)) => Both::Reals(real(&a), real(&b)),
    }
}

pub(super) fn integer(n: impl Into<IBig>) -> Number {
    Number::Integer(n.into())
}

pub(crate) fn real(number: &Number) -> f64 {
    match number {
        Number::Integer(n) => n.to_f64().value(),
        Number::Rational(n) => n.to_f64().value(),
        Number::Real(x) => *x,
    }
}

/// `None` for an infinity or a NaN.
pub(super) fn ratio(number: Number) -> Option<RBig> {
    match number {
        Number::Integer(n) => Some(n.into()),
        Number::Rational(n) => Some(n),
        Number::Real(x) => RBig::try_from(x).ok(),
    }
}

pub(super) fn is_exact(number: &Number) -> bool {
    !matches!(number, Number::Real(_))
}

pub(super) fn is_exact_zero(number: &Number) -> bool {
    matches!(number, Number::Integer(n) if n.is_zero())
}

/// Makes a result inexact if an operand was.
pub(super) fn tainted(number: Number, exact: bool) -> Number {
    if exact {
        number
    } else {
        Number::Real(real(&number))
    }
}

/// Exact even between a float and an exact number, so that comparing is transitive.
pub(super) fn compare(a: &Number, b: &Number) -> Option<Ordering> {
    match (a, b) {
        (Number::Integer(a), Number::Integer(b)) => Some(a.cmp(b)),
        (Number::Real(a), Number::Real(b)) => a.partial_cmp(b),
        (Number::Real(_), _) => compare(b, a).map(Ordering::reverse),
        (_, Number::Real(b)) if !b.is_finite() => 0.0.partial_cmp(b),
        (Number::Integer(n), Number::Real(b)) if n.bit_len() <= 53 => real(a).partial_cmp(b),
        _ => Some(ratio(a.clone())?.cmp(&ratio(b.clone())?)),
    }
}

pub(super) fn sign(number: &Number) -> Option<Ordering> {
    compare(number, &integer(0))
}

pub(super) fn bits(number: &Number) -> usize {
    match number {
        Number::Integer(n) => n.bit_len(),
        Number::Rational(n) => n.numerator().bit_len() + n.denominator().bit_len(),
        Number::Real(_) => 0,
    }
}

pub(super) fn division_by_zero() -> Fault {
    Fault::error(ErrorKind::DivisionByZero, "division by zero")
}

pub(super) fn complex_result() -> Fault {
    let message = "the result would be a complex number, and those are left out";
    Fault::error(ErrorKind::Unsupported, message)
}

impl Runtime {
    /// Accounts for multiplying or dividing numbers of these sizes in bits.
    pub(super) fn afford_product(&mut self, a: usize, b: usize) -> Result<(), Fault> {
        let (short, long) = (a.min(b) as u64 / 64, a.max(b) as u64 / 64);
        if long == 0 {
            return Ok(());
        }
        // A product needs scratch space of several times its size, and a sum none.
        self.reserve(a.saturating_add(b) / if short == 0 { 4 } else { 1 })?;
        self.charge(long.saturating_mul(short.isqrt() + 1) / 4)
    }

    /// An exact or inexact integer, and whether it is exact.
    pub(super) fn as_integer(&self, value: Value) -> Option<(IBig, bool)> {
        match self.as_number(value)? {
            Number::Integer(n) => Some((n, true)),
            Number::Real(x) if x.fract() == 0.0 => Some((RBig::try_from(x).ok()?.trunc(), false)),
            _ => None,
        }
    }

    pub(super) fn expect_integer(&self, value: Value) -> Result<(IBig, bool), Fault> {
        self.as_integer(value)
            .ok_or_else(|| self.wrong_type("an integer", value))
    }

    pub(super) fn expect_exact_integer(&self, value: Value) -> Result<IBig, Fault> {
        match self.heap.as_number(value) {
            Some(Number::Integer(n)) => Ok(n),
            _ => Err(self.wrong_type("an exact integer", value)),
        }
    }

    pub(super) fn expect_ratio(&self, value: Value) -> Result<RBig, Fault> {
        ratio(self.expect_number(value)?).ok_or_else(|| self.wrong_type("a finite number", value))
    }
}
