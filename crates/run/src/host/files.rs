//! The files that `load` may read: Scheme source below the allowed folders, and nothing hidden.
//!
//! A path counts as where it leads, once links are followed. No refusal depends on whether a file
//! that may not be read exists.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thunklab_evaluator::Source;
use thunklab_syntax::{Encoding, MAX_SOURCE_BYTES};

/// Each part of a path is looked up, from the start, so a long one takes quadratic time.
const LONGEST_PATH: usize = 1024;

/// In any letter case. Other files are refused, since a syntax error would quote their contents.
const EXTENSIONS: [&str; 10] = [
    "scm", "ss", "rkt", "rktl", "sld", "sls", "sps", "sch", "scheme", "stk",
];

/// By default nothing may be loaded.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// A manifest's folder, if the names of sources are relative to that and not to the working folder.
    base: Option<PathBuf>,
    /// With every link followed.
    allowed: Vec<PathBuf>,
    encoding: Encoding,
    shared: Arc<Mutex<Shared>>,
}

#[derive(Debug, Default)]
struct Shared {
    allowed: Vec<PathBuf>,
    loaded: BTreeMap<String, String>,
    /// The paths that are not UTF-8, under the names that their sources have.
    paths: BTreeMap<String, PathBuf>,
}

impl Files {
    /// With `base` in place of the working folder. Nothing is allowed yet, not even `base`.
    pub fn at(base: impl Into<PathBuf>) -> Self {
        Self {
            base: Some(base.into()),
            ..Self::default()
        }
    }

    /// The encoding of each loaded file that has no byte order mark.
    #[must_use]
    pub fn in_encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Allows what lies below `folder`, a path from the process's own working folder.
    pub fn allow(mut self, folder: impl AsRef<Path>) -> io::Result<Self> {
        self.allowed.push(real_folder(folder.as_ref())?);
        Ok(self)
    }

    /// Allows the folder that holds a program, for every clone too, even in a run that has begun.
    pub fn allow_beside(&self, program: &Path) {
        // A pipe has a path, but no folder of its own.
        let folder = program.parent().filter(|_| program.is_file());
        let folder = folder.and_then(|folder| real_folder(folder).ok());
        self.shared().allowed.extend(folder);
        self.remember(&program.to_string_lossy(), program);
    }

    /// The name and text of each file that was loaded through this value or its clones.
    pub fn loaded(&self) -> BTreeMap<String, String> {
        self.shared().loaded.clone()
    }

    /// Looks beside the source named `from`, then in the base folder. `.scm` may be left off.
    pub fn load(&self, path: &str, from: &str) -> Result<Source, String> {
        if path.len() > LONGEST_PATH {
            return Err(format!(
                "cannot load a path of more than {LONGEST_PATH} bytes"
            ));
        }
        // Merely to look up `\\server\share`, Windows would call that server.
        if let Some(Component::Prefix(prefix)) = Path::new(path).components().next()
            && !matches!(prefix.kind(), Prefix::Disk(_))
        {
            return Err(format!(
                "cannot load \"{path}\": it names a server or a device"
            ));
        }
        let loader = self.shared().paths.get(from).cloned();
        let loader = loader.unwrap_or_else(|| from.into());
        let beside = loader.parent().unwrap_or(Path::new(""));
        let with_extension = format!("{path}.scm");
        let candidates = [beside, Path::new("")]
            .into_iter()
            .flat_map(|folder| [(folder, path), (folder, &with_extension)])
            .filter(|(_, name)| is_source(Path::new(name)));
        let (mut refused, mut missing) = (false, false);
        for (folder, name) in candidates {
            let candidate = folder.join(name);
            let (real, exists) = follow(&self.base().join(&candidate));
            if !(self.allows(&real) && is_source(&real)) || self.strays(folder, Path::new(name)) {
                // Whether the file exists must not show, so only the first place to look counts.
                refused |= !missing;
            } else if exists && real.is_file() {
                return self.read(&real, &candidate);
            } else {
                missing = true;
            }
        }
        let whose = self.base.as_ref().map_or("working", |_| "manifest's");
        let why = if refused {
            "it is outside the folders that this program may read (--allow-load DIR adds one), \
             or in a hidden folder, or a link to something other than Scheme source"
                .to_owned()
        } else if is_source(Path::new(path)) {
            format!(
                "there is no such file beside {from} or in the {whose} folder, or it is in a \
                 folder that --allow-load DIR must add"
            )
        } else if missing && Path::new(path).extension().is_none() {
            format!(
                "there is no such file as {with_extension} beside {from} or in the {whose} \
                 folder, or it is in a folder that --allow-load DIR must add"
            )
        } else {
            Self::only_source()
        };
        Err(format!("cannot load \"{path}\": {why}"))
    }

    fn only_source() -> String {
        format!(
            "only Scheme source can be loaded, whose name does not start with a dot and ends in \
             one of .{}",
            EXTENSIONS.join(" .")
        )
    }

