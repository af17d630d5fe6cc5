//! The observer that keeps the state in step with the evaluator, and shows it before each rewrite.
//!
//! Not every event is a step. Delaying an operand, forcing it and looking up a parameter leave
//! the expression as it looked, since the operand already stands where the parameter stood.

mod asides;
mod calls;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use thunklab_evaluator::{Counts, Event, FrameId, Object, Observer, Shape, View};

use super::code::{Kind, NodeId, Role};
use super::page::{Caveat, Page};
use super::picture::{Mark, draw};
use super::state::{Root, Slot, State, Work};
use crate::trace::{Ending, Follower, TopForm, TraceError};
use crate::{FormRecord, Program};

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
    /// The primitive or the form that the library is running.
    client: Option<Rc<str>>,
    /// How often this form has called each procedure.
    calls: BTreeMap<Rc<str>, u64>,
    has_heard_output: bool,
}

impl<'a> Rewriter<'a> {
    pub fn new(page: Page<'a>, program: &Program) -> Self {
        Self {
            state: State::default(),
            page,
            room: program.room_for(MOST_KEPT, BYTES_EACH),
            frame: None,
            client: None,
            calls: BTreeMap::new(),
            has_heard_output: false,
        }
    }

    pub fn finish(self, counts: Counts) -> Result<Ending, TraceError> {
        match self.page.error {
            Some(error) => Err(error.into()),
            None if self.state.size() > self.room => Err(TraceError::TooLong),
            None => Ok(Ending {
                shown: self.page.steps,
                cut: self.page.cut,
                never_called: Vec::new(),
                counts,
            }),
        }
    }

    /// With nothing on the stack, the rest of the form is not followed.
    fn abandon(&mut self) {
        self.state.stack.clear();
        self.state.running.clear();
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
        if let Some(top) = self.state.stack.last_mut()
            && !std::mem::replace(&mut top.stepped, true)
        {
            self.step(Mark::Whole, note, view);
        }
    }

    fn begin(&mut self, node: NodeId, frame: FrameId, view: &View) {
        self.bind_parameters(node, frame);
        let Some(top) = self.state.stack.last() else {
            return;
        };
        let (before, last) = (top.focus, top.slots.last().map(|slot| slot.value));
        let takes_over = !matches!(self.state.code[node].role, Role::Part)
            && !matches!(top.work, Work::Root(Root { level: 0, .. }));
        match (self.state.kind(), before.zip(last)) {
            (Some(Kind::Sequence(_)), Some((before, value))) => self.drop_part(before, value, view),
            (Some(&Kind::Conditional(yes)), _) if takes_over => {
                self.branch(yes == Some(node), view)
            }
            (Some(&Kind::Temporary(variable)), Some((_, value))) => {
                self.own_step("substitute the value", view);
                self.state.bind(frame, variable, value);
            }
            (Some(Kind::Call), _) if takes_over => self.own_step("", view),
            _ => {}
        }
        if takes_over {
            return self.state.rewrite(Work::Expression((node, frame)));
        }
        if let Some(top) = self.state.stack.last_mut() {
            top.focus = Some(node);
        }
        self.state.push(Work::Expression((node, frame)), Some(node));
    }

    fn bind_parameters(&mut self, body: NodeId, frame: FrameId) {
        let Some((_, values)) = self.frame.take().filter(|latest| latest.0 == frame) else {
            return;
        };
        let Role::Body(parameters) = &self.state.code[body].role else {
            return;
        };
        for (parameter, value) in parameters.clone().iter().zip(values) {
            if self.state.code.is_assigned(parameter) {
                self.page.warn(Caveat::Assignment);
            } else if let Some(value) = value {
                self.state.bind(frame, parameter.id, value);
            }
        }
    }

    fn branch(&mut self, test: bool, view: &View) {
        self.own_step(&format!("the test is {test}"), view);
    }

    /// What was there for its effect goes with the step that had the effect.
    fn drop_part(&mut self, part: NodeId, value: Object, view: &View) {
        match (&self.state.code[part].kind, view.shape(value)) {
            (Kind::Assignment, _) | (_, Shape::Unspecified) => {}
            (_, Shape::Thunk(_, None)) => self.step(Mark::Part(part), "dropped, not forced", view),
            _ => self.step(Mark::Part(part), "dropped", view),
        }
        if let Some(top) = self.state.stack.last_mut() {
            top.dropped += 1;
        }
    }

