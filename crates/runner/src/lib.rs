//! Experiments: manifest, plan, trials, statistics, reports.
//!
//! A manifest is validated into an [`Experiment`]. Its trials give [`Results`], which are plain
//! records, and a [`Report`] is made from those alone. This crate reads no arguments and writes to
//! no terminal, but a message may name the flag that would help.

mod budget;
mod check;
mod design;
mod error;
mod expectation;
mod format;
mod formula;
mod grade;
mod growth;
mod index;
mod manifest;
mod means;
mod measurement;
mod merge;
mod metric;
mod plan;
mod quantity;
mod report;
mod results;
mod row;
mod selection;
mod shard;
mod statistics;
mod store;
mod submission;
mod sweep;
mod trials;
mod verdicts;

pub use check::Check;
pub use error::Error;
pub use grade::Grades;
pub use manifest::manifest_schema;
pub use merge::merge;
pub use plan::{Experiment, Overrides};
pub use report::Report;
pub use results::Results;
pub use row::Row;
pub use selection::{Listing, Selection};
pub use shard::Shard;
pub use store::{Draft, Folder, SetAside, User};
pub use sweep::Value;
pub use trials::{Progress, RunOptions};
pub use verdicts::{Miss, Verdicts};

/// How many cells one manifest may have. Their records are all held in memory.
const MAX_CELLS: usize = 250_000;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The text that `write` writes.
fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("plain records can be written to memory");
    String::from_utf8(bytes).expect("only text was written")
}
