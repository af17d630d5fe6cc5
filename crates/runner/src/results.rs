//! What an experiment found. Rows repeat on every machine; what does not is a [`Measurement`].

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::design::{Cell, Design};
use crate::growth::Law;
use crate::measurement::Measurement;
use crate::metric::Metric;
use crate::row::Row;
use crate::shard::Shard;
use crate::sweep::Value;

/// What an experiment found.
#[derive(Clone, Debug)]
pub struct Results {
    /// Of the thunklab that made the rows.
    pub(crate) version: String,
    pub(crate) design: Design,
    /// Where the manifest is, if that is known. It is not part of `results.json`.
    pub(crate) manifest_path: Option<PathBuf>,
    pub(crate) shard: Option<Shard>,
    pub(crate) rows: BTreeMap<Cell, Row>,
    pub(crate) measurements: BTreeMap<Cell, Measurement>,
}

/// A count's law along one line of a sweep, and what did not go into it.
pub(crate) struct Growth {
    pub law: Law,
    /// The swept values of the cells that hit a limit.
    pub limited: Vec<i64>,
    /// How many cells have no row, or a stale one.
    pub missing: usize,
    /// Some of the cells ended in an error.
    pub has_errors: bool,
}

impl Results {
    pub(crate) fn empty(design: Design) -> Self {
        let version = crate::VERSION.to_owned();
        Self {
            version,
            design,
            manifest_path: None,
            shard: None,
            rows: BTreeMap::new(),
            measurements: BTreeMap::new(),
        }
    }

    /// The stem of the manifest's file.
    pub fn name(&self) -> &str {
        &self.design.name
    }

    /// The name of the manifest's file.
    #[doc(hidden)]
    pub fn manifest(&self) -> &Path {
        Path::new(&self.design.manifest.file)
    }

    /// Case by case, then point by point, then strategy by strategy.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.keys().filter_map(|&cell| self.observed(cell))
    }

    /// A cell's row, with what a program that read a clock gave this time.
    pub(crate) fn observed(&self, cell: Cell) -> Option<&Row> {
        let row = self.rows.get(&cell)?;
        let whole = self
            .measurements
            .get(&cell)
            .and_then(|measurement| Some(&*measurement.run.as_ref()?.0));
        Some(whole.filter(|_| !row.stale).unwrap_or(row))
    }

    /// As [`Results::observed`], but never stale.
    pub(crate) fn current(&self, cell: Cell) -> Option<&Row> {
        self.observed(cell).filter(|row| !row.stale)
    }

    /// The law of a count over `cells`, which differ only in `axis`.
    pub(crate) fn growth(
        &self,
        cells: impl Iterator<Item = Cell>,
        axis: &str,
        metric: &Metric,
    ) -> Growth {
        let (mut points, mut limited, mut missing, mut has_errors) =
            (Vec::new(), Vec::new(), 0, false);
        for row in cells.map(|cell| self.current(cell)) {
            match row.map(|row| (row, row.parameters.get(axis), row.count(metric))) {
                Some((row, Some(&Value::Integer(x)), _)) if row.limit().is_some() => {
                    limited.push(x)
                }
                Some((row, Some(&Value::Integer(x)), Some(count))) => {
                    has_errors |= row.forms.iter().any(|form| form.error.is_some());
                    points.push((x, count));
                }
                _ => missing += 1,
            }
        }
        Growth {
            law: Law::of(points),
            limited,
            missing,
            has_errors,
        }
    }
}
