//! The moments at which an operand is located, and its location is read or changed.

use std::ops::ControlFlow::{self, Continue};
use std::rc::Rc;

use thunklab_evaluator::{Location, Object, Passing, View};
use thunklab_syntax::Span;
use thunklab_watch::{Entry, Work};

use super::Recorder;
use super::held::Held;
use crate::diagram::history::{NEVER, NodeId, Part, Reference};
use crate::diagram::words::cut;

/// A parameter, and the location that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Through<'a> {
    pub name: &'a str,
    pub span: Span,
    pub frame: NodeId,
    pub location: Location<'a>,
}

impl Recorder {
    /// What a moment about a location points at.
    pub(super) fn subject(
        &mut self,
        location: Location,
        view: &View,
    ) -> Option<(NodeId, Option<usize>)> {
        let Reference { holder, field, .. } = self.store.reference(location, view)?;
        Some((holder, field))
    }

    pub(super) fn locate(
        &mut self,
        span: Span,
        passing: Passing,
        location: Location,
        copied: Option<Object>,
        view: &View,
    ) -> ControlFlow<()> {
        let (subject, place) = (self.subject(location, view), view.place(span));
        self.hold(subject.map(|(holder, _)| holder));
        if passing != Passing::Reference {
            let to = self
                .store
                .reference(location, view)
                .map(|to| (span, to.into()));
            self.watch.stack.data_mut(0).destinations.extend(to);
        }
        let operand = self.store.texts.line(span, view);
        self.moment("locate", Some(place.clone()), subject, |store| {
            let (operand, location) = (cut(&operand, 50), store.location(location, view));
            format!("Locate {operand}: it is {location}.")
        })?;
        let Some(value) = copied else {
            return Continue(());
        };
        self.moment("copy-in", Some(place), subject, |store| {
            let (value, location) = (store.describe(value, view), store.location(location, view));
            format!("Copy in {value}, the value of {location}.")
        })
    }

    /// Where a call's parameters will be copied out, each with its position.
    pub(super) fn destinations(&self, call: &Entry<Held>) -> Vec<(usize, Rc<Reference>)> {
        let Work::Expression { id, .. } = call.work else {
            return Vec::new();
        };
        let code = &self.watch.code;
        let placed = |(span, to): &(Span, Rc<Reference>)| {
            let mut operands = code[id].operands().iter();
            Some((operands.position(|&it| code[it].span == *span)?, to.clone()))
        };
        call.data.destinations.iter().filter_map(placed).collect()
    }

    pub(super) fn will_copy_out(&mut self, frame: NodeId, parameter: usize, to: Rc<Reference>) {
        if let (Some(field), Part::Variable(_)) = (to.field, &to.part) {
            self.store.nodes[to.holder].fields[field].is_referenced = true;
        }
        if let Some(field) = self.store.nodes[frame].fields.get_mut(parameter) {
            field.copies_to = Some((to, NEVER).into());
        }
    }

    pub(super) fn read_through(
        &mut self,
        way: Through,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        if let Some(field) = self.store.variable(way.frame, way.name) {
            self.store.nodes[way.frame].fields[field].was_read = true;
        }
        let subject = self.subject(way.location, view);
        self.moment("lookup", Some(view.place(way.span)), subject, |store| {
            let (name, frame) = (way.name, store.nodes[way.frame].name());
            let (value, location) = (
                store.describe(value, view),
                store.location(way.location, view),
            );
            format!("Find {name} in {frame}: it stands for {location}, which is {value}.")
        })
    }

    pub(super) fn store_through(
        &mut self,
        way: Through,
        value: Object,
        copies_out: bool,
        view: &View,
    ) -> ControlFlow<()> {
        let subject =
            self.store
                .reference(way.location, view)
                .map(|it| match (it.field, it.part) {
                    (None, Part::Variable(name)) => {
                        (it.holder, Some(self.store.add_variable(it.holder, &name)))
                    }
                    (field, _) => (it.holder, field),
                });
        // Only the first items of a long vector are kept.
        if let Some((holder, Some(field))) = subject
            && field < self.store.nodes[holder].fields.len()
        {
            self.store.set(holder, field, Some(value), view);
            self.unfinished_store = Some((holder, field, value));
        }
        if let Some(field) = self
            .store
            .variable(way.frame, way.name)
            .filter(|_| copies_out)
            && let Some(copy) = &mut self.store.nodes[way.frame].fields[field].copies_to
        {
            // It is still seen at the moment of copying.
            copy.1 = copy.1.min(self.store.now + 1);
        }
        let kind = if copies_out { "copy-out" } else { "assign" };
        self.moment(kind, Some(view.place(way.span)), subject, |store| {
            let (name, frame) = (way.name, store.nodes[way.frame].name());
            let (value, location) = (
                store.describe(value, view),
                store.location(way.location, view),
            );
            match copies_out {
                true => format!("Copy {name} out of {frame}: {location} becomes {value}."),
                false => format!("Set {name} to {value}, which changes {location}."),
            }
        })?;
        self.unfinished_store = None;
        Continue(())
    }
}
