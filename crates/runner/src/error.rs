//! Why something could not be set up, run or stored.

use std::io;
use std::path::{Path, PathBuf};

use thunklab_evaluator::Diagnostic;
use thunklab_run::SCHEMA;
use thunklab_strategies::StrategyError;

/// Why something could not be set up, run or stored, in words for a person to read.
///
/// The message is complete. Where the system's own error is at hand, it is also the
/// [`source`](std::error::Error::source). An error in a Scheme program is not one of these: it is
/// part of the record of that program's run.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Kind);

#[derive(Debug, thiserror::Error)]
enum Kind {
    #[error("{}", listed(.0))]
    Manifest(Vec<Diagnostic>),
    #[error("cannot {action} {}: {source}", path.display())]
    Io {
        action: &'static str,
        path: PathBuf,
        source: io::Error,
    },
    #[error(
        "{} has schema {schema}, and this thunklab knows only schema {SCHEMA}; it was left as it \
         is. Use a newer thunklab, or another folder with --out",
        path.display()
    )]
    NewerSchema { path: PathBuf, schema: u64 },
    #[error("{} holds no results that thunklab can read: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error(
        "{what} need more than {limit} of memory; print less, run fewer cells, or raise the limit \
         with --max-results"
    )]
    TooLarge { what: String, limit: String },
    #[error("{0}")]
    Refused(String),
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// The message says what was asked for, and why it cannot be done.
    #[doc(hidden)]
    pub fn refused(message: String) -> Error {
        Error(Kind::Refused(message))
    }

    #[doc(hidden)]
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
        move |source| {
            let path = path.to_owned();
            Error(Kind::Io {
                action,
                path,
                source,
            })
        }
    }

    /// Every fault of a manifest, in the order of their lines, if that is what this is.
    #[doc(hidden)]
    pub fn faults(&self) -> Option<&[Diagnostic]> {
        match &self.0 {
            Kind::Manifest(faults) => Some(faults),
            _ => None,
        }
    }

    pub(crate) fn manifest(faults: Vec<Diagnostic>) -> Error {
        Error(Kind::Manifest(faults))
    }

    pub(crate) fn newer_schema(path: &Path, schema: u64) -> Error {
        let path = path.to_owned();
        Error(Kind::NewerSchema { path, schema })
    }

    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Error {
        let (path, cause) = (path.to_owned(), cause.to_string());
        Error(Kind::Damaged { path, cause })
    }

    pub(crate) fn too_large(what: String, limit: String) -> Error {
        Error(Kind::TooLarge { what, limit })
    }

    pub(crate) fn is_too_large(&self) -> bool {
        matches!(self.0, Kind::TooLarge { .. })
    }

    pub(crate) fn interrupted() -> Error {
        Error(Kind::Interrupted)
    }

    pub(crate) fn is_damage(&self) -> bool {
        matches!(self.0, Kind::Damaged { .. })
    }
}

impl From<StrategyError> for Error {
    fn from(error: StrategyError) -> Self {
        Self::refused(error.to_string())
    }
}

fn listed(faults: &[Diagnostic]) -> String {
    let line = |fault: &Diagnostic| {
        let hints: String = fault
            .hints
            .iter()
            .map(|hint| format!("\n  {hint}"))
            .collect();
        format!("{}: {}{hints}", fault.place, fault.message)
    };
    faults.iter().map(line).collect::<Vec<_>>().join("\n")
}
