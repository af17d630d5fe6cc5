//! Program text, and ranges of it.

use std::mem::replace;
use std::ops::Range;
use std::sync::OnceLock;

use crate::encoding::Saved;

/// How many bytes are counted for a column at most, however long its line is.
const STRIDE: usize = 512;

/// The text of one file, under the name that messages give it.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    pub(crate) saved: Option<Saved>,
    line_starts: OnceLock<Vec<usize>>,
    /// How many characters come before each [`STRIDE`] bytes.
    milestones: OnceLock<Vec<usize>>,
}

/// Which source a span lies in. Whoever holds the sources numbers them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Source {
    /// Line ends become `\n`, so that a program means the same wherever it was saved.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self {
            name: name.into(),
            text,
            saved: None,
            line_starts: OnceLock::new(),
            milestones: OnceLock::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, in characters from 1.
    pub fn column(&self, offset: usize) -> usize {
        let start = self.line_starts()[self.line(offset) - 1];
        1 + match self.text.get(start..offset) {
            None => 0,
            Some(before) if before.len() <= STRIDE => before.chars().count(),
            Some(_) => self.characters_before(offset) - self.characters_before(start),
        }
    }

    fn characters_before(&self, offset: usize) -> usize {
        let starts_in =
            |bytes: Range<usize>| bytes.filter(|&at| self.text.is_char_boundary(at)).count();
        let milestones = self.milestones.get_or_init(|| {
            let strides = (0..=self.text.len()).step_by(STRIDE);
            let count_on =
                |count: &mut usize, at| Some(replace(count, *count + starts_in(at..at + STRIDE)));
            strides.scan(0, count_on).collect()
        });
        milestones[offset / STRIDE] + starts_in(offset - offset % STRIDE..offset)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}

impl Span {
    /// The least span that holds both, since a macro may put its operands in any order.
    /// If `other` is in another file, this span alone.
    pub fn to(self, other: Span) -> Span {
        if self.file != other.file {
            return self;
        }
        Span {
            file: self.file,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}