    fn end(&mut self, node: NodeId, value: Object, view: &View) {
        let origin = self.state.stack.last().and_then(|top| top.origin);
        if origin == Some(node) {
            let as_written = self.last_step(value, view);
            let is_same = self.state.text().is_some_and(|text| text.0 == node);
            self.state.pop();
            if let Some(top) = self.state.stack.last_mut() {
                let as_written = as_written && is_same;
                top.fill(node, Slot { value, as_written });
            }
        }
    }

    /// Shows the step that turns the innermost work into its value, if that is one.
    /// Says whether the text is as good as the value.
    fn last_step(&mut self, value: Object, view: &View) -> bool {
        let Some(text) = self.state.text() else {
            return false;
        };
        match &self.state.code[text.0].kind {
            Kind::Constant => return true,
            Kind::Lambda => {
                self.state.closures.insert(value, text);
                return true;
            }
            Kind::Name(..) if self.state.parameter(text).is_some() => {}
            Kind::Name(name, variable) => {
                let is_built_in = variable.is_none() && !self.state.globals.contains_key(name);
                match view.shape(value) {
                    Shape::Procedure(Some(own), _) if own == *name => return true,
                    Shape::Procedure(..) | Shape::Primitive(_) if is_built_in => return true,
                    _ => self.own_step(&format!("the value of {name}"), view),
                }
            }
            Kind::Conditional(_) => self.branch(true, view),
            Kind::Call => self.own_step("", view),
            _ => {}
        }
        false
    }

    fn assign(&mut self, name: &str, defines: bool, view: &View) {
        if !matches!(self.state.kind(), Some(Kind::Assignment)) {
            return;
        }
        if !defines {
            self.own_step(&format!("assign {name}"), view);
        } else if self.state.stack.len() > 2 {
            self.own_step(&format!("define {name}"), view);
        } else if self.state.root().is_some_and(|root| root.has_steps) {
            self.step(Mark::Nothing, "", view);
        }
    }

    /// The events that only matter while a form is followed.
    fn follow(&mut self, event: &Event, view: &View) {
        match *event {
            Event::End { expr, value, .. } => {
                if let Some(node) = self.state.code.find(expr) {
                    self.end(node, value, view);
                }
            }
            Event::Call {
                procedure,
                arguments,
                ..
            } => self.compound_call(procedure, arguments, view),
            Event::Primitive {
                name, arguments, ..
            } => self.primitive_call(name, arguments, view),
            Event::Delay { thunk, .. } => {
                let node = thunk.expr.and_then(|expr| self.state.code.find(expr));
                if let Some((node, (_, frame))) = node.zip(self.state.text()) {
                    self.state.delay(thunk.object, (node, frame));
                }
            }
            Event::Force { thunk, .. } => self.force(&thunk, view),
            Event::Evaluated { value, .. } => self.evaluated(value, view),
            Event::Handover => self.step_aside(None, view),
            Event::Handback { value, .. } => self.step_back(value, view),
            Event::Escape => self.leave(view),
            _ => {}
        }
    }
}

impl Follower for Rewriter<'_> {
    fn begin_form(&mut self, form: &TopForm) {
        self.abandon();
        self.state.code.dialect = form.dialect;
        self.calls.clear();
        self.has_heard_output = false;
        self.state.push(Work::Root(Root::default()), None);
        self.page.begin_form(form);
    }

    fn end_form(&mut self, form: &FormRecord, view: &View) {
        if self.state.text().is_some() && form.error.is_some() {
            self.own_step("this fails", view);
        }
        if !self.has_heard_output && !form.output.is_empty() {
            self.page.output(0, &form.output);
        }
        let calls = self.calls.iter().map(|(name, n)| format!("{n} of {name}"));
        let tally = match self.calls.values().sum::<u64>() {
            2.. if !self.state.stack.is_empty() => {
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

impl Observer for Rewriter<'_> {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        match *event {
            Event::Code { expr, .. } => self.state.code.learn(expr, view),
            Event::Frame {
                frame,
                parent,
                values,
                ..
            } => {
                self.state.add_frame(frame, parent);
                self.frame = Some((frame, values.to_vec()));
            }
            Event::Begin { expr, frame, .. } => {
                if let Some(node) = self.state.code.find(expr) {
                    self.begin(node, frame, view);
                }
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
            Event::Output { text, .. } => {
                self.has_heard_output = true;
                self.page
                    .output(self.state.shown_level().unwrap_or(0), text);
            }
            _ if self.state.stack.is_empty() => {}
            _ => self.follow(event, view),
        }
        if self.has_stopped() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
