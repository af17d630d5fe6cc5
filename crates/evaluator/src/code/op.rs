//! The instructions of the register machine.
//!
//! An instruction that cannot finish in the machine's loop changes nothing first,
//! so that it can be run again after a collection or a refuelling.

use super::{BlockId, Link, Outcomes};
use crate::heap::{Header, Kind};
use crate::library::Function;
use crate::value::{Tags, Type, Value};

pub(crate) type Reg = u16;
pub(crate) type Pc = u32;

/// `skip` means that the next instruction forces the result, and is skipped if no thunk has to run.
/// `count` is the tally of an inlined primitive. A test jumps when its truth equals `sense`.
///
/// A call's link says where its frame begins. Its first operands are copied from `first`,
/// and the later ones are already in place. A tail call has them after the last of `first`.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(crate) enum Op {
    Move { to: Reg, from: Reg },
    Load { to: Reg, value: Value },
    Constant { to: Reg, index: u32 },
    Global { to: Reg, global: u32, skip: bool },
    SetGlobal { from: Reg, global: u32 },
    Define { from: Reg, global: u32 },
    Unbox { to: Reg, cell: Reg, variable: u32, skip: bool },
    /// These three serve dynamic scope, where a name that no frame binds is global.
    Lookup { to: Reg, env: Reg, slot: u32, global: u32, skip: bool },
    Assign { from: Reg, env: Reg, slot: u32, global: u32 },
    Bind { to: Reg, env: Reg, cell: Reg, slot: u32 },

    /// Works with a location. It jumps unless its result is a thunk that the next instructions force.
    Access { access: u32, to: Reg, first: [Reg; 4], operands: u8, target: Pc },

    Closure { to: Reg, header: Header, captures: [Reg; 4] },
    Delay { to: Reg, header: Header, captures: [Reg; 4] },
    /// The commonest thunks, which have one capture or are of a constant.
    DelayOne { to: Reg, header: Header, from: Reg },
    DelayConstant { to: Reg, header: Header, value: Value },
    /// A closure or thunk with more captures.
    Capture { to: Reg, header: Header, from: Reg },
    Build { to: Reg, kind: Kind, from: Reg, size: u16 },
    Promise { to: Reg, from: Reg },
    /// A pair of `a` and a promise of the thunk in `b`.
    Stream { to: Reg, a: Reg, b: Reg },
    Force { from: Reg, link: Link },
    /// Jumps if the running thunk has not been here before.
    FirstTry { target: Pc },
    /// Copies the running thunk's captures into its frame again.
    Recapture,
    /// Stores the running thunk's value and returns it.
    Remember { from: Reg, header: Header, first_wins: bool },

    Jump { target: Pc },
    Test { a: Reg, sense: bool, target: Pc },
    /// Jumps unless the callee takes its operands as the code that follows passes them.
    Guard { callee: Reg, operands: u16, signature: u32, target: Pc },
    /// Reached from a failed guard: the call has to be compiled for this callee.
    Miss { callee: Reg, resume: u32 },
    /// Reached from a call whose operator has been redefined: it has to be compiled again.
    Stale { resume: u32 },
    /// `entry` is kept equal to where the block's code begins.
    Call { block: BlockId, entry: Pc, operands: u8, link: Link, first: [Reg; 3] },
    /// The same, with every operand in place.
    Enter { block: BlockId, entry: Pc, operands: u8, link: Link },
    CallValue { callee: Reg, operands: u16, link: Link, first: [Reg; 3] },
    TailCall { block: BlockId, entry: Pc, operands: u16, first: [Reg; 4] },
    /// A `Return` of register `at` follows, for a callee that is not called in tail position.
    TailCallValue { callee: Reg, operands: u16, at: Reg, first: [Reg; 4] },
    /// A tail call of the running closure, whose captures are still in place.
    Loop { entry: Pc, operands: u16, first: [Reg; 4] },
    /// The same in the library, where it is no step. If parameter `list` is then a pair, it goes
    /// straight to `body` with the car in `item`, as the block's own first instructions would.
    Repeat { entry: Pc, operands: u16, first: [Reg; 4], list: Reg, item: Reg, body: Pc },
    /// Gives the continuation of the running frame, as a call with this link would.
    Continuation { link: Link },
    /// Returns a value that is no thunk to a continuation.
    Resume { frames: Reg, value: Reg },
    Return { from: Reg },
    /// The same, for a value that is known to be no thunk.
    ReturnValue { from: Reg },
    ReturnConstant { value: Value },
    /// The call of a `let`, or of a procedure that is inlined.
    Step,
    /// Begins a block whose entry is no step.
    Work { counter: u32 },
    Count { counter: u32 },
    Primitive { body: Function, counter: u32, to: Reg, operands: u8, first: [Reg; 3] },
    /// The same, with more operands, which lie in a row.
    WidePrimitive { body: Function, counter: u32, to: Reg, from: Reg, operands: u16 },

    Add { count: u8, to: Reg, a: Reg, b: Reg },
    AddSmall { count: u8, to: Reg, a: Reg, b: Value },
    Subtract { count: u8, to: Reg, a: Reg, b: Reg },
    Multiply { count: u8, to: Reg, a: Reg, b: Reg },
    Divide { count: u8, to: Reg, a: Reg, b: Reg },
    Quotient { count: u8, to: Reg, a: Reg, b: Reg },
    Remainder { count: u8, to: Reg, a: Reg, b: Reg },
    Modulo { count: u8, to: Reg, a: Reg, b: Reg },
    Equal { count: u8, when: Outcomes, a: Reg, b: Reg, target: Pc },
    EqualSmall { count: u8, when: Outcomes, a: Reg, b: Value, target: Pc },
    Compare { count: u8, when: Outcomes, a: Reg, b: Reg, target: Pc },
    CompareSmall { count: u8, when: Outcomes, a: Reg, b: Value, target: Pc },
    Same { count: u8, sense: bool, a: Reg, b: Reg, target: Pc },
    SameSmall { count: u8, sense: bool, a: Reg, b: Value, target: Pc },
    SameCharacter { count: u8, sense: bool, a: Reg, b: Reg, target: Pc },
    /// `eqv?` or `equal?`, whose `body` is needed only for two different objects.
    Alike { count: u8, sense: bool, a: Reg, b: Reg, body: Function, target: Pc },
    /// Serves `even?` too, with `is_odd` false.
    IsOdd { count: u8, sense: bool, is_odd: bool, a: Reg, target: Pc },
    IsA { count: u8, sense: bool, kind: Type, a: Reg, target: Pc },
    /// Another test of a type, whose `body` is needed only for the tags that leave it open.
    HasTag { count: u8, sense: bool, a: Reg, tags: Tags, body: Function, target: Pc },
    IsPromise { sense: bool, a: Reg, target: Pc },
    /// A word of a closure, or the one of a promise.
    Captured { to: Reg, a: Reg, index: u8 },
    Cons { count: u8, to: Reg, a: Reg, b: Reg },
    Car { count: u8, to: Reg, a: Reg, skip: bool },
    Cdr { count: u8, to: Reg, a: Reg, skip: bool },
    /// `cadr` and its kin. From the lowest bit up to the highest one, 0 is a car and 1 a cdr.
    Path { count: u8, to: Reg, a: Reg, fields: u16 },
    SetCar { count: u8, a: Reg, b: Reg },
    SetCdr { count: u8, a: Reg, b: Reg },
    VectorRef { count: u8, to: Reg, a: Reg, b: Reg },
    VectorSet { count: u8, a: Reg, b: Reg, c: Reg },
    /// `kind` is the constant that holds the record's type.
    IsRecord { count: u8, sense: bool, a: Reg, kind: u32, target: Pc },
    RecordRef { count: u8, to: Reg, a: Reg, kind: u32, position: u16 },
    RecordSet { count: u8, a: Reg, b: Reg, kind: u32, position: u16 },

    /// Tells the observer about some registers. Only watched code has these.
    Probe { probe: u32, to: Reg, from: Reg, size: u16 },
    /// Skips the next instruction unless it has a thunk that holds its value.
    IfEvaluated { a: Reg },
    /// Boxes a parameter that is not delayed, and tallies the call.
    Hold { to: Reg, a: Reg, parameter: u32 },
    /// Unboxes a parameter, and tallies the read.
    Read { to: Reg, cell: Reg },
    Tally { what: Tally, a: Reg },
    /// Where a block that has no code yet begins.
    Compile,
    /// Where the lowest frame returns to.
    Underflow,
}

