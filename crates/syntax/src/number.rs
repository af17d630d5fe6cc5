//! Numbers as they are written.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::limits::MAX_EXACT_EXPONENT;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(IBig),
    /// Never a whole number.
    Rational(RBig),
    Real(f64),
}

impl Number {
    /// Reads R7RS's real numbers. A prefix such as `#x` overrides `radix`.
    pub fn parse(text: &str, radix: u32) -> Option<Number> {
        let (mut text, mut prefixed_radix, mut exact) = (text, None, None);
        while let [b'#', letter, ..] = text.as_bytes() {
            let repeated = match letter.to_ascii_lowercase() {
                b'b' => prefixed_radix.replace(2).is_some(),
                b'o' => prefixed_radix.replace(8).is_some(),
                b'd' => prefixed_radix.replace(10).is_some(),
                b'x' => prefixed_radix.replace(16).is_some(),
                b'e' => exact.replace(true).is_some(),
                b'i' => exact.replace(false).is_some(),
                _ => return None,
            };
            if repeated {
                return None;
            }
            text = &text[2..];
        }
        let radix = Some(prefixed_radix.unwrap_or(radix)).filter(|r| (2..=36).contains(r))?;
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let signed = digits.len() < text.len();
        let size = if signed && exact != Some(true) && digits.eq_ignore_ascii_case("inf.0") {
            Number::Real(f64::INFINITY)
        } else if signed && exact != Some(true) && digits.eq_ignore_ascii_case("nan.0") {
            Number::Real(f64::NAN)
        } else if let Some(whole) = natural(digits, radix) {
            Number::Integer(whole.into())
        } else if let Some((above, below)) = digits.split_once('/') {
            let below = natural(below, radix).filter(|below| !below.is_zero())?;
            RBig::from_parts(natural(above, radix)?.into(), below).into()
        } else {
            decimal(digits, radix, exact == Some(true))?
        };
        let size = if exact == Some(false) {
            size.inexact()
        } else {
            size
        };
        Some(if text.starts_with('-') {
            size.negated()
        } else {
            size
        })
    }

    /// Whether `text` starts as a number does.
    pub(crate) fn may_be(text: &str) -> bool {
        text.starts_with(|c| matches!(c, '0'..='9' | '+' | '-' | '.' | '#'))
    }

    /// Whether `text` writes a complex number, such as `1+2i` or `1@2`.
    pub(crate) fn is_complex(text: &str) -> bool {
        let real = |part: &str| Number::parse(part, 10).is_some();
        if let Some((size, angle)) = text.split_once('@') {
            return real(size) && real(angle);
        }
        let Some(parts) = text.strip_suffix(['i', 'I']) else {
            return false;
        };
        // The last sign may be an exponent's.
        parts.rmatch_indices(['+', '-']).take(2).any(|(at, _)| {
            let (left, right) = parts.split_at(at);
            (left.is_empty() || real(left)) && (right.len() == 1 || real(right))
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Number::Integer(integer) => integer.bit_len() / 8,
            Number::Rational(ratio) => {
                (ratio.numerator().bit_len() + ratio.denominator().bit_len()) / 8
            }
            Number::Real(real) => size_of_val(real),
        }
    }

    fn inexact(self) -> Number {
        Number::Real(match self {
            Number::Integer(integer) => integer.to_f64().value(),
            Number::Rational(ratio) => ratio.to_f64().value(),
            Number::Real(real) => real,
        })
    }

    fn negated(self) -> Number {
        match self {
            Number::Integer(integer) => Number::Integer(-integer),
            Number::Rational(ratio) => Number::Rational(-ratio),
            Number::Real(real) => Number::Real(-real),
        }
    }
}

fn natural(digits: &str, radix: u32) -> Option<UBig> {
    // dashu would also take a sign and underscores.
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return None;
    }
    UBig::from_str_radix(digits, radix).ok()
}

/// Digits with a point or an exponent.
fn decimal(text: &str, radix: u32, exact: bool) -> Option<Number> {
    if !text.starts_with(|c: char| c == '.' || c.is_digit(radix)) {
        return None;
    }
    let is_marker = |c: char| radix == 10 && "esfdl".contains(c.to_ascii_lowercase());
    let (mantissa, exponent) = text.split_once(is_marker).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if radix == 10 && !exact {
        return format!("{mantissa}e{exponent}")
            .parse()
            .ok()
            .map(Number::Real);
    }
    let digits = natural(&[whole, fraction].concat(), radix)?;
    let exponent: i64 = exponent.parse().ok()?;
    if exponent.unsigned_abs() > MAX_EXACT_EXPONENT {
        return None;
    }
    let power = |places: i64| UBig::from(radix).pow(places.max(0) as usize);
    let shift = exponent - fraction.len() as i64;
    let number = Number::from(RBig::from_parts(
        (digits * power(shift)).into(),
        power(-shift),
    ));
    Some(if exact { number } else { number.inexact() })
}

impl From<RBig> for Number {
    fn from(ratio: RBig) -> Self {
        if ratio.denominator().is_one() {
            Number::Integer(ratio.into_parts().0)
        } else {
            Number::Rational(ratio)
        }
    }
}
