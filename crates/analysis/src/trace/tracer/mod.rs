//! The observer that turns the evaluator's events into the records of a trace.
//!
//! The evaluator reports no returns. A call returns when the expression that it stands in ends.

mod thunks;

use std::collections::{HashMap, VecDeque};
use std::io;
use std::ops::ControlFlow;
use std::rc::Rc;

use thunklab_evaluator::{Counts, Event, FrameId, Object, Observer, Procedure, Shape, View};
use thunklab_syntax::Span;

use super::lines::Lines;
use super::pending::{Entry, Expression, Level, Pending, Work};
use super::record::{Account, Callee, PrimitiveCall, Record};
use super::selection::{Follower, TopForm};
use super::values::show;
use super::{Ending, Narrowing};
use crate::FormRecord;
use crate::primitives::reads_input;

/// Events between two flushes, so that what has been written shows during a long silence.
const FLUSH_EVERY: u64 = 1 << 14;

/// How many of the latest frames are known by the procedure that made them.
const OWNERS: usize = 1 << 20;

pub(super) struct Tracer<'a> {
    lines: Lines<'a>,
    pending: Pending,
    /// The procedures that the trace is narrowed to, and whether each has been called.
    wanted: HashMap<&'a str, bool>,
    /// Only under dynamic scope, where the text does not say which binding a name finds.
    owners: Option<VecDeque<(FrameId, Rc<str>)>>,
    /// The procedure whose frame comes next.
    called: Option<Rc<str>>,
    events: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(account: &'a mut dyn Account, narrowing: &'a Narrowing, dynamic: bool) -> Self {
        let names = narrowing.procedures.iter();
        Self {
            lines: Lines::new(account, narrowing),
            pending: Pending::default(),
            wanted: names.map(|name| (name.as_str(), false)).collect(),
            owners: dynamic.then(VecDeque::new),
            called: None,
            events: 0,
        }
    }

    pub fn finish(self, counts: Counts) -> io::Result<Ending> {
        let missed = self.wanted.iter().filter(|(_, called)| !**called);
        let mut never_called: Vec<_> = missed.map(|(name, _)| name.to_string()).collect();
        never_called.sort();
        let ending = Ending {
            shown: self.lines.shown,
            cut: self.lines.cut,
            never_called,
            counts,
        };
        self.lines.error.map_or(Ok(ending), Err)
    }

    fn level(&self) -> Level {
        let outermost = self.wanted.is_empty().then_some(0);
        self.pending.top().map_or(outermost, |top| top.inside)
    }

    /// The level of a call that is made at `level`.
    fn level_of(&mut self, name: &str, level: Level) -> Level {
        match self.wanted.get_mut(name) {
            Some(called) => {
                *called = true;
                level.or(Some(0))
            }
            None => level,
        }
    }

    /// Begins something that has a line of its own, with its events indented below.
    fn open(&mut self, work: Work, own: Level) {
        let inside = own.map(|depth| depth.saturating_add(1));
        self.pending.push(Entry { work, inside, own });
    }

    fn open_unseen(&mut self, work: Work) {
        let (inside, own) = (self.level(), None);
        self.pending.push(Entry { work, inside, own });
    }

    /// Ends the innermost work that `is_it`, and all within it, with a value.
    fn close(&mut self, is_it: impl Fn(&Work) -> bool, value: Object, view: &View) {
        for _ in 0..self.pending.count_to(is_it) {
            let Some(Entry { work, own, .. }) = self.pending.pop() else {
                return;
            };
            if let (Work::Primitive(_), Some(call)) = (&work, self.lines.held(own)) {
                let has_value = !matches!(view.shape(value), Shape::Unspecified);
                call.value = has_value.then(|| show(view, value));
                self.lines.release();
            } else if let Work::Call(name) | Work::Primitive(name) = &work {
                self.lines.add(own, || Record::Return {
                    name,
                    value: show(view, value),
                });
            }
        }
    }

    fn call(&mut self, procedure: &Procedure, arguments: &[Object], view: &View) {
        let (kind, unnamed) = match (procedure.span, procedure.is_let, &procedure.name) {
            (None, ..) => (Callee::Continuation, "continuation"),
            (_, true, None) => (Callee::Let, "let"),
            _ => (Callee::Procedure, "lambda"),
        };
        let name = procedure.name.clone().unwrap_or_else(|| unnamed.into());
        let site = self.pending.expression().map(|site| site.span);
        let caller = match kind {
            Callee::Procedure => self.pending.leave_for_tail_call(),
            _ => None,
        };
        let level = caller.as_ref().map_or(self.level(), |caller| caller.own);
        let level = self.level_of(&name, level);
        let parameters = procedure.parameters.iter().zip(arguments);
        self.lines.add(level, || Record::Call {
            name: &name,
            kind,
            arguments: parameters
                .map(|(parameter, &argument)| (parameter.name.clone(), show(view, argument)))
                .collect(),
            tail: caller.is_some_and(|caller| caller.own.is_some()),
            place: site.map(|span| view.place(span)),
        });
        self.called = (kind != Callee::Continuation).then(|| name.clone());
        if kind == Callee::Procedure {
            self.open(Work::Call(name), level);
        }
    }

    fn primitive(&mut self, name: &str, arguments: &[Object], view: &View) {
        let level = self.level_of(name, self.level());
        let site = self.pending.expression().map(|site| site.span);
        let name: Rc<str> = name.into();
        self.lines.hold(level, || PrimitiveCall {
            name: name.clone(),
            arguments: arguments.iter().map(|&a| show(view, a)).collect(),
            value: None,
            output: String::new(),
            place: site.map(|span| view.place(span)),
        });
        // It may wait for the keyboard.
        if reads_input(&name) {
            self.lines.flush();
        }
        self.open(Work::Primitive(name), level);
    }

    fn output(&mut self, text: &str) {
        let own = self.level().and_then(|depth| depth.checked_sub(1));
        match self.lines.held(own) {
            Some(call) => call.output.push_str(text),
            None => self.lines.add(self.level(), || Record::Output(text)),
        }
    }

    fn lookup(&mut self, name: &str, span: Span, frame: FrameId, value: Object, view: &View) {
        let here = self.pending.expression().map(|expression| expression.frame);
        if let Some(owners) = self.owners.as_ref().filter(|_| here != Some(frame))
            && let Ok(found) = owners.binary_search_by_key(&frame, |owner| owner.0)
        {
            self.lines.add(self.level(), || Record::Lookup {
                name,
                value: show(view, value),
                owner: &owners[found].1,
                place: view.place(span),
            });
        }
    }
}

