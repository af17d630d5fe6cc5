//! The registers of the running frame, as the loop reads and writes them.

use crate::code::{FIRST, Link, Reg, WINDOW};
use crate::heap::{Heap, Start};
use crate::value::Value;

pub(super) struct Frame<'a>(pub &'a mut [Value; WINDOW]);

impl Frame<'_> {
    #[inline(always)]
    pub fn get(&self, register: Reg) -> Value {
        self.0[usize::from(register)]
    }

    #[inline(always)]
    pub fn set(&mut self, register: Reg, value: Value) {
        self.0[usize::from(register)] = value;
    }

    #[inline(always)]
    pub fn gather<const N: usize>(&self, registers: &[Reg; N]) -> [Value; N] {
        std::array::from_fn(|index| self.get(registers[index]))
    }

    #[inline(always)]
    pub fn run(&self, from: Reg, size: u16) -> &[Value] {
        &self.0[from.into()..][..size.into()]
    }

    #[inline(always)]
    pub fn begin(&mut self, link: Link, running: Value) {
        self.0[..2].copy_from_slice(&[link.pack(), running]);
    }

    #[inline(always)]
    pub fn receive<const N: usize>(&mut self, operands: [Value; N]) {
        self.0[FIRST.into()..][..N].copy_from_slice(&operands);
    }

    /// Moves a tail call's operands to where its parameters are.
    #[inline(always)]
    pub fn shuffle(&mut self, operands: u16, first: &[Reg; 4]) {
        if operands <= 2 {
            return self.receive(self.gather(&[first[0], first[1]]));
        }
        self.receive(self.gather(first));
        if operands > 4 {
            shuffle_later(self.0, operands, first[3]);
        }
    }

    #[inline(always)]
    pub fn pack(&self, mut start: Start, captures: &[Reg; 4]) {
        let count = if start.header().size() <= 2 {
            2
        } else {
            Start::CAPTURES
        };
        (0..2).for_each(|index| start.set_captured(index, self.get(captures[index])));
        (2..count).for_each(|index| start.set_captured(index, self.get(captures[index])));
    }

    /// Copies the first captures into the registers from `first` on, and says whether there are more.
    /// Copying a word too many is harmless, and quicker than a loop.
    #[inline(always)]
    pub fn unpack(&mut self, start: &Start, size: usize, first: Reg) -> bool {
        let mut copy =
            |index: usize| self.set(first.wrapping_add(index as Reg), start.captured(index));
        (0..2).for_each(&mut copy);
        size > 2 && {
            (2..Start::CAPTURES).for_each(&mut copy);
            size > Start::CAPTURES
        }
    }
}

#[cold]
#[inline(never)]
fn shuffle_later(window: &mut [Value; WINDOW], operands: u16, fourth: Reg) {
    let fifth = usize::from(fourth) + 1;
    window.copy_within(
        fifth..fifth + usize::from(operands) - 4,
        usize::from(FIRST) + 4,
    );
}

#[cold]
#[inline(never)]
pub(super) fn unpack_all(window: &mut [Value; WINDOW], heap: &Heap, holder: Value, first: Reg) {
    let registers = window.iter_mut().skip(first.into());
    registers
        .zip(heap.captures(holder))
        .for_each(|(register, &value)| *register = value);
}
