//! Probes: the places in watched code where the observer is told something.

use thunklab_syntax::{Name, Span};

use super::Compiler;
use crate::code::Tally;
use crate::heap::Header;
use crate::{Binder, Detail, ExprId, Forcer, Passing, Procedure};

/// Each comment says what its instruction reads.
#[repr(u8)]
pub(crate) enum Probe {
    /// The arguments. In tallied code it has no instruction, and only describes the procedure.
    Call(Procedure),
    /// What [`Home`] needs, for a variable that may be a tallied parameter. It gives a cell's value.
    Read(Home),
    /// The same, and the value that replaces its argument, which it gives back.
    Overwrite(Home),
    Thunk(ThunkProbe),
    Tally(Tally),
    /// The frame.
    Begin {
        expr: ExprId,
        span: Span,
        tail: bool,
    },
    /// The value.
    End {
        expr: ExprId,
        span: Span,
    },
    /// The parent, and a cell for each variable. It gives the new frame's number.
    Frame(Vec<Binder>),
    /// The operands of this access, which comes next.
    Access(u32),
    /// Nothing.
    Callback,
    /// The result.
    CallbackEnd,
    /// What [`Home`] needs.
    Lookup {
        name: Name,
        span: Span,
        home: Home,
    },
    /// What [`Home`] needs, and the value, which it gives back.
    Assign {
        name: Name,
        span: Span,
        home: Home,
        defines: bool,
    },
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum ThunkProbe {
    /// What a thunk is to capture. It makes the thunk.
    Delay { header: Header },
    /// A thunk that has its value, and is about to be forced.
    Demand(Forcer),
    /// The thunk whose block has been entered.
    Force,
    /// The value of the thunk that is running.
    Evaluated,
}

/// Where a probe finds a variable.
#[derive(Clone, Copy)]
pub(crate) enum Home {
    /// In the cell that it reads, whose cdr is the number of its frame, or its tally.
    Cell,
    Global(u32),
    /// In the environment that it reads.
    ByName {
        slot: u32,
        global: u32,
    },
}

impl Binder {
    /// Whether its reads are counted, since no thunk can tell if it was needed.
    pub(crate) fn is_tallied(&self, detail: Detail) -> bool {
        let is_delayed =
            |it: Passing| matches!(it, Passing::Name | Passing::Need) || it.stands_for_operand();
        detail == Detail::Tallies && self.passing.is_some_and(|it| !is_delayed(it))
    }
}

impl Compiler {
    pub(super) fn add_probe(&mut self, probe: Probe) -> u32 {
        self.probes.push(probe);
        self.probes.len() as u32 - 1
    }
}
