//! Forcing, and the work that has no place in the expression.
//!
//! What the library calls or forces, and what printing forces, is a derivation of its own.

use thunklab_evaluator::{Object, Thunk, View};

use super::Rewriter;
use crate::substitution::picture::draw_value;
use crate::substitution::state::Work;
use crate::substitution::templates::Piece;

impl Rewriter<'_> {
    /// Begins a derivation for work that the library does out of sight.
    pub(super) fn step_aside(&mut self, thunk: Option<u64>, view: &View) {
        self.reduce_from(0, view);
        let Some(mut root) = self.state.root().cloned() else {
            return;
        };
        let is_at_top = root.level == 0;
        let interrupts = match self.state.work() {
            Some(Work::Root(_) | Work::Forcing(_)) => is_at_top || root.has_steps,
            _ => {
                self.enter_derived_form(view);
                root.client = self.client.clone();
                true
            }
        };
        root.thunk = thunk.or(root.thunk.filter(|_| !interrupts));
        root.level += usize::from(interrupts);
        root.has_steps = false;
        self.state.push(Work::Root(root), None);
    }

    /// The library runs some forms, such as `guard`, with no call that is counted.
    fn enter_derived_form(&mut self, view: &View) {
        if let Some((node, _)) = self.state.text()
            && self.state.context.last().is_some_and(|top| !top.stepped)
            && let Some(Piece::List(pieces)) = self.state.templates.get(node)
            && let Some(&Piece::Node(operator)) = pieces.first()
            && let Some(Piece::Word(name)) = self.state.templates.get(operator)
        {
            self.client = Some(name.clone());
            self.own_step("", view);
        }
    }

    /// Ends the innermost derivation.
    pub(super) fn step_back(&mut self, value: Object, view: &View) {
        if self.state.root().is_none_or(|root| root.level == 0) {
            return;
        }
        self.last_step(value, view);
        while let Some(active) = self.state.pop() {
            if let Work::Root(root) = active.work {
                if root.has_steps && self.page.is_shown() {
                    let value = draw_value(&self.state, view, value);
                    self.page.result(root.level, &value);
                }
                self.client = root.client;
                return;
            }
        }
    }

    /// A thunk is forced where it stands, if it is the value that the last part has just given.
    pub(super) fn force(&mut self, thunk: &Thunk, view: &View) {
        // The thunk may be what a postponed call has given.
        if let Some(slot) = self.state.context.last().and_then(|top| top.slots.last())
            && let Some(at) = self.state.unreduced(slot)
        {
            self.reduce_from(self.state.postponed[at].first, view);
        }
        let stands_here = self.state.context.last().is_some_and(|top| {
            !top.stepped
                && top
                    .slots
                    .last()
                    .is_some_and(|slot| slot.value == thunk.object)
        });
        if !stands_here {
            self.step_aside(Some(thunk.number), view);
        }
        self.state.push(Work::Forcing(thunk.object), None);
    }

    pub(super) fn evaluated(&mut self, value: Object, view: &View) {
        // The library's thunks have no expression that would end what they called in tail position.
        if self
            .state
            .work()
            .is_some_and(|work| !matches!(work, Work::Forcing(_)))
        {
            self.last_step(value, view);
            self.state.pop();
        }
        if matches!(&self.state.context[..], [.., outer, _] if outer.slots.is_empty()) {
            self.reduce_innermost(view);
        }
        if let Some(Work::Forcing(thunk)) = self.state.work()
            && let Some(name) = self.state.names.get(thunk).cloned()
        {
            self.state.names.entry(value).or_insert(name);
        }
        let postponed = self
            .state
            .pop()
            .and_then(|force| force.slots.last()?.postponed);
        let top = self.state.context.last_mut();
        match top.and_then(|top| top.slots.last_mut()) {
            Some(slot) => (slot.value, slot.postponed) = (value, postponed),
            None => self.step_back(value, view),
        }
    }
}
