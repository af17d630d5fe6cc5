//! SICP's order, "fully expand and then reduce".
//!
//! The run is the usual one by name. A primitive's call that has no effect keeps its place in the
//! picture after it has been made, and has its step only when something needs the value: a test, an
//! operator, a definition, or the end. Any effect first brings all steps up to date.

use std::rc::Rc;

use thunklab_evaluator::View;
use thunklab_watch::{Event, Kind, Work};

use super::Rewriter;
use crate::substitution::picture::Mark;
use crate::substitution::state::{Postponed, Slot};

/// No more would fit a picture, and an expression by name can double at each step.
const MOST_WAITING: usize = 200;

impl Rewriter<'_> {
    pub(super) fn can_postpone(&self) -> bool {
        self.expands_first && self.page.is_shown() && self.is_written() && self.parts().is_some()
    }

    /// The innermost call's operator and operands, if all have been evaluated.
    fn parts(&self) -> Option<Vec<Slot>> {
        let call = self.state.expression().filter(|it| it.kind == Kind::Call)?;
        let top = self.state.context.last()?;
        call.parts
            .iter()
            .map(|&part| top.slot(part).copied())
            .collect()
    }

    /// A primitive that does not return at once has work to show, or has failed. Its step is due.
    pub(super) fn decide(&mut self, next: Option<&Event<()>>, view: &View) {
        let origin = self.state.context.last().and_then(|top| top.origin);
        let returns = matches!(next, Some(Event::Return { ended: [first, ..], .. })
            if matches!(first.work, Work::Expression { id, .. } if Some(id) == origin));
        if !returns && let Some(name) = self.undecided.take() {
            self.reduce_from(0, view);
            self.call(&name, None, &[], view);
        }
    }

    pub(super) fn postpone(&mut self, name: Rc<str>, view: &View) -> Option<usize> {
        if self.waiting.len() >= MOST_WAITING {
            self.reduce_from(0, view);
        }
        let (at, parts) = (self.state.postponed.len(), self.parts()?);
        self.state.postponed.push(Postponed {
            name,
            parts,
            first: self.state.context.last()?.postponed_before,
            is_reduced: false,
        });
        self.waiting.push(at);
        Some(at)
    }

    /// Shows the steps that the parts of the innermost work are waiting for.
    pub(super) fn reduce_innermost(&mut self, view: &View) {
        if let Some(top) = self.state.context.last() {
            self.reduce_from(top.postponed_before, view);
        }
    }

    pub(super) fn reduce_from(&mut self, first: usize, view: &View) {
        let earlier = self.waiting.partition_point(|&at| at < first);
        for at in self.waiting.split_off(earlier) {
            let note = self.count(&self.state.postponed[at].name.clone());
            self.step(Mark::Postponed(at), &note, view);
            self.state.postponed[at].is_reduced = true;
        }
    }
}
