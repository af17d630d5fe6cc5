//! What a manifest says should happen, and whether it did.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use thunklab_analysis::table::shorten;
use thunklab_analysis::{FormRecord, limit_flag};

use crate::design::{Case, Cell, RUN, label};
use crate::growth::{Class, Law};
use crate::metric::Metric;
use crate::results::{Results, Row};
use crate::sweep::{Point, lies_within};

/// How many characters of a value a message quotes.
const QUOTED: usize = 120;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Expectation {
    /// In the manifest.
    pub line: usize,
    /// Empty for all of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub strategies: Vec<String>,
    #[serde(rename = "where", skip_serializing_if = "Point::is_empty")]
    pub at: Point,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub counts: BTreeMap<Metric, u64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub growth: BTreeMap<Metric, Class>,
}

/// How the expectations of a manifest fared. Each `[[case.expect]]` counts once.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Verdicts {
    pub held: usize,
    pub failed: usize,
    /// Those that nothing contradicts, but that are about cells which were not run.
    pub undecided: usize,
    pub misses: Vec<Miss>,
}

/// One way in which an expectation failed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Miss {
    /// Of the expectation, in the manifest.
    pub line: usize,
    /// As in `fib/n=10/call-by-need`.
    pub cell: String,
    pub message: String,
}

impl Results {
    /// Holds the rows against the manifest's expectations.
    pub fn verdicts(&self) -> Verdicts {
        self.verdicts_on(0..self.design.cases.len())
    }

    pub(crate) fn verdicts_on(&self, cases: impl IntoIterator<Item = usize>) -> Verdicts {
        let mut verdicts = Verdicts::default();
        for case in cases {
            for expectation in &self.design.cases[case].expect {
                let before = verdicts.misses.len();
                let is_decided = expectation.judge(self, case, &mut verdicts.misses);
                *match (verdicts.misses.len() > before, is_decided) {
                    (true, _) => &mut verdicts.failed,
                    (false, true) => &mut verdicts.held,
                    (false, false) => &mut verdicts.undecided,
                } += 1;
            }
        }
        verdicts
    }
}

impl Expectation {
    pub fn says_nothing(&self) -> bool {
        let Self {
            line,
            strategies,
            at,
            ..
        } = self.clone();
        *self
            == Self {
                line,
                strategies,
                at,
                ..Self::default()
            }
    }

    /// Adds what fails to `misses`. Returns whether all its cells were there to judge.
    fn judge(&self, results: &Results, index: usize, misses: &mut Vec<Miss>) -> bool {
        let case = &results.design.cases[index];
        let is_meant = |name: &String| self.strategies.is_empty() || self.strategies.contains(name);
        let strategies = || (0..case.strategies.len()).filter(|&at| is_meant(&case.strategies[at]));
        let cell = |point, strategy| Cell {
            case: index,
            point,
            strategy,
        };
        let mut miss = |cell: String, message| {
            misses.push(Miss {
                line: self.line,
                cell,
                message,
            })
        };
        let mut is_decided = true;
        for (point, _) in case
            .sweep
            .points()
            .enumerate()
            .filter(|(_, point)| lies_within(point, &self.at))
        {
            for row in strategies().map(|strategy| results.current(cell(point, strategy))) {
                is_decided &= row.is_some();
                if let Some(row) = row {
                    self.faults(case, row)
                        .into_iter()
                        .for_each(|fault| miss(row.label(), fault));
                }
            }
        }
        let Some(axis) = case
            .sweep
            .axis(&self.at)
            .filter(|_| !self.growth.is_empty())
        else {
            return is_decided;
        };
        for (others, points) in case
            .sweep
            .lines(axis)
            .iter()
            .filter(|(others, _)| lies_within(others, &self.at))
        {
            for (strategy, (metric, &class)) in
                strategies().flat_map(|at| self.growth.iter().map(move |law| (at, law)))
            {
                let growth = results.growth(
                    points.iter().map(|&point| cell(point, strategy)),
                    axis,
                    metric,
                );
                if growth.missing == 0 && growth.law.class() != Some(class) {
                    let found = described(&growth.law, metric, axis);
                    let message = format!(
                        "expected {metric} to be {} in {axis}, but found {found}",
                        class.name()
                    );
                    miss(
                        label(&case.name, others, &case.strategies[strategy]),
                        message,
                    );
                }
            }
        }
        is_decided
    }

