//! The texts that a run has read, by the numbers that spans give them.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use thunklab_syntax::{FileId, Source, Span};

use crate::Place;
use crate::study::Context;

#[derive(Default)]
pub(crate) struct Sources {
    /// Each with the number of `load`s that led to it.
    texts: Vec<(Arc<Source>, usize)>,
    bytes: usize,
    /// While code is lowered, globals that are spelled alike need not be told apart.
    no_names: FxHashSet<usize>,
}

impl Sources {
    pub fn add(&mut self, source: Arc<Source>, depth: usize) -> FileId {
        self.bytes += source.text().len();
        self.texts.push((source, depth));
        FileId(self.texts.len() as u32 - 1)
    }

    pub fn get(&self, file: FileId) -> &Arc<Source> {
        &self.texts[file.0 as usize].0
    }

    pub fn depth(&self, file: FileId) -> usize {
        self.texts[file.0 as usize].1
    }

    pub fn place(&self, span: Span) -> Place {
        let known = self.texts.get(span.file.0 as usize);
        let source = known.map_or_else(|| Arc::new(Source::new("", "")), |(text, _)| text.clone());
        Place::new(source, span.start as usize..span.end as usize)
    }

    pub fn context(&self) -> Context<'_> {
        Context {
            sources: self,
            private: &self.no_names,
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
