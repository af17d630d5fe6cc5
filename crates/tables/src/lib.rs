//! Records as tables and notes, for the command line and the playground alike.
//!
//! Nothing here runs a program or writes to a stream.

pub mod census;
pub mod counts;
pub mod expressions;
pub mod heap;
pub mod listing;
pub mod notes;
pub mod outcome;
pub mod profile;
pub mod results;
pub mod words;