    /// Refuses a file that is not Scheme source by its name, or leads to one that is not.
    pub fn check_source(path: &Path) -> Result<(), String> {
        if is_source(path) && is_source(&follow(path).0) {
            return Ok(());
        }
        let (path, why) = (path.display(), Self::only_source());
        Err(format!("cannot load \"{path}\": {why}"))
    }

    fn base(&self) -> &Path {
        self.base.as_deref().unwrap_or(Path::new(""))
    }

    fn read(&self, real: &Path, asked: &Path) -> Result<Source, String> {
        // A name without `..` reads better, but after a link it may mean another file.
        let tidy = tidied(asked);
        let same_file = follow(&self.base().join(&tidy)).0 == real;
        let path = if same_file { &tidy } else { asked };
        let name = path
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        self.remember(&name, path);
        let file = File::open(real).map_err(|error| unreadable(&name, &error))?;
        // Files such as those of /proc report a length of 0, so nothing of them is read.
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        let source = read_source_from(file.take(length), &name, self.encoding)?;
        self.shared().loaded.insert(name, source.text().to_owned());
        Ok(source)
    }

    /// Keeps a path that is not UTF-8, since a source's name cannot spell it.
    fn remember(&self, name: &str, path: &Path) {
        if path.to_str().is_none() {
            self.shared().paths.insert(name.to_owned(), path.to_owned());
        }
    }

    fn allows(&self, real: &Path) -> bool {
        let is_visible = |below: &Path| !below.iter().any(is_hidden);
        self.any_allowed(|folder| real.strip_prefix(folder).is_ok_and(is_visible))
    }

    /// Whether `path` passes through a hidden folder, or enters a forbidden one and leaves by `..`.
    /// If such a path loaded, the program would learn that the folder exists.
    fn strays(&self, from: &Path, path: &Path) -> bool {
        let start = follow(&self.base().join(from)).0;
        let leads_to = |part: &Path| follow(&start.join(part)).0;
        let is_on_the_way = |real: &Path| {
            let is_below = |folder: &Path| folder.starts_with(real);
            !real.as_os_str().is_empty() && (is_below(&start) || self.any_allowed(is_below))
        };
        path.ancestors().any(|part| match part.parent() {
            Some(left) if part.ends_with("..") => {
                let real = leads_to(left);
                !(self.allows(&real) || is_on_the_way(&real))
            }
            _ => part.file_name().is_some_and(is_hidden) && !is_on_the_way(&leads_to(part)),
        })
    }

    fn any_allowed(&self, holds: impl Fn(&Path) -> bool) -> bool {
        let shared = self.shared();
        self.allowed
            .iter()
            .chain(&shared.allowed)
            .any(|folder| holds(folder))
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// As [`read_source_as`], in UTF-8.
pub fn read_source(path: &Path, name: &str) -> Result<Source, String> {
    read_source_as(path, name, Encoding::default())
}

/// Reads a program's file, which messages will call `name`.
pub fn read_source_as(path: &Path, name: &str, encoding: Encoding) -> Result<Source, String> {
    // Somebody else's `answer.scm` may be a link to your passwords.
    if is_source(path)
        && let Ok(real) = path.canonicalize()
        && real.is_file()
        && !is_source(&real)
    {
        return Err(format!(
            "cannot read {name}: it is a link to a file that is hidden or not Scheme source; \
             if you mean that file, give its own name"
        ));
    }
    Source::decode_as(name, &read_bytes(path, name)?, encoding)
}

pub fn read_source_from(
    reader: impl Read,
    name: &str,
    encoding: Encoding,
) -> Result<Source, String> {
    Source::decode_as(name, &read_bounded(reader, name)?, encoding)
}

/// As much of a file as decoding needs, to read it or to refuse it for its size.
pub fn read_bytes(path: &Path, name: &str) -> Result<Vec<u8>, String> {
    let file = File::open(path).map_err(|error| unreadable(name, &error))?;
    read_bounded(file, name)
}

fn read_bounded(reader: impl Read, name: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    // One byte too many is enough for a refusal, and an endless stream must not fill the memory.
    let read = reader
        .take(MAX_SOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes);
    read.map_err(|error| unreadable(name, &error))?;
    Ok(bytes)
}

fn is_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    !path.file_name().is_some_and(is_hidden)
        && (EXTENSIONS.iter()).any(|known| extension.eq_ignore_ascii_case(known))
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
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

fn real_folder(folder: &Path) -> io::Result<PathBuf> {
    let real = Path::new(".").join(folder).canonicalize()?;
    if real.is_dir() {
        Ok(real)
    } else {
        Err(io::ErrorKind::NotADirectory.into())
    }
}

/// Where a path leads, with links followed as far as it exists, and whether all of it does.
fn follow(path: &Path) -> (PathBuf, bool) {
    let path = Path::new(".").join(path);
    for existing in path.ancestors() {
        if let (Ok(real), Ok(rest)) = (existing.canonicalize(), path.strip_prefix(existing)) {
            return (tidied(&real.join(rest)), existing == path);
        } else if existing.is_symlink() {
            // Taken for a missing file, a broken link would tell what exists outside.
            break;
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
