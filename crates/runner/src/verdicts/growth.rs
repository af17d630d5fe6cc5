//! Compares the lines of a sweep with a `growth` expectation.
//!
//! A run that fails has counts too, and they tend to be constant. So a law that fits is not
//! enough: each cell must also have done its work.

use thunklab_run::FormRecord;

use super::Judge;
use super::mismatch::{Mismatch, summary};
use crate::design::{Cell, Measure, RUN, label};
use crate::expectation::Expectation;
use crate::growth::{Class, Law};
use crate::metric::Metric;

impl Judge<'_> {
    /// Each with the label of its line.
    pub(super) fn growth_mismatches(&self, expected: &Expectation) -> Vec<(String, Mismatch)> {
        let (case, mut mismatches) = (self.case, Vec::new());
        let axis = (!expected.growth.is_empty()).then(|| case.sweep.axis(&expected.at));
        let Some(axis) = axis.flatten() else {
            return mismatches;
        };
        for (others, points) in self.positions.lines(axis, &expected.at) {
            for strategy in self.strategies(expected) {
                let cells: Vec<Cell> = points.iter().map(|&it| self.cell(it, strategy)).collect();
                for (metric, &class) in &expected.growth {
                    if let Some(found) = self.against(&cells, axis, metric, class) {
                        let wanted = format!("{metric} to be {} in {axis}", class.name());
                        let line = label(&case.name, &others, &case.strategies[strategy]);
                        mismatches.push((line, (wanted, found)));
                    }
                }
            }
        }
        mismatches
    }

    /// What speaks against `class` along one line, if anything does.
    fn against(&self, cells: &[Cell], axis: &str, metric: &Metric, class: Class) -> Option<String> {
        let growth = self.results.growth(cells.iter().copied(), axis, metric);
        let is_wrong = growth.missing == 0 && growth.law.class() != Some(class);
        let law = is_wrong.then(|| described(&growth.law, metric, axis));
        let failure = cells.iter().find_map(|&cell| {
            let row = self.results.current(cell)?;
            let form = row.forms.iter().find(|it| self.spoils(cell, it, class))?;
            let value = row.parameters.get(axis)?;
            Some(format!("{} at {axis} = {value}", summary(form)))
        });
        match (law, failure) {
            (Some(law), Some(failure)) => Some(format!("{law}, with {failure}")),
            (law, failure) => law.or(failure),
        }
    }

    /// Whether a form kept its cell from the work, in a way that no expectation names.
    fn spoils(&self, cell: Cell, form: &FormRecord, class: Class) -> bool {
        let setup = &self.case.setup;
        let is_counted = setup.measure == Measure::All || form.file == RUN;
        let error = form.error.as_ref().filter(|_| is_counted);
        // Any sweep of an exponential count meets a limit, if it goes far enough.
        let limit = form.limit.filter(|_| class != Class::Exponential);
        let failure = (error.map(|it| it.kind.name())).or(limit.map(|it| it.name()));
        let skips_run = form.exit_code.is_some() && setup.run.is_some() && form.file != RUN;
        skips_run || failure.is_some_and(|name| !self.expected_failures.contains(&(cell, name)))
    }
}

fn described(law: &Law, metric: &Metric, axis: &str) -> String {
    match law.formula(&metric.to_string(), axis) {
        formula if formula.is_empty() => format!("it {}", law.name()),
        formula => format!("it {} ({formula})", law.name()),
    }
}
