//! The progress bar.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use thunklab_runner::Progress;
use thunklab_text::escape::visible;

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
