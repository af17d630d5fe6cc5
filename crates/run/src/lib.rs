//! A program with its host and limits, the record of a run, and whether runs agree.
//!
//! This crate knows no strategy by name, no instrument and no terminal.

mod agreement;
mod comparison;
mod difference;
mod host;
mod program;
mod record;
mod variant;

pub use agreement::{
    Verdict, agree, forms_agree, forms_look_alike, forms_part, gather, outputs, parting, partings,
    runs_look_alike,
};
pub use comparison::Comparison;
pub use difference::{Cause, Difference, Instant, Mark};
pub use host::{
    Files, Input, Interrupt, Sandbox, read_bytes, read_source, read_source_as, read_source_from,
};
pub use program::Program;
pub use record::{
    ErrorRecord, FormCounts, FormRecord, FormStatus, Position, Run, SCHEMA, WarningRecord,
};
pub use variant::Variant;
