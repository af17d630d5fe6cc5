//! Reading and assigning the variables that are not in registers.

use std::cell::Cell;

use super::{Running, Step, Trap};
use crate::code::{Pc, Reg};
use crate::machine::locations::carry_out;
use crate::value::Value;

impl<'a> Running<'a> {
    #[inline(always)]
    pub(super) fn global(&self, number: u32) -> &'a Cell<Value> {
        &self.compiler.globals.values[number as usize]
    }

    /// Under dynamic scope, where a name that no frame binds is global.
    #[inline(always)]
    pub(super) fn look_up(&self, env: Reg, slot: u32, global: u32) -> Value {
        match self
            .runtime
            .heap
            .binding(self.stack.frame.get(env), slot as usize)
        {
            Some(cell) => self.runtime.heap.car(cell),
            None => self.global(global).get(),
        }
    }

    /// Takes what a variable holds, unless it is unbound or unassigned.
    #[inline(always)]
    pub(super) fn read(&mut self, to: Reg, value: Value, skip: bool) -> Step {
        if value == Value::ABSENT {
            return Err(Trap::Slow);
        }
        self.load(to, value, skip)
    }

    /// With `skip`, the next instruction forces the value. Only a thunk that has yet to run needs that.
    #[inline(always)]
    pub(super) fn load(&mut self, to: Reg, value: Value, skip: bool) -> Step {
        self.stack.frame.set(to, value);
        if !skip {
            return Ok(());
        }
        if let Some(header) = self.runtime.heap.thunk_header(value) {
            if !header.is_evaluated() {
                return Ok(());
            }
            self.counters.memo_hits += 1;
            self.stack
                .frame
                .set(to, self.runtime.heap.captured(value, 0));
        }
        self.fetch();
        Ok(())
    }

    #[inline(always)]
    pub(super) fn set_global(&mut self, from: Reg, global: u32) -> Step {
        if self.global(global).get() == Value::ABSENT {
            return Err(Trap::Slow);
        }
        self.global(global).set(self.stack.frame.get(from));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, from: Reg, env: Reg, slot: u32, global: u32) -> Step {
        let Some(cell) = self
            .runtime
            .heap
            .binding(self.stack.frame.get(env), slot as usize)
        else {
            return self.set_global(from, global);
        };
        self.runtime.heap.set_car(cell, self.stack.frame.get(from));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn access(&mut self, access: u32, to: Reg, operands: &[Value], target: Pc) -> Step {
        let heap = &mut self.runtime.heap;
        let answer = carry_out(self.compiler, heap, access as usize, operands);
        let answer = answer.map_err(|_| Trap::Slow)?;
        self.stack.frame.set(to, answer.value);
        self.jump_if(!answer.is_pending, target);
        self.review()
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, to: Reg, env: Reg, cell: Reg, slot: u32) -> Step {
        let (env, cell) = (self.stack.frame.get(env), self.stack.frame.get(cell));
        let extended = self.runtime.heap.try_bind(env, slot as usize, cell);
        self.made(to, extended)
    }
}
