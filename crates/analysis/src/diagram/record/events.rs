//! Hands each event on, and follows expressions and primitives to their ends.

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{Event, Object, Observer, Place, Shape, View};
use thunklab_syntax::Span;

use super::phrases::{application, title};
use super::stack::Work;
use super::store::Store;
use super::{Ending, Recorder};
use crate::diagram::words::cut;
use crate::primitives::mutates;

impl Observer for Recorder {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        if self.ending != Ending::Finished {
            return Break(());
        }
        match *event {
            // A library procedure is still at work.
            Event::Handover | Event::Capture => {}
            Event::Handback { .. }
                if self.stack.top().is_some_and(|e| e.work == Work::Handover) => {}
            Event::End { value, .. } | Event::Handback { value, .. } => {
                self.announce_primitive(Some(value), view)?;
            }
            _ => self.announce_primitive(None, view)?,
        }
        match *event {
            Event::Code { expr, .. } => {
                self.store.code.add(expr, view);
                if self.stack.is_between_forms() {
                    self.begin_form(view.place(expr.span))?;
                }
            }
            Event::Begin {
                expr,
                span,
                frame,
                tail,
                ..
            } => {
                let (work, frame) = (Work::Expression { expr, tail }, self.store.frame(frame));
                self.stack.push(work, frame, Some(span), None);
            }
            Event::End {
                expr, span, value, ..
            } => self.end(
                Work::Expression { expr, tail: false },
                Some(span),
                value,
                view,
            )?,
            Event::Call { procedure, .. } if procedure.span.is_some() => {
                self.entering = Some(procedure.clone());
            }
            Event::Call { .. } => {
                self.counts.calls += 1;
                let text = |_: &Store| "Call a continuation.".to_owned();
                self.moment("call", self.here(view), None, text)?;
            }
            Event::Frame {
                frame,
                parent,
                variables,
                values,
                ..
            } => self.frame(frame, self.store.frame(parent), variables, values, view)?,
            Event::Lookup {
                name,
                span,
                frame: Some(frame),
                value: Some(value),
                ..
            } => self.lookup(name, span, self.store.frame(frame), value, view)?,
            Event::Assign {
                name,
                span,
                frame: Some(frame),
                value,
                defines,
                ..
            } => self.assign(name, span, self.store.frame(frame), value, defines, view)?,
            Event::Primitive {
                name, arguments, ..
            } => self.primitive(name, arguments, view),
            Event::Delay { thunk, .. } => self.delay(&thunk, view)?,
            Event::Force { thunk, by, .. } => self.force(&thunk, by, view)?,
            Event::MemoHit {
                thunk, by, value, ..
            } => self.memo_hit(&thunk, by, value, view)?,
            Event::Evaluated { thunk, value, .. } => self.evaluated(&thunk, value, view)?,
            Event::Handover => self
                .stack
                .push(Work::Handover, self.stack.frame(), None, None),
            Event::Handback { value, .. } => self.end(Work::Handover, None, value, view)?,
            Event::Capture => self.stack.capture(view.continuation()),
            Event::Escape => {
                let (nodes, now) = (&mut self.store.nodes, self.store.now);
                self.stack.resume(view.continuation(), nodes, now);
            }
            Event::Output { text, .. } => {
                self.transcribe("output", text);
                let words = |_: &Store| format!("Write \"{}\"", cut(text, 60));
                self.moment("output", self.here(view), None, words)?;
            }
            _ => {}
        }
        Continue(())
    }
}

impl Recorder {
    pub(super) fn here(&self, view: &View) -> Option<Place> {
        self.stack.span().map(|span| view.place(span))
    }

    fn end(
        &mut self,
        work: Work,
        span: Option<Span>,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        let node = self
            .store
            .made(value, self.stack.span(), self.stack.frame(), view);
        let returned = self.stack.find(work).and_then(|depth| self.unwind(depth));
        self.stack.hold(node);
        let Some(frame) = returned else {
            return Continue(());
        };
        let place = span.map(|span| view.place(span)).or(self.here(view));
        self.moment("return", place, None, |store| {
            let from = title(&store.nodes[frame]);
            match view.shape(value) {
                Shape::Unspecified => format!("Return from {from}."),
                _ => format!("Return {} from {from}.", store.describe(value, view)),
            }
        })
    }

    fn primitive(&mut self, name: &str, arguments: &[Object], view: &View) {
        self.stack
            .push(Work::Primitive, self.stack.frame(), None, None);
        self.applying = Some((name.to_owned(), arguments.to_vec()));
        if self.keeps_all || self.is_at_last_event() {
            self.applied = application(name, arguments, &self.store, view);
        }
    }

    pub(super) fn announce_primitive(
        &mut self,
        result: Option<Object>,
        view: &View,
    ) -> ControlFlow<()> {
        let Some((name, arguments)) = self.applying.take() else {
            return Continue(());
        };
        self.counts.primitive_calls += 1;
        if mutates(&name, arguments.len()) {
            self.store.reread_near(&arguments, view);
        }
        let result = result.filter(|&value| !matches!(view.shape(value), Shape::Unspecified));
        if let Some(result) = result {
            let node = self.store.node(result, view);
            self.stack.hold(node);
        }
        let call = std::mem::take(&mut self.applied);
        self.moment("primitive", self.here(view), None, |store| match result {
            Some(value) => format!("{call} gives {}.", store.describe(value, view)),
            None => format!("Apply {call}."),
        })
    }
}
