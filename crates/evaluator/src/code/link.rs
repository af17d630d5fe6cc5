//! Where a frame returns to, packed so that the collector takes it for an integer.

use super::{Code, Pc, Reg};
use crate::value::Value;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link(u64);

impl Link {
    /// Programs are refused before their code grows past what a link can hold.
    pub const MAX_PC: usize = 1 << 29;

    pub fn new(pc: Pc, at: Reg, to: Reg, force: bool) -> Self {
        Self(u64::from(at) << 48 | u64::from(to) << 32 | u64::from(pc) << 2 | u64::from(force) << 1)
    }

    /// The link of the lowest frame on the stack.
    pub fn bottom(force: bool) -> Self {
        Self::new(Code::UNDERFLOW, 1, 0, force)
    }

    #[inline(always)]
    pub fn pack(self) -> Value {
        Value::from_bits(self.0)
    }

    #[inline(always)]
    pub fn unpack(word: Value) -> Self {
        Self(word.bits())
    }

    #[inline(always)]
    pub fn pc(self) -> Pc {
        self.0 as u32 >> 2
    }

    /// The caller's register at which the frame begins.
    #[inline(always)]
    pub fn at(self) -> Reg {
        (self.0 >> 48) as Reg
    }

    /// The caller's register that takes the result.
    #[inline(always)]
    pub fn to(self) -> Reg {
        (self.0 >> 32) as Reg
    }

    /// The caller wants the result forced, which saves it an instruction.
    #[inline(always)]
    pub fn forces(self) -> bool {
        self.0 & 2 != 0
    }
}
