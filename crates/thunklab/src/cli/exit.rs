//! How a command ends.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use thunklab_strategies::StrategyError;
use thunklab_text::Tone;
use thunklab_views::trace::TraceError;

use super::Context;

pub type Outcome = Result<Exit, Failure>;

/// The status of the process. Of two, the greater is the worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Exit(pub u8);

impl Exit {
    pub const SUCCESS: Self = Self(0);
    /// The program failed, or an expectation or a check did.
    pub const FAILED: Self = Self(1);
    /// A wrong call, a file that cannot be read or written, or a bad manifest.
    pub const USAGE: Self = Self(2);
    pub const INTERRUPTED: Self = Self(130);

    pub fn success_if(passed: bool) -> Self {
        if passed { Self::SUCCESS } else { Self::FAILED }
    }

    /// For `(exit code)`. A status has eight bits, and a failure must not wrap round to success.
    pub fn requested(code: i32) -> Self {
        match code as u8 {
            0 if code != 0 => Self::FAILED,
            status => Self(status),
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        exit.0.into()
    }
}

/// Why a command could not do its work.
#[derive(Debug)]
pub enum Failure {
    Usage(String),
    /// Nobody reads the results any more, which is no fault.
    ClosedPipe,
}

impl Failure {
    /// Lines after the first are shown as advice.
    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn unwritable(path: &Path, error: io::Error) -> Self {
        Self::usage(format!("cannot write {}: {error}", path.display()))
    }

    /// Standard output could not be written.
    pub fn writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::usage(format!("cannot write the results: {error}")),
        }
    }

    pub fn report(&self, context: &Context) -> Exit {
        let Self::Usage(message) = self else {
            return Exit::SUCCESS;
        };
        context.say_as("error", Tone::Bad, message);
        Exit::USAGE
    }
}

impl From<StrategyError> for Failure {
    fn from(error: StrategyError) -> Self {
        Self::usage(error)
    }
}

impl From<thunklab_runner::Error> for Failure {
    fn from(error: thunklab_runner::Error) -> Self {
        Self::usage(error)
    }
}

impl From<TraceError> for Failure {
    fn from(error: TraceError) -> Self {
        match error {
            TraceError::NoSuchForm(asked, forms) => {
                Self::usage(format!("there is no form {asked}: the program has {forms}"))
            }
            TraceError::NoSuchLine(line) => Self::usage(format!("no form is on line {line}")),
            TraceError::TooLong => Self::usage(
                "this run is too long to show by substitution\n\
                 try smaller numbers, or `thunklab trace` without --substitution\n\
                 up to 800M, --max-memory raises the limit",
            ),
            TraceError::Write(error) => Self::writing(error),
        }
    }
}
