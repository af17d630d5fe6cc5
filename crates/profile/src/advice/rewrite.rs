//! Changes the declarations in a text, and nothing else. No line is added or lost.

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;
use thunklab_evaluator::{Declaration, Passing, Source};
use thunklab_run::Program;

use super::slots::Slot;

/// The unchanged lines that a diff shows around a change.
const CONTEXT: usize = 3;

/// A source with other declarations.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rewritten {
    pub file: String,
    pub text: String,
    #[serde(skip)]
    pub source: Arc<Source>,
    /// In the order of the text. What they put in is ASCII.
    #[serde(skip)]
    edits: Vec<(Range<usize>, String)>,
}

impl Rewritten {
    /// `changes` are in the order of the text. Those of other sources are passed over.
    pub(super) fn new(source: &Arc<Source>, changes: &[(&Slot, Passing)]) -> Self {
        let here = changes
            .iter()
            .filter(|it| it.0.place.file() == source.name());
        let edits: Vec<_> = here.flat_map(|&(slot, to)| edits(slot, to)).collect();
        Self {
            file: source.name().to_owned(),
            text: source.edited_text(&edits),
            source: Arc::clone(source),
            edits,
        }
    }

    pub fn is_changed(&self) -> bool {
        !self.edits.is_empty()
    }

    /// In the encoding and with the line ends of its source. `None` if those cannot be kept.
    pub fn bytes(&self) -> Option<Vec<u8>> {
        self.source.edited_bytes(&self.edits)
    }

    /// In the unified format. It is empty if nothing changed.
    pub fn diff(&self) -> String {
        let old = self.source.text().split_inclusive('\n');
        let lines: Vec<(&str, &str)> = old.zip(self.text.split_inclusive('\n')).collect();
        let mut hunks: Vec<Range<usize>> = Vec::new();
        for at in (0..lines.len()).filter(|&at| lines[at].0 != lines[at].1) {
            let around = at.saturating_sub(CONTEXT)..lines.len().min(at + 1 + CONTEXT);
            match hunks.last_mut() {
                Some(last) if around.start <= last.end => last.end = around.end,
                _ => hunks.push(around),
            }
        }
        let mut diff = String::new();
        if !hunks.is_empty() {
            _ = write!(diff, "--- {0}\n+++ {0}\n", self.file);
        }
        for hunk in hunks {
            _ = writeln!(diff, "@@ -{0},{1} +{0},{1} @@", hunk.start + 1, hunk.len());
            for (old, new) in &lines[hunk] {
                let changed = [('-', old), ('+', new)];
                let kept = [(' ', old)];
                for (sign, line) in if old == new { &kept[..] } else { &changed } {
                    _ = write!(diff, "{sign}{line}");
                    if !line.ends_with('\n') {
                        diff += "\n\\ No newline at end of file\n";
                    }
                }
            }
        }
        diff
    }
}

/// The program with `changes` made to its text.
pub(super) fn rewritten(program: &Program, changes: &[(&Slot, Passing)]) -> Program {
    let rewrite = |source: &Arc<Source>| {
        let Rewritten { file, text, .. } = Rewritten::new(source, changes);
        Arc::new(Source::new(file, text))
    };
    Program {
        sources: program.sources.iter().map(rewrite).collect(),
        ..program.clone()
    }
}

/// What a slot will say. The default is spelled out where a comment or a line end inside it must stay.
pub(super) fn declaration(slot: &Slot, passing: Passing) -> Option<Declaration> {
    let declared = match passing {
        Passing::Name => Declaration::Lazy,
        Passing::Need => Declaration::LazyMemo,
        _ => Declaration::Strict,
    };
    match &slot.declaration {
        _ if passing != slot.default => Some(declared),
        None => None,
        // A plain parameter means something else under the presets that such a program is written for.
        _ if slot.says_by() => Some(declared),
        Some((_, word)) => {
            let (whole, name) = (slot.place.range(), &slot.name_range);
            let gaps = [
                whole.start..name.start,
                name.end..word.start,
                word.end..whole.end,
            ];
            let text = slot.place.source().text();
            let mut around = gaps.into_iter().flat_map(|gap| text[gap].chars());
            let is_bare = around.all(|c| " \t()[]{}".contains(c));
            (!is_bare).then_some(declared)
        }
    }
}

fn edits(slot: &Slot, passing: Passing) -> Vec<(Range<usize>, String)> {
    let (whole, name) = (slot.place.range(), &slot.name_range);
    match (&slot.declaration, declaration(slot, passing)) {
        (None, None) => Vec::new(),
        (None, Some(new)) => vec![
            (name.start..name.start, "(".to_owned()),
            (name.end..name.end, format!(" {})", slot.word(new))),
        ],
        (Some((_, word)), Some(new)) => vec![(word.clone(), slot.word(new).to_owned())],
        (Some(_), None) => {
            // In `(f(x lazy)y)`, the parentheses are all that keeps the names apart.
            let text = slot.place.source().text();
            let gap = |next: Option<char>, apart: &str| match next {
                Some(c) if !c.is_whitespace() && !apart.contains(c) => " ".to_owned(),
                _ => String::new(),
            };
            let before = gap(text[..whole.start].chars().next_back(), "([{");
            let after = gap(text[whole.end..].chars().next(), ")]}([{;");
            vec![
                (whole.start..name.start, before),
                (name.end..whole.end, after),
            ]
        }
    }
}
