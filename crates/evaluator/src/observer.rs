//! Observers: they are told what the evaluator does, and can change none of it.
//!
//! Events come from instructions that are only compiled in when
//! [`Options::detail`](crate::Options::detail) asks for them.

use std::ops::ControlFlow;
use std::rc::Rc;

use thunklab_syntax::{Expr, ExprId, Span};

use crate::{Effect, Location, Memo, Object, Passing, View};

pub trait Observer {
    /// `Break` ends the form as interrupted.
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()>;

    /// Asked after each event. `true` ends the form at the memory limit.
    fn is_full(&mut self) -> bool {
        false
    }
}

impl Observer for () {
    fn event(&mut self, _: &Event, _: &View) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Which events an observer gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    #[default]
    Nothing,
    /// No events, but the machine counts what [`View::tallies`] tells.
    Tallies,
    /// Calls, escapes and the life of each thunk.
    Thunks,
    /// Also every expression, frame, variable, primitive call and output.
    Everything,
}

/// There is one `Call`, `Primitive`, `Delay`, `Force` or `MemoHit` for each that is counted.
/// An error that nothing handles ends the form with no more events.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A compound procedure is entered, or a `let`, or a continuation.
    #[non_exhaustive]
    Call {
        procedure: &'a Procedure,
        /// One for each parameter. A rest parameter's is its list.
        arguments: &'a [Object],
    },
    /// It belongs to the frame of the innermost expression that has begun and not ended.
    #[non_exhaustive]
    Delay { thunk: Thunk<'a> },
    /// A thunk's expression begins.
    #[non_exhaustive]
    Force { thunk: Thunk<'a>, by: Forcer },
    #[non_exhaustive]
    MemoHit {
        thunk: Thunk<'a>,
        by: Forcer,
        value: Object,
    },
    /// A thunk's expression has ended, and its result has been forced.
    #[non_exhaustive]
    Evaluated { thunk: Thunk<'a>, value: Object },
    /// A continuation takes over, as when `guard` catches an error. What had begun may
    /// never end, and what ends next may have ended before.
    #[non_exhaustive]
    Escape { continuation: u64 },

    /// Code that is about to run: a top-level form, or one from `eval` or `load`.
    #[non_exhaustive]
    Code { expr: &'a Expr },
    #[non_exhaustive]
    Begin {
        expr: ExprId,
        span: Span,
        frame: FrameId,
        /// It gets no `End` of its own, and ends with the nearest expression that does.
        tail: bool,
    },
    /// The value may be a thunk, which is forced next if it is demanded.
    #[non_exhaustive]
    End {
        expr: ExprId,
        span: Span,
        value: Object,
    },
    /// Follows a `Call`, or is made for `letrec`, a body's definitions or a named `let`.
    #[non_exhaustive]
    Frame {
        frame: FrameId,
        parent: FrameId,
        variables: &'a [Binder],
        /// `None` while unassigned.
        values: &'a [Option<Object>],
    },
    /// `frame` is `None` if the name is unbound, and `value` if it is unassigned or only located.
    #[non_exhaustive]
    Lookup {
        name: &'a str,
        span: Span,
        frame: Option<FrameId>,
        /// What it is another name for, if it was passed by reference. The value is that location's.
        location: Option<Location<'a>>,
        value: Option<Object>,
    },
    /// An operand that is a location is passed by reference, by value-result or by result.
    #[non_exhaustive]
    Locate {
        span: Span,
        passing: Passing,
        location: Location<'a>,
        /// By value-result, what is copied in.
        copied: Option<Object>,
    },
    /// A value goes through the parameter `name` of `frame` to its operand's location, just before
    /// it takes effect. That is by a `set!` at `span`, or by copying out the parameter at `span`.
    #[non_exhaustive]
    Store {
        name: &'a str,
        span: Span,
        frame: FrameId,
        location: Location<'a>,
        value: Object,
        copies_out: bool,
    },
    /// A `set!` or a definition, just before it takes effect.
    #[non_exhaustive]
    Assign {
        name: &'a str,
        span: Span,
        frame: Option<FrameId>,
        value: Object,
        defines: bool,
    },
    /// A primitive or a library procedure is entered.
    #[non_exhaustive]
    Primitive {
        name: &'a str,
        arguments: &'a [Object],
        effect: Option<Effect>,
    },
    #[non_exhaustive]
    Output { text: &'a str },
    /// The library makes a call and waits for the result. It may lead to the program's procedures.
    Callback,
    /// That call has returned. Whatever began in tail position since the `Callback` ends here.
    #[non_exhaustive]
    CallbackEnd { value: Object },
    /// A continuation is captured, and given a number.
    #[non_exhaustive]
    Capture { continuation: u64 },
}

/// Why a value is forced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Demand {
    Operator,
    /// As an operand of a primitive, or by the library.
    Primitive,
    /// As an operand of a parameter that is passed by value.
    Parameter,
    Test,
    /// As the result of another thunk's expression.
    Thunk,
    /// As an expression before the last, where sequences are forced.
    Sequence,
    /// As the result of a top-level form, or a part of that.
    Printing,
    /// A parameter that stands for its operand is read.
    Reading,
    /// Such a parameter is assigned, or passed on as a location. The thunk gives the location, if there is one.
    Locating,
    /// It is to be stored in an element or a field, or by the `set!` of Lazy Racket.
    Storing,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Forcer {
    pub demand: Demand,
    /// The expression that gave the thunk. `None` in the library.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Thunk<'a> {
    pub object: Object,
    /// From 1, in the order in which thunks are made.
    pub number: u64,
    /// A small number shared by thunks of the same code. One place may have several.
    pub site: usize,
    /// Its expression. `None` if the library made it.
    pub span: Option<Span>,
    /// Known only at [`Detail::Everything`].
    pub expr: Option<ExprId>,
    /// The library procedure that made it, if one did.
    pub library: Option<&'a str>,
    pub memo: Memo,
    pub is_promise: bool,
    /// It is a macro's operand, so each force evaluates it where its parameter is used.
    pub is_text: bool,
    /// Its forces and memo hits, the one that is being reported included.
    pub demands: u64,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Procedure {
    pub name: Option<Rc<str>>,
    /// `None` for a continuation.
    pub span: Option<Span>,
    /// It stands for a `let`, named or not.
    pub is_let: bool,
    pub parameters: Vec<Binder>,
}

/// A place in the text that binds a variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binder {
    /// A small number that no other binder has.
    pub id: usize,
    pub name: Rc<str>,
    pub span: Span,
    /// `None` unless it is a parameter.
    pub passing: Option<Passing>,
    /// The strategy passes it so only because it has studied the program.
    pub is_inferred: bool,
    /// A macro or a derived form made it up.
    pub introduced: bool,
}

/// Frames are numbered as they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(pub u64);

impl FrameId {
    pub const GLOBAL: FrameId = FrameId(0);
}
