//! Writing a file that the user named, without losing the one that was there.

use std::path::Path;
use std::{fs, io};

use thunklab_runner::Draft;

pub fn is_same(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// A write that fails half way leaves the old file as it was. A link keeps its target.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    prepare(path, bytes)?.map_or(Ok(()), Draft::commit)
}

/// All of [`replace`] but its last step. What is no regular file is written at once.
pub fn prepare(path: &Path, bytes: &[u8]) -> io::Result<Option<Draft>> {
    match fs::metadata(path) {
        Ok(old) if !old.is_file() => fs::write(path, bytes).map(|()| None),
        Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        _ => {
            let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            Draft::of(&path, |file| file.write_all(bytes)).map(Some)
        }
    }
}
