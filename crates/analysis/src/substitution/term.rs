//! An expression as it stands at one step.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use crate::text::escape;

pub(super) enum Term {
    Atom(String),
    Bound(Rc<Binding>),
    List(Vec<Term>),
    /// After a quote or a thunk's label.
    Prefixed(String, Box<Term>),
    /// The part that is about to change.
    Marked(Box<Term>),
}

/// A parameter whose `lambda` is in the picture.
pub(super) struct Binding {
    pub variable: u32,
    pub name: Rc<str>,
    /// How many of the same name lie around it.
    pub shadows: usize,
    /// Something that was substituted into its body uses the name for another variable.
    pub would_capture: Cell<bool>,
    /// Chosen when the picture is whole, since a new name must be unlike all the others.
    pub spelling: OnceCell<String>,
}

impl Binding {
    pub fn text(&self) -> &str {
        self.spelling.get().map_or(&self.name, String::as_str)
    }
}

impl Term {
    pub fn atom(text: &str) -> Self {
        Self::Atom(escape::visible(text).into_owned())
    }

    pub fn elided() -> Self {
        Self::atom("…")
    }

    pub fn form(keyword: &str, rest: impl IntoIterator<Item = Term>) -> Self {
        Self::List([Self::atom(keyword)].into_iter().chain(rest).collect())
    }

    pub fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Atom(text) if text == word)
    }
}
