//! The texts that the page shows, and places in them as JavaScript counts.

use std::sync::Arc;

use serde::Serialize;
use thunklab_evaluator::{Place, Source};

/// The program's sources, and then those that it loaded.
pub(super) struct Sources(Vec<Known>);

struct Known {
    source: Arc<Source>,
    /// After each character that is not ASCII: its end, and how many more bytes than UTF-16 units
    /// there have been.
    surplus: Vec<(usize, usize)>,
}

#[derive(Serialize)]
pub(super) struct Text {
    name: String,
    text: String,
}

impl Sources {
    pub fn new(sources: &[Arc<Source>]) -> Self {
        Self(sources.iter().map(Known::new).collect())
    }

    /// The position of its source, its start and its end.
    pub fn locate(&mut self, place: &Place) -> [usize; 3] {
        let source = place.source();
        let is_same = |known: &Known| Arc::ptr_eq(&known.source, source);
        // Each run reads a loaded file for itself.
        let is_like = |known: &Known| {
            known.source.name() == source.name() && known.source.text() == source.text()
        };
        let found = self
            .0
            .iter()
            .position(is_same)
            .or_else(|| self.0.iter().position(is_like));
        let index = found.unwrap_or_else(|| {
            self.0.push(Known::new(source));
            self.0.len() - 1
        });
        let (known, range) = (&self.0[index], place.range());
        [index, known.units(range.start), known.units(range.end)]
    }

    pub fn texts(&self) -> Vec<Text> {
        let text = |known: &Known| Text {
            name: known.source.name().to_owned(),
            text: known.source.text().to_owned(),
        };
        self.0.iter().map(text).collect()
    }
}

impl Known {
    fn new(source: &Arc<Source>) -> Self {
        let mut total = 0;
        let wide = source.text().char_indices().filter(|(_, c)| !c.is_ascii());
        let surplus = wide.map(|(at, c)| {
            total += c.len_utf8() - c.len_utf16();
            (at + c.len_utf8(), total)
        });
        Self {
            surplus: surplus.collect(),
            source: source.clone(),
        }
    }

    fn units(&self, bytes: usize) -> usize {
        let before = self.surplus.partition_point(|&(end, _)| end <= bytes);
        bytes - self.surplus[..before].last().map_or(0, |&(_, total)| total)
    }
}
