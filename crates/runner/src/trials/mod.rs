//! Running an experiment: first the counts, then the peaks, and last the times, one cell at a time.

mod cell;
mod earlier;
mod pool;
mod timing;

use std::path::Path;
use std::sync::Arc;

use crate::Error;
use crate::budget::Budget;
use crate::design::Cell;
use crate::format::Stored;
use crate::measurement::{Measurement, Origin};
use crate::plan::Experiment;
use crate::results::Results;
use crate::row::Row;
use crate::selection::Selection;
use crate::store::{Folder, Journal, Needs, User};
use cell::Bench;

/// How to run an experiment. None of it changes a row.
#[derive(Clone)]
pub struct Session<'a> {
    pub selection: Selection,
    /// How many cells may be counted at once.
    pub jobs: usize,
    /// Whether to take the times and peaks that the manifest asks for.
    pub measure: bool,
    /// Keep the stored cells that are still right.
    pub resume: bool,
    /// Bytes of memory for the results. By default, as many as a cell may use.
    pub max_results: Option<u64>,
    pub user: User<'a>,
    pub progress: &'a dyn Fn(Progress),
}

/// Sent when a phase begins, and as its cells finish.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub phase: &'static str,
    pub done: usize,
    pub total: usize,
}

struct Runner<'a> {
    bench: &'a Bench<'a>,
    session: &'a Session<'a>,
    origin: Arc<Origin>,
    results: Results,
    budget: Budget,
    journal: Option<Journal>,
}

impl Default for Session<'_> {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            jobs: 1,
            measure: true,
            resume: false,
            max_results: None,
            user: User::default(),
            progress: &|_| {},
        }
    }
}

impl Session<'_> {
    /// The same session, but it takes no times and no peaks.
    pub(crate) fn only_counting(&self) -> Self {
        Self {
            measure: false,
            ..self.clone()
        }
    }
}

impl Experiment {
    /// Runs every cell, and measures what the manifest asks for. It writes no file.
    pub fn run(&self) -> Result<Results, Error> {
        self.run_in(&Session::default())
    }

    /// Writes no file.
    #[doc(hidden)]
    pub fn run_in(&self, session: &Session) -> Result<Results, Error> {
        let bench = Bench::new(self, &session.user.interrupt);
        Ok(Runner::new(&bench, session).run()?.0)
    }

    /// Saves each cell in the manifest's folder in `out` as it finishes, and at the end the results
    /// and their report. Also returns how many cells were run, and not kept from before.
    #[doc(hidden)]
    pub fn run_into(
        &self,
        out: &Path,
        session: &Session,
    ) -> Result<(Folder, Results, usize), Error> {
        let bench = Bench::new(self, &session.user.interrupt);
        let mut runner = Runner::new(&bench, session);
        let locked = Folder::claim(out, &runner.results, &[], &session.user)?;
        let is_partial = session.resume || !session.selection.only.is_empty();
        let keeps_measurements = !session.measure && locked.folder.has_measurements();
        let needs = match (is_partial, keeps_measurements) {
            (true, _) => Needs::Rows,
            (_, true) => Needs::Measurements,
            _ => Needs::Nothing,
        };
        let (stored, moved) = locked.make_way(&runner.results, needs, &runner.budget)?;
        session.user.tell(moved);
        if needs != Needs::Nothing {
            runner.recover(stored, &locked.folder)?;
        } else {
            drop(stored);
        }
        runner.journal = Some(locked.journal()?);
        let (results, counted) = runner.run()?;
        session.user.tell(locked.write(&results)?);
        Ok((locked.folder, results, counted))
    }

    /// The folder in `out` that belongs to the manifest.
    #[doc(hidden)]
    pub fn folder_in(&self, out: &Path) -> Folder {
        self.no_results().folder_in(out)
    }

    pub(crate) fn no_results(&self) -> Results {
        Results {
            manifest_path: self.path.clone(),
            ..Results::empty(self.design.clone())
        }
    }
}

