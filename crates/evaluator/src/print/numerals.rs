//! Numbers as text. A float gets the fewest digits that read back, laid out as its dialect does.

use thunklab_syntax::{Dialect, Number};

/// A float is always in radix 10.
pub(crate) fn numeral(number: &Number, radix: u8, dialect: Dialect) -> String {
    match number {
        Number::Integer(n) => n.in_radix(radix).to_string(),
        Number::Rational(n) => {
            format!(
                "{}/{}",
                n.numerator().in_radix(radix),
                n.denominator().in_radix(radix)
            )
        }
        Number::Real(x) => float(*x, dialect),
    }
}

fn float(x: f64, dialect: Dialect) -> String {
    let mit = dialect == Dialect::Mit;
    let sign = if x.is_sign_negative() { "-" } else { "" };
    if x.is_nan() {
        return if mit && x.is_sign_negative() {
            "-nan.0"
        } else {
            "+nan.0"
        }
        .into();
    }
    if x.is_infinite() {
        return if x < 0.0 { "-inf.0" } else { "+inf.0" }.into();
    }
    let scientific = format!("{:e}", x.abs());
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let (digits, exponent) = (mantissa.replace('.', ""), exponent.parse().unwrap_or(0_i32));
    let (count, whole) = (digits.len() as i32, exponent + 1);
    let racket = matches!(dialect, Dialect::Racket | Dialect::Sicp);
    let positional = match dialect {
        Dialect::Mit => whole < 19 && count - whole < 18,
        _ if racket => (-4..21).contains(&exponent) && (whole < 15 || whole - count < 4),
        _ => (-6..21).contains(&exponent),
    };
    let zero = if mit { "" } else { "0" };
    let zeros = |count: i32| "0".repeat(count as usize);
    if !positional {
        let plus = if !mit && exponent > 0 { "+" } else { "" };
        // R7RS asks for a point in every inexact number.
        let point = if count == 1 && !mit && !racket {
            ".0"
        } else {
            ""
        };
        format!("{sign}{mantissa}{point}e{plus}{exponent}")
    } else if whole <= 0 {
        format!("{sign}{zero}.{}{digits}", zeros(-whole))
    } else if whole >= count {
        format!("{sign}{digits}{}.{zero}", zeros(whole - count))
    } else {
        let (before, after) = digits.split_at(whole as usize);
        format!("{sign}{before}.{after}")
    }
}
