//! What each event changes, and how it is put into words.

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{
    Binder, Demand, Event, Forcer, FrameId, Memo, Object, Observer, Place, Shape, Thunk, View,
};
use thunklab_syntax::Span;

use super::stack::Work;
use super::store::Store;
use super::{Ending, Recorder};
use crate::diagram::history::{GLOBAL, Kind, NEVER, Node, NodeId};
use crate::diagram::words::cut;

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
                if self.keeps_all {
                    self.transcript.push(("output", text.to_owned()));
                }
                let words = |_: &Store| format!("Write \"{}\"", cut(text, 60));
                self.moment("output", self.here(view), None, words)?;
            }
            _ => {}
        }
        Continue(())
    }
}

impl Recorder {
    fn here(&self, view: &View) -> Option<Place> {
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

    fn frame(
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
            None => match place.as_ref().and_then(first_word) {
                None | Some("define" | "lambda") => "body".into(),
                Some(keyword) => keyword.into(),
            },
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

    fn lookup(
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

    fn assign(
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
        if name.contains('!') || name.contains("set-") {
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

    fn delay(&mut self, thunk: &Thunk, view: &View) -> ControlFlow<()> {
        self.counts.thunks_created += 1;
        let node = self.store.thunk(thunk, Some(self.stack.frame()), view);
        self.stack.hold(Some(node));
        let place = thunk.span.map(|span| view.place(span)).or(self.here(view));
        self.moment("delay", place, Some((node, None)), |store| {
            let thunk = &store.nodes[node];
            let (name, expression) = (thunk.name(), expression(thunk));
            match thunk.environment.map(|frame| store.nodes[frame].name()) {
                Some(frame) => format!("Delay {expression} as {name}, to be evaluated in {frame}."),
                None => format!("Make {name}, {expression}."),
            }
        })
    }

    fn force(&mut self, thunk: &Thunk, by: Forcer, view: &View) -> ControlFlow<()> {
        let node = self.store.thunk(thunk, None, view);
        let is_again = self.store.nodes[node].begin_force(self.store.now) > 1;
        self.counts.forces += 1;
        self.counts.reevaluations += u64::from(is_again);
        let pending = self.add_pending(|store| {
            let thunk = &store.nodes[node];
            format!("force {}: {}", thunk.name(), expression(thunk))
        });
        let frame = self.store.nodes[node].environment;
        let frame = frame.unwrap_or(self.stack.frame());
        self.stack
            .push(Work::Force(node), frame, thunk.span, pending);
        self.stack.hold(Some(node));
        self.moment("force", self.here(view), Some((node, None)), |store| {
            let again = if is_again { " again" } else { "" };
            let name = store.nodes[node].name();
            format!("Force {name}{again}, {}.", reason(by.demand))
        })
    }

    fn memo_hit(
        &mut self,
        thunk: &Thunk,
        by: Forcer,
        value: Object,
        view: &View,
    ) -> ControlFlow<()> {
        self.counts.memo_hits += 1;
        let node = self.store.thunk(thunk, None, view);
        let held = self.store.node(value, view);
        self.stack.hold(held);
        let place = by.span.map(|span| view.place(span)).or(self.here(view));
        self.moment("memo-hit", place, Some((node, None)), |store| {
            let (name, value) = (store.nodes[node].name(), store.describe(value, view));
            format!(
                "Use {value}, which {name} remembers, {}.",
                reason(by.demand)
            )
        })
    }

    fn evaluated(&mut self, thunk: &Thunk, value: Object, view: &View) -> ControlFlow<()> {
        let node = self.store.thunk(thunk, None, view);
        if let Some(depth) = self.stack.find(Work::Force(node)) {
            self.unwind(depth);
        }
        let remembers = thunk.memo == Memo::Need;
        // A promise that was forced again while it ran keeps the first value to be finished.
        if remembers && !(thunk.is_promise && self.store.nodes[node].evaluated() != NEVER) {
            self.store.set(node, 0, Some(value), view);
        }
        let held = self.store.node(value, view);
        self.stack.hold(held);
        let place = thunk.span.map(|span| view.place(span)).or(self.here(view));
        self.moment("evaluated", place, Some((node, None)), |store| {
            let (name, value) = (store.nodes[node].name(), store.describe(value, view));
            let fate = if remembers { "remembers" } else { "forgets" };
            format!("The value of {name} is {value}, and it {fate} that.")
        })
    }
}

fn application(name: &str, arguments: &[Object], store: &Store, view: &View) -> String {
    let mut text = format!("({name}");
    for &argument in arguments.iter().take(20) {
        let argument = store.describe(argument, view);
        match argument.starts_with("thunk ") || argument.starts_with("promise ") {
            true => text.push_str(&format!(" [{argument}]")),
            false => text.push_str(&format!(" {argument}")),
        }
    }
    cut(&(text + ")"), 80)
}

fn title(frame: &Node) -> String {
    match &frame.kind {
        Kind::Frame { label, .. } => format!("{label} ({})", frame.name()),
        _ => frame.name(),
    }
}

fn expression(thunk: &Node) -> String {
    match &thunk.kind {
        Kind::Thunk { expression, .. } => cut(expression, 50),
        _ => String::new(),
    }
}

fn first_word(form: &Place) -> Option<&str> {
    let ends = |c: char| c.is_whitespace() || "()[]".contains(c);
    let inside = form.text().strip_prefix(['(', '['])?;
    inside.split(ends).next().filter(|word| !word.is_empty())
}

fn reason(demand: Demand) -> &'static str {
    match demand {
        Demand::Operator => "to call it",
        Demand::Parameter => "to pass it by value",
        Demand::Test => "for a test",
        Demand::Thunk => "as the value of another thunk",
        Demand::Sequence => "as a part of a sequence",
        Demand::Printing => "to print it",
        _ => "for a primitive",
    }
}
