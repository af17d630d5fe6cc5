//! A folder of results.
//!
//! While an experiment runs, only its journal grows. The other files are replaced at the end, each
//! in one step, so whatever stops a run leaves the earlier results whole.

mod aside;
mod draft;
mod journal;
mod json;

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::report::{CHART_PREFIX, Report, chart_mark};
use crate::results::Results;
use crate::shard::Shard;
pub use aside::SetAside;
pub use draft::Draft;
pub(crate) use journal::{Entry, Journal};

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
        self.load_if_any()?.ok_or_else(|| {
            let why = if self.0.join(JOURNAL).exists() {
                ": its run did not finish, and `thunklab experiment --resume` goes on with it"
            } else {
                ""
            };
            Error::refused(format!(
                "there is no {RESULTS} in {}{why}",
                self.0.display()
            ))
        })
    }

    /// Writes the results and their report, in the place of earlier ones that share a case with
    /// them. Any other files that they would replace are first set aside.
    pub fn save(&self, results: &Results) -> Result<Option<SetAside>, Error> {
        self.check_replaceable(results.shard)?;
        let (_, set_aside) = self.make_way(&results.design, false)?;
        self.write(results)?;
        Ok(set_aside)
    }

    /// Only after [`Folder::make_way`].
    pub(crate) fn write(&self, results: &Results) -> Result<(), Error> {
        fs::create_dir_all(&self.0).map_err(Error::io("create", &self.0))?;
        let drafts = vec![
            self.draft(TIMINGS, |file| json::write_timings(results, file))?,
            self.draft(RESULTS, |file| json::write_results(results, file))?,
        ];
        self.finish_with_report(results, drafts)?;
        remove(&self.0.join(JOURNAL))
    }

    /// Writes the tables, the charts and `report.html`, and leaves the JSON alone.
    #[doc(hidden)]
    pub fn save_report(&self, results: &Results) -> Result<(), Error> {
        fs::create_dir_all(&self.0).map_err(Error::io("create", &self.0))?;
        self.finish_with_report(results, Vec::new())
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

    fn load_if_any(&self) -> Result<Option<Results>, Error> {
        let Some(mut results) = json::read_results(&self.0.join(RESULTS))? else {
            return Ok(None);
        };
        json::read_timings(&self.0.join(TIMINGS), &mut results)?;
        Ok(Some(results))
    }

    pub(crate) fn journal(&self) -> Result<Journal, Error> {
        fs::create_dir_all(&self.0).map_err(Error::io("create", &self.0))?;
        Journal::open(self.0.join(JOURNAL))
    }

    pub(crate) fn replay_journal(&self, take: impl FnMut(Entry)) -> Result<(), Error> {
        journal::replay(&self.0.join(JOURNAL), take)
    }

    fn draft(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Draft, Error> {
        let path = self.0.join(name);
        Draft::of(&path, write).map_err(Error::io("write", &path))
    }

    /// Replaces no file until all the new ones are on the disk.
    fn finish_with_report(&self, results: &Results, mut drafts: Vec<Draft>) -> Result<(), Error> {
        let mut written = Vec::new();
        Report::new(results).each_file(|name, text| {
            written.push(name.to_owned());
            drafts.push(self.draft(name, |file| file.write_all(text.as_bytes()))?);
            Ok(())
        })?;
        for draft in drafts {
            let path = draft.path().to_owned();
            draft.commit().map_err(Error::io("replace", &path))?;
        }
        // A chart of a case that has gone would pass for a current one. A draft is left by a kill.
        for name in self.names()? {
            if draft::is_draft(&name) || (!written.contains(&name) && self.is_our_chart(&name)) {
                remove(&self.0.join(name))?;
            }
        }
        Ok(())
    }

    fn names(&self) -> Result<Vec<String>, Error> {
        let entries = if_found(fs::read_dir(&self.0)).map_err(Error::io("list", &self.0))?;
        let name = |entry: fs::DirEntry| entry.file_name().into_string().ok();
        Ok(entries
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(name)
            .collect())
    }

    /// Whether thunklab wrote a chart under this very name.
    fn is_our_chart(&self, name: &str) -> bool {
        let (path, mut start) = (self.0.join(name), Vec::new());
        let read = |file: fs::File| file.take(1024).read_to_end(&mut start);
        name.starts_with(CHART_PREFIX)
            && path.is_file()
            && fs::File::open(path).and_then(read).is_ok()
            && String::from_utf8_lossy(&start).contains(&chart_mark(name))
    }
}

impl Results {
    /// As in `results.json`.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        json::write_results(self, &mut bytes).expect("plain records can be written to memory");
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

fn remove(path: &Path) -> Result<(), Error> {
    if_found(fs::remove_file(path))
        .map(drop)
        .map_err(Error::io("remove", path))
}

fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
