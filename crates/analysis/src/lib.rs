//! What watching runs can tell.
//!
//! This crate knows no strategy by name and no terminal: it makes records and text.
//! No module uses one of a later group below.

// Text, and the world that a program may touch.
mod host;
mod size;
pub mod table;
pub mod text;

// Runs, and their records.
mod agreement;
mod comparison;
mod difference;
mod program;
mod record;

// Instruments: each watches a run.
pub mod diagram;
mod explanation;
pub mod profile;
pub mod trace;

// Each of these builds on one instrument: profile, explanation, diagram and trace.
pub mod advice;
pub mod distinguish;
pub mod stepper;
pub mod substitution;

pub use agreement::{
    Verdict, agree, forms_agree, forms_look_alike, forms_part, gather, parting, runs_look_alike,
};
pub use comparison::Comparison;
pub use difference::{Cause, Difference, Mark};
pub use explanation::{Rival, explain, explain_all};
pub use host::{
    Files, Input, Interrupt, Sandbox, read_bytes, read_source, read_source_as, read_source_from,
};
pub use program::Program;
pub use record::{
    ErrorRecord, FormCounts, FormRecord, FormStatus, Position, Run, SCHEMA, WarningRecord,
};
pub use size::{format_size, parse_size};
