//! Holds the lines of a sweep against a `growth` expectation.
//!
//! A run that fails has counts too, and they tend to be constant. So a law that fits is not
//! enough: each cell must also have done its work.

use thunklab_analysis::FormRecord;

use super::faults::summary;
use super::{Expectation, Miss};
use crate::design::{Case, Cell, RUN, label};
use crate::growth::{Class, Law};
use crate::manifest::Measure;
use crate::metric::Metric;
use crate::results::{Results, Row};
use crate::sweep::lies_within;

impl Expectation {
    pub(super) fn judge_growth(
        &self,
        results: &Results,
        index: usize,
        axis: &str,
        misses: &mut Vec<Miss>,
    ) {
        let case = &results.design.cases[index];
        let lines = case.sweep.lines(axis).into_iter();
        for (others, points) in lines.filter(|(others, _)| lies_within(others, &self.at)) {
            for strategy in self.strategies_in(case) {
                let cell = |&point: &usize| Cell {
                    case: index,
                    point,
                    strategy,
                };
                let cells: Vec<Cell> = points.iter().map(cell).collect();
                for (metric, &class) in &self.growth {
                    if let Some(found) = against(results, &cells, axis, metric, class) {
                        let expected = format!("{metric} to be {} in {axis}", class.name());
                        let line = label(&case.name, &others, &case.strategies[strategy]);
                        misses.push(self.miss(line, (expected, found)));
                    }
                }
            }
        }
    }

    /// Whether it says that this form of this row fails as it does.
    fn foresees(&self, row: &Row, form: &FormRecord) -> bool {
        let error = form.error.as_ref().map(|error| error.kind.name());
        let limit = form.limit.map(|limit| limit.name());
        let is_named = (error.is_some() && error == self.error.as_deref())
            || (limit.is_some() && limit == self.limit.as_deref());
        is_named && self.is_about(&row.strategy) && lies_within(&row.parameters, &self.at)
    }
}

/// What speaks against `class` along one line, if anything does.
fn against(
    results: &Results,
    cells: &[Cell],
    axis: &str,
    metric: &Metric,
    class: Class,
) -> Option<String> {
    let growth = results.growth(cells.iter().copied(), axis, metric);
    let is_wrong = growth.missing == 0 && growth.law.class() != Some(class);
    let law = is_wrong.then(|| described(&growth.law, metric, axis));
    let failure = cells.iter().find_map(|&cell| {
        let row = results.current(cell)?;
        let form = unforeseen(&results.design.cases[cell.case], row, class)?;
        Some(format!(
            "{} at {axis} = {}",
            summary(form),
            row.parameters.get(axis)?
        ))
    });
    match (law, failure) {
        (Some(law), Some(failure)) => Some(format!("{law}, with {failure}")),
        (law, failure) => law.or(failure),
    }
}

/// The first form that kept a cell from its work, unless the manifest reckons with that.
fn unforeseen<'a>(case: &Case, row: &'a Row, class: Class) -> Option<&'a FormRecord> {
    let setup = &case.setup;
    let spoils = |form: &&FormRecord| {
        let is_counted = setup.measure == Measure::All || form.file == RUN;
        // Any sweep of an exponential count meets a limit, if it goes far enough.
        let fails = (form.error.is_some() && is_counted)
            || (form.limit.is_some() && class != Class::Exponential);
        let skips_run = form.exit_code.is_some() && setup.run.is_some() && form.file != RUN;
        skips_run || (fails && !case.expect.iter().any(|it| it.foresees(row, form)))
    };
    row.forms.iter().find(spoils)
}

fn described(law: &Law, metric: &Metric, axis: &str) -> String {
    match law.formula(&metric.to_string(), axis) {
        formula if formula.is_empty() => format!("it {}", law.name()),
        formula => format!("it {} ({formula})", law.name()),
    }
}
