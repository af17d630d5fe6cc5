//! The polynomial through some points, in exact arithmetic.

use dashu_base::{Sign, UnsignedAbs};
use dashu_ratio::RBig;

const HIGHEST_DEGREE: usize = 8;

/// The coefficients from the constant term up. The last is not zero, unless it is the only one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial(Vec<RBig>);

impl Polynomial {
    /// The lowest one that meets all the points, with `spare` more of them than it takes to fix it.
    pub fn through(points: &[(i64, u64)], spare: usize) -> Option<Polynomial> {
        let highest = points.len().checked_sub(spare + 1)?.min(HIGHEST_DEGREE);
        // Newton's form: each point adds a multiple of a polynomial that is zero at those before it.
        let (mut sum, mut basis) = (Polynomial(Vec::new()), Polynomial(vec![RBig::ONE]));
        for &(x, y) in &points[..=highest] {
            let weight = (RBig::from(y) - sum.at(x)) / basis.at(x);
            sum.0.push(RBig::ZERO);
            for (coefficient, term) in sum.0.iter_mut().zip(&basis.0) {
                *coefficient += &weight * term;
            }
            if points.iter().all(|&(x, y)| sum.at(x) == RBig::from(y)) {
                return Some(sum);
            }
            basis = basis.with_root(x);
        }
        None
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    /// As in `3n²/2 - n + 1`.
    pub fn written(&self, variable: &str) -> String {
        const POWERS: [&str; HIGHEST_DEGREE + 1] = ["", "", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸"];
        let times = if variable.chars().count() == 1 {
            ""
        } else {
            "·"
        };
        let mut text = String::new();
        for (power, coefficient) in self
            .0
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !c.is_zero())
        {
            text += match (text.is_empty(), coefficient.sign()) {
                (true, Sign::Positive) => "",
                (true, Sign::Negative) => "-",
                (false, Sign::Positive) => " + ",
                (false, Sign::Negative) => " - ",
            };
            let size = coefficient.numerator().unsigned_abs();
            text += &match power {
                0 => size.to_string(),
                _ if size.is_one() => format!("{variable}{}", POWERS[power]),
                _ => format!("{size}{times}{variable}{}", POWERS[power]),
            };
            if !coefficient.denominator().is_one() {
                text += &format!("/{}", coefficient.denominator());
            }
        }
        if text.is_empty() {
            "0".to_owned()
        } else {
            text
        }
    }

    fn at(&self, x: i64) -> RBig {
        let x = RBig::from(x);
        self.0
            .iter()
            .rev()
            .fold(RBig::ZERO, |sum, coefficient| sum * &x + coefficient)
    }

    /// This times `x - root`.
    fn with_root(&self, root: i64) -> Polynomial {
        let mut product = [&[RBig::ZERO], &self.0[..]].concat();
        for (shifted, coefficient) in product.iter_mut().zip(&self.0) {
            *shifted -= coefficient * RBig::from(root);
        }
        Polynomial(product)
    }
}
