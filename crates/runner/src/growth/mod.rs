//! How a count grows along a sweep.
//!
//! Counts are exact, so a polynomial is claimed only if it meets every point and has points to
//! spare. A class is claimed only if it fits well and no rival fits clearly better.

mod class;
mod fit;
mod polynomial;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use polynomial::Polynomial;

pub(crate) const FEWEST_POINTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    /// `from` is set where the first points, often base cases, lie off the polynomial.
    Exact {
        polynomial: Polynomial,
        from: Option<i64>,
    },
    Exponential {
        base: f64,
        /// It is multiplied by a polynomial, which makes the base less sure.
        has_factor: bool,
    },
    Class(Class),
    Unclear,
    TooFewPoints,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Class {
    Constant,
    Logarithmic,
    Linear,
    Linearithmic,
    Quadratic,
    Cubic,
    Exponential,
}

impl Law {
    /// Each point is a swept value and its count. No value comes twice.
    pub fn of(mut points: Vec<(i64, u64)>) -> Law {
        points.sort_unstable();
        if points.len() < FEWEST_POINTS {
            return Law::TooFewPoints;
        }
        exact(&points).unwrap_or_else(|| {
            let points: Vec<(f64, f64)> =
                points.iter().map(|&(x, y)| (x as f64, y as f64)).collect();
            class::classify(&points)
        })
    }

    pub fn class(&self) -> Option<Class> {
        match self {
            Law::Exact { polynomial, .. } => {
                let classes = [
                    Class::Constant,
                    Class::Linear,
                    Class::Quadratic,
                    Class::Cubic,
                ];
                classes.get(polynomial.degree()).copied()
            }
            Law::Exponential { .. } => Some(Class::Exponential),
            Law::Class(class) => Some(*class),
            Law::Unclear | Law::TooFewPoints => None,
        }
    }

    /// The class in a word or two.
    pub fn name(&self) -> String {
        match (self.class(), self) {
            (Some(class), _) => class.name().to_owned(),
            (_, Law::Exact { polynomial, .. }) => format!("degree {}", polynomial.degree()),
            _ => "unclear".to_owned(),
        }
    }

    /// What is known beyond the class, as in `forces = n² + 2n + 1`.
    pub fn formula(&self, count: &str, variable: &str) -> String {
        match self {
            Law::Exact { polynomial, from } => {
                let range = from.map(|from| format!(" for {variable} ≥ {from}"));
                format!(
                    "{count} = {}{}",
                    polynomial.written(variable),
                    range.unwrap_or_default()
                )
            }
            Law::Exponential { base, has_factor } => {
                // A base near 1 needs more digits to say anything.
                let digits = (1.0 - (base - 1.0).log10().floor()).clamp(2.0, 12.0) as usize;
                if *has_factor {
                    format!("base about {base:.*}, times a polynomial", digits - 1)
                } else {
                    format!("base {base:.digits$}")
                }
            }
            Law::TooFewPoints => format!("too few points: a law needs {FEWEST_POINTS}"),
            Law::Class(_) | Law::Unclear => String::new(),
        }
    }
}

/// Each of the first two points may be left out, for the price of one more point to spare.
fn exact(points: &[(i64, u64)]) -> Option<Law> {
    (0..=2).find_map(|skipped| {
        let rest = &points[skipped..];
        let polynomial = Polynomial::through(rest, 2 + skipped)?;
        // A logarithm also stays level for a while.
        let is_one_stair =
            skipped > 0 && polynomial.degree() == 0 && rest[rest.len() - 1].0 / 4 < rest[0].0;
        (!is_one_stair).then(|| Law::Exact {
            polynomial,
            from: (skipped > 0).then_some(rest[0].0),
        })
    })
}

impl Class {
    pub const ALL: [Class; 7] = [
        Class::Constant,
        Class::Logarithmic,
        Class::Linear,
        Class::Linearithmic,
        Class::Quadratic,
        Class::Cubic,
        Class::Exponential,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Class::Constant => "constant",
            Class::Logarithmic => "logarithmic",
            Class::Linear => "linear",
            Class::Linearithmic => "linearithmic",
            Class::Quadratic => "quadratic",
            Class::Cubic => "cubic",
            Class::Exponential => "exponential",
        }
    }
}
