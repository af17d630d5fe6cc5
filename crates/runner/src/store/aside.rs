//! Makes way for an experiment's results, without losing what is not an earlier run of it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::{Folder, JOURNAL, RESULTS, TIMINGS};
use crate::Error;
use crate::design::Design;
use crate::report::Report;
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

impl Folder {
    /// Gives the stored results if they are of an earlier run of `design`. If they are not, it
    /// moves every file that a run would replace. `builds_on_them` makes damage an error instead.
    pub(crate) fn make_way(
        &self,
        design: &Design,
        builds_on_them: bool,
    ) -> Result<(Option<Results>, Option<SetAside>), Error> {
        let cases: HashSet<&str> = design.cases.iter().map(|case| &*case.name).collect();
        let shares_a_case =
            |stored: &Results| (stored.design.cases.iter()).any(|case| cases.contains(&*case.name));
        let path = self.0.display();
        let (stored, why) = match self.load_if_any() {
            Ok(Some(stored)) if shares_a_case(&stored) => (Some(stored), None),
            Ok(Some(_)) => (
                None,
                Some(format!("the results in {path} share no case with these")),
            ),
            Ok(None) => (None, None),
            Err(error) if error.is_damage() && !builds_on_them => (None, Some(error.to_string())),
            Err(error) => return Err(error),
        };
        let mut in_the_way = Vec::new();
        if stored.is_none() {
            in_the_way = self.names()?;
            in_the_way.retain(|name| self.would_replace(name));
        }
        if self.has_foreign_journal(&cases)? {
            in_the_way.push(JOURNAL.to_owned());
        }
        let Some(first) = in_the_way.iter().min() else {
            return Ok((stored, None));
        };
        let why = why.unwrap_or_else(|| {
            let first = self.0.join(first);
            format!("{} is not from a run of this experiment", first.display())
        });
        let folder = self.move_aside(&in_the_way)?;
        Ok((stored, Some(SetAside { folder, why })))
    }

    fn would_replace(&self, name: &str) -> bool {
        [RESULTS, TIMINGS].contains(&name)
            || Report::FILES.contains(&name)
            || self.is_our_chart(name)
    }

    fn has_foreign_journal(&self, cases: &HashSet<&str>) -> Result<bool, Error> {
        let mut is_ours = false;
        self.replay_journal(|entry| {
            let case = entry.row.map(|row| row.case);
            let case = case.or(entry.measurement.map(|taken| taken.case));
            is_ours |= case.is_some_and(|case| cases.contains(&*case));
        })?;
        Ok(!is_ours && fs::metadata(self.0.join(JOURNAL)).is_ok_and(|it| it.len() > 0))
    }

    fn move_aside(&self, names: &[String]) -> Result<PathBuf, Error> {
        let taken = self.names()?;
        let mut number = 1;
        while taken.contains(&format!("{ASIDE}{number}")) {
            number += 1;
        }
        let folder = self.0.join(format!("{ASIDE}{number}"));
        fs::create_dir(&folder).map_err(Error::io("create", &folder))?;
        for name in names {
            let path = self.0.join(name);
            fs::rename(&path, folder.join(name)).map_err(Error::io("move", &path))?;
        }
        Ok(folder)
    }
}
