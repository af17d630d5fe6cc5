//! Replaces a set of files only once all the new ones are safely on the disk.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// Dropped without a commit, it leaves nothing behind.
pub(super) struct Replacement<'a> {
    folder: &'a Path,
    /// Each draft, and the file that it is to replace.
    drafts: Vec<(PathBuf, PathBuf)>,
}

impl<'a> Replacement<'a> {
    pub fn within(folder: &'a Path) -> Self {
        Self {
            folder,
            drafts: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let draft = self
            .folder
            .join(format!(".{name}.{}.thunklab-draft", std::process::id()));
        let path = self.folder.join(name);
        self.drafts.push((draft.clone(), path.clone()));
        let written = File::create(&draft).and_then(|file| {
            let mut file = BufWriter::new(file);
            write(&mut file)?;
            file.into_inner()?.sync_all()
        });
        written.map_err(Error::io("write", &path))
    }

    pub fn commit(self) -> Result<(), Error> {
        let replace = |(draft, path): &(PathBuf, PathBuf)| {
            fs::rename(draft, path).map_err(Error::io("replace", path))
        };
        self.drafts.iter().try_for_each(replace)
    }
}

pub(super) fn is_draft(name: &str) -> bool {
    name.starts_with('.') && name.ends_with(".thunklab-draft")
}

impl Drop for Replacement<'_> {
    fn drop(&mut self) {
        for (draft, _) in &self.drafts {
            // After a commit there is none, and after a failure its own error matters more.
            fs::remove_file(draft).ok();
        }
    }
}
