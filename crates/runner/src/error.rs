//! Why an experiment could not be planned, run or stored.

use std::io;
use std::path::{Path, PathBuf};

use thunklab_analysis::SCHEMA;
use thunklab_evaluator::Diagnostic;

/// Why an experiment could not be planned, run or stored. A program's own error is none of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Every fault of a manifest, in the order of their lines.
    #[error("{}", listed(.0))]
    Manifest(#[doc(hidden)] Vec<Diagnostic>),
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        #[doc(hidden)]
        action: &'static str,
        path: PathBuf,
        cause: io::Error,
    },
    #[error(
        "{} has schema {schema}, and this thunklab knows only schema {SCHEMA}; it was left as it \
         is. Use a newer thunklab, or another folder with --out",
        path.display()
    )]
    #[non_exhaustive]
    NewerSchema { path: PathBuf, schema: u64 },
    #[error("{} holds no results that thunklab can read: {cause}", path.display())]
    #[non_exhaustive]
    Damaged { path: PathBuf, cause: String },
    /// The message says what was asked for, and why it cannot be done.
    #[error("{0}")]
    Refused(String),
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
        move |cause| Error::Io {
            action,
            path: path.to_owned(),
            cause,
        }
    }

    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Error {
        Error::Damaged {
            path: path.to_owned(),
            cause: cause.to_string(),
        }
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
