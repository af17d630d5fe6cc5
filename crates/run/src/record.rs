//! The record of a run. Its JSON is a promise: fields may be added, but never changed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use thunklab_evaluator::{Counts, Diagnostic, ErrorKind, Form, Interpreter, Limit, Place, Status};

/// The version of the JSON that this release writes.
pub const SCHEMA: u32 = 1;

/// What a program did under one strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    pub schema: u32,
    pub strategy: String,
    /// One for each top-level form that ran.
    pub forms: Vec<FormRecord>,
    pub counts: Counts,
    /// How often each primitive was called, leaving out those never called.
    pub primitives: BTreeMap<String, u64>,
}

/// What became of one top-level form.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FormRecord {
    pub file: String,
    pub line: usize,
    pub source: String,
    pub status: FormStatus,
    /// As `write` prints it. `None` for a definition, an unspecified value or a failure.
    pub value: Option<String>,
    /// The print limit cut `value` short.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub value_cut: bool,
    /// The value with all that `value` hides, such as a record's fields. `None` if it hides nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub structure: Option<String>,
    pub output: String,
    /// If `output` shows an object such as `#[point 12]`: whether that number only names the object.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub object_numbers: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<ErrorRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The limit stopped a form that defines and changes nothing, so later forms are not affected.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub changes_nothing: bool,
    /// What is said of the limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exit_code: Option<i32>,
    /// Stored results leave these out where they would not repeat.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<FormCounts>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<WarningRecord>,
    #[serde(skip)]
    place: Unstored<Place>,
    #[serde(skip)]
    diagnostic: Unstored<Box<Diagnostic>>,
}

/// How a form ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FormStatus {
    Ok,
    Error,
    Limit,
    Exit,
    /// By Ctrl-C.
    Interrupted,
}

/// The error that ended a form, and where it arose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorRecord {
    pub kind: ErrorKind,
    pub message: String,
    /// The name that had no value, or the structure of what the program raised.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// Where the thunk in which it happened was forced.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub forced_at: Option<Position>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hints: Vec<String>,
}

/// A remark on a form, which did not stop it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WarningRecord {
    pub message: String,
    #[serde(flatten)]
    pub position: Position,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Position {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

/// One form's share of the [`Counts`]. It lacks `never_forced`, which a later form can change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FormCounts {
    pub calls: u64,
    pub primitive_calls: u64,
    pub thunks_created: u64,
    pub forces: u64,
    pub memo_hits: u64,
    pub reevaluations: u64,
}

/// The source text behind a fresh record. It is not stored, so it takes no part in equality.
#[derive(Clone, Debug)]
pub(crate) struct Unstored<T>(pub Option<T>);

impl<T> Default for Unstored<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> PartialEq for Unstored<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Run {
    #[doc(hidden)]
    pub fn new(strategy: &str, forms: Vec<FormRecord>, interpreter: &Interpreter) -> Self {
        Self {
            schema: SCHEMA,
            strategy: strategy.to_owned(),
            forms,
            counts: interpreter.counts(),
            primitives: interpreter.primitives(),
        }
    }

    /// The values of the forms that have one.
    pub fn values(&self) -> Vec<&str> {
        let forms = self.forms.iter();
        forms.filter_map(|form| form.value.as_deref()).collect()
    }

    /// All that the program wrote.
    pub fn output(&self) -> String {
        self.forms.iter().map(|form| form.output.as_str()).collect()
    }

    /// The first form that ended in an error or at a limit.
    pub fn failure(&self) -> Option<&FormRecord> {
        let failed = |form: &&FormRecord| form.error.is_some() || form.limit.is_some();
        self.forms.iter().find(failed)
    }
}

impl FormRecord {
    /// The value, or a few words on why there is none. It is empty for a definition.
    pub fn summary(&self) -> String {
        if let Some(error) = &self.error {
            format!("error: {}", error.kind.name())
        } else if let Some(limit) = self.limit {
            format!("did not finish ({})", limit.flag())
        } else if let Some(code) = self.exit_code {
            format!("exit {code}")
        } else if self.status == FormStatus::Interrupted {
            "interrupted".to_owned()
        } else {
            self.value.clone().unwrap_or_default()
        }
    }

    /// Whether a limit or Ctrl-C stopped it.
    #[doc(hidden)]
    pub fn is_unfinished(&self) -> bool {
        matches!(self.status, FormStatus::Limit | FormStatus::Interrupted)
    }

