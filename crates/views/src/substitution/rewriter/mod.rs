//! The instrument that keeps the state in step with the evaluator, and shows it before each rewrite.
//!
//! Not every event is a step. Delaying an operand, forcing it and looking up a parameter leave
//! the expression as it looked, since the operand already stands where the parameter stood.

mod asides;
mod calls;
mod postponing;
mod variables;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use thunklab_evaluator::{Counts, FrameId, Object, Shape, View};
use thunklab_run::{FormRecord, Program};
use thunklab_syntax::{ExprId, Surface};
use thunklab_watch::{self as watch, Event, Instrument, Kind, Role, Watch, settled};

use super::page::{Caveat, Page};
use super::picture::{Mark, draw};
use super::state::{Root, Slot, State, Work};
use super::streams::Unseen;
use crate::trace::{Listing, Summary, TopForm, TraceError};

/// The frames, thunks and procedures that are kept. Only forms that are not shown come near it.
const MOST_KEPT: usize = 2_000_000;
const BYTES_EACH: u64 = 400;

pub(super) struct Rewriter<'a> {
    state: State,
    page: Page<'a>,
    /// How large the state may grow.
    room: usize,
    /// The latest frame, until a body begins in it.
    frame: Option<(FrameId, Vec<Option<Object>>)>,
    /// The operands of the call that made it.
    arguments: Vec<Object>,
    /// The primitive or the form that the library is running.
    client: Option<Rc<str>>,
    /// How often this form has called each procedure.
    calls: BTreeMap<Rc<str>, u64>,
    has_heard_output: bool,
    expands_first: bool,
    /// The primitive that has just been called, whose step is postponed if it returns at once.
    undecided: Option<Rc<str>>,
    /// The postponed calls that have not had their steps.
    waiting: Vec<usize>,
}

impl<'a> Rewriter<'a> {
    pub fn new(page: Page<'a>, program: &Program, expands_first: bool) -> Self {
        let room = program.room_for(MOST_KEPT, BYTES_EACH);
        Self {
            state: State::new(Watch::new(program.room(), room)),
            page,
            room,
            frame: None,
            client: None,
            calls: BTreeMap::new(),
            has_heard_output: false,
            arguments: Vec::new(),
            expands_first,
            undecided: None,
            waiting: Vec::new(),
        }
    }

    pub fn finish(self, counts: Counts) -> Result<Summary, TraceError> {
        match self.page.error {
            Some(error) => Err(error.into()),
            None if self.state.size() > self.room => Err(TraceError::TooLong),
            None => Ok(Summary {
                shown: self.page.steps,
                cut: self.page.cut,
                never_called: Vec::new(),
                counts,
            }),
        }
    }

    /// With no context, the rest of the form is not followed.
    fn abandon(&mut self) {
        self.state.context.clear();
        self.state.running.clear();
        self.state.postponed.clear();
        self.waiting.clear();
    }

    fn step(&mut self, mark: Mark, note: &str, view: &View) {
        if self.page.is_shown() {
            let term = draw(&self.state, view, mark);
            if let Some(root) = self.state.root() {
                self.page.step(root, &term, note);
                root.has_steps = true;
            }
        }
    }

    /// The step that rewrites the innermost work, unless that has been shown.
    fn own_step(&mut self, note: &str, view: &View) {
        self.reduce_innermost(view);
        if let Some(top) = self.state.context.last_mut()
            && !std::mem::replace(&mut top.stepped, true)
        {
            self.step(Mark::Whole, note, view);
        }
    }

