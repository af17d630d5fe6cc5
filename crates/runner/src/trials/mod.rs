//! Running an experiment: first the counts, then the peaks, and last the times, one cell at a time.

mod cell;
mod earlier;
mod pool;
mod timing;

use std::sync::Arc;

use thunklab_analysis::Interrupt;

use crate::Error;
use crate::design::Cell;
use crate::measurement::{Measurement, Origin};
use crate::plan::Experiment;
use crate::results::{Results, Row};
use crate::selection::Selection;
use crate::store::{Folder, Journal, SetAside};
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
    pub interrupt: Interrupt,
    pub progress: &'a dyn Fn(Progress),
    /// Told at once, since the run may never end.
    pub set_aside: &'a dyn Fn(&SetAside),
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
    journal: Option<Journal>,
}

impl Default for Session<'_> {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            jobs: 1,
            measure: true,
            resume: false,
            interrupt: Interrupt::default(),
            progress: &|_| {},
            set_aside: &|_| {},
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
        let bench = Bench::new(self, &session.interrupt);
        let results = Results::empty(self.design.clone());
        Runner::new(&bench, session, results, None)
            .run()
            .map(|(results, _)| results)
    }

    /// Saves each cell in `folder` as it finishes, and at the end the results and their report.
    /// Also returns how many cells were run, and not kept from before.
    #[doc(hidden)]
    pub fn run_into(&self, folder: &Folder, session: &Session) -> Result<(Results, usize), Error> {
        folder.check_replaceable(session.selection.shard)?;
        let bench = Bench::new(self, &session.interrupt);
        let builds_on_them = session.resume || !session.selection.only.is_empty();
        let (stored, set_aside) = folder.make_way(&self.design, builds_on_them)?;
        set_aside.iter().for_each(session.set_aside);
        let earlier = earlier::recover(&bench, stored, folder, session)?;
        let (results, counted) =
            Runner::new(&bench, session, earlier, Some(folder.journal()?)).run()?;
        folder.write(&results)?;
        Ok((results, counted))
    }
}

impl<'a> Runner<'a> {
    fn new(
        bench: &'a Bench,
        session: &'a Session,
        mut results: Results,
        journal: Option<Journal>,
    ) -> Self {
        results.shard = session.selection.shard;
        Self {
            bench,
            session,
            origin: Arc::new(Origin::here()),
            results,
            journal,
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
        let whole = (!row.repeatable).then(|| Box::new(row.clone()));
        if whole.is_some() {
            row.forget_the_clock();
        }
        // A session that measures nothing leaves the measurements of an unchanged cell alone.
        // Another version of thunklab makes a row stale and may reword it, which is no change.
        let is_unchanged = |stored: &Row| {
            let mut stored = stored.without_prose();
            stored.stale = false;
            stored.is_same_run(&row.without_prose())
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
        if let Some(journal) = &mut self.journal {
            journal.append(Some(&row), measurement.as_ref())?;
        }
        self.results
            .measurements
            .extend(measurement.map(|measurement| (cell, measurement)));
        self.results.rows.insert(cell, row);
        Ok(())
    }

    fn keep_measurement(
        &mut self,
        cell: Cell,
        change: impl FnOnce(&mut Measurement),
    ) -> Result<(), Error> {
        if self.session.interrupt.is_raised() {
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
        if let Some(journal) = &mut self.journal {
            journal.append(None, Some(&measurement))?;
        }
        self.results.measurements.insert(cell, measurement);
        Ok(())
    }
}
