//! What watching runs can tell.
//!
//! This crate knows no strategy by name and no terminal: it makes records and text.

pub mod advice;
mod comparison;
pub mod diagram;
pub mod distinguish;
mod explanation;
mod host;
pub mod profile;
mod program;
mod record;
mod size;
pub mod stepper;
pub mod substitution;
pub mod table;
pub mod trace;

pub use comparison::{Comparison, Verdict, agree, forms_agree, gather};
pub use explanation::{Cause, Difference, Mark, Rival, explain, explain_all};
pub use host::{Files, Input, Interrupt, Sandbox, read_source, read_source_from};
pub use program::Program;
pub use record::{
    ErrorRecord, FormCounts, FormRecord, FormStatus, Position, Run, SCHEMA, WarningRecord,
    limit_flag,
};
pub use size::{format_size, parse_size};
