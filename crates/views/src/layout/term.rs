//! An expression to be laid out.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use thunklab_evaluator::FrameId;
use thunklab_syntax::{Datum, DatumKind, Dialect, FileId, Reader};
use thunklab_text::{escape, excerpt};

pub(crate) enum Term {
    Atom(String),
    Bound(Rc<Binding>),
    List(Vec<Term>),
    /// After a quote or a thunk's label.
    Prefixed(String, Box<Term>),
    /// The part that is about to change.
    Marked(Box<Term>),
}

/// A variable that the picture binds.
pub(crate) struct Binding {
    pub variable: u32,
    /// Its frame, if that has been made and waits for its definition.
    pub frame: Option<FrameId>,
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
    /// The expressions of some source text, as it writes them, up to about `room` parts in all.
    pub fn read(source: &str, mut room: usize) -> Vec<Self> {
        let mut reader = Reader::new(FileId::default(), Dialect::Mixed);
        let data: Vec<Datum> = std::iter::from_fn(|| reader.read(source)?.ok())
            .take(room)
            .collect();
        Self::written(&data, source, &mut room)
    }

    fn written(data: &[Datum], source: &str, room: &mut usize) -> Vec<Self> {
        let mut terms = Vec::new();
        for datum in data {
            let Some(left) = room.checked_sub(1) else {
                terms.push(Self::elided());
                break;
            };
            *room = left;
            let text = &source[datum.span.start as usize..datum.span.end as usize];
            terms.push(match &datum.kind {
                DatumKind::List(items) if text.starts_with(['(', '[']) => {
                    Self::List(Self::written(items, source, room))
                }
                _ => Self::atom(&excerpt(text, 80)),
            });
        }
        terms
    }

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
