//! A metric or a derived column, as a number for each cell.

use crate::design::{Case, Cell, Derived};
use crate::formula::{Name, NoValue};
use crate::metric::Metric;
use crate::results::Results;
use crate::statistics::Estimate;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity<'a> {
    Metric(&'a Metric),
    Derived(&'a Derived),
}

impl<'a> Quantity<'a> {
    /// All that a case shows.
    pub fn of_case(case: &'a Case) -> impl Iterator<Item = Quantity<'a>> {
        let metrics = case.metrics.iter().map(Quantity::Metric);
        metrics.chain(case.derived.iter().map(Quantity::Derived))
    }

    pub fn name(self) -> String {
        match self {
            Quantity::Metric(metric) => metric.to_string(),
            Quantity::Derived(derived) => derived.name.clone(),
        }
    }

    /// For people.
    pub fn heading(self) -> String {
        match self {
            Quantity::Metric(metric) => metric.heading(),
            Quantity::Derived(derived) => derived.name.clone(),
        }
    }

    pub fn is_timed(self) -> bool {
        self.uses(|metric| *metric == Metric::Time)
    }

    /// Whether it depends on the machine or the build.
    pub fn is_measured(self) -> bool {
        self.uses(|metric| !metric.is_count())
    }

    fn uses(self, test: impl Fn(&Metric) -> bool) -> bool {
        match self {
            Quantity::Metric(metric) => test(metric),
            Quantity::Derived(derived) => derived.formula.metrics().any(test),
        }
    }

    /// What uses the time is worked out for each sample, so its median has a true interval.
    pub fn at(self, results: &Results, cell: Cell) -> Result<Estimate, NoValue> {
        let row = results.observed(cell).ok_or(NoValue::Unknown)?;
        let measurement = results.measurements.get(&cell);
        let with_time = |seconds: Option<f64>| {
            let of_metric = |metric: &Metric| match metric {
                Metric::Time => seconds,
                _ => Some(row.count(metric).or_else(|| measurement?.peak(metric))? as f64),
            };
            match self {
                Quantity::Metric(metric) => of_metric(metric).ok_or(NoValue::Unknown),
                Quantity::Derived(derived) => derived.formula.value(|name| match name {
                    Name::Metric(metric) => of_metric(metric),
                    Name::Variable(variable) => row.parameters.get(variable)?.number(),
                }),
            }
        };
        if !self.is_timed() {
            return with_time(None).map(Estimate::exact);
        }
        let samples = measurement.into_iter().flat_map(|it| it.seconds());
        let values: Result<Vec<f64>, _> = samples.map(|it| with_time(Some(it))).collect();
        Estimate::median(&values?).ok_or(NoValue::Unknown)
    }

    /// The value at `cell` over that at `baseline`.
    pub fn ratio(self, results: &Results, cell: Cell, baseline: Cell) -> Result<Estimate, NoRatio> {
        let [own, other] = [cell, baseline].map(|it| self.at(results, it));
        let (own, other) = (
            own.map_err(NoRatio::Own)?,
            other.map_err(NoRatio::Baseline)?,
        );
        let [here, there] = [cell, baseline].map(|it| results.measurements.get(&it));
        let are_unlike = (here.zip(there)).is_some_and(|(a, b)| !a.origin.is_like(&b.origin));
        if self.is_measured() && are_unlike {
            return Err(NoRatio::UnlikeMachines);
        }
        if own.low < 0.0 || other.low < 0.0 {
            return Err(NoRatio::Negative);
        }
        let ratio = own.over(&other).ok_or(NoRatio::ZeroBaseline)?;
        match ratio.high.is_finite() {
            true if cell == baseline => Ok(Estimate::exact(1.0)),
            true => Ok(ratio),
            false => Err(NoRatio::Own(NoValue::Undefined)),
        }
    }
}

/// Why two cells cannot be divided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoRatio {
    Own(NoValue),
    Baseline(NoValue),
    UnlikeMachines,
    Negative,
    ZeroBaseline,
}
