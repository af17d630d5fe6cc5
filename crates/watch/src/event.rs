//! What an instrument is told.

use std::rc::Rc;

use thunklab_evaluator::{
    Binder, Effect, Forcer, FrameId, Location, Object, Passing, Procedure, Thunk,
};
use thunklab_syntax::{Expr, ExprId, Span};

use crate::Entry;

/// The first six each put one entry on the stack. Entries in a slice come outermost first.
pub enum Event<'a, T> {
    Begin(ExprId),
    /// A procedure or a `let` is entered.
    Call {
        procedure: &'a Procedure,
        frame: NewFrame<'a>,
        /// The call's expression, unless the library made the call.
        site: Option<Span>,
        /// What it takes the place of, as a tail call does. See [`Entry::is_replaced`].
        replaced: &'a [Entry<T>],
    },
    /// A frame is made by no call: for `letrec`, a body's definitions or a named `let`.
    Frame(NewFrame<'a>),
    Primitive {
        name: &'a str,
        arguments: &'a [Object],
        effect: Option<Effect>,
        site: Option<Span>,
    },
    /// The library makes a call and waits for it. That may lead to the program's procedures.
    Callback,
    Force {
        thunk: &'a Thunk<'a>,
        by: Forcer,
        demander: Demander,
    },

    /// These end with one value. All but the first were in tail position.
    Return {
        ended: &'a [Entry<T>],
        value: Object,
        /// If the first was its force.
        thunk: Option<&'a Thunk<'a>>,
    },
    /// A continuation takes over, as when `guard` catches an error.
    Jump {
        unwound: &'a [Entry<T>],
        /// How many entries it has put back on the stack. They will return, perhaps not for the first time.
        rewound: usize,
    },

    /// A top-level form, or one from `eval` or `load`, is about to run. It is in the index.
    Code(&'a Expr),
    /// A continuation is called, which counts as a call. Its `Jump` follows.
    ContinuationCall {
        site: Option<Span>,
    },
    Delay(&'a Thunk<'a>),
    MemoHit {
        thunk: &'a Thunk<'a>,
        by: Forcer,
        demander: Demander,
        value: Object,
    },
    /// `frame` is `None` if the name is unbound, and `value` if it is unassigned or only located.
    Lookup {
        name: &'a str,
        span: Span,
        frame: Option<FrameId>,
        /// What it is another name for, if it was passed by reference. The value is that location's.
        location: Option<Location<'a>>,
        value: Option<Object>,
    },
    /// An operand that is a location is passed by reference, by value-result or by result.
    Locate {
        span: Span,
        passing: Passing,
        location: Location<'a>,
        /// By value-result, what is copied in.
        copied: Option<Object>,
    },
    /// A value goes through the parameter `name` of `frame` to its operand's location, just before
    /// it takes effect. That is by a `set!` at `span`, or by copying out the parameter at `span`.
    Store {
        name: &'a str,
        span: Span,
        frame: FrameId,
        location: Location<'a>,
        value: Object,
        copies_out: bool,
    },
    /// A `set!` or a definition, just before it takes effect.
    Assign {
        name: &'a str,
        span: Span,
        frame: Option<FrameId>,
        value: Object,
        defines: bool,
    },
    Output(&'a str),
}

impl<T> Event<'_, T> {
    /// Whether it has put a new entry on the stack.
    pub fn enters(&self) -> bool {
        use Event::{Begin, Call, Callback, Force, Frame, Primitive};
        matches!(
            self,
            Begin(_) | Call { .. } | Frame(_) | Primitive { .. } | Callback | Force { .. }
        )
    }
}

#[derive(Clone, Copy)]
pub struct NewFrame<'a> {
    pub id: FrameId,
    pub parent: FrameId,
    pub variables: &'a [Binder],
    /// `None` while unassigned.
    pub values: &'a [Option<Object>],
}

/// Who needs a thunk's value.
#[derive(Clone)]
pub enum Demander {
    Operator,
    Primitive(Option<Rc<str>>),
    /// One that this procedure takes by value.
    Parameter(Option<Rc<str>>),
    Test,
    /// The thunk with this number, whose expression gave it.
    Thunk(u64),
    Sequence,
    Printing,
    /// A parameter that stands for its operand is read.
    Reading,
    /// Such a parameter is assigned, or passed on as a location.
    Locating,
    /// An element or a field, which is about to hold it.
    Storing,
}
