//! Records as tables and text. Nothing here runs a program or writes to a stream.

pub mod advice;
pub mod counts;
pub mod differences;
pub mod failures;
mod listing;
pub mod outcome;
pub mod profile;
pub mod results;
pub mod words;
