//! Makes way for an experiment's results, without losing what is not an earlier run of it.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::owner::Owner;
use super::{Folder, JOURNAL, Locked, RESULTS, TIMINGS};
use crate::Error;
use crate::budget::Budget;
use crate::report::{CHART_PREFIX, Report, chart_mark};
use crate::results::Results;

/// With a number, the name of a folder of files that were set aside.
const ASIDE: &str = "set-aside-";

/// Files that stood in the way of new results, and were moved. It prints as a sentence on why.
#[derive(Debug)]
pub struct SetAside {
    folder: PathBuf,
    why: String,
}

impl SetAside {
    /// Where the files are now.
    pub fn path(&self) -> &Path {
        &self.folder
    }
}

impl fmt::Display for SetAside {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (why, folder) = (&self.why, self.folder.display());
        write!(f, "{why}; what would have been replaced is now in {folder}")
    }
}

/// What a run takes over from the stored results.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    Nothing,
    /// Those of cells that have not changed, if they can be read.
    Measurements,
    /// So it is an error if they cannot be read.
    Rows,
}

impl Locked {
    /// Makes the folder that of `new`. Whatever is not surely an earlier run of it is set aside.
    /// Gives the stored results if they may be of such a run.
    pub(crate) fn prepare(
        &self,
        new: &Results,
        needs: Needs,
        budget: &Budget,
    ) -> Result<(Option<Results>, Option<SetAside>), Error> {
        let (folder, owner) = (&self.folder, self.folder.owner(new));
        folder.check_replaceable(new.shard)?;
        let cases: HashSet<&str> = new.design.cases.iter().map(|case| &*case.name).collect();
        let is_ours = |case: &str| owner != Owner::AnotherManifest && cases.contains(case);
        let path = folder.0.display();
        let (stored, why) = match folder.load_if_any(Some(budget), needs != Needs::Nothing) {
            Ok(None) => (None, None),
            Ok(Some(stored)) if stored.design.has_sources_of(&new.design) => (Some(stored), None),
            Ok(Some(stored)) if !stored.design.cases.iter().any(|it| is_ours(&it.name)) => {
                let why = match owner {
                    Owner::AnotherManifest => "are those of another manifest",
                    _ => "share no case with these",
                };
                (None, Some(format!("the results in {path} {why}")))
            }
            Ok(stored) => {
                let why = format!("the results in {path} may be those of another manifest");
                (stored, Some(why).filter(|_| owner == Owner::Unknown))
            }
            Err(error) if error.is_damage() && needs != Needs::Rows => {
                (None, Some(error.to_string()))
            }
            Err(error) => return Err(error),
        };
        let mut in_the_way = Vec::new();
        if stored.is_none() || why.is_some() {
            in_the_way = folder.names()?;
            in_the_way
                .retain(|name| [RESULTS, TIMINGS].contains(&&**name) || folder.is_report(name));
        }
        if folder.has_foreign_journal(is_ours)? {
            in_the_way.push(JOURNAL.to_owned());
        }
        let set_aside = self.set_aside(&in_the_way, |first| {
            why.unwrap_or(format!("{first} is not from a run of this experiment"))
        })?;
        self.set_owner(new.manifest_path.as_deref())?;
        Ok((stored, set_aside))
    }

    /// `why` is given the path of the first file.
    pub(super) fn set_aside(
        &self,
        names: &[String],
        why: impl FnOnce(&str) -> String,
    ) -> Result<Option<SetAside>, Error> {
        let (Some(first), here) = (names.first(), self.folder.path()) else {
            return Ok(None);
        };
        let (taken, mut number) = (self.folder.names()?, 1);
        while taken.contains(&format!("{ASIDE}{number}")) {
            number += 1;
        }
        let folder = here.join(format!("{ASIDE}{number}"));
        fs::create_dir(&folder).map_err(Error::io("create", &folder))?;
        for name in names {
            let path = here.join(name);
            fs::rename(&path, folder.join(name)).map_err(Error::io("move", &path))?;
        }
        let why = why(&here.join(first).to_string_lossy());
        Ok(Some(SetAside { folder, why }))
    }
}

impl Folder {
    /// Whether it is a table or the page, or a chart that thunklab wrote under this very name.
    pub(super) fn is_report(&self, name: &str) -> bool {
        let (path, mut start) = (self.0.join(name), Vec::new());
        let read = |file: fs::File| file.take(1024).read_to_end(&mut start);
        Report::FILES.contains(&name)
            || (name.starts_with(CHART_PREFIX)
                && path.is_file()
                && fs::File::open(path).and_then(read).is_ok()
                && String::from_utf8_lossy(&start).contains(&chart_mark(name)))
    }

    fn has_foreign_journal(&self, is_ours: impl Fn(&str) -> bool) -> Result<bool, Error> {
        let mut has_ours = false;
        self.replay_journal(|entry| {
            let case = entry.row.map(|row| row.case);
            let case = case.or(entry.measurement.map(|taken| taken.case));
            has_ours |= case.is_some_and(|case| is_ours(&case));
            Ok(())
        })?;
        Ok(!has_ours && fs::metadata(self.0.join(JOURNAL)).is_ok_and(|it| it.len() > 0))
    }
}
