//! The part of the evaluator's events that is promised.

use std::fmt;
use std::ops::ControlFlow;

use thunklab_evaluator::{self as evaluator, Event as Raw, Thunk, View};

use crate::{Counts, Place};

/// Is told what a run does, and can change none of it. See
/// [`Program::run_observed`](crate::Program::run_observed).
pub trait Observer {
    /// Called as each event happens.
    fn event(&mut self, event: &Event);
}

/// Something that the evaluator did. Looking at it forces no thunk.
pub struct Event<'a> {
    kind: EventKind,
    raw: &'a Raw<'a>,
    view: &'a View<'a>,
}

/// What an [`Event`] is. The first five each come as often as their counter says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A compound procedure is entered, or a `let`, or a continuation.
    Call,
    /// A primitive or a library procedure is entered.
    Primitive,
    /// A thunk is made.
    Delay,
    /// A thunk's expression begins to be evaluated.
    Force,
    /// A thunk that already holds its value is demanded.
    MemoHit,
    /// A thunk's expression has given its value.
    Evaluated,
}

impl Event<'_> {
    /// What happened.
    pub fn kind(&self) -> EventKind {
        self.kind
    }

    /// The name of the procedure or primitive that is entered, if it has one.
    pub fn name(&self) -> Option<&str> {
        match self.raw {
            Raw::Call { procedure, .. } => procedure.name.as_deref(),
            Raw::Primitive { name, .. } => Some(name),
            _ => None,
        }
    }

    /// What a procedure or primitive was given, each printed and cut to about a line.
    /// A thunk that has no value yet is `…`.
    pub fn arguments(&self) -> Vec<String> {
        match self.raw {
            Raw::Call { arguments, .. } | Raw::Primitive { arguments, .. } => {
                arguments.iter().map(|&it| self.view.text(it)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Where the procedure or the thunk's expression was written. What the library made has none.
    pub fn place(&self) -> Option<Place> {
        let span = match self.raw {
            Raw::Call { procedure, .. } => procedure.span,
            _ => self.raw_thunk()?.span,
        };
        span.map(|span| self.view.place(span))
    }

    /// The thunk's number. They count from 1, in the order in which thunks are made.
    pub fn thunk(&self) -> Option<u64> {
        self.raw_thunk().map(|thunk| thunk.number)
    }

    /// The value that a thunk gave or remembered, printed and cut to about a line.
    pub fn value(&self) -> Option<String> {
        match *self.raw {
            Raw::MemoHit { value, .. } | Raw::Evaluated { value, .. } => {
                Some(self.view.text(value))
            }
            _ => None,
        }
    }

    /// The counters, since the run began.
    pub fn counts(&self) -> Counts {
        self.view.counts()
    }

    fn raw_thunk(&self) -> Option<&Thunk<'_>> {
        match self.raw {
            Raw::Delay { thunk, .. }
            | Raw::Force { thunk, .. }
            | Raw::MemoHit { thunk, .. }
            | Raw::Evaluated { thunk, .. } => Some(thunk),
            _ => None,
        }
    }
}

impl fmt::Debug for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Event")
            .field("kind", &self.kind)
            .field("name", &self.name())
            .field("thunk", &self.thunk())
            .field("place", &self.place())
            .finish_non_exhaustive()
    }
}

pub(crate) struct Adapter<'a>(pub &'a mut dyn Observer);

impl evaluator::Observer for Adapter<'_> {
    fn event(&mut self, raw: &Raw, view: &View) -> ControlFlow<()> {
        let kind = match raw {
            Raw::Call { .. } => EventKind::Call,
            Raw::Primitive { .. } => EventKind::Primitive,
            Raw::Delay { .. } => EventKind::Delay,
            Raw::Force { .. } => EventKind::Force,
            Raw::MemoHit { .. } => EventKind::MemoHit,
            Raw::Evaluated { .. } => EventKind::Evaluated,
            _ => return ControlFlow::Continue(()),
        };
        self.0.event(&Event { kind, raw, view });
        ControlFlow::Continue(())
    }
}
