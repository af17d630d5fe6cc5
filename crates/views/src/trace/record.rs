//! The lines of a trace, before they are put as text or as JSON.

use std::io;
use std::rc::Rc;

use thunklab_evaluator::{Memo, Passing, Place};
use thunklab_run::FormRecord;
use thunklab_watch::Demander;

use super::Summary;
use super::locations::{Owner, Target};

pub(super) trait Writer {
    /// `depth` counts the calls and forces that it lies within.
    fn write(&mut self, depth: usize, record: &Record) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;
}

pub(super) enum Record<'a> {
    Form {
        number: usize,
        place: &'a Place,
    },
    Call {
        name: &'a str,
        kind: Callee,
        /// Each parameter with its argument.
        arguments: Vec<(Rc<str>, String)>,
        /// Under deep binding, each parameter that holds a procedure, with the frame that this keeps.
        bound: Vec<(Rc<str>, Owner)>,
        /// It takes the place of the call that it was made from.
        tail: bool,
        place: Option<Place>,
    },
    Primitive(&'a PrimitiveCall),
    Return {
        name: &'a str,
        value: String,
    },
    Delay {
        thunk: u64,
        /// `None` if the library made it.
        expression: Option<Place>,
        /// The library procedure that made it.
        maker: Option<Rc<str>>,
        memo: Memo,
        is_promise: bool,
    },
    Force {
        thunk: u64,
        expression: Option<Place>,
        need: Need,
        /// 1 the first time.
        time: u64,
    },
    Evaluated {
        thunk: u64,
        value: String,
        memo: Memo,
    },
    MemoHit {
        thunk: u64,
        value: String,
        need: Need,
    },
    Assign {
        name: &'a str,
        value: String,
        defines: bool,
        place: Place,
    },
    /// A variable that may be a caller's is found in the frame of another call, or a parameter
    /// that was passed by reference is read.
    Lookup {
        name: &'a str,
        value: String,
        owner: Owner,
        target: Option<Target>,
        place: Place,
    },
    Locate {
        operand: Place,
        passing: Passing,
        target: Target,
    },
    CopyIn {
        operand: Place,
        value: String,
        target: Target,
    },
    /// A value goes through a parameter to its operand's location.
    Store {
        name: &'a str,
        value: String,
        target: Target,
        copies_out: bool,
        place: Place,
    },
    Output(&'a str),
    Escape,
    Result(&'a FormRecord),
    End(&'a Summary),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callee {
    Procedure,
    /// One without a name, which cannot be called again.
    Let,
    Continuation,
}

pub(super) struct PrimitiveCall {
    pub name: Rc<str>,
    pub arguments: Vec<String>,
    /// Known if it returned before anything else happened, and had a value to return.
    pub value: Option<String>,
    pub output: String,
    pub place: Option<Place>,
}

/// What demanded a thunk's value.
pub(super) struct Need {
    pub by: Demander,
    /// The expression that gave the thunk.
    pub place: Option<Place>,
}
