//! What `experiment`, `report` and `merge` show alike.

use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use thunklab_analysis::table::Tone;
use thunklab_analysis::table::escape::visible;
use thunklab_runner::{Error, Folder, Progress, Report, Results, Verdicts};

use crate::cli::arguments::TableFormat;
use crate::cli::{Context, Exit, Failure, Outcome};

/// How many failures are shown. The report has them all.
const SHOWN_MISSES: usize = 20;
/// Not the whole line, or the `^C` that a terminal echoes would start a new one and strand the bar.
const BAR: &str = "{prefix}: {msg} {bar:20} {pos}/{len} {elapsed}";

/// It is drawn on standard error, and only if that is a terminal.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(name: &str) -> Self {
        let style =
            ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(
            ProgressBar::no_length()
                .with_style(style)
                .with_prefix(visible(name).into_owned()),
        )
    }

    pub fn show(&self, progress: Progress) {
        if progress.done == 0 && !self.0.is_hidden() {
            self.0.set_length(progress.total as u64);
            self.0.set_message(progress.phase);
            // The clock must move while one long cell runs.
            self.0.enable_steady_tick(Duration::from_millis(500));
        }
        self.0.set_position(progress.done as u64);
    }

    /// Clears the bar once `work` is done, however it ends.
    pub fn until<T>(&self, work: impl FnOnce() -> T) -> T {
        let result = work();
        self.0.finish_and_clear();
        result
    }
}

/// Prints the tables, and then the expectations that failed.
pub fn show(results: &Results, manifest: &Path, format: TableFormat, context: &Context) -> Outcome {
    let report = Report::new(results);
    let page = format.table().map_or_else(
        || results.to_json(),
        |format| report.render(format, context.screen()),
    );
    let failed = report.verdicts().failed > 0;
    match context.print(&page) {
        // A reader who has seen enough must not turn a failure into a success.
        Err(Failure::ClosedPipe) if failed => return Ok(Exit::FAILED),
        printed => printed?,
    }
    say_misses(report.verdicts(), manifest, context);
    Ok(if failed { Exit::FAILED } else { Exit::SUCCESS })
}

pub fn say_misses(verdicts: &Verdicts, manifest: &Path, context: &Context) {
    let label = context.message_screen().paint("failed", Tone::Bad);
    for miss in verdicts.misses.iter().take(SHOWN_MISSES) {
        let line = format!(
            "{}:{}: {}: {}",
            manifest.display(),
            miss.line,
            miss.cell,
            miss.message
        );
        context.say(&format!("{label}: {}\n", visible(&line)));
    }
    if verdicts.misses.len() > SHOWN_MISSES {
        context.say(&format!(
            "and {} more\n",
            verdicts.misses.len() - SHOWN_MISSES
        ));
    }
}

pub fn say_written(folder: &Folder, remark: &str, context: &Context) {
    context.say(&format!(
        "wrote {}{remark}\n",
        visible(&folder.path().to_string_lossy())
    ));
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::usage(error)
    }
}
