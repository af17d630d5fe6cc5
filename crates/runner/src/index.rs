//! Finds cells by the names that stored records give them, which outlast a change of order.

use std::collections::{BTreeMap, HashMap};

use crate::design::{Cell, Design};
use crate::measurement::Measurement;
use crate::row::Row;
use crate::sweep::{Point, Positions};

pub(crate) struct Index<'a> {
    design: &'a Design,
    cases: HashMap<&'a str, (usize, Positions<'a>)>,
}

impl Design {
    pub fn index(&self) -> Index<'_> {
        let cases = self.cases.iter().enumerate();
        let cases = cases.map(|(at, case)| (&*case.name, (at, case.sweep.positions())));
        Index {
            design: self,
            cases: cases.collect(),
        }
    }
}

impl Index<'_> {
    pub fn cell_of(&self, row: &Row) -> Option<Cell> {
        self.find(&row.case, &row.parameters, &row.strategy)
    }

    /// `None` too if the cell's row in `rows` is not the one that was measured.
    pub fn measured(&self, taken: &Measurement, rows: &BTreeMap<Cell, Row>) -> Option<Cell> {
        let cell = self.find(&taken.case, &taken.parameters, &taken.strategy)?;
        (rows.get(&cell)?.fingerprint == taken.fingerprint).then_some(cell)
    }

    fn find(&self, case: &str, point: &Point, strategy: &str) -> Option<Cell> {
        let &(case, ref positions) = self.cases.get(case)?;
        if !point.keys().eq(positions.sweep.0.keys()) {
            return None;
        }
        let point = positions.within(point).pop()?;
        let strategy = self.design.cases[case].position_of(strategy)?;
        Some(Cell {
            case,
            point,
            strategy,
        })
    }
}
