//! Keeps the results, which are all held in memory, within a limit.

use std::collections::HashMap;
use std::io;

use serde::Serialize;
use thunklab_run::FormRecord;
use thunklab_text::format_size;

use crate::Error;
use crate::design::{Cell, Design};
use crate::results::Results;

/// A small limit is meant for a program's data, and must not refuse an ordinary sweep.
const LEAST: u64 = 32 << 20;
/// What a row takes beside its text and its forms: its maps, and its line in a table.
pub(crate) const ROW_BYTES: u64 = 2048;

pub(crate) struct Budget {
    pub limit: u64,
    used: u64,
    sizes: HashMap<Cell, u64>,
}

impl Budget {
    /// The default limit is the largest memory limit of a case.
    pub fn new(design: &Design, limit: Option<u64>) -> Self {
        let memory = design.cases.iter().map(|case| case.setup.limits.memory);
        Self {
            limit: limit.unwrap_or(memory.fold(LEAST, u64::max)),
            used: json_size(design),
            sizes: HashMap::new(),
        }
    }

    /// Counts what `results` now holds of a cell, in place of what it held before.
    pub fn update(&mut self, results: &Results, cell: Cell) -> Result<(), Error> {
        let size = results.rows.get(&cell).map_or(0, |row| {
            let forms = (row.forms.len() * size_of::<FormRecord>()) as u64;
            ROW_BYTES + forms + json_size(&(row, results.measurements.get(&cell)))
        });
        self.used = self.used + size - self.sizes.insert(cell, size).unwrap_or(0);
        self.check(self.used, || {
            format!("with the cell {}, the results", results.design.label(cell))
        })
    }

    pub fn check(&self, size: u64, what: impl FnOnce() -> String) -> Result<(), Error> {
        match size <= self.limit {
            true => Ok(()),
            false => Err(Error::too_large(what(), format_size(self.limit))),
        }
    }
}

fn json_size(value: &impl Serialize) -> u64 {
    struct Counter(u64);
    impl io::Write for Counter {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 += bytes.len() as u64;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut counter = Counter(0);
    serde_json::to_writer(&mut counter, value).expect("plain records can be counted");
    counter.0
}