impl<'a> Runner<'a> {
    fn new(bench: &'a Bench, session: &'a Session) -> Self {
        let mut results = bench.experiment.no_results();
        results.shard = session.selection.shard;
        Self {
            bench,
            session,
            origin: Arc::new(Origin::here()),
            budget: Budget::new(&results.design, session.max_results),
            results,
            journal: None,
        }
    }

    fn run(mut self) -> Result<(Results, usize), Error> {
        let (bench, resume) = (self.bench, self.session.resume);
        let selected = bench.experiment.select(&self.session.selection);
        let is_kept = |cell: &Cell| {
            resume
                && self
                    .results
                    .rows
                    .get(cell)
                    .is_some_and(|row| bench.is_reusable(*cell, row))
        };
        let to_count: Vec<Cell> = selected
            .iter()
            .copied()
            .filter(|cell| !is_kept(cell))
            .collect();
        for &cell in &to_count {
            // All that an earlier row is still good for is to keep its measurement.
            if self.session.measure || !self.results.measurements.contains_key(&cell) {
                self.results.rows.remove(&cell);
                self.budget.update(&self.results, cell)?;
            }
        }
        self.side_by_side(
            "counting",
            &to_count,
            |cell| bench.count(cell),
            |runner, cell, row| runner.keep_row(cell, row.ok_or_else(Error::interrupted)?),
        )?;
        if self.session.measure {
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
        let (bench, cells): (_, Vec<Cell>) = (
            self.bench,
            finished.iter().copied().filter(is_wanted).collect(),
        );
        self.side_by_side(
            "measuring memory",
            &cells,
            |cell| bench.peaks(cell),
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
        let fill = timing::fill(cells.len(), plan);
        let mut progress = Progress {
            phase: "timing",
            done: 0,
            total: cells.len(),
        };
        for rivals in cells.chunk_by(|a, b| (a.case, a.point) == (b.case, b.point)) {
            (self.session.progress)(progress);
            for (&cell, samples) in rivals
                .iter()
                .zip(timing::interleaved(self.bench, rivals, plan, fill))
            {
                let samples = samples
                    .into_iter()
                    .flatten()
                    .map(|(time, repeats)| (time.as_nanos() as u64, repeats));
                self.keep_measurement(cell, |kept| {
                    (kept.samples_ns, kept.repeats) = samples.unzip()
                })?;
            }
            progress.done += rivals.len();
        }
        Ok(())
    }

    fn side_by_side<R: Send>(
        &mut self,
        phase: &'static str,
        cells: &[Cell],
        work: impl Fn(Cell) -> R + Sync,
        keep: impl Fn(&mut Self, Cell, R) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let session = self.session;
        let mut progress = Progress {
            phase,
            done: 0,
            total: cells.len(),
        };
        (session.progress)(progress);
        pool::each(cells, session.jobs, work, |cell, result| {
            keep(self, cell, result)?;
            progress.done += 1;
            (session.progress)(progress);
            Ok(())
        })
    }

    fn keep_row(&mut self, cell: Cell, mut row: Row) -> Result<(), Error> {
        let whole = (!row.repeatable).then(|| Stored(Box::new(row.clone())));
        if whole.is_some() {
            row.forget_the_clock();
        }
        // A session that measures nothing leaves the measurements of an unchanged cell alone.
        // Another version of thunklab makes a row stale and may reword it, which is no change.
        let is_unchanged = |stored: &Row| {
            let (mut stored, mut row) = (stored.without_prose(), row.without_prose());
            stored.stale = false;
            row.forget_what_is_not_in(&stored);
            stored.is_same_run(&row)
        };
        let keeps_measurement =
            !self.session.measure && self.results.rows.get(&cell).is_some_and(is_unchanged);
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
        if self.session.user.interrupt.is_raised() {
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
