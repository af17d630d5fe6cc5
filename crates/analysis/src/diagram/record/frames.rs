//! The moments at which a frame is made, and its variables are read and assigned.

use std::ops::ControlFlow::{self, Continue};

use thunklab_evaluator::{Binder, FrameId, Object, Place, Shape, View};
use thunklab_syntax::Span;

use super::Recorder;
use super::phrases::application;
use super::stack::Work;
use super::store::Store;
use crate::diagram::history::{GLOBAL, Kind, NodeId};

impl Recorder {
    pub(super) fn frame(
        &mut self,
        id: FrameId,
        parent: NodeId,
        variables: &[Binder],
        values: &[Option<Object>],
        view: &View,
    ) -> ControlFlow<()> {
        let (place, procedure) = (self.here(view), self.entering.take());
        if procedure.is_none() && self.joins_call(parent, variables) {
            self.store.merge_frame(id, parent);
            for variable in variables {
                self.store.add_variable(parent, &variable.name);
            }
            return Continue(());
        }
        let label = match &procedure {
            Some(procedure) => {
                let nameless = match procedure.is_let {
                    true => "let",
                    false => self.operator(place.as_ref()).unwrap_or("lambda"),
                };
                procedure.name.clone().unwrap_or_else(|| nameless.into())
            }
            None => {
                let keyword = place.as_ref().and_then(first_word).map(str::to_lowercase);
                match keyword.as_deref() {
                    None | Some("define" | "lambda" | "λ") => "body".into(),
                    Some(keyword) => keyword.into(),
                }
            }
        };
        let frame = self.store.add_frame(id, label.clone(), parent);
        for (variable, &value) in variables.iter().zip(values) {
            let field = self.store.add_variable(frame, &variable.name);
            self.store.set(frame, field, value, view);
        }
        let extends = |store: &Store| {
            let (frame, parent) = (store.nodes[frame].name(), store.nodes[parent].name());
            format!("frame {frame} extends {parent}")
        };
        let Some(procedure) = procedure else {
            self.stack.push(Work::Block, frame, None, None);
            return self.moment("frame", place, None, |store| {
                format!("Enter {label}: {}.", extends(store))
            });
        };
        self.counts.calls += 1;
        self.release(|_| true);
        // A plain `let` is a call too, but it reads as a part of the procedure around it.
        if !procedure.is_let || procedure.name.is_some() {
            self.unwind(self.stack.below_tail());
        }
        let arguments: Vec<Object> = values.iter().flatten().copied().collect();
        let call = |store: &Store| application(&label, &arguments, store, view);
        let pending =
            self.add_pending(|store| format!("{} {}", store.nodes[frame].name(), call(store)));
        self.stack.push(Work::Call, frame, None, pending);
        self.moment("call", place, None, |store| {
            format!("Call {}: {}.", call(store), extends(store))
        })
    }

    /// The name by which the program's own text calls a procedure.
    fn operator<'p>(&self, call: Option<&'p Place>) -> Option<&'p str> {
        let is_procedure =
            |&held: &NodeId| matches!(self.store.nodes[held].kind, Kind::Procedure(_));
        let entry = self
            .stack
            .top()
            .filter(|entry| entry.held.iter().any(is_procedure))?;
        first_word(call?).filter(|_| matches!(entry.work, Work::Expression { .. }))
    }

    /// A body's definitions are drawn in the frame of its call, unless one hides a parameter.
    fn joins_call(&self, parent: NodeId, variables: &[Binder]) -> bool {
        let is_new = |variable: &Binder| self.store.variable(parent, &variable.name).is_none();
        let work = self.stack.top().map(|entry| entry.work);
        matches!(work, Some(Work::Expression { expr, .. }) if self.store.code.is_body(expr))
            && parent != GLOBAL
            && variables.iter().all(is_new)
    }

    pub(super) fn lookup(
        &mut self,
        name: &str,
        span: Span,
        frame: NodeId,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        let Some(field) = self.store.variable(frame, name) else {
            return Continue(());
        };
        self.store.nodes[frame].fields[field].was_read = true;
        // The call that follows says as much.
        if frame == GLOBAL && matches!(view.shape(value), Shape::Procedure(..)) {
            return Continue(());
        }
        let subject = Some((frame, Some(field)));
        self.moment("lookup", Some(view.place(span)), subject, |store| {
            let (frame, value) = (store.nodes[frame].name(), store.describe(value, view));
            format!("Find {name} in {frame}: it is {value}.")
        })
    }

    pub(super) fn assign(
        &mut self,
        name: &str,
        span: Span,
        frame: NodeId,
        value: Object,
        defines: bool,
        view: &View,
    ) -> ControlFlow<()> {
        // The procedure of a named `let` is first seen here.
        self.store.made(value, None, self.stack.frame(), view);
        let known = self.store.variable(frame, name);
        let field = known.unwrap_or_else(|| self.store.add_variable(frame, name));
        self.store.set(frame, field, Some(value), view);
        let subject = Some((frame, Some(field)));
        self.moment("assign", Some(view.place(span)), subject, |store| {
            let (frame, value) = (store.nodes[frame].name(), store.describe(value, view));
            match defines {
                true => format!("Define {name} in {frame} as {value}."),
                false => format!("Set {name} in {frame} to {value}."),
            }
        })
    }
}

/// Only for a label, which is in the program's own words.
fn first_word(form: &Place) -> Option<&str> {
    let ends = |c: char| c.is_whitespace() || "()[]{};".contains(c);
    let inside = form.text().strip_prefix(['(', '[', '{'])?.trim_start();
    inside.split(ends).next().filter(|word| !word.is_empty())
}
