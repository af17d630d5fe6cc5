//! What `read` reads. Lines are fetched only when a program asks, and kept for the next run.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Every run that shares an input sees the same lines. By default there are none.
#[derive(Clone, Default)]
pub struct Input(Arc<Mutex<Lines>>);

#[derive(Default)]
struct Lines {
    kept: Vec<String>,
    fetch: Option<Box<dyn Fetch>>,
    mode: Mode,
}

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
        Self::of(Lines {
            kept: text.split_inclusive('\n').map(str::to_owned).collect(),
            ..Lines::default()
        })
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
            kept: Vec::new(),
            fetch: Some(Box::new(fetch)),
            mode,
        })
    }

    fn of(lines: Lines) -> Self {
        Self(Arc::new(Mutex::new(lines)))
    }

    pub(super) fn line(&self, index: usize) -> Option<String> {
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(line) = lines.kept.get(index) {
            return Some(line.clone());
        }
        let line = lines.fetch.as_mut()?();
        match &line {
            // A terminal would wait again, and a later run would get other input.
            None if lines.mode != Mode::Typed => lines.fetch = None,
            Some(line) if lines.mode != Mode::SingleUse => lines.kept.push(line.clone()),
            _ => {}
        }
        line
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}