impl Follower for Tracer<'_> {
    fn begin_form(&mut self, form: &TopForm) {
        self.pending.clear();
        self.lines.begin_form(form);
    }

    fn end_form(&mut self, result: &FormRecord, _: &View) {
        self.lines.end_form(result);
    }

    fn has_stopped(&self) -> bool {
        self.lines.has_stopped()
    }
}

impl Observer for Tracer<'_> {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        match *event {
            Event::Code { expr, .. } => self.pending.learn(expr),
            Event::Begin {
                expr,
                span,
                frame,
                tail,
                ..
            } => {
                if tail && self.pending.expression().is_some_and(|outer| outer.tail) {
                    self.pending.pop();
                }
                self.open_unseen(Work::Expression(Expression {
                    id: expr,
                    span,
                    frame,
                    tail,
                    operator: None,
                }));
            }
            Event::End { expr, value, .. } => {
                let is_it = |work: &Work| matches!(work, Work::Expression(e) if e.id == expr);
                self.close(is_it, value, view);
                if self.pending.is_operator(expr) {
                    self.note_operator(value, view);
                }
            }
            Event::Call {
                procedure,
                arguments,
                ..
            } => self.call(procedure, arguments, view),
            Event::Primitive {
                name, arguments, ..
            } => self.primitive(name, arguments, view),
            Event::Handover => self.open_unseen(Work::Handover(self.pending.client())),
            Event::Handback { value, .. } => {
                self.close(|work| matches!(work, Work::Handover(_)), value, view);
            }
            Event::Output { text, .. } => self.output(text),
            Event::Assign {
                name,
                span,
                value,
                defines,
                ..
            } => self.lines.add(self.level(), || Record::Assign {
                name,
                value: show(view, value),
                defines,
                place: view.place(span),
            }),
            Event::Frame { frame, .. } => {
                if let (Some(owners), Some(name)) = (&mut self.owners, self.called.take()) {
                    owners.push_back((frame, name));
                    owners.drain(..owners.len().saturating_sub(OWNERS));
                }
            }
            Event::Lookup {
                name,
                span,
                frame: Some(frame),
                value: Some(value),
                ..
            } => self.lookup(name, span, frame, value, view),
            Event::Capture => self.pending.capture(view.continuation()),
            Event::Escape => {
                self.pending.escape(view.continuation());
                self.lines.add(self.level(), || Record::Escape);
            }
            _ => self.follow_thunk(event, view),
        }
        self.events += 1;
        if self.events.is_multiple_of(FLUSH_EVERY) {
            self.lines.flush();
        }
        if self.has_stopped() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
