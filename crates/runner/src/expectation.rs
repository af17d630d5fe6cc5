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
        let mut is_decided = true;
        for point in case.sweep.indices_within(&self.at) {
            for strategy in self.strategies_in(case) {
                let Some(row) = results.current(Cell {
                    case: index,
                    point,
                    strategy,
                }) else {
                    is_decided = false;
                    continue;
                };
                let faults = self.faults(case, row).into_iter();
                misses.extend(faults.map(|fault| self.miss(row.label(), fault)));
            }
        }
        if !self.growth.is_empty()
            && let Some(axis) = case.sweep.axis(&self.at)
        {
            self.judge_growth(results, index, axis, misses);
        }
        is_decided
    }

    fn judge_growth(&self, results: &Results, index: usize, axis: &str, misses: &mut Vec<Miss>) {
        let case = &results.design.cases[index];
        let lines = case.sweep.lines(axis).into_iter();
        for (others, points) in lines.filter(|(others, _)| lies_within(others, &self.at)) {
            for strategy in self.strategies_in(case) {
                for (metric, &class) in &self.growth {
                    let cell = |&point: &usize| Cell {
                        case: index,
                        point,
                        strategy,
                    };
                    let growth = results.growth(points.iter().map(cell), axis, metric);
                    if growth.missing == 0 && growth.law.class() != Some(class) {
                        let expected = format!("{metric} to be {} in {axis}", class.name());
                        let fault = (expected, described(&growth.law, metric, axis));
                        let line = label(&case.name, &others, &case.strategies[strategy]);
                        misses.push(self.miss(line, fault));
                    }
                }
            }
        }
    }

    /// The positions of the strategies that it is about.
    fn strategies_in(&self, case: &Case) -> impl Iterator<Item = usize> {
        let is_meant = |name| self.strategies.is_empty() || self.strategies.contains(name);
        (0..case.strategies.len()).filter(move |&at| is_meant(&case.strategies[at]))
    }

    fn miss(&self, cell: String, (expected, found): Fault) -> Miss {
        Miss {
            line: self.line,
            cell,
            message: format!("expected {expected}, but found {found}"),
        }
    }

    fn faults(&self, case: &Case, row: &Row) -> Vec<Fault> {
        let faults = [
            self.values.as_ref().and_then(|it| wrong_values(it, row)),
            self.value
                .as_ref()
                .and_then(|it| wrong_value(it, case, row)),
            self.output.as_ref().and_then(|it| wrong_output(it, row)),
            self.error.as_ref().and_then(|it| missing_error(it, row)),
            self.limit.as_ref().and_then(|it| missing_limit(it, row)),
        ];
        let counts = self
            .counts
            .iter()
            .map(|(metric, &count)| wrong_count(metric, count, row));
        faults.into_iter().chain(counts).flatten().collect()
    }
}

/// What was expected, and what was found.
type Fault = (String, String);

fn wrong_values(values: &[String], row: &Row) -> Option<Fault> {
    let listed = |values: String| match values.is_empty() {
        true => "no value".to_owned(),
        false => shorten(&values, QUOTED),
    };
    let found = || listed(row.values().join("; ")) + &after_failure(row);
    (values != row.values()).then(|| (listed(values.join("; ")), found()))
}

fn wrong_value(value: &str, case: &Case, row: &Row) -> Option<Fault> {
    // A program that exits early must not have its own last form taken for `run`.
    let last = row
        .forms
        .last()
        .filter(|form| case.setup.run.is_none() || form.file == RUN);
    if last.and_then(|form| form.value.as_deref()) == Some(value) {
        return None;
    }
    let exited = row.forms.last().filter(|form| form.exit_code.is_some());
    let found = last.or(exited).map(summary).filter(|it| !it.is_empty());
    // An earlier failure is often the cause.
    let cause = match found == first_failure(row) {
        true => String::new(),
        false => after_failure(row),
    };
    Some((
        shorten(value, QUOTED),
        found.unwrap_or("no value".into()) + &cause,
    ))
}

fn wrong_output(output: &str, row: &Row) -> Option<Fault> {
    let quoted = |text: &str| format!("\"{}\"", shorten(text, QUOTED));
    let found = || quoted(&row.output()) + &after_failure(row);
    (output != row.output()).then(|| (format!("the output {}", quoted(output)), found()))
}

fn missing_error(kind: &str, row: &Row) -> Option<Fault> {
    let mut errors = row.forms.iter().filter_map(|form| form.error.as_ref());
    let found = || first_failure(row).unwrap_or("no error".into());
    (!errors.any(|error| error.kind.name() == kind)).then(|| (format!("the error {kind}"), found()))
}

fn missing_limit(name: &str, row: &Row) -> Option<Fault> {
    let mut limits = row.forms.iter().filter_map(|form| form.limit);
    let found = || first_failure(row).unwrap_or("that it finished".into());
    (!limits.any(|limit| limit.name() == name)).then(|| (format!("the {name} limit"), found()))
}

fn wrong_count(metric: &Metric, count: u64, row: &Row) -> Option<Fault> {
    let found = row.count(metric);
    let said = || found.map_or("no counts".into(), |it| it.to_string()) + &after_failure(row);
    (found != Some(count)).then(|| (format!("{metric} = {count}"), said()))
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
