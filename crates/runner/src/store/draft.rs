//! A file's new contents, safely on the disk beside it before they take its place.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

const SUFFIX: &str = ".thunklab-draft";

/// Dropped without a commit, it leaves nothing behind.
pub struct Draft {
    written: TempPath,
    path: PathBuf,
}

impl Draft {
    /// It gets the permissions of the file at `path`, or else those of any new file.
    pub fn of(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        // Found only at the commit, this would leave a set of files half replaced.
        if old.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        // tempfile's own way to make a file would let only its owner read it.
        let (file, written) = tempfile::Builder::new()
            .prefix(".")
            .suffix(SUFFIX)
            .make_in(folder, |draft| File::create_new(draft))?
            .into_parts();
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        let mut file = BufWriter::new(file);
        write(&mut file)?;
        file.into_inner()?.sync_all()?;
        let path = path.to_owned();
        Ok(Self { written, path })
    }

    /// Replaces the file in one step.
    pub fn commit(self) -> io::Result<()> {
        Ok(self.written.persist(self.path)?)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }
}

pub(super) fn is_draft(name: &str) -> bool {
    name.starts_with('.') && name.ends_with(SUFFIX)
}
