//! The control stack and the fuel, as the loop sees them.

use std::cell::Cell;

use super::frame::Frame;
use super::{Registers, Step, Trap};
use crate::code::{Link, WINDOW};
use crate::value::Value;

pub(super) struct Stack<'a> {
    words: &'a [Cell<Value>],
    /// The highest base at which a frame has room.
    pub last_base: usize,
    pub frame: Frame<'a>,
    pub registers: &'a mut Registers,
}

impl<'a> Stack<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut [Value], registers: &'a mut Registers) -> Option<Self> {
        let words = Cell::from_mut(words).as_slice_of_cells();
        Some(Self {
            words,
            last_base: words.len().checked_sub(WINDOW)?,
            frame: Frame::at(words, registers.base)?,
            registers,
        })
    }

    /// Takes the fuel to enter a block.
    #[inline(always)]
    pub fn spend(&mut self) -> Step {
        let left = self.registers.fuel.checked_sub(1);
        self.registers.fuel = left.ok_or(Trap::Fuel)?;
        Ok(())
    }

    /// Where the frame of a call begins, if there is room for it.
    #[inline(always)]
    pub fn room_for(&self, link: Link) -> Result<usize, Trap> {
        let base = self.registers.base + usize::from(link.at());
        if base > self.last_base {
            return Err(Trap::Stack);
        }
        Ok(base)
    }

    #[inline(always)]
    pub fn move_to(&mut self, base: usize) -> Step {
        self.registers.base = base;
        self.frame = Frame::at(self.words, base).ok_or(Trap::Stack)?;
        Ok(())
    }

    #[inline(always)]
    pub fn push<const N: usize>(
        &mut self,
        base: usize,
        link: Link,
        running: Value,
        operands: [Value; N],
    ) -> Step {
        self.move_to(base)?;
        self.frame.set(0, link.pack());
        self.frame.set(1, running);
        self.frame.receive(operands);
        Ok(())
    }
}
