//! Records as tables and text. Nothing here runs a program or writes to a stream.

pub mod advice;
pub mod differences;
pub mod failures;

pub use thunklab_tables::{census, counts, heap, outcome, profile, results, words};
