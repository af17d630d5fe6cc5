//! What `experiment`, `report` and `merge` show alike.

use std::path::Path;
use std::rc::Rc;

use thunklab_runner::{Report, Results, User, Verdicts};
use thunklab_text::table::Format;
use thunklab_text::{Tone, escape};

use crate::cli::arguments::FormatArg;
use crate::cli::{Context, Exit, Failure, Outcome};

/// How many failures are shown. The report has them all.
const SHOWN_MISSES: usize = 20;

pub fn user(context: &Context) -> User<'_> {
    User {
        interrupt: context.interrupt.clone(),
        note: Rc::new(|note| context.note(note)),
    }
}

/// JSON or CSV that follows another would be no document, and the columns of two experiments differ.
pub fn check_format(format: &FormatArg, experiments: usize) -> Result<(), Failure> {
    let name = match format.table() {
        _ if experiments <= 1 => return Ok(()),
        None => "json",
        Some(Format::Csv) => "csv",
        Some(_) => return Ok(()),
    };
    Err(Failure::usage(format!(
        "--format {name} prints one experiment, and there are {experiments}\n\
         give one at a time, or read the results.json or table.csv of each"
    )))
}

/// Prints the tables, and then the expectations that failed.
pub fn show(results: &Results, manifest: &Path, format: &FormatArg, context: &Context) -> Outcome {
    let report = Report::new(results);
    match format.table() {
        Some(format) => context.print(&report.render(format, context.screen()))?,
        None => context.print(&escape::json(&results.to_json()))?,
    }
    say_misses(report.verdicts(), manifest, context);
    Ok(Exit::success_if(report.verdicts().failed == 0))
}

pub fn say_misses(verdicts: &Verdicts, manifest: &Path, context: &Context) {
    for miss in verdicts.misses.iter().take(SHOWN_MISSES) {
        let place = format!("{}:{}", manifest.display(), miss.line);
        let line = format!("{place}: {}: {}", miss.cell, miss.message);
        context.say_as("failed", Tone::Bad, &escape::visible(&line));
    }
    if let more @ 1.. = verdicts.misses.len().saturating_sub(SHOWN_MISSES) {
        context.say(&format!("and {more} more\n"));
    }
}
