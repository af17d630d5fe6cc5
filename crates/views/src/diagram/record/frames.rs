//! The moments at which a frame is made, and its variables are read and assigned.

use std::ops::ControlFlow::{self, Continue};

use thunklab_evaluator::{FrameId, Object, Place, Procedure, Shape, View};
use thunklab_syntax::{Span, Surface};
use thunklab_watch::{self as watch, Entry, NewFrame, Work};

use super::Recorder;
use super::held::Held;
use super::phrases::application;
use super::store::Store;
use crate::diagram::history::{GLOBAL, Kind, NodeId};

impl Recorder {
    pub(super) fn call(
        &mut self,
        procedure: &Procedure,
        new: NewFrame,
        replaced: &[Entry<Held>],
        view: &View,
    ) -> ControlFlow<()> {
        let caller = replaced.last().unwrap_or(self.watch.stack.outer());
        let place = caller.span.map(|span| view.place(span));
        let nameless = match procedure.is_let {
            true => "let",
            false => self.operator(caller, place.as_ref()).unwrap_or("lambda"),
        };
        let label = procedure.name.clone().unwrap_or_else(|| nameless.into());
        let parent = match self.watch.stack.top().work {
            Work::Let => self.frame_here(new.parent),
            _ => self.store.frame(new.parent),
        };
        let destinations = self.destinations(caller);
        let frame = self.add_frame(new, &label, parent, view);
        for (parameter, to) in destinations {
            self.will_copy_out(frame, parameter, to);
        }
        self.counts.calls += 1;
        if let Some(outermost) = replaced.first() {
            replaced
                .iter()
                .for_each(|entry| self.let_go(&entry.data, self.store.now));
            let mut callers = None;
            for Entry { work, data, .. } in replaced {
                callers = data.callers.or(callers);
                if matches!(work, Work::Call(_) | Work::Let | Work::Frame) {
                    self.store.nodes[data.frame].made_tail_call = true;
                    self.callers.push(Some((data.frame, callers)));
                    callers = Some(self.callers.len() - 1);
                }
            }
            let held = self.watch.stack.data_mut(0);
            (held.waiting, held.callers) = (outermost.data.waiting, callers);
        } else {
            self.release(1, |_| true);
        }
        let call = |store: &Store| application(&label, new.values.iter().copied(), store, view);
        self.add_pending(None, |store| {
            format!("{} {}", store.nodes[frame].name(), call(store))
        });
        self.moment("call", place, None, |store| {
            let mut text = format!("Call {}: {}.", call(store), extension(store, frame));
            for (variable, &value) in new.variables.iter().zip(new.values).take(20) {
                if let Some((_, kept)) = value.and_then(|it| view.deep_binding(it)) {
                    let (name, kept) = (&variable.name, store.nodes[store.frame(kept)].name());
                    text += &format!(" Calls of {name} will extend {kept}.");
                }
            }
            text
        })
    }

    /// A frame that no call made.
    pub(super) fn block(&mut self, new: NewFrame, view: &View) -> ControlFlow<()> {
        let (parent, place) = (self.frame_here(new.parent), self.here(view));
        if self.joins_call(parent, new) {
            self.store.merge_frame(new.id, parent);
            for variable in new.variables {
                self.store.add_variable(parent, &variable.name);
            }
            return Continue(());
        }
        let keyword = place.as_ref().and_then(first_word).map(str::to_lowercase);
        let label = match keyword.as_deref() {
            None | Some("define" | "lambda" | "λ") => "body",
            Some(keyword) => keyword,
        };
        let frame = self.add_frame(new, label, parent, view);
        self.moment("frame", place, None, |store| {
            format!("Enter {label}: {}.", extension(store, frame))
        })
    }

    /// The frame in which the newest entry begins, given the one around its text. They differ in a
    /// macro's operand, which is evaluated where its parameter is used.
    pub(super) fn frame_here(&self, written_in: FrameId) -> NodeId {
        let outer = self.watch.stack.outer();
        let goes_on = match outer.work {
            Work::Force(..) => outer
                .data
                .thunk
                .is_some_and(|it| self.store.nodes[it].is_text()),
            Work::Expression { .. } => outer.frame == written_in,
            _ => false,
        };
        match goes_on {
            true => outer.data.frame,
            false => self.store.frame(written_in),
        }
    }

    fn add_frame(&mut self, new: NewFrame, label: &str, parent: NodeId, view: &View) -> NodeId {
        let frame = self.store.add_frame(new.id, label.into(), parent);
        for (variable, &value) in new.variables.iter().zip(new.values) {
            let field = self.store.add_variable(frame, &variable.name);
            self.store.set(frame, field, value, view);
        }
        self.watch.stack.data_mut(0).frame = frame;
        frame
    }

    /// The name by which the program's own text calls a procedure.
    fn operator<'p>(&self, caller: &Entry<Held>, call: Option<&'p Place>) -> Option<&'p str> {
        let is_procedure =
            |&held: &NodeId| matches!(self.store.nodes[held].kind, Kind::Procedure(_));
        let is_written = matches!(caller.work, Work::Expression { .. });
        first_word(call?).filter(|_| is_written && caller.data.nodes.iter().any(is_procedure))
    }

    /// A body's definitions are drawn in the frame of its call, unless one hides a parameter.
    fn joins_call(&self, parent: NodeId, new: NewFrame) -> bool {
        let Work::Expression { id, .. } = self.watch.stack.outer().work else {
            return false;
        };
        let (maker, mut names) = (
            &self.watch.code[id],
            new.variables.iter().map(|it| &it.name),
        );
        maker.is_body()
            && maker.kind == watch::Kind::Frame
            && maker.surface != Surface::Letrec
            && parent != GLOBAL
            && names.all(|name| self.store.variable(parent, name).is_none())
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
        self.store.made(value, None, self.top().frame, view);
        let field = match frame {
            GLOBAL if defines => self.store.define_global(name, view),
            _ => (self.store.variable(frame, name))
                .unwrap_or_else(|| self.store.add_variable(frame, name)),
        };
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

fn extension(store: &Store, frame: NodeId) -> String {
    let (frame, parent) = (
        &store.nodes[frame],
        store.nodes[frame].environment.unwrap_or(GLOBAL),
    );
    format!(
        "frame {} extends {}",
        frame.name(),
        store.nodes[parent].name()
    )
}

/// Only for a label, which is in the program's own words.
fn first_word(form: &Place) -> Option<&str> {
    let ends = |c: char| c.is_whitespace() || "()[]{};".contains(c);
    let inside = form.text().strip_prefix(['(', '[', '{'])?.trim_start();
    inside.split(ends).next().filter(|word| !word.is_empty())
}
