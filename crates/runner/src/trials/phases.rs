//! The phases of a run: first the counts, then the peaks, and last the times, one cell at a time.

use std::sync::Arc;

use super::cell::CellRunner;
use super::{Progress, RunOptions, pool, timing};
use crate::Error;
use crate::budget::Budget;
use crate::design::Cell;
use crate::format::Stored;
use crate::measurement::{Measurement, Origin};
use crate::results::Results;
use crate::row::Row;
use crate::store::Journal;

pub(super) struct Runner<'a> {
    pub cell_runner: &'a CellRunner<'a>,
    options: &'a RunOptions<'a>,
    origin: Arc<Origin>,
    pub results: Results,
    pub budget: Budget,
    pub journal: Option<Journal>,
}

impl<'a> Runner<'a> {
    pub fn new(cell_runner: &'a CellRunner, options: &'a RunOptions) -> Self {
        let mut results = cell_runner.experiment.no_results();
        results.shard = options.selection.shard;
        Self {
            cell_runner,
            options,
            origin: Arc::new(Origin::here()),
            budget: Budget::new(&results.design, options.max_results),
            results,
            journal: None,
        }
    }

    pub fn run(mut self) -> Result<(Results, usize), Error> {
        let (cell_runner, resume) = (self.cell_runner, self.options.resume);
        let selected = cell_runner.experiment.select(&self.options.selection);
        let is_kept = |cell: &Cell| {
            resume
                && self
                    .results
                    .rows
                    .get(cell)
                    .is_some_and(|row| cell_runner.is_reusable(*cell, row))
        };
        let to_count: Vec<Cell> = selected
            .iter()
            .copied()
            .filter(|cell| !is_kept(cell))
            .collect();
        for &cell in &to_count {
            // All that an earlier row is still good for is to keep its measurement.
            if self.options.measure || !self.results.measurements.contains_key(&cell) {
                self.results.rows.remove(&cell);
                self.budget.update(&self.results, cell)?;
            }
        }
        self.in_parallel(
            "counting",
            &to_count,
            |cell| cell_runner.count(cell),
            |runner, cell, row| runner.keep_row(cell, row.ok_or_else(Error::interrupted)?),
        )?;
        if self.options.measure {
            let mut finished = selected;
            finished.retain(|cell| {
                self.results
                    .rows
                    .get(cell)
                    .is_some_and(Row::is_worth_measuring)
            });
            self.take_peaks(&finished)?;
            self.take_times(&finished)?;
        }
        Ok((self.results, to_count.len()))
    }

    fn take_peaks(&mut self, finished: &[Cell]) -> Result<(), Error> {
        let is_wanted = |cell: &Cell| {
            let is_known = self
                .results
                .measurements
                .get(cell)
                .is_some_and(|known| known.peak_memory.is_some());
            !is_known
                && self.results.design.cases[cell.case]
                    .metrics
                    .iter()
                    .any(|metric| metric.is_peak())
        };
        let (cell_runner, cells): (_, Vec<Cell>) = (
            self.cell_runner,
            finished.iter().copied().filter(is_wanted).collect(),
        );
        self.in_parallel(
            "measuring memory",
            &cells,
            |cell| cell_runner.peaks(cell),
            |runner, cell, peaks| {
                runner.keep_measurement(cell, |kept| {
                    (kept.peak_memory, kept.peak_stack) = peaks.unzip()
                })
            },
        )
    }

    fn take_times(&mut self, finished: &[Cell]) -> Result<(), Error> {
        let plan = self.results.design.timing;
        let is_wanted = |cell: &Cell| {
            let taken = self
                .results
                .measurements
                .get(cell)
                .map_or(0, |known| known.samples_ns.len());
            taken != plan.runs as usize && self.results.design.cases[cell.case].is_timed()
        };
        let cells: Vec<Cell> = finished.iter().copied().filter(is_wanted).collect();
        let least_time = timing::least_time(cells.len(), plan);
        let mut progress = Progress {
            phase: "timing",
            done: 0,
            total: cells.len(),
        };
        for at_point in cells.chunk_by(|a, b| (a.case, a.point) == (b.case, b.point)) {
            (self.options.progress)(progress);
            for (&cell, samples) in at_point.iter().zip(timing::interleaved(
                self.cell_runner,
                at_point,
                plan,
                least_time,
            )) {
                let samples = samples
                    .into_iter()
                    .flatten()
                    .map(|(time, repeats)| (time.as_nanos() as u64, repeats));
                self.keep_measurement(cell, |kept| {
                    (kept.samples_ns, kept.repeats) = samples.unzip()
                })?;
            }
            progress.done += at_point.len();
        }
        Ok(())
    }

    fn in_parallel<R: Send>(
        &mut self,
        phase: &'static str,
        cells: &[Cell],
        work: impl Fn(Cell) -> R + Sync,
        keep: impl Fn(&mut Self, Cell, R) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let options = self.options;
        let mut progress = Progress {
            phase,
            done: 0,
            total: cells.len(),
        };
        (options.progress)(progress);
        pool::each(cells, options.jobs, work, |cell, result| {
            keep(self, cell, result)?;
            progress.done += 1;
            (options.progress)(progress);
            Ok(())
        })
    }

    fn keep_row(&mut self, cell: Cell, mut row: Row) -> Result<(), Error> {
        let whole = (!row.repeatable).then(|| Stored(Box::new(row.clone())));
        if whole.is_some() {
            row.forget_the_clock();
        }
        // A run that measures nothing leaves the measurements of an unchanged cell alone.
        // Another version of thunklab makes a row stale and may reword it, which is no change.
        let is_unchanged = |stored: &Row| {
            let (mut stored, mut row) = (stored.without_prose(), row.without_prose());
            stored.stale = false;
            row.forget_what_is_not_in(&stored);
            stored.is_same_run(&row)
        };
        let keeps_measurement =
            !self.options.measure && self.results.rows.get(&cell).is_some_and(is_unchanged);
        let mut measurement = self
            .results
            .measurements
            .remove(&cell)
            .filter(|_| keeps_measurement);
        if whole.is_some() {
            measurement
                .get_or_insert_with(|| Measurement::of(&row, &self.origin))
                .run = whole;
        }
        self.results
            .measurements
            .extend(measurement.map(|measurement| (cell, measurement)));
        self.results.rows.insert(cell, row);
        self.record(cell, true)
    }

    fn keep_measurement(
        &mut self,
        cell: Cell,
        change: impl FnOnce(&mut Measurement),
    ) -> Result<(), Error> {
        if self.options.user.interrupt.is_raised() {
            return Err(Error::interrupted());
        }
        // One measurement never mixes what unlike machines found.
        let mut measurement = Measurement::of(&self.results.rows[&cell], &self.origin);
        match self.results.measurements.remove(&cell) {
            Some(known) if known.origin.is_like(&self.origin) => {
                measurement = Measurement {
                    origin: measurement.origin,
                    ..known
                }
            }
            known => measurement.run = known.and_then(|known| known.run),
        }
        change(&mut measurement);
        self.results.measurements.insert(cell, measurement);
        self.record(cell, false)
    }

    /// A cell that does not fit stays out of the journal, so that the journal always does.
    fn record(&mut self, cell: Cell, has_new_row: bool) -> Result<(), Error> {
        self.budget.update(&self.results, cell)?;
        let row = self.results.rows.get(&cell).filter(|_| has_new_row);
        let measurement = self.results.measurements.get(&cell);
        (self.journal.iter_mut()).try_for_each(|journal| journal.append(row, measurement))
    }
}
