//! Replaces the files of a folder, but none until all the new ones are on the disk.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};

use super::{
    Draft, JOURNAL, Journal, Locked, Needs, RESULTS, SetAside, TIMINGS, draft, if_found, json,
};
use crate::Error;
use crate::budget::Budget;
use crate::report::Report;
use crate::results::Results;

impl Locked {
    pub(super) fn save(&self, results: &Results) -> Result<Option<SetAside>, Error> {
        let (_, moved) =
            self.prepare(results, Needs::Nothing, &Budget::new(&results.design, None))?;
        Ok(moved.or(self.write(results)?))
    }

    /// Only after [`Locked::prepare`].
    pub fn journal(&self) -> Result<Journal, Error> {
        Journal::open(self.folder.0.join(JOURNAL))
    }

    /// Only after [`Locked::prepare`].
    pub fn write(&self, results: &Results) -> Result<Option<SetAside>, Error> {
        let drafts = vec![
            self.draft(TIMINGS, |file| json::write_timings(results, file))?,
            self.draft(RESULTS, |file| json::write_results(results, file))?,
        ];
        let edited = self.write_report(results, drafts)?;
        self.remove(JOURNAL)?;
        Ok(edited)
    }

    /// Commits `drafts` with it. A table or chart that the user has edited is set aside.
    pub(super) fn write_report(
        &self,
        results: &Results,
        mut drafts: Vec<Draft>,
    ) -> Result<Option<SetAside>, Error> {
        let mut new = Vec::new();
        Report::new(results).each_file(|name, write| {
            new.push(name.to_owned());
            self.draft(name, write).map(|draft| drafts.push(draft))
        })?;
        // A chart of a case that has gone would pass for a current one, so it goes too.
        let mut old = self.folder.names()?;
        old.retain(|name| new.contains(name) || self.folder.is_report(name));
        let known = self.folder.info().files;
        let is_edited =
            |name: &&String| !known.is_empty() && known.get(*name) != self.digest(name).as_ref();
        let edited: Vec<String> = old.iter().filter(is_edited).cloned().collect();
        let edited = self.set_aside(&edited, |first| format!("{first} was edited"))?;
        drafts.into_iter().try_for_each(|it| self.commit(it))?;
        let digested = |name: &String| Some((name.clone(), self.digest(name)?));
        self.change_info(|info| info.files = new.iter().filter_map(digested).collect())?;
        for name in self.folder.names()? {
            // A draft is left by a kill.
            if draft::is_draft(&name) || (old.contains(&name) && !new.contains(&name)) {
                self.remove(&name)?;
            }
        }
        Ok(edited)
    }

    pub(super) fn draft(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Draft, Error> {
        let path = self.folder.0.join(name);
        Draft::of(&path, write).map_err(Error::io("write", &path))
    }

    pub(super) fn commit(&self, draft: Draft) -> Result<(), Error> {
        let path = draft.path().to_owned();
        draft.commit().map_err(Error::io("replace", &path))
    }

    fn remove(&self, name: &str) -> Result<(), Error> {
        let path = self.folder.0.join(name);
        let removed = if_found(fs::remove_file(&path));
        removed.map(drop).map_err(Error::io("remove", &path))
    }

    /// Line ends do not count, since git may change them.
    fn digest(&self, name: &str) -> Option<String> {
        let mut hasher = xxhash_rust::xxh64::Xxh64::new(0);
        for line in BufReader::new(File::open(self.folder.0.join(name)).ok()?).lines() {
            hasher.update((line.ok()? + "\n").as_bytes());
        }
        Some(format!("{:016x}", hasher.digest()))
    }
}
