//! What the search found, in terms of the two histories.

use thunklab_evaluator::{Object, Passing};

use super::history::{NodeId, Time, Write};

/// Which of the two runs: 0 or 1.
pub(super) type Side = usize;

pub(super) fn other(side: Side) -> Side {
    1 - side
}

/// `mine` at `side`, and `theirs` at the other.
pub(super) fn sided<T>(side: Side, mine: T, theirs: T) -> [T; 2] {
    if side == 0 {
        [mine, theirs]
    } else {
        [theirs, mine]
    }
}

pub(super) fn both<T>([a, b]: [Option<T>; 2]) -> Option<[T; 2]> {
    Some([a?, b?])
}

/// Something that one run did, and the other did not do by then.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Act {
    pub side: Side,
    pub node: NodeId,
    pub time: Time,
    pub effect: Effect,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    /// With its position among the outputs.
    Prints(usize),
    /// It changes a variable or data, or draws input, and this reader of the same run can tell.
    Writes(NodeId),
    /// It reads before a write that the other run's reader comes after.
    Reads(Reader, NodeId),
    /// It makes a frame or data, of which there are then two.
    Makes,
    /// An error, or `exit`, ends the form.
    Fails,
    /// A continuation or a caught error leaves it.
    Escapes,
    /// It captures a continuation, which is re-entered.
    Captures,
    Loops,
}

/// The same read in both runs.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Reader {
    pub nodes: [NodeId; 2],
    pub times: [Time; 2],
    pub values: [Option<Object>; 2],
}

/// A node is in the run of its act, unless it says otherwise.
#[derive(Clone, Copy)]
pub(super) enum Finding {
    /// The act is inside `operand`, which the other run had delayed.
    Delayed {
        act: Act,
        operand: NodeId,
        /// The operand that forced it, which the other run had delayed too.
        through: Option<NodeId>,
        fate: Fate,
    },
    /// The act is inside a further evaluation of an operand that the other run evaluates once.
    Repeated { act: Act, operand: NodeId },
    /// The act is inside `operand`, or is forced by it. The other run took `earlier`, its own node
    /// for another operand of that call, first.
    Order {
        act: Act,
        operand: NodeId,
        earlier: NodeId,
    },
    /// While `operand` was being forced, its thunk was forced `again`.
    SelfForcing {
        side: Side,
        operand: NodeId,
        again: usize,
    },
    /// One run stopped short in this earlier form, and so left something undone.
    Earlier(usize),
    /// A variable or an assignment, in each run, with what a variable gave.
    Binding {
        nodes: [NodeId; 2],
        values: [Option<Object>; 2],
    },
    /// The same, where a macro has put `operand` in a parameter's place.
    Captured {
        side: Side,
        nodes: [NodeId; 2],
        values: [Option<Object>; 2],
        operand: NodeId,
    },
    /// The parameter that `uses` find leads to `operand` only on this side. So `write` reached
    /// `reader` through it, or with no reader, the use itself saw the write.
    Alias {
        side: Side,
        uses: [NodeId; 2],
        operand: NodeId,
        write: Write,
        reader: Option<NodeId>,
    },
    /// This side copied a parameter out, perhaps over an earlier write. The other passed it so.
    CopiedOut {
        side: Side,
        copy: Write,
        overwritten: Option<Write>,
        theirs: Passing,
    },
    /// This side came to `operand` later than the other, after `write`.
    Relocated {
        side: Side,
        operands: [NodeId; 2],
        reader: Reader,
        write: NodeId,
    },
    /// This side failed at `node`: it read a result parameter, or assigned one whose operand is no location.
    Refused {
        side: Side,
        node: NodeId,
        theirs: Passing,
    },
}

/// What became of a delayed operand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    /// With the evaluation, in the run that delayed it.
    Later(NodeId),
    Never,
    /// The form reached a limit, and was not watched that far.
    Unseen,
}
