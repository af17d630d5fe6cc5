//! Why an evaluation stops. A primitive says what failed, and the machine adds where.

use crate::value::Value;
use crate::{Diagnostic, ErrorKind, Limit};

/// Boxed, so that a `Result<Value, Fault>` fits two registers.
pub(crate) struct Fault(pub Box<Cause>);

pub(crate) enum Cause {
    /// The machine puts the name of the failing primitive before the message.
    Error(ErrorKind, String),
    /// An error that already has its place.
    Placed(ErrorKind, Diagnostic),
    /// An error that no handler took, so that none is asked again. It comes with what was raised.
    Uncaught(ErrorKind, String, Option<Diagnostic>, Value),
    Limit(Limit),
    /// One value would be larger than any memory limit allows.
    Oversized(String),
    /// Work that takes no steps has gone on too long.
    Endless,
    Exit(i32),
    Interrupted,
}

impl Fault {
    #[cold]
    pub fn error(kind: ErrorKind, message: impl Into<String>) -> Self {
        Cause::Error(kind, message.into()).into()
    }

    pub fn lacks_memory(&self) -> bool {
        matches!(*self.0, Cause::Limit(Limit::Memory))
    }
}

impl From<Cause> for Fault {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl From<Limit> for Fault {
    #[cold]
    fn from(limit: Limit) -> Self {
        Cause::Limit(limit).into()
    }
}
