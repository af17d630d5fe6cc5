//! Why something could not be set up.

use std::fmt::{self, Display};

use crate::StrategyError;

/// Why something could not be set up, in words for a person to read.
///
/// An error in a Scheme program is not one of these: it is part of that program's
/// [`Run`](crate::Run).
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<StrategyError> for Error {
    fn from(error: StrategyError) -> Self {
        Self::new(error)
    }
}

impl From<crate::experiment::Error> for Error {
    fn from(error: crate::experiment::Error) -> Self {
        Self::new(error)
    }
}