    fn faults(&self, case: &Case, row: &Row) -> Vec<String> {
        let mut faults = Vec::new();
        let mut differs = |expected: String, found: String| {
            faults.push(format!("expected {expected}, but found {found}"))
        };
        if let Some(values) = self
            .values
            .as_ref()
            .filter(|values| **values != row.values())
        {
            let listed = |values: String| {
                if values.is_empty() {
                    "no value".to_owned()
                } else {
                    shorten(&values, QUOTED)
                }
            };
            differs(
                listed(values.join("; ")),
                listed(row.values().join("; ")) + &after_failure(row),
            );
        }
        // A program that exits early must not have its own last form taken for `run`.
        let last = row
            .forms
            .last()
            .filter(|form| case.setup.run.is_none() || form.file == RUN);
        if let Some(value) = self
            .value
            .as_ref()
            .filter(|&value| last.and_then(|form| form.value.as_ref()) != Some(value))
        {
            let exited = row.forms.last().filter(|form| form.exit_code.is_some());
            let found = last
                .or(exited)
                .map(summary)
                .filter(|found| !found.is_empty());
            // An earlier failure is often the cause.
            let cause = if found == first_failure(row) {
                String::new()
            } else {
                after_failure(row)
            };
            differs(
                shorten(value, QUOTED),
                found.unwrap_or("no value".into()) + &cause,
            );
        }
        if let Some(output) = self
            .output
            .as_ref()
            .filter(|output| **output != row.output())
        {
            let quoted = |text: &str| format!("\"{}\"", shorten(text, QUOTED));
            differs(
                format!("the output {}", quoted(output)),
                quoted(&row.output()) + &after_failure(row),
            );
        }
        let mut errors = row.forms.iter().filter_map(|form| form.error.as_ref());
        if let Some(kind) = self
            .error
            .as_ref()
            .filter(|kind| !errors.any(|error| error.kind.name() == *kind))
        {
            differs(
                format!("the error {kind}"),
                first_failure(row).unwrap_or("no error".into()),
            );
        }
        let mut limits = row.forms.iter().filter_map(|form| form.limit);
        if let Some(name) = self
            .limit
            .as_ref()
            .filter(|name| !limits.any(|limit| limit.name() == *name))
        {
            differs(
                format!("the {name} limit"),
                first_failure(row).unwrap_or("that it finished".into()),
            );
        }
        for (metric, &count) in self
            .counts
            .iter()
            .filter(|&(metric, &count)| row.count(metric) != Some(count))
        {
            let found = row
                .count(metric)
                .map_or("no counts".to_owned(), |found| found.to_string());
            differs(format!("{metric} = {count}"), found + &after_failure(row));
        }
        faults
    }
}

fn summary(form: &FormRecord) -> String {
    match (&form.error, form.limit) {
        (Some(error), _) => {
            let message = shorten(&error.message, QUOTED);
            format!(
                "the error {} ({}:{}: {message})",
                error.kind.name(),
                error.file,
                error.line
            )
        }
        (_, Some(limit)) => format!("the {} limit ({})", limit.name(), limit_flag(limit)),
        _ => shorten(&form.summary(), QUOTED),
    }
}

fn first_failure(row: &Row) -> Option<String> {
    row.forms
        .iter()
        .find(|form| form.error.is_some() || form.limit.is_some())
        .map(summary)
}

fn after_failure(row: &Row) -> String {
    first_failure(row)
        .map(|failure| format!(", with {failure}"))
        .unwrap_or_default()
}

fn described(law: &Law, metric: &Metric, axis: &str) -> String {
    match law.formula(&metric.to_string(), axis) {
        formula if formula.is_empty() => format!("it {}", law.name()),
        formula => format!("it {} ({formula})", law.name()),
    }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let all = self.held + self.failed + self.undecided;
        match (self.failed, self.undecided) {
            _ if all == 0 => f.write_str("There are no expectations."),
            (0, 0) if all == 1 => f.write_str("The expectation holds."),
            (0, 0) => write!(f, "All {all} expectations hold."),
            (failed, 0) => write!(f, "Expectations: {failed} of {all} failed."),
            (failed, undecided) => write!(
                f,
                "Expectations: {} held, {failed} failed, and {undecided} undecided until the other cells are run.",
                self.held
            ),
        }
    }
}
