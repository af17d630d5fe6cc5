//! The range and the ticks of an axis, and whether it is logarithmic.

use crate::report::numbers::rounded;

const MOST_TICKS: usize = 8;

pub(super) struct Axis {
    pub label: String,
    pub is_log: bool,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<f64>,
}

impl Axis {
    /// Logarithmic where the values crowd at the low end, as they do when each is a multiple of the last.
    /// `None` if they span no range that a float can hold.
    pub fn of_sweep(variable: &str, mut values: Vec<f64>) -> Option<Axis> {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high, middle) = (
            *values.first()?,
            *values.last()?,
            values[(values.len() - 1) / 2],
        );
        let is_log =
            low > 0.0 && high >= 8.0 * low && values.len() > 2 && middle < low + (high - low) / 4.0;
        let mut axis = Axis::new(variable, is_log, low, high)?;
        let has_room = |pair: &[f64]| axis.share(pair[1]) - axis.share(pair[0]) >= 0.095;
        axis.ticks = match is_log {
            _ if values.windows(2).all(has_room) => values,
            true => log_ticks(low, high),
            false => multiples(
                round_step(high - low, values.iter().all(|value| value.fract() == 0.0)),
                low,
                high,
            ),
        };
        Some(axis)
    }

    /// Logarithmic where a linear axis would flatten the smaller values, or bend a power law.
    pub fn of_metric(
        label: &str,
        mut values: Vec<f64>,
        is_x_log: bool,
        is_whole: bool,
    ) -> Option<Axis> {
        values.retain(|&value| value > 0.0);
        values.sort_by(f64::total_cmp);
        let (low, high, middle) = (*values.first()?, *values.last()?, values[values.len() / 2]);
        if high >= 50.0 * low && middle < high / 10.0 || is_x_log && high >= 10.0 * low {
            let axis = Axis::new(label, true, low / 1.3, high * 1.3)?;
            return Some(Axis {
                ticks: log_ticks(axis.low, axis.high),
                ..axis
            });
        }
        let step = round_step(high, is_whole);
        let axis = Axis::new(label, false, 0.0, (high * 1.02 / step).ceil() * step)?;
        Some(Axis {
            ticks: multiples(step, 0.0, axis.high),
            ..axis
        })
    }

    fn new(label: &str, is_log: bool, low: f64, high: f64) -> Option<Axis> {
        let label = if is_log {
            format!("{label}, log scale")
        } else {
            label.to_owned()
        };
        let is_drawable = (high - low).is_normal() && (!is_log || (high / low).is_finite());
        is_drawable.then_some(Axis {
            label,
            is_log,
            low,
            high,
            ticks: Vec::new(),
        })
    }

    /// From 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        if self.is_log {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }
}

/// As in `0.25`, `1024` or `50k`.
pub(super) fn tick_label(value: f64) -> String {
    let tidy = |value: f64| rounded(value, 12) + 0.0;
    let plain = tidy(value).to_string();
    let prefixes = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let prefix = prefixes.into_iter().find(|&(size, _)| value.abs() >= size);
    let prefixed = prefix
        .map(|(size, name)| format!("{}{name}", tidy(value / size)))
        .filter(|short| short.len() <= plain.len());
    let label = prefixed.unwrap_or(plain);
    if label.len() > 9 {
        // Six figures tell any two ticks apart, and hide the error of a subtraction.
        let rounded = rounded(value, 6);
        let forms = [format!("{rounded}"), format!("{rounded:e}")];
        forms.into_iter().min_by_key(String::len).unwrap_or(label)
    } else {
        label
    }
}

/// 1, 2 or 5 times a power of ten.
fn round_step(range: f64, is_whole: bool) -> f64 {
    let least = range / (MOST_TICKS - 2) as f64;
    let power = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power);
    if is_whole { step.max(1.0) } else { step }
}

fn multiples(step: f64, low: f64, high: f64) -> Vec<f64> {
    let first = (low / step).ceil();
    let ticks = (0..=MOST_TICKS).map(|index| (first + index as f64) * step);
    ticks.filter(|&tick| tick <= high + step * 1e-9).collect()
}

fn log_ticks(low: f64, high: f64) -> Vec<f64> {
    let with = |digits: &[f64]| -> Vec<f64> {
        let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let ticks =
            powers.flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
        ticks.filter(|tick| (low..=high).contains(tick)).collect()
    };
    let (fine, coarse) = (with(&[1.0, 2.0, 5.0]), with(&[1.0]));
    if fine.len() <= MOST_TICKS {
        return fine;
    }
    coarse
        .iter()
        .copied()
        .step_by(coarse.len().div_ceil(MOST_TICKS))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn described(axis: Option<Axis>) -> (bool, String) {
        let axis = axis.unwrap();
        (
            axis.is_log,
            axis.ticks
                .into_iter()
                .map(tick_label)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }

    #[test]
    fn a_sweep_that_multiplies_gets_a_log_axis() {
        let of = |values: Vec<f64>| described(Axis::of_sweep("n", values));
        assert_eq!(
            of(vec![5.0, 10.0, 15.0, 20.0]),
            (false, "5 10 15 20".into())
        );
        assert_eq!(
            of(vec![100.0, 1e3, 1e4, 1e5]),
            (true, "100 1k 10k 100k".into())
        );
        assert_eq!(
            of((1..=100).map(f64::from).collect()),
            (false, "20 40 60 80 100".into())
        );
        assert!(Axis::of_sweep("n", vec![-f64::MAX, f64::MAX]).is_none());
    }

    #[test]
    fn counts_start_at_zero_unless_they_span_magnitudes() {
        let of = |values: Vec<f64>| described(Axis::of_metric("calls", values, false, true));
        assert_eq!(of(vec![0.0, 2.0, 3.0]), (false, "0 1 2 3 4".into()));
        assert_eq!(
            of(vec![0.0, 15.0, 20.0, 177.0, 1973.0, 21891.0]),
            (true, "100 1k 10k".into())
        );
    }
}
