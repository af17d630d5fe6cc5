//! A folder of results.
//!
//! While an experiment runs, only its journal grows. The other files are replaced at the end, each
//! in one step, so whatever stops a run leaves the earlier results whole.

mod aside;
mod draft;
mod journal;
mod json;
mod lock;
mod owner;
mod writing;

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::Error;
use crate::budget::{Budget, ROW_BYTES};
use crate::results::Results;
use crate::shard::Shard;
pub(crate) use aside::Needs;
pub use aside::SetAside;
pub use draft::Draft;
pub(crate) use journal::{Entry, Journal};
pub(crate) use lock::Locked;
pub use lock::User;
pub(crate) use owner::real_path;

const RESULTS: &str = "results.json";
const TIMINGS: &str = "timings.json";
const JOURNAL: &str = "journal.jsonl";

/// Where the results of one experiment are kept, such as `results/lectures`.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    pub fn at(path: impl Into<PathBuf>) -> Self {
        // The parent of a bare file name is the empty path, which the system does not take.
        match path.into() {
            path if path.as_os_str().is_empty() => Self(".".into()),
            path => Self(path),
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Reads `results.json`, and `timings.json` if it is there.
    pub fn load(&self) -> Result<Results, Error> {
        self.load_within(None)
    }

    pub(crate) fn load_within(&self, budget: Option<&Budget>) -> Result<Results, Error> {
        self.load_if_any(budget, true)?
            .ok_or_else(|| self.missing())
    }

    pub(crate) fn missing(&self) -> Error {
        let why = match self.0.join(JOURNAL).exists() {
            true => ": its run did not finish, and `thunklab experiment --resume` goes on with it",
            false if self.0.is_file() => ", which is not a folder of results",
            false => "",
        };
        let path = self.0.display();
        Error::refused(format!("there is no {RESULTS} in {path}{why}"))
    }

    /// Writes the results and their report, in the place of earlier ones of the same manifest.
    /// Any other files that they would replace are first set aside. It waits while another process
    /// writes to the folder.
    pub fn save(&self, results: &Results) -> Result<Option<SetAside>, Error> {
        self.lock(&User::default())?.save(results)
    }

    /// Writes the tables, the charts and `report.html` again, and leaves the results alone.
    #[doc(hidden)]
    pub fn renew_report(&self, user: &User) -> Result<Results, Error> {
        if !self.is_used() {
            return Err(self.missing());
        }
        let (locked, results) = (self.lock(user)?, self.load()?);
        user.tell(locked.write_report(&results, Vec::new())?);
        Ok(results)
    }

    /// Refuses to lose what a newer thunklab wrote, or to put a shard in the place of other results.
    #[doc(hidden)]
    pub fn check_replaceable(&self, shard: Option<Shard>) -> Result<(), Error> {
        json::header(&self.0.join(TIMINGS))?;
        journal::check_schema(&self.0.join(JOURNAL))?;
        match (json::header(&self.0.join(RESULTS))?, shard) {
            (Some(stored), Some(shard)) if stored.shard != shard.to_string() => {
                let held = stored
                    .shard
                    .as_str()
                    .map_or("whole results".to_owned(), |other| format!("shard {other}"));
                Err(Error::refused(format!(
                    "{} holds {held}, which shard {shard} would replace; give each shard its own --out",
                    self.0.display()
                )))
            }
            _ => Ok(()),
        }
    }

    /// Whether a run has at least begun here.
    pub(crate) fn is_used(&self) -> bool {
        [RESULTS, JOURNAL]
            .iter()
            .any(|name| self.0.join(name).exists())
    }

    /// Whether a run, finished or not, may have measured something.
    pub(crate) fn has_measurements(&self) -> bool {
        let mut found = json::has_timings(&self.0.join(TIMINGS));
        let replayed = self.replay_journal(|entry| {
            found |= entry.measurement.is_some();
            Ok(())
        });
        found || replayed.is_err()
    }

    /// The stored results without their rows.
    pub(crate) fn outline(&self) -> Result<Option<Results>, Error> {
        let outline = json::read_outline(&self.0.join(RESULTS))?;
        Ok(outline.map(|(results, _)| Results {
            manifest_path: self.manifest_path(),
            ..results
        }))
    }

    /// Results that are too large for `budget` come without rows, unless it `needs_rows`.
    fn load_if_any(
        &self,
        budget: Option<&Budget>,
        needs_rows: bool,
    ) -> Result<Option<Results>, Error> {
        let (path, timings) = (self.0.join(RESULTS), self.0.join(TIMINGS));
        if let Some(budget) = budget
            && let Some((outline, rows)) = json::read_outline(&path)?
        {
            let length = |path| fs::metadata(path).map_or(0, |it| it.len());
            let size = length(&path) + length(&timings) + rows as u64 * ROW_BYTES;
            match budget.check(size, || format!("the results in {}", self.0.display())) {
                Err(_) if !needs_rows => return Ok(Some(outline)),
                fits => fits?,
            }
        }
        let Some(mut results) = json::read_results(&path)? else {
            return Ok(None);
        };
        json::read_timings(&timings, &mut results)?;
        results.manifest_path = self.manifest_path();
        Ok(Some(results))
    }

    pub(crate) fn replay_journal(
        &self,
        take: impl FnMut(Entry) -> Result<(), Error>,
    ) -> Result<(), Error> {
        journal::replay(&self.0.join(JOURNAL), take)
    }

    /// Sorted.
    fn names(&self) -> Result<Vec<String>, Error> {
        let entries = if_found(fs::read_dir(&self.0)).map_err(Error::io("list", &self.0))?;
        let entries = entries.into_iter().flatten().flatten();
        let mut names: Vec<_> = entries
            .flat_map(|it| it.file_name().into_string())
            .collect();
        names.sort();
        Ok(names)
    }
}

impl Results {
    /// As in `results.json`.
    pub fn to_json(&self) -> String {
        crate::written(|bytes| json::write_results(self, bytes))
    }

    /// The folder in `out` that belongs to their manifest.
    #[doc(hidden)]
    pub fn folder_in(&self, out: &Path) -> Folder {
        Folder::find(out, self, &[])
    }

    /// Saves them in that folder, but in none of those that other results have just `taken`.
    #[doc(hidden)]
    pub fn save_in(&self, out: &Path, taken: &[Folder], user: &User) -> Result<Folder, Error> {
        let locked = Folder::claim(out, self, taken, user)?;
        user.tell(locked.save(self)?);
        Ok(locked.folder)
    }
}

fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
