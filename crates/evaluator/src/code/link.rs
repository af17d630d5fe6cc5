//! Where a frame returns to, packed so that the collector takes it for an integer.

use super::{Code, Pc, Reg};
use crate::value::Value;

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub pc: Pc,
    /// The caller's register at which the frame begins.
    pub at: Reg,
    /// The caller's register that takes the result.
    pub to: Reg,
    /// The caller wants the result forced, which saves it an instruction.
    pub force: bool,
}

impl Link {
    /// Programs are refused before their code grows past what a link can hold.
    pub const MAX_PC: usize = 1 << 29;

    /// The link of the lowest frame on the stack.
    pub fn bottom(force: bool) -> Self {
        Self {
            pc: Code::UNDERFLOW,
            at: 1,
            to: 0,
            force,
        }
    }

    #[inline(always)]
    pub fn pack(self) -> Value {
        let registers = u64::from(self.at) << 48 | u64::from(self.to) << 32;
        Value::from_bits(registers | u64::from(self.pc) << 2 | u64::from(self.force) << 1)
    }

    #[inline(always)]
    pub fn unpack(word: Value) -> Self {
        let bits = word.bits();
        Self {
            pc: bits as u32 >> 2,
            at: (bits >> 48) as Reg,
            to: (bits >> 32) as Reg,
            force: bits & 2 != 0,
        }
    }
}
