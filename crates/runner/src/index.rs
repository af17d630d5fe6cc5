//! Finds cells by the names that stored records give them, which outlast a change of order.

use std::collections::{BTreeMap, HashMap};

use crate::design::{Case, Cell, Design};
use crate::measurement::Measurement;
use crate::results::Row;
use crate::sweep::Point;

pub(crate) struct Index<'a> {
    design: &'a Design,
    points: HashMap<(&'a str, String), (usize, usize)>,
}

impl Design {
    pub fn index(&self) -> Index<'_> {
        let mut points = HashMap::new();
        for (case, Case { name, sweep, .. }) in self.cases.iter().enumerate() {
            for (position, point) in sweep.points().enumerate() {
                points.insert((name.as_str(), format!("{point:?}")), (case, position));
            }
        }
        Index {
            design: self,
            points,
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
        let &(case, point) = self.points.get(&(case, format!("{point:?}")))?;
        let strategy = self.design.cases[case].position_of(strategy)?;
        Some(Cell {
            case,
            point,
            strategy,
        })
    }
}
