//! A list or a vector that is being read.
//!
//! `(a . (b c))` is `(a b c)`. The inner list takes over the items so far and hands them
//! back when it closes, so that a long chain of dots copies nothing.

use std::mem::take;
use std::rc::Rc;

use crate::error::Result;
use crate::{Datum, DatumKind, Span, SyntaxError};

pub(super) struct List {
    pub closer: char,
    vector: bool,
    items: Vec<Datum>,
    /// How many of the items belong to a list whose tail this one is.
    inherited: usize,
    /// How many items stand before the dot, and where it is.
    dot: Option<(usize, Span)>,
    /// How many items there were when a list after the dot closed, and where that dot is.
    full: Option<(usize, Span)>,
}

impl List {
    pub fn new(closer: char, vector: bool, around: Option<&mut List>) -> List {
        let items = match around {
            Some(outer) if !vector && outer.awaits_tail() => take(&mut outer.items),
            _ => Vec::new(),
        };
        List {
            closer,
            vector,
            inherited: items.len(),
            items,
            dot: None,
            full: None,
        }
    }

    fn awaits_tail(&self) -> bool {
        self.dot
            .is_some_and(|(before, _)| before == self.items.len())
    }

    pub fn push(&mut self, item: Datum) {
        self.items.push(item);
    }

    /// False if no dot can stand here.
    pub fn take_dot(&mut self, span: Span) -> bool {
        let fits =
            !self.vector && self.items.len() > self.inherited && self.dot.or(self.full).is_none();
        if fits {
            self.dot = Some((self.items.len(), span));
        }
        fits
    }

    /// The datum, or `None` if the items went back to the list around this one.
    pub fn finish(mut self, around: Option<&mut List>) -> Result<Option<DatumKind>> {
        let ends = [self.full, self.dot.map(|(before, dot)| (before + 1, dot))];
        if let Some((_, dot)) = ends
            .into_iter()
            .flatten()
            .find(|(end, _)| *end != self.items.len())
        {
            return Err(misplaced_dot(dot));
        }
        if let Some(outer) = around.filter(|_| self.inherited > 0) {
            outer.full = outer.dot.map(|(_, dot)| (self.items.len(), dot));
            (outer.items, outer.dot) = (self.items, self.dot);
            return Ok(None);
        }
        let Some(tail) = self.items.pop_if(|_| self.dot.is_some()) else {
            let kind = if self.vector {
                DatumKind::Vector
            } else {
                DatumKind::List
            };
            return Ok(Some(kind(self.items.into())));
        };
        Ok(Some(match &tail.kind {
            // As in `(a . 'b)`.
            DatumKind::List(more) => DatumKind::List([&self.items[..], more].concat().into()),
            _ => DatumKind::Dotted(self.items.into(), Rc::new(tail)),
        }))
    }
}

pub(super) fn misplaced_dot(span: Span) -> SyntaxError {
    SyntaxError::new("this dot is out of place", span)
        .with_hint("a dot stands before the last item of a list, as in `(a b . c)`")
}
