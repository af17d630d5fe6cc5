//! What became of one top-level form.

use serde::{Deserialize, Serialize};

use crate::{Counts, Place};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Form {
    pub place: Place,
    pub status: Status,
    /// As `write` prints it. `None` for a definition, an unspecified value or a failure.
    pub value: Option<String>,
    /// The print limit cut `value` short.
    pub value_cut: bool,
    /// Where output is captured: the value in a notation that hides nothing, if `value` does.
    pub structure: Option<String>,
    /// In this dialect, the number in `#[point 12]` only tells objects apart.
    pub numbers_objects: bool,
    /// What the form wrote, where output is captured.
    pub output: String,
    /// A limit stopped it, and no code that it can reach defines or changes anything.
    pub changes_nothing: bool,
    /// This form's share. Its `never_forced` is 0, since a later form can change that count.
    pub counts: Counts,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Ok,
    Error(ErrorKind, Box<Diagnostic>),
    Limit(Limit, Box<Diagnostic>),
    /// The program called `exit`. No later form runs.
    Exit(i32),
    /// The host stopped the form.
    Interrupted,
}

/// A message about a place in the program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub message: String,
    pub place: Place,
    /// Other places that bear on it.
    pub labels: Vec<Label>,
    /// Where the thunk that was running had been forced. A label marks it too.
    pub forced_at: Option<Place>,
    pub hints: Vec<String>,
    /// The name that had no value, or the structure of what the program raised.
    pub subject: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub place: Place,
    pub text: String,
}

/// What went wrong in a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that cannot be read or expanded.
    Syntax,
    /// A name with no definition.
    UnboundVariable,
    /// A variable that was read before its definition had run.
    UnassignedVariable,
    /// An operand of a type that a primitive does not take.
    WrongType,
    /// An operand of the right type that a primitive cannot use, such as an index past the end.
    OutOfRange,
    /// A call with too few or too many operands.
    Arity,
    /// A call whose operator cannot be applied.
    NotAProcedure,
    /// From `/`, `remainder` or their kin.
    DivisionByZero,
    /// From `error`, `raise` or `assert`.
    User,
    /// A file that could not be loaded.
    File,
    /// Input that `read` could not read.
    Read,
    /// A `set!` of an Algol name or macro parameter whose operand is no location.
    NotAssignable,
    /// A part of Scheme that is left out.
    Unsupported,
}

/// What a form ran out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// Calls and forces.
    Steps,
    /// Heap and control stack.
    Memory,
    /// The time that one form may take.
    Time,
    /// Captured output.
    Output,
}

impl Status {
    /// How many bytes of the program's own text an error carries.
    pub(crate) fn said(&self) -> usize {
        match self {
            Self::Error(ErrorKind::User, it) => {
                it.message.len() + it.subject.as_ref().map_or(0, String::len)
            }
            _ => 0,
        }
    }
}

impl Diagnostic {
    pub fn new(message: impl Into<String>, place: Place) -> Self {
        Self {
            message: message.into(),
            place,
            labels: Vec::new(),
            forced_at: None,
            hints: Vec::new(),
            subject: None,
        }
    }
}

impl ErrorKind {
    #[doc(hidden)]
    pub const ALL: &'static [ErrorKind] = &[
        Self::Syntax,
        Self::UnboundVariable,
        Self::UnassignedVariable,
        Self::WrongType,
        Self::OutOfRange,
        Self::Arity,
        Self::NotAProcedure,
        Self::DivisionByZero,
        Self::User,
        Self::File,
        Self::Read,
        Self::NotAssignable,
        Self::Unsupported,
    ];

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnboundVariable => "unbound-variable",
            Self::UnassignedVariable => "unassigned-variable",
            Self::WrongType => "wrong-type",
            Self::OutOfRange => "out-of-range",
            Self::Arity => "arity",
            Self::NotAProcedure => "not-a-procedure",
            Self::DivisionByZero => "division-by-zero",
            Self::User => "user",
            Self::File => "file",
            Self::Read => "read",
            Self::NotAssignable => "not-assignable",
            Self::Unsupported => "unsupported",
        }
    }
}

impl Limit {
    /// The flag that raises it.
    #[doc(hidden)]
    pub fn flag(self) -> &'static str {
        match self {
            Self::Steps => "--max-steps",
            Self::Memory => "--max-memory",
            Self::Time => "--timeout",
            Self::Output => "--max-output",
        }
    }

    #[doc(hidden)]
    pub const ALL: &'static [Limit] = &[Self::Steps, Self::Memory, Self::Time, Self::Output];

    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Steps => "steps",
            Self::Memory => "memory",
            Self::Time => "time",
            Self::Output => "output",
        }
    }
}
