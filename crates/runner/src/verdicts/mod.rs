//! Whether a manifest's expectations held.

mod growth;
mod mismatch;

use std::collections::HashSet;
use std::fmt;

use serde::Serialize;

use crate::design::{Case, Cell};
use crate::expectation::Expectation;
use crate::results::Results;
use crate::sweep::Positions;
use mismatch::Mismatch;
pub(crate) use mismatch::summary;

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

/// Compares the rows of one case with its expectations.
struct Judge<'a> {
    results: &'a Results,
    index: usize,
    case: &'a Case,
    positions: Positions<'a>,
    /// The program is a student's, and not the manifest's own.
    is_grading: bool,
    /// The names of the errors and limits that are expected of each cell.
    expected_failures: HashSet<(Cell, &'a str)>,
}

impl Results {
    /// Compares the rows with the manifest's expectations.
    pub fn verdicts(&self) -> Verdicts {
        let mut verdicts = Verdicts::default();
        (0..self.design.cases.len()).for_each(|case| self.judge(case, false, &mut verdicts));
        verdicts
    }

    /// Adds those of one case to `verdicts`.
    pub(crate) fn judge(&self, index: usize, is_grading: bool, verdicts: &mut Verdicts) {
        let case = &self.design.cases[index];
        let mut judge = Judge {
            results: self,
            index,
            case,
            positions: case.sweep.positions(),
            is_grading,
            expected_failures: HashSet::new(),
        };
        for expected in &case.expect {
            for name in [&expected.error, &expected.limit].into_iter().flatten() {
                let cells = judge.cells(expected).into_iter();
                (judge.expected_failures).extend(cells.map(|cell| (cell, &**name)));
            }
        }
        for expected in &case.expect {
            let (mut mismatches, mut is_decided) = (Vec::new(), true);
            for cell in judge.cells(expected) {
                let Some(row) = self.current(cell) else {
                    is_decided = false;
                    continue;
                };
                let found = judge.mismatches(expected, row).into_iter();
                mismatches.extend(found.map(|mismatch| (row.label(), mismatch)));
            }
            mismatches.extend(judge.growth_mismatches(expected));
            *match (mismatches.is_empty(), is_decided) {
                (false, _) => &mut verdicts.failed,
                (true, true) => &mut verdicts.held,
                (true, false) => &mut verdicts.undecided,
            } += 1;
            let miss = |(cell, (wanted, found)): (String, Mismatch)| Miss {
                line: expected.line,
                cell,
                message: format!("expected {wanted}, but found {found}"),
            };
            verdicts.misses.extend(mismatches.into_iter().map(miss));
        }
    }
}

impl Judge<'_> {
    /// Those that an expectation is about.
    fn cells(&self, expected: &Expectation) -> Vec<Cell> {
        let points = self.positions.within(&expected.at).into_iter();
        let cells = |point| {
            self.strategies(expected)
                .map(move |it| self.cell(point, it))
        };
        points.flat_map(cells).collect()
    }

    fn strategies(&self, expected: &Expectation) -> impl Iterator<Item = usize> {
        let (all, meant) = (&self.case.strategies, &expected.strategies);
        (0..all.len()).filter(|&at| meant.is_empty() || meant.contains(&all[at]))
    }

    fn cell(&self, point: usize, strategy: usize) -> Cell {
        Cell {
            case: self.index,
            point,
            strategy,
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
