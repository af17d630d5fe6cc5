//! One view of a running program, for every instrument.
//!
//! The evaluator reports no returns, and shows tail calls and continuations as the machine has
//! them. This crate makes balanced [`Event`]s of that: whatever is put on the [`Stack`] comes off it
//! again, by a return, a tail call or a jump. So an [`Instrument`] needs no rule for any of those.

mod code;
mod event;
mod frames;
mod objects;
mod observer;
mod stack;

use std::ops::ControlFlow;

use thunklab_evaluator::View;

pub use code::{CodeIndex, Expression, Kind, Role};
pub use event::{Demander, Event, NewFrame};
pub use frames::{Frame, Frames};
pub use objects::{fields, settled};
pub use observer::Watching;
pub use stack::{Entry, Stack, Work};

/// Whatever follows a run. [`Watching`] makes an observer of it.
pub trait Instrument {
    /// What it keeps about each entry of the stack. A continuation keeps a copy.
    type Data: Clone + Default;

    fn watch(&mut self) -> &mut Watch<Self::Data>;

    /// The stack is already as the event leaves it. `Break` ends the form as interrupted.
    fn event(&mut self, event: &Event<Self::Data>, view: &View) -> ControlFlow<()>;
}

/// What is known of a run so far.
pub struct Watch<T> {
    pub stack: Stack<T>,
    pub frames: Frames,
    pub code: CodeIndex,
    /// How many things the evaluator has reported. It is the same on every machine.
    pub time: u64,
    /// The procedure whose frame comes next.
    entering: Option<thunklab_evaluator::Procedure>,
}

impl<T: Clone + Default> Watch<T> {
    /// A form whose stack needs more than `memory` bytes ends at the memory limit.
    /// The latest `frames` frames are remembered.
    pub fn new(memory: u64, frames: usize) -> Self {
        Self {
            stack: Stack::new(memory),
            frames: Frames::new(frames),
            code: CodeIndex::default(),
            time: 0,
            entering: None,
        }
    }
}
