//! The phases of a run: first the counts, then the peaks, and last the times, one cell at a time.

use std::sync::Arc;

use super::cell::CellRunner;
use super::{RunOptions, pool, timing};
use crate::Error;
use crate::budget::Budget;
use crate::design::Cell;
use crate::format::Stored;
use crate::measurement::{Measurement, Origin};
use crate::metric::Metric;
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
        let (runner, options) = (self.cell_runner, self.options);
        let mut selected = runner.experiment.select(&options.selection);
        let (mut to_count, rows) = (selected.clone(), &self.results.rows);
        let is_reusable = |cell| {
            rows.get(&cell)
                .is_some_and(|it| runner.is_reusable(cell, it))
        };
        to_count.retain(|&cell| !(options.resume && is_reusable(cell)));
        for &cell in &to_count {
            // An earlier row is needed only to tell whether its measurement may stay.
            if options.measure || !self.results.measurements.contains_key(&cell) {
                self.results.rows.remove(&cell);
                self.budget.update(&self.results, cell)?;
            }
        }
        self.in_parallel("counting", &to_count, CellRunner::count, Self::keep_row)?;
        if options.measure {
            selected.retain(|cell| self.results.rows[cell].is_worth_measuring());
            self.take_peaks(selected.clone())?;
            self.take_times(selected)?;
        }
        Ok((self.results, to_count.len()))
    }

    fn take_peaks(&mut self, mut cells: Vec<Cell>) -> Result<(), Error> {
        let (cases, known) = (&self.results.design.cases, &self.results.measurements);
        cells.retain(|cell| cases[cell.case].needed_metrics().any(Metric::is_peak));
        cells.retain(|cell| known.get(cell).is_none_or(|it| it.peak_memory.is_none()));
        let keep = |run: &mut Self, cell, peaks: Option<_>| {
            run.keep_measurement(cell, |it| (it.peak_memory, it.peak_stack) = peaks.unzip())
        };
        self.in_parallel("measuring memory", &cells, CellRunner::peaks, keep)
    }

    fn take_times(&mut self, mut cells: Vec<Cell>) -> Result<(), Error> {
        let (design, known) = (&self.results.design, &self.results.measurements);
        let plan = design.timing;
        let is_done = |it: &Measurement| it.samples_ns.len() == plan.runs as usize;
        cells.retain(|it| design.cases[it.case].is_timed() && !known.get(it).is_some_and(is_done));
        let (least_time, mut done) = (timing::least_time(cells.len(), plan), 0);
        for at_point in cells.chunk_by(|a, b| (a.case, a.point) == (b.case, b.point)) {
            self.options.show("timing", done, cells.len());
            let taken = timing::interleaved(self.cell_runner, at_point, plan, least_time);
            for (&cell, samples) in at_point.iter().zip(taken) {
                let samples = samples.into_iter().flatten();
                let samples = samples.map(|(time, repeats)| (time.as_nanos() as u64, repeats));
                self.keep_measurement(cell, |it| (it.samples_ns, it.repeats) = samples.unzip())?;
            }
            done += at_point.len();
        }
        Ok(())
    }

    fn in_parallel<R: Send>(
        &mut self,
        phase: &'static str,
        cells: &[Cell],
        work: fn(&CellRunner<'a>, Cell) -> R,
        keep: impl Fn(&mut Self, Cell, R) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (runner, options, mut done) = (self.cell_runner, self.options, 0);
        options.show(phase, done, cells.len());
        let work = |cell| work(runner, cell);
        pool::each(cells, options.jobs, work, |cell, result| {
            keep(self, cell, result)?;
            done += 1;
            options.show(phase, done, cells.len());
            Ok(())
        })
    }

    fn keep_row(&mut self, cell: Cell, row: Option<Row>) -> Result<(), Error> {
        let mut row = row.ok_or_else(Error::interrupted)?;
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
        let known = &mut self.results.measurements;
        if self.options.measure || !self.results.rows.get(&cell).is_some_and(is_unchanged) {
            known.remove(&cell);
        }
        if whole.is_some() {
            let new = || Measurement::of(&row, &self.origin);
            known.entry(cell).or_insert_with(new).run = whole;
        }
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
