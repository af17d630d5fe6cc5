//! The registers of the running frame, as the loop reads and writes them.

use std::cell::Cell;

use smallvec::SmallVec;

use crate::code::{FIRST, MAX_REGISTERS, Reg, WINDOW};
use crate::compiler::Block;
use crate::heap::{FirstWords, Header, Heap};
use crate::value::Value;

/// A window on the stack. Cells let the loop hold it beside the whole stack.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a>(&'a [Cell<Value>; WINDOW]);

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn at(stack: &'a [Cell<Value>], base: usize) -> Option<Self> {
        stack[base..].first_chunk().map(Self)
    }

    #[inline(always)]
    pub fn get(self, register: Reg) -> Value {
        self.0[usize::from(register)].get()
    }

    #[inline(always)]
    pub fn set(self, register: Reg, value: Value) {
        self.0[usize::from(register)].set(value);
    }

    #[inline(always)]
    pub fn gather<const N: usize>(self, registers: &[Reg; N]) -> [Value; N] {
        std::array::from_fn(|index| self.get(registers[index]))
    }

    /// Copying a fixed number of registers is quicker than copying those that are wanted.
    #[inline(always)]
    pub fn short_row(self, from: Reg) -> [Value; 8] {
        let from = usize::from(from).min(MAX_REGISTERS);
        std::array::from_fn(|index| self.0[from + index].get())
    }

    #[cold]
    #[inline(never)]
    pub fn row(self, from: Reg, size: u16) -> SmallVec<[Value; 16]> {
        self.0[from.into()..][..size.into()]
            .iter()
            .map(Cell::get)
            .collect()
    }

    #[inline(always)]
    pub fn receive<const N: usize>(self, operands: [Value; N]) {
        (0..N).for_each(|index| self.0[usize::from(FIRST) + index].set(operands[index]));
    }

    /// Moves a tail call's operands to where its parameters are.
    #[inline(always)]
    pub fn shuffle(self, operands: u16, first: &[Reg; 4]) {
        if operands <= 2 {
            return self.receive(self.gather(&[first[0], first[1]]));
        }
        self.receive(self.gather(first));
        if operands > 4 {
            self.shuffle_later(operands, first[3]);
        }
    }

    #[cold]
    #[inline(never)]
    fn shuffle_later(self, operands: u16, fourth: Reg) {
        (4..operands).for_each(|index| self.set(FIRST + index, self.get(fourth + (index - 3))));
    }

    /// Fills in the captures of a new closure or thunk.
    #[inline(always)]
    pub fn pack(self, room: &mut [Value; 4], header: Header, captures: &[Reg; 4]) {
        (0..2).for_each(|index| room[index] = self.get(captures[index]));
        if header.size() > 2 {
            (2..4).for_each(|index| room[index] = self.get(captures[index]));
        }
    }

    /// Copies the first captures into the registers from `first` on, and says whether there are more.
    /// Copying a word too many is harmless, and quicker than a loop.
    #[inline(always)]
    pub fn unpack(self, words: &FirstWords, header: Header, first: Reg) -> bool {
        let copy = |index: usize| self.set(first.wrapping_add(index as Reg), words.captured(index));
        (0..2).for_each(copy);
        header.size() > 2 && {
            (2..4).for_each(copy);
            header.size() > 4
        }
    }

    /// Makes a block's parameters of the operands in this new frame, and adds the closure's captures.
    #[cold]
    #[inline(never)]
    pub fn fit(self, heap: &mut Heap, block: &Block, operands: u16) {
        let (given, wanted) = (FIRST + operands, FIRST + block.parameters.len() as Reg);
        let fixed = wanted - Reg::from(block.arity.most.is_none());
        (given..fixed).for_each(|register| self.set(register, Value::DEFAULT));
        if fixed < wanted {
            let cons = |rest, register| heap.cons(self.get(register), rest);
            self.set(fixed, (fixed..given).rev().fold(Value::NIL, cons));
        }
        self.unpack_all(heap, self.get(1), wanted);
    }

    #[cold]
    #[inline(never)]
    pub fn unpack_all(self, heap: &Heap, holder: Value, first: Reg) {
        let registers = self.0.iter().skip(first.into());
        registers
            .zip(heap.captures(holder))
            .for_each(|(register, &value)| register.set(value));
    }
}
