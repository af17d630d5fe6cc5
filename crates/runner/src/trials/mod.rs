//! Running an experiment, in memory or into a folder.

mod cell;
mod earlier;
mod phases;
mod pool;
mod timing;

use std::path::Path;

use crate::Error;
use crate::plan::Experiment;
use crate::results::Results;
use crate::selection::Selection;
use crate::store::{Folder, Needs, User};
use cell::CellRunner;
use phases::Runner;

/// How to run an experiment. None of it changes a row.
#[derive(Clone)]
pub struct RunOptions<'a> {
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

impl Default for RunOptions<'_> {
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

impl RunOptions<'_> {
    pub(crate) fn show(&self, phase: &'static str, done: usize, total: usize) {
        (self.progress)(Progress { phase, done, total });
    }

    /// The same, but they take no times and no peaks.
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
        self.run_in(&RunOptions::default())
    }

    /// Writes no file.
    #[doc(hidden)]
    pub fn run_in(&self, options: &RunOptions) -> Result<Results, Error> {
        let cell_runner = CellRunner::new(self, &options.user.interrupt);
        Ok(Runner::new(&cell_runner, options).run()?.0)
    }

    /// Saves each cell in the manifest's folder in `out` as it finishes, and at the end the results
    /// and their report. Also returns how many cells were run, and not kept from before.
    #[doc(hidden)]
    pub fn run_into(
        &self,
        out: &Path,
        options: &RunOptions,
    ) -> Result<(Folder, Results, usize), Error> {
        let cell_runner = CellRunner::new(self, &options.user.interrupt);
        let mut runner = Runner::new(&cell_runner, options);
        let locked = Folder::claim(out, &runner.results, &[], &options.user)?;
        let is_partial = options.resume || !options.selection.only.is_empty();
        let keeps_measurements = !options.measure && locked.folder.has_measurements();
        let needs = match (is_partial, keeps_measurements) {
            (true, _) => Needs::Rows,
            (_, true) => Needs::Measurements,
            _ => Needs::Nothing,
        };
        let (stored, moved) = locked.prepare(&runner.results, needs, &runner.budget)?;
        options.user.tell(moved);
        if needs != Needs::Nothing {
            runner.recover(stored, &locked.folder)?;
        } else {
            drop(stored);
        }
        runner.journal = Some(locked.journal()?);
        let (results, counted) = runner.run()?;
        options.user.tell(locked.write(&results)?);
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