    fn begin(&mut self, node: ExprId, frame: FrameId, view: &View) {
        if let Some((_, values)) = self.frame.take().filter(|latest| latest.0 == frame) {
            if !self.state.context.is_empty() {
                self.compound_call(node, frame, view);
            }
            self.bind_parameters(node, frame, values);
        }
        let Some(top) = self.state.context.last() else {
            return;
        };
        let (before, last) = (top.focus, top.slots.last().map(|slot| slot.value));
        let takes_over = matches!(
            self.state.watch.code[node].role,
            Role::Result | Role::Body(_)
        ) && !matches!(top.work, Work::Root(Root { level: 0, .. }));
        let outer = self.state.expression();
        match (outer.map(|it| (&it.kind, &it.parts[..])), before.zip(last)) {
            (Some((Kind::Sequence, _)), Some((before, value))) => {
                self.drop_part(before, value, view)
            }
            (Some((Kind::Conditional, parts)), _) if takes_over => {
                self.branch(matches!(*parts, [_, yes, _] if yes == node), view)
            }
            (Some((&Kind::Temporary(variable), _)), Some((_, value))) => {
                self.own_step("substitute the value", view);
                self.state.bind(frame, variable, value);
            }
            (Some((Kind::Frame, _)), _)
                if outer.is_some_and(|it| it.surface == Surface::Letrec) =>
            {
                self.own_step("make the definitions", view)
            }
            _ if takes_over && outer.is_some_and(|it| it.is_call()) => self.own_step("", view),
            _ => {}
        }
        if takes_over {
            return self.state.rewrite(Work::Expression((node, frame)));
        }
        if let Some(top) = self.state.context.last_mut() {
            top.focus = Some(node);
        }
        self.state.push(Work::Expression((node, frame)), Some(node));
    }

    fn branch(&mut self, test: bool, view: &View) {
        self.own_step(&format!("the test is {test}"), view);
    }

    /// What was there for its effect goes with the step that had the effect.
    fn drop_part(&mut self, part: ExprId, value: Object, view: &View) {
        self.reduce_innermost(view);
        match (&self.state.watch.code[part].kind, view.shape(value)) {
            (Kind::Assignment(..), _) | (_, Shape::Unspecified) => {}
            (_, Shape::Thunk(_, None)) => self.step(Mark::Part(part), "dropped, not forced", view),
            _ => self.step(Mark::Part(part), "dropped", view),
        }
        if let Some(top) = self.state.context.last_mut() {
            top.dropped += 1;
        }
    }

    fn end(&mut self, node: ExprId, value: Object, view: &View) {
        let origin = self.state.context.last().and_then(|top| top.origin);
        if origin == Some(node) {
            let postponed = self
                .undecided
                .take()
                .and_then(|name| self.postpone(name, view));
            let as_written = postponed.is_none() && self.last_step(value, view);
            let operand = self.state.context.last().and_then(|top| top.slots.last());
            let value = match (self.state.templates.unseen.get(&node), operand) {
                (Some(Unseen::Eager), Some(operand)) => operand.value,
                _ => value,
            };
            let is_same = self.state.text().is_some_and(|text| text.0 == node);
            self.state.pop();
            if let Some(top) = self.state.context.last_mut() {
                let as_written = as_written && is_same;
                top.fill(
                    node,
                    Slot {
                        value,
                        as_written,
                        postponed,
                    },
                );
            }
        }
    }

    /// Shows the step that turns the innermost work into its value, if that is one.
    /// Says whether the text is as good as the value.
    fn last_step(&mut self, value: Object, view: &View) -> bool {
        self.reduce_innermost(view);
        let Some(text) = self.state.text() else {
            return false;
        };
        if let Some(&unseen) = self.state.templates.unseen.get(&text.0) {
            return unseen == Unseen::Delayed;
        }
        match &self.state.watch.code[text.0].kind {
            Kind::Constant | Kind::Lambda => return true,
            Kind::Variable(..) if self.state.parameter(text).is_some() => {}
            Kind::Variable(name, variable) => {
                let is_built_in = variable.is_none() && !self.state.globals.contains_key(name);
                match view.shape(value) {
                    Shape::Procedure(Some(own), _) if own == *name => return true,
                    Shape::Procedure(..) | Shape::Primitive(_) if is_built_in => return true,
                    _ => self.own_step(&format!("the value of {name}"), view),
                }
            }
            Kind::Conditional => self.branch(true, view),
            Kind::Call | Kind::LibraryCall | Kind::Let => self.own_step("", view),
            _ => {}
        }
        false
    }

    /// A procedure that a form has made is printed without its text, so a last step shows that.
    fn show_procedure(&mut self, view: &View) {
        if let [form] = &self.state.context[..]
            && let Work::Root(Root {
                has_steps: true, ..
            }) = form.work
            && let Some(slot) = form.slots.last()
            && self
                .state
                .closures
                .contains_key(&settled(view, slot.value).0)
        {
            self.step(Mark::Nothing, "", view);
        }
    }

