//! What a manifest says should happen, and whether it did.

mod faults;
mod growth;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::design::{Case, Cell};
use crate::growth::Class;
use crate::metric::Metric;
use crate::results::Results;
use crate::sweep::Point;
use faults::Fault;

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

    /// The positions of the strategies that it is about.
    fn strategies_in(&self, case: &Case) -> impl Iterator<Item = usize> {
        (0..case.strategies.len()).filter(|&at| self.is_about(&case.strategies[at]))
    }

    fn is_about(&self, strategy: &String) -> bool {
        self.strategies.is_empty() || self.strategies.contains(strategy)
    }

    fn miss(&self, cell: String, (expected, found): Fault) -> Miss {
        Miss {
            line: self.line,
            cell,
            message: format!("expected {expected}, but found {found}"),
        }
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