    /// Puts the memory limit in the place of its result.
    pub(crate) fn exceed_memory(&mut self, message: String) {
        let place = self.place.0.clone();
        self.diagnostic.0 = place.map(|place| Diagnostic::new(message.clone(), place).into());
        (self.status, self.limit) = (FormStatus::Limit, Some(Limit::Memory));
        (self.value, self.value_cut, self.structure) = (None, false, None);
        (self.error, self.exit_code, self.message) = (None, None, Some(message));
    }

    /// Whether later forms may miss a definition or a change that it did not get to.
    pub(crate) fn may_affect_later_forms(&self) -> bool {
        self.is_unfinished() && !self.changes_nothing
    }

    /// The form in its source. A record that was read from JSON has none.
    #[doc(hidden)]
    pub fn place(&self) -> Option<&Place> {
        self.place.0.as_ref()
    }

    /// The error or limit with the places that bear on it. A record read from JSON has none.
    #[doc(hidden)]
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.diagnostic.0.as_deref()
    }

    /// Where the memory or time limit stops a form depends on the machine, so this keeps only the
    /// status of such a form. Returns whether it was one.
    #[doc(hidden)]
    pub fn forget_unrepeatable(&mut self) -> bool {
        let unrepeatable = matches!(self.limit, Some(Limit::Memory | Limit::Time));
        if unrepeatable {
            self.output.clear();
            self.object_numbers = None;
            self.message = None;
            self.counts = None;
        }
        unrepeatable
    }
}

#[doc(hidden)]
impl From<Form> for FormRecord {
    fn from(form: Form) -> Self {
        let mut record = Self {
            file: form.place.file().to_owned(),
            line: form.place.line(),
            source: form.place.text().to_owned(),
            status: FormStatus::Ok,
            value: form.value,
            value_cut: form.value_cut,
            structure: form.structure,
            object_numbers: form.output.contains("#[").then_some(form.numbers_objects),
            changes_nothing: form.changes_nothing,
            output: form.output,
            error: None,
            limit: None,
            message: None,
            exit_code: None,
            counts: Some(form.counts.into()),
            warnings: form.warnings.iter().map(WarningRecord::from).collect(),
            place: Unstored(Some(form.place)),
            diagnostic: Unstored(None),
        };
        record.status = match form.status {
            Status::Ok => FormStatus::Ok,
            Status::Error(kind, diagnostic) => {
                record.error = Some(ErrorRecord::new(kind, &diagnostic));
                record.diagnostic.0 = Some(diagnostic);
                FormStatus::Error
            }
            Status::Limit(limit, diagnostic) => {
                record.limit = Some(limit);
                record.message = Some(diagnostic.message.clone());
                record.diagnostic.0 = Some(diagnostic);
                FormStatus::Limit
            }
            Status::Exit(code) => {
                record.exit_code = Some(code);
                FormStatus::Exit
            }
            Status::Interrupted => FormStatus::Interrupted,
        };
        record
    }
}

impl ErrorRecord {
    fn new(kind: ErrorKind, diagnostic: &Diagnostic) -> Self {
        let Position { file, line, column } = Position::from(&diagnostic.place);
        Self {
            kind,
            message: diagnostic.message.clone(),
            subject: diagnostic.subject.clone(),
            file,
            line,
            column,
            forced_at: diagnostic.forced_at.as_ref().map(Position::from),
            hints: diagnostic.hints.clone(),
        }
    }
}

#[doc(hidden)]
impl From<&Diagnostic> for WarningRecord {
    fn from(warning: &Diagnostic) -> Self {
        Self {
            message: warning.message.clone(),
            position: Position::from(&warning.place),
        }
    }
}

impl Position {
    #[doc(hidden)]
    pub fn new(file: &str, line: usize, column: usize) -> Self {
        let file = file.to_owned();
        Self { file, line, column }
    }
}

impl From<&Place> for Position {
    fn from(place: &Place) -> Self {
        Self::new(place.file(), place.line(), place.column())
    }
}

#[doc(hidden)]
impl From<Counts> for FormCounts {
    fn from(counts: Counts) -> Self {
        Self {
            calls: counts.calls,
            primitive_calls: counts.primitive_calls,
            thunks_created: counts.thunks_created,
            forces: counts.forces,
            memo_hits: counts.memo_hits,
            reevaluations: counts.reevaluations,
        }
    }
}
