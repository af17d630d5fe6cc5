//! A stretch of a program's text, which can be shown without the interpreter that read it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use thunklab_syntax::Source;

/// A stretch of a program's text. It is displayed as `file:line:column`.
#[derive(Clone)]
pub struct Place {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Place {
    /// `range` counts bytes.
    #[doc(hidden)]
    pub fn new(source: Arc<Source>, range: Range<usize>) -> Self {
        Self { source, range }
    }

    #[doc(hidden)]
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    #[doc(hidden)]
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The path of its file, or a name in angle brackets.
    pub fn file(&self) -> &str {
        self.source.name()
    }

    /// From 1.
    pub fn line(&self) -> usize {
        self.source.line(self.range.start)
    }

    /// In characters, from 1.
    pub fn column(&self) -> usize {
        self.source.column(self.range.start)
    }

    /// What is written there.
    pub fn text(&self) -> &str {
        self.source.text().get(self.range()).unwrap_or_default()
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.range == other.range && self.file() == other.file()
    }
}

impl Eq for Place {}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self} `{}`", self.text())
    }
}
