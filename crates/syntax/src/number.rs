//! Numbers as they are written.

use dashu_int::IBig;
use dashu_ratio::RBig;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(IBig),
    /// Never a whole number.
    Rational(RBig),
    Real(f64),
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
