//! Records as tables and text. Nothing here runs a program or writes to a stream.

pub mod advice;
pub mod census;
pub mod counts;
pub mod differences;
pub mod failures;
pub mod heap;
mod listing;
pub mod outcome;
pub mod profile;
pub mod results;
pub mod words;
