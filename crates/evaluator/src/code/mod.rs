//! Compiled code: one vector of instructions for every block of every form.
//!
//! A block is the body of a procedure or the expression of a thunk. Its frame holds the
//! return link in register 0, the closure or thunk in register 1, then the parameters,
//! the captured variables and the temporaries.

mod flow;
mod leaf;
mod link;
mod liveness;
mod op;
mod outcomes;
mod recent;

use rustc_hash::FxHashMap;
use thunklab_syntax::Span;

pub(crate) use leaf::Leaf;
pub(crate) use link::Link;
pub(crate) use liveness::Liveness;
pub(crate) use op::{Op, Pc, Reg, Tally};
pub(crate) use outcomes::Outcomes;

use crate::value::Value;

/// Every register number lies inside a window this large, so none needs a bounds check.
pub(crate) const WINDOW: usize = 1 << 16;

/// The most registers that a frame may use.
pub(crate) const MAX_REGISTERS: usize = 65_000;

/// The register of the first parameter.
pub(crate) const FIRST: Reg = 2;

pub(crate) struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub notes: Vec<Note>,
    /// One for each block.
    pub entries: Vec<Entry>,
    pub recent: recent::Recent,
    pub constants: Vec<Value>,
    /// What each of an instruction's 256 tallies counts: a primitive, and any `not` around it.
    pub tallies: Vec<[u32; 2]>,
    /// The instructions that hold where a block begins.
    callers: FxHashMap<BlockId, Vec<Pc>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BlockId(pub u32);

/// What a call needs to know of a block.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    /// [`Code::COMPILE`] until the block is first entered.
    pub pc: Pc,
    /// The number of operands with which it can be entered at once, or [`Entry::SLOW`].
    pub operands: u16,
    /// The same for a tail call.
    pub tail_operands: u16,
    pub leaf: Option<Leaf>,
}

/// What is known of an instruction, for messages and slow paths.
#[derive(Clone, Copy, Default)]
pub(crate) struct Note {
    /// `None` in the library.
    pub span: Option<Span>,
    pub block: BlockId,
    /// The counter of the library procedure whose call this is a part of, or 0.
    pub callee: u32,
    /// The primitive that does an inlined operation in full.
    pub row: u16,
}

impl Code {
    /// Instruction 0 never runs: the loop needs one before each that it jumps to.
    pub const COMPILE: Pc = 1;
    pub const UNDERFLOW: Pc = 2;
    /// Returns the first parameter, and so forces it if the link asks.
    pub const IDENTITY: Pc = 3;

    pub fn new() -> Self {
        Self {
            ops: vec![
                Op::Compile,
                Op::Compile,
                Op::Underflow,
                Op::Return { from: FIRST },
            ],
            notes: vec![Note::default(); 4],
            entries: Vec::new(),
            recent: recent::Recent::new(),
            constants: Vec::new(),
            tallies: vec![[0, 0]],
            callers: FxHashMap::default(),
        }
    }

    /// For a call or a force by the first of the instructions `here`.
    #[inline(always)]
    pub fn entry(&self, here: &[Op], block: BlockId) -> Entry {
        self.recent.entry(here.len(), block, &self.entries)
    }

    pub fn next_pc(&self) -> Pc {
        self.ops.len() as Pc
    }

    /// Where a block begins, for the next instruction, which is kept up to date.
    pub fn entry_for_call(&mut self, block: BlockId) -> Pc {
        let caller = self.next_pc();
        self.callers.entry(block).or_default().push(caller);
        self.entries[block.index()].pc
    }

    pub fn set_entry(&mut self, block: BlockId, pc: Pc) {
        if std::mem::replace(&mut self.entries[block.index()].pc, pc) == pc {
            return;
        }
        self.entries[block.index()].leaf = Leaf::of(&self.ops, pc);
        self.recent.forget(block);
        for &caller in self.callers.get(&block).into_iter().flatten() {
            if let Op::Call { entry, .. } | Op::Enter { entry, .. } | Op::TailCall { entry, .. } =
                &mut self.ops[caller as usize]
            {
                *entry = pc;
            }
        }
    }

    /// `None` once all are taken.
    pub fn tally(&mut self, counters: [u32; 2]) -> Option<u8> {
        let known = self.tallies.iter().position(|&known| known == counters);
        let tally = u8::try_from(known.unwrap_or(self.tallies.len())).ok()?;
        self.tallies.extend(known.is_none().then_some(counters));
        Some(tally)
    }

    pub fn add_constant(&mut self, value: Value) -> u32 {
        self.constants.push(value);
        self.constants.len() as u32 - 1
    }
}

impl Entry {
    pub const SLOW: u16 = u16::MAX;
}

impl BlockId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