/// What is counted for a profile. Each comment says what the instruction reads.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tally {
    /// A new thunk.
    Made,
    /// A value that is about to be forced, which counts if that is a memo hit.
    Demand,
    /// The thunk whose block has been entered.
    Force,
    /// The number of the thunk whose block is about to end.
    Evaluated,
    /// The argument of a lazy parameter.
    Delayed { parameter: u32 },
    /// Nothing. What is allocated from here on is made by the place of this instruction.
    Allocates { pc: Pc },
}

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Op::Jump { target }
            | Op::FirstTry { target }
            | Op::Test { target, .. }
            | Op::Guard { target, .. }
            | Op::Access { target, .. }
            | Op::Equal { target, .. }
            | Op::Compare { target, .. }
            | Op::EqualSmall { target, .. }
            | Op::CompareSmall { target, .. }
            | Op::Same { target, .. }
            | Op::SameSmall { target, .. }
            | Op::SameCharacter { target, .. }
            | Op::Alike { target, .. }
            | Op::IsRecord { target, .. }
            | Op::HasTag { target, .. }
            | Op::IsA { target, .. }
            | Op::IsOdd { target, .. }
            | Op::IsPromise { target, .. } => Some(target),
            _ => None,
        }
    }

    /// The tally of an inlined primitive that can need its slow path.
    pub fn count(self) -> Option<u8> {
        match self {
            Op::Add { count, .. }
            | Op::AddSmall { count, .. }
            | Op::Subtract { count, .. }
            | Op::Multiply { count, .. }
            | Op::Divide { count, .. }
            | Op::Quotient { count, .. }
            | Op::Remainder { count, .. }
            | Op::Modulo { count, .. }
            | Op::Equal { count, .. }
            | Op::Compare { count, .. }
            | Op::EqualSmall { count, .. }
            | Op::CompareSmall { count, .. }
            | Op::Same { count, .. }
            | Op::SameCharacter { count, .. }
            | Op::Alike { count, .. }
            | Op::Path { count, .. }
            | Op::RecordRef { count, .. }
            | Op::RecordSet { count, .. }
            | Op::IsOdd { count, .. }
            | Op::Car { count, .. }
            | Op::Cdr { count, .. }
            | Op::SetCar { count, .. }
            | Op::SetCdr { count, .. }
            | Op::VectorRef { count, .. }
            | Op::VectorSet { count, .. } => Some(count),
            _ => None,
        }
    }

    /// The truth on which such a primitive jumps.
    pub fn sense(self) -> Option<bool> {
        match self {
            Op::Equal { when, .. }
            | Op::Compare { when, .. }
            | Op::EqualSmall { when, .. }
            | Op::CompareSmall { when, .. } => Some(when.sense),
            Op::Same { sense, .. }
            | Op::SameCharacter { sense, .. }
            | Op::Alike { sense, .. }
            | Op::IsOdd { sense, .. } => Some(sense),
            _ => None,
        }
    }
}

const _: () = assert!(size_of::<Op>() == 24);
