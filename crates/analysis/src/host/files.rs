//! The files that `load` may read: those below the allowed folders, once links are followed.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thunklab_evaluator::Source;

use crate::format_size;

/// Reading stops here, so that an endless stream cannot fill the memory.
const MAX_SOURCE_BYTES: u64 = 64 << 20;

/// By default nothing may be loaded.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// The working folder, which the names of sources are relative to.
    base: PathBuf,
    /// With every link followed.
    allowed: Vec<PathBuf>,
    loaded: Arc<Mutex<BTreeMap<String, String>>>,
}

impl Files {
    /// With `base` as the working folder. Nothing is allowed yet, not even `base`.
    pub fn at(base: impl Into<PathBuf>) -> Self {
        Self {
            base: base.into(),
            ..Self::default()
        }
    }

    /// Allows what lies below `folder`, a path from the process's own working folder.
    pub fn allow(mut self, folder: impl AsRef<Path>) -> io::Result<Self> {
        let folder = Path::new(".").join(folder).canonicalize()?;
        if !folder.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        self.allowed.push(folder);
        Ok(self)
    }

    /// The name and text of each file that was loaded through this value or its clones.
    pub fn loaded(&self) -> BTreeMap<String, String> {
        self.log().clone()
    }

    /// Looks beside the source named `from`, then in the working folder. `.scm` may be left off.
    pub fn load(&self, path: &str, from: &str) -> Result<Source, String> {
        let beside = Path::new(from).parent().unwrap_or(Path::new(""));
        let with_extension = format!("{path}.scm");
        let candidates = [beside, Path::new("")]
            .into_iter()
            .flat_map(|folder| [folder.join(path), folder.join(&with_extension)]);
        let (mut refused, mut missing) = (false, false);
        for candidate in candidates {
            let (real, exists) = follow(&self.base.join(&candidate));
            if !self.allowed.iter().any(|folder| real.starts_with(folder)) {
                // Whether the file exists must not show, so only the first place to look counts.
                refused |= !missing;
            } else if exists && real.is_file() {
                return self.read(&real, &candidate);
            } else {
                missing = true;
            }
        }
        Err(if refused {
            format!(
                "cannot load \"{path}\": it is outside the folders that this program may read; \
                 --allow-load DIR adds one"
            )
        } else {
            format!(
                "cannot load \"{path}\": there is no such file beside {from} or in the working \
                 folder, or it is in a folder that --allow-load DIR must add"
            )
        })
    }

    fn read(&self, real: &Path, asked: &Path) -> Result<Source, String> {
        // A name without `..` reads better, but after a link it may mean another file.
        let tidy = tidied(asked);
        let same_file = follow(&self.base.join(&tidy)).0 == real;
        let name = if same_file { &tidy } else { asked }.to_string_lossy();
        let name = name.replace(std::path::MAIN_SEPARATOR, "/");
        let file = File::open(real).map_err(|error| unreadable(&name, &error))?;
        // The files through which a system shows its processes claim to be empty, and so stay so.
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        let source = read_source_from(file.take(length), &name)?;
        self.log().insert(name, source.text().to_owned());
        Ok(source)
    }

    fn log(&self) -> MutexGuard<'_, BTreeMap<String, String>> {
        self.loaded.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Reads a program's file, which messages will call `name`.
pub fn read_source(path: &Path, name: &str) -> Result<Source, String> {
    let file = File::open(path).map_err(|error| unreadable(name, &error))?;
    read_source_from(file, name)
}

pub fn read_source_from(reader: impl Read, name: &str) -> Result<Source, String> {
    let mut bytes = Vec::new();
    let read = reader.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(|error| unreadable(name, &error))? as u64 > MAX_SOURCE_BYTES {
        let most = format_size(MAX_SOURCE_BYTES);
        return Err(format!("cannot read {name}: it is larger than {most}"));
    }
    Ok(Source::new(name, String::from_utf8_lossy(&bytes)))
}

fn unreadable(name: &str, error: &io::Error) -> String {
    let why = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => error.to_string(),
    };
    format!("cannot read {name}: {why}")
}

/// Where a path leads, with links followed as far as it exists, and whether all of it does.
fn follow(path: &Path) -> (PathBuf, bool) {
    let path = Path::new(".").join(path);
    for existing in path.ancestors() {
        if let (Ok(real), Ok(rest)) = (existing.canonicalize(), path.strip_prefix(existing)) {
            return (tidied(&real.join(rest)), existing == path);
        }
    }
    (PathBuf::new(), false)
}

/// Takes out `.` and `..` by the text alone.
fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => {
                tidy.pop();
            }
            _ => tidy.push(component),
        }
    }
    tidy
}
