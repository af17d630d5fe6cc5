//! Measured numbers, with no more digits than mean something.

use crate::quantity::Quantity;
use crate::statistics::Estimate;

/// What stands for a division by zero and the like.
pub(super) const NO_VALUE: &str = "no value";

/// How many of the base unit each is, from the largest down.
pub(super) const TIME_UNITS: [(f64, &str); 4] =
    [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")];
pub(super) const SIZE_UNITS: [(f64, &str); 4] = [
    (1073741824.0, "GiB"),
    (1048576.0, "MiB"),
    (1024.0, "KiB"),
    (1.0, "B"),
];

/// Beyond these, a number is written with an exponent.
const SMALL: f64 = 1e-9;
const LARGE: f64 = 1e15;

/// The largest unit that `value` has a whole one of.
pub(super) fn unit_for(value: f64, units: &[(f64, &'static str); 4]) -> (f64, &'static str) {
    units
        .iter()
        .copied()
        .find(|&(size, _)| value >= 0.9995 * size)
        .unwrap_or(units[3])
}

/// As in `12.3 ms [11.9, 13.0]`.
pub(super) fn time(seconds: &Estimate) -> String {
    let (size, unit) = unit_for(seconds.value, &TIME_UNITS);
    format!(
        "{} {unit}{}",
        figures(seconds.value / size),
        interval(seconds, size)
    )
}

/// As in `2.10× [1.98, 2.31]` or `≈ 1.02× [0.95, 1.10]`.
fn time_ratio(ratio: &Estimate) -> String {
    let mark = if ratio.is_within_noise() { "≈ " } else { "" };
    format!("{mark}{}{}", self::ratio(ratio.value), interval(ratio, 1.0))
}

/// With its interval, if it has a time in it.
pub(super) fn ratio_of(quantity: Quantity, ratio: &Estimate) -> String {
    match quantity.is_timed() {
        true => time_ratio(ratio),
        false => self::ratio(ratio.value),
    }
}

/// The value of a formula. A whole number has all its digits, as a count does.
pub(super) fn derived(quantity: Quantity, estimate: &Estimate) -> String {
    match estimate.value {
        value if quantity.is_timed() => figures(value) + &interval(estimate, 1.0),
        value if value.fract() == 0.0 && value.abs() < LARGE => value.to_string(),
        value => figures(value),
    }
}

pub(super) fn ratio(ratio: f64) -> String {
    format!("{}×", figures(ratio))
}

pub(super) fn bytes(bytes: u64) -> String {
    match unit_for(bytes as f64, &SIZE_UNITS) {
        (_, "B") => format!("{bytes} B"),
        (size, unit) => format!("{} {unit}", figures(bytes as f64 / size)),
    }
}

fn interval(estimate: &Estimate, unit: f64) -> String {
    if estimate.confidence == 0.0 {
        return String::new();
    }
    format!(
        " [{}, {}]",
        figures(estimate.low / unit),
        figures(estimate.high / unit)
    )
}

/// To so many significant figures.
pub(super) fn rounded(value: f64, figures: usize) -> f64 {
    format!("{value:.*e}", figures - 1).parse().unwrap_or(value)
}

/// Three significant figures, and all of the whole part.
fn figures(value: f64) -> String {
    if value != 0.0 && !(SMALL..LARGE).contains(&value.abs()) {
        return format!("{value:.2e}");
    }
    // Rounded first, since 9.996 has two whole digits once it is printed.
    let rounded = rounded(value.abs(), 3);
    let decimals = if rounded > 0.0 {
        (2.0 - rounded.log10().floor()).max(0.0) as usize
    } else {
        0
    };
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_three_figures_and_a_fitting_unit() {
        assert_eq!(
            [0.0, 0.001234, 9.996, 12.34, 12345.6].map(figures),
            ["0", "0.00123", "10.0", "12.3", "12346"]
        );
        assert_eq!(
            [-0.5, -12.34, 1.5e20, 2e-12].map(figures),
            ["-0.500", "-12.3", "1.50e20", "2.00e-12"]
        );
        assert_eq!(
            [1000, 1536, 3 << 20].map(bytes),
            ["1000 B", "1.50 KiB", "3.00 MiB"]
        );
        let estimate = |value, low, high| Estimate {
            value,
            low,
            high,
            confidence: 0.97,
        };
        assert_eq!(
            time(&estimate(0.0009999, 0.00095, 0.0012)),
            "1.00 ms [0.950, 1.20]"
        );
        assert_eq!(
            time_ratio(&estimate(1.02, 0.95, 1.1)),
            "≈ 1.02× [0.950, 1.10]"
        );
        assert_eq!(time_ratio(&estimate(2.1, 2.0, 2.2)), "2.10× [2.00, 2.20]");
    }
}
