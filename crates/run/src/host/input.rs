//! What `read` reads. Lines are fetched only when a program asks, and kept for the next run.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thunklab_evaluator::{Diagnostic, Form, Limit, Status};
use thunklab_text::format_size;

/// Every run that shares an input sees the same lines. By default there are none.
#[derive(Clone, Default)]
pub struct Input(Arc<Mutex<Lines>>);

#[derive(Default)]
struct Lines {
    /// In one piece, since a short line would cost many times its length.
    kept: String,
    ends: Vec<usize>,
    fetch: Option<Box<dyn Fetch>>,
    mode: Mode,
    refused: bool,
}

/// No more input can be kept.
pub(super) struct Full;

#[derive(Default, PartialEq)]
enum Mode {
    #[default]
    Shared,
    SingleUse,
    Typed,
}

pub trait Fetch: FnMut() -> Option<String> + Send + 'static {}

impl<F: FnMut() -> Option<String> + Send + 'static> Fetch for F {}

impl Input {
    pub fn text(text: &str) -> Self {
        let mut lines = Lines::default();
        text.split_inclusive('\n').for_each(|line| lines.keep(line));
        Self::of(lines)
    }

    /// `fetch` gives the next line with its line end, or `None` at the end of input.
    pub fn fetched(fetch: impl Fetch) -> Self {
        Self::fetching(fetch, Mode::Shared)
    }

    /// As [`Input::fetched`] for a single run: it keeps nothing, however long the input is.
    pub fn single_use(fetch: impl Fetch) -> Self {
        Self::fetching(fetch, Mode::SingleUse)
    }

    /// As [`Input::fetched`] for someone at a prompt, who may type on after ending the input once.
    pub fn typed(fetch: impl Fetch) -> Self {
        Self::fetching(fetch, Mode::Typed)
    }

    fn fetching(fetch: impl Fetch, mode: Mode) -> Self {
        Self::of(Lines {
            fetch: Some(Box::new(fetch)),
            mode,
            ..Lines::default()
        })
    }

    fn of(lines: Lines) -> Self {
        Self(Arc::new(Mutex::new(lines)))
    }

    /// Fetches nothing once `memory` bytes are kept, so every run is refused the same line.
    pub(super) fn line(&self, index: usize, memory: u64) -> Result<Option<String>, Full> {
        let mut lines = self.lines();
        if let Some(&end) = lines.ends.get(index) {
            let start = index.checked_sub(1).map_or(0, |before| lines.ends[before]);
            return Ok(Some(lines.kept[start..end].to_owned()));
        }
        let bytes = lines.kept.len() + size_of_val(&lines.ends[..]);
        if lines.fetch.is_some() && bytes as u64 > memory {
            lines.refused = true;
            return Err(Full);
        }
        let line = lines.fetch.as_mut().and_then(|fetch| fetch());
        match &line {
            // A terminal would wait again, and a later run would get other input.
            None if lines.mode != Mode::Typed => lines.fetch = None,
            Some(line) if lines.mode != Mode::SingleUse => lines.keep(line),
            _ => {}
        }
        Ok(line)
    }

    /// Drops the lines that were kept, so that new hosts start with the next one.
    pub fn forget(&self) {
        let mut lines = self.lines();
        (lines.kept, lines.ends) = Default::default();
    }

    /// A host can stop a form only by interrupting it, which it does when no more input fits in
    /// `memory`. This gives such a form its true status.
    pub fn report_limit(&self, form: &mut Form, memory: u64) {
        if std::mem::take(&mut self.lines().refused) && form.status == Status::Interrupted {
            let message = format!(
                "the input that is kept for other runs reached {} of memory; --max-memory raises the limit",
                format_size(memory)
            );
            let said = Diagnostic::new(message, form.place.clone());
            form.status = Status::Limit(Limit::Memory, said.into());
        }
    }

    fn lines(&self) -> MutexGuard<'_, Lines> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lines {
    fn keep(&mut self, line: &str) {
        self.kept.push_str(line);
        self.ends.push(self.kept.len());
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}
