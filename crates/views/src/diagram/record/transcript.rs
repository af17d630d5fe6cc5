//! What a run writes and gives.

use serde::Serialize;
use thunklab_text::escape;

use super::Recorder;

/// Of the output of events that are left out, about this many of the last bytes are kept.
const PASSED_OVER: usize = 2000;

/// `output`, `value` or `error`, its text, and the number of its form.
#[derive(Serialize)]
pub(crate) struct Entry(&'static str, String, usize);

impl Recorder {
    pub(super) fn transcribe(&mut self, kind: &'static str, text: &str) {
        if !self.keep.has_words() {
            return;
        }
        let text = escape::visible_lines(text);
        let is_shown = self.keep.includes(self.events);
        let seen = self.moments.last().map_or(0, |last| last.written);
        match self.transcript[seen..].last_mut() {
            Some(Entry("output", earlier, form)) if kind == "output" && *form == self.form => {
                *earlier += &text;
                if earlier.len() > 2 * PASSED_OVER {
                    let mut starts = earlier.len() - PASSED_OVER..;
                    let start = starts.find(|&at| earlier.is_char_boundary(at));
                    earlier.replace_range(..start.unwrap_or(0), "…");
                }
            }
            // No event of its form is shown.
            _ if !is_shown && self.moments.last().is_none_or(|it| it.form != self.form) => {}
            _ => {
                self.store.room.take(text.len());
                (self.transcript).push(Entry(kind, text.into_owned(), self.form));
            }
        }
    }
}
