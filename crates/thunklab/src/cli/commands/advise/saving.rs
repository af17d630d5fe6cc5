//! Writes an advised program. No file that the program came from is replaced unasked.

use std::path::{Path, PathBuf};

use thunklab_profile::advice::{Advice, Rewritten};
use thunklab_run::{Program, read_bytes};
use thunklab_runner::Draft;
use thunklab_text::escape;

use crate::cli::files::{is_same, prepare};
use crate::cli::{Context, Failure};

pub enum Destination {
    Nowhere,
    StandardOutput,
    File(PathBuf),
    InPlace,
}

impl Destination {
    /// Refuses what it can before the search, which may be long.
    pub fn new(
        output: Option<&Path>,
        in_place: bool,
        files: &[PathBuf],
        sources: usize,
    ) -> Result<Self, Failure> {
        let refusal = match output {
            None if !in_place => return Ok(Self::Nowhere),
            None if files.is_empty() || !files.iter().all(|file| is_file(file)) => {
                "--in-place needs a program that is in files\n--output FILE writes a new one".into()
            }
            None => return Ok(Self::InPlace),
            Some(_) if sources > 1 => format!(
                "--output writes one file, but the program has {sources} parts\n\
                 use --in-place on copies of the files, or give the inputs with -e"
            ),
            Some(path) if path == Path::new("-") => return Ok(Self::StandardOutput),
            Some(path) if files.iter().any(|file| is_same(file, path)) => format!(
                "--output {} is the program itself\n--in-place changes that",
                path.display()
            ),
            Some(path) if path.is_dir() => format!("--output {} is a folder", path.display()),
            Some(path) if !Path::new(".").join(path).with_file_name("").is_dir() => {
                format!("--output {}: there is no such folder", path.display())
            }
            Some(path) => return Ok(Self::File(path.to_owned())),
        };
        Err(Failure::Usage(refusal))
    }

    /// Gives what to say of it.
    pub fn save(
        &self,
        advice: &Advice,
        files: &[PathBuf],
        program: &Program,
        context: &Context,
    ) -> Result<String, Failure> {
        let mut writes: Vec<(&Path, Vec<u8>)> = Vec::new();
        for (index, rewritten) in advice.files.iter().enumerate() {
            let from = files.get(index).map(PathBuf::as_path);
            match (self, from) {
                (Self::StandardOutput, _) => context.print_bytes(&bytes(rewritten)?)?,
                (Self::File(path), _) => writes.push((path, bytes(rewritten)?)),
                (Self::InPlace, Some(path)) if rewritten.is_changed() => {
                    check_unchanged(path, rewritten)?;
                    writes.push((path, bytes(rewritten)?));
                }
                _ => {}
            }
        }
        let loaded = program.sandbox.files.loaded();
        let is_loaded = |path: &Path| loaded.keys().any(|name| is_same(Path::new(name), path));
        if let Some((path, _)) = writes.iter().find(|(path, _)| is_loaded(path)) {
            let path = path.display();
            return Err(Failure::usage(format!(
                "nothing was written: the program loads {path}, and the advice depends on it as it is"
            )));
        }
        // Half of the advice may be worse than none, so no file is replaced until all can be.
        let mut drafts = Vec::new();
        for (path, bytes) in writes {
            let draft = prepare(path, &bytes).map_err(|error| Failure::unwritable(path, error))?;
            drafts.push((path, draft));
        }
        let mut said = String::new();
        for (path, draft) in drafts {
            let name = path.to_string_lossy();
            draft
                .map_or(Ok(()), Draft::commit)
                .map_err(|error| Failure::usage(format!("{said}cannot write {name}: {error}")))?;
            said += &format!("wrote {}\n", escape::visible(&name));
        }
        Ok(said)
    }
}

fn is_file(path: &Path) -> bool {
    path != Path::new("-") && path.is_file()
}

fn bytes(rewritten: &Rewritten) -> Result<Vec<u8>, Failure> {
    rewritten.bytes().ok_or_else(|| {
        Failure::usage(format!(
            "nothing was written: the declarations cannot be changed in the encoding of {}\n\
             save it as UTF-8 first",
            rewritten.file
        ))
    })
}

/// A search takes long enough for somebody to save the file again.
fn check_unchanged(path: &Path, rewritten: &Rewritten) -> Result<(), Failure> {
    let name = &rewritten.file;
    if read_bytes(path, name).map_err(Failure::usage)? == rewritten.source.bytes() {
        return Ok(());
    }
    Err(Failure::usage(format!(
        "nothing was written: {name} has changed since it was read"
    )))
}
