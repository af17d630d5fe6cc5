//! The instruments that show one run: as a trace, as substitution, as a diagram, and step by step.

pub mod diagram;
mod layout;
pub mod stepper;
pub mod substitution;
pub mod trace;