    /// The events that only matter while a form is followed.
    fn follow(&mut self, event: &Event<()>, view: &View) {
        match *event {
            Event::Return {
                ended: [outermost, ..],
                value,
                ..
            } => match outermost.work {
                watch::Work::Expression { id, .. } => self.end(id, value, view),
                watch::Work::Force(..) => self.evaluated(value, view),
                _ => self.step_back(value, view),
            },
            Event::Call { ref frame, .. } => self.note_arguments(frame, view),
            Event::Primitive {
                name,
                arguments,
                effect,
                ..
            } => self.primitive_call(name, arguments, effect, view),
            Event::Force { thunk, .. } => self.force(thunk, view),
            Event::Callback => self.step_aside(None, view),
            Event::ContinuationCall { .. } | Event::Jump { .. } => self.leave(view),
            _ => {}
        }
    }
}

fn expression_of(entry: &watch::Entry<()>) -> Option<ExprId> {
    match entry.work {
        watch::Work::Expression { id, .. } => Some(id),
        _ => None,
    }
}

impl Listing for Rewriter<'_> {
    fn begin_form(&mut self, form: &TopForm) {
        self.abandon();
        self.state.watch.stack.clear();
        self.state.templates.dialect = form.dialect;
        self.calls.clear();
        self.state.local_names.take();
        self.has_heard_output = false;
        self.state.push(Work::Root(Root::default()), None);
        self.page.begin_form(form);
    }

    fn end_form(&mut self, form: &FormRecord, view: &View) {
        self.decide(None, view);
        self.reduce_from(0, view);
        if self.state.text().is_some() && form.error.is_some() {
            self.own_step("this fails", view);
        }
        if form.value.is_some() {
            self.show_procedure(view);
        }
        if !self.has_heard_output && !form.output.is_empty() {
            self.page.output(0, &form.output);
        }
        let calls = self.calls.iter().map(|(name, n)| format!("{n} of {name}"));
        let tally = match self.calls.values().sum::<u64>() {
            2.. if !self.state.context.is_empty() => {
                format!("calls: {}", calls.collect::<Vec<_>>().join(", "))
            }
            _ => String::new(),
        };
        self.page.end_form(form, &tally);
    }

    fn has_stopped(&self) -> bool {
        self.page.has_stopped() || self.state.size() > self.room
    }
}

impl Instrument for Rewriter<'_> {
    type Data = ();

    fn watch(&mut self) -> &mut Watch<()> {
        &mut self.state.watch
    }

    fn event(&mut self, event: &Event<()>, view: &View) -> ControlFlow<()> {
        self.decide(Some(event), view);
        // A later form may show what this one makes, even if this one is no longer followed.
        match *event {
            Event::Call { frame, .. } | Event::Frame(frame) => {
                self.frame = Some((frame.id, frame.values.to_vec()));
            }
            Event::Return {
                ended: [.., last],
                value,
                ..
            } => {
                let is_lambda = |&id: &ExprId| self.state.watch.code[id].kind == Kind::Lambda;
                if let Some(id) = expression_of(last).filter(is_lambda) {
                    self.state.add_closure(value, (id, last.frame));
                }
            }
            Event::Delay(thunk) => {
                if let Some(node) = thunk.expr {
                    let frame = self.state.watch.stack.top().frame;
                    self.state.delay(thunk.object, (node, frame));
                }
            }
            _ => {}
        }
        match *event {
            Event::Code(expr) => self.state.templates.add(expr, view),
            Event::Begin(expr) => self.begin(expr, self.state.watch.stack.top().frame, view),
            Event::Assign {
                frame: Some(frame),
                value,
                defines: true,
                ..
            } if frame != FrameId::GLOBAL => {
                self.define_local(frame, value, view);
            }
            Event::Assign {
                name,
                frame,
                value,
                defines,
                ..
            } => {
                self.assign(name, defines, view);
                if !defines {
                    self.page.warn(Caveat::Assignment);
                }
                if frame == Some(FrameId::GLOBAL) {
                    self.state.assign_global(name, value);
                }
            }
            Event::Output(text) => {
                self.has_heard_output = true;
                self.page
                    .output(self.state.shown_level().unwrap_or(0), text);
            }
            _ if self.state.context.is_empty() => {}
            _ => self.follow(event, view),
        }
        if self.has_stopped() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
