//! Making procedures, applying them, and returning.

use super::thunks::Forced;
use super::{Running, Step, Trap};
use crate::code::{BlockId, Code, FIRST, Link, Pc, Reg};
use crate::compiler::Block;
use crate::heap::Header;
use crate::library::Function;
use crate::machine::primitives::{call_handed, call_primitive};
use crate::value::{Tag, Value};

impl<'a> Running<'a> {
    /// Applies whatever procedure a register holds. Its operands have been passed as it takes them.
    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        callee: Reg,
        operands: u16,
        link: Link,
        first: &[Reg; 3],
    ) -> Result<Pc, Trap> {
        let (base, closure) = (self.stack.room_for(link)?, self.stack.frame.get(callee));
        if !closure.is(Tag::Closure) {
            let value = self.apply_primitive(callee, operands, first)?;
            if value.is_thunk() && link.forces() {
                self.stack.push(base, link, Value::default(), [value])?;
                return Ok(Code::IDENTITY);
            }
            self.stack.frame.set(link.to(), value);
            return self.review().map(|()| link.pc());
        }
        let captures = self.runtime.heap.first_words(closure).ok_or(Trap::Heap)?;
        let entry = self
            .compiler
            .code
            .entry(self.here, captures.header().block());
        if entry.operands != operands {
            let block = self.other_arity(closure, operands, false)?;
            self.stack
                .push(base, link, closure, self.stack.frame.gather(first))?;
            self.stack
                .frame
                .fit(&mut self.runtime.heap, block, operands);
            return Ok(entry.pc);
        }
        self.stack.spend()?;
        let entry = entry.pc;
        self.stack
            .push(base, link, closure, self.stack.frame.gather(first))?;
        if self
            .stack
            .frame
            .unpack(&captures, captures.header(), operands.wrapping_add(FIRST))
        {
            self.stack
                .frame
                .unpack_all(&self.runtime.heap, closure, operands.wrapping_add(FIRST));
        }
        Ok(entry)
    }

    /// A primitive's result goes to register `at`, which the next instruction returns.
    #[inline(always)]
    pub(super) fn tail_apply(
        &mut self,
        callee: Reg,
        operands: u16,
        at: Reg,
        first: &[Reg; 4],
    ) -> Step {
        let closure = self.stack.frame.get(callee);
        if !closure.is(Tag::Closure) {
            let value = self.apply_primitive(callee, operands, &[first[0], first[1], first[2]])?;
            self.stack.frame.set(at, value);
            return self.review();
        }
        let captures = self.runtime.heap.first_words(closure).ok_or(Trap::Heap)?;
        let entry = self
            .compiler
            .code
            .entry(self.here, captures.header().block());
        if entry.tail_operands != operands {
            let block = self.other_arity(closure, operands, true)?;
            self.stack.frame.shuffle(operands, first);
            self.stack.frame.set(1, closure);
            self.stack
                .frame
                .fit(&mut self.runtime.heap, block, operands);
            self.jump(entry.pc);
            return Ok(());
        }
        self.stack.spend()?;
        let entry = entry.pc;
        self.stack.frame.shuffle(operands, first);
        self.stack.frame.set(1, closure);
        if self
            .stack
            .frame
            .unpack(&captures, captures.header(), operands.wrapping_add(FIRST))
        {
            self.stack
                .frame
                .unpack_all(&self.runtime.heap, closure, operands.wrapping_add(FIRST));
        }
        self.jump(entry);
        Ok(())
    }

    /// Begins a call of a closure with optional parameters or a rest list, if it takes so many operands.
    #[inline(always)]
    fn other_arity(
        &mut self,
        closure: Value,
        operands: u16,
        tail: bool,
    ) -> Result<&'a Block, Trap> {
        let heap = &self.runtime.heap;
        let block = self
            .compiler
            .taking(heap.header(closure).block(), operands, tail);
        let block = block
            .filter(|_| !heap.wants_collection())
            .ok_or(Trap::Call)?;
        self.stack.spend()?;
        Ok(block)
    }

    /// Calls a procedure that the compiler knew, and that captures nothing.
    #[inline(always)]
    pub(super) fn call<const N: usize>(
        &mut self,
        block: BlockId,
        entry: Pc,
        link: Link,
        first: &[Reg; N],
    ) -> Result<Pc, Trap> {
        let (base, operands) = (self.stack.room_for(link)?, self.stack.frame.gather(first));
        self.stack.spend()?;
        self.stack
            .push(base, link, Value::index(block.index()), operands)?;
        Ok(entry)
    }

    #[inline(always)]
    pub(super) fn tail_call(
        &mut self,
        block: BlockId,
        entry: Pc,
        operands: u16,
        first: &[Reg; 4],
    ) -> Step {
        self.stack.spend()?;
        self.stack.frame.shuffle(operands, first);
        self.stack.frame.set(1, Value::index(block.index()));
        self.jump(entry);
        Ok(())
    }

    /// A tail call of the running closure.
    #[inline(always)]
    pub(super) fn repeat(
        &mut self,
        entry: Pc,
        operands: u16,
        first: &[Reg; 4],
    ) -> Result<Pc, Trap> {
        self.stack.spend()?;
        self.stack.frame.shuffle(operands, first);
        Ok(entry)
    }

    #[inline(always)]
    pub(super) fn repeat_in_library(
        &mut self,
        entry: Pc,
        operands: u16,
        first: &[Reg; 4],
        (list, item, body): (Reg, Reg, Pc),
    ) -> Result<Pc, Trap> {
        self.repeat(entry, operands, first)?;
        self.counters.entries += 1;
        let Some(&mut car) = self.runtime.heap.field(self.stack.frame.get(list), 0) else {
            return Ok(entry);
        };
        self.stack.frame.set(item, car);
        Ok(body)
    }

    /// Goes on if the callee takes its operands as the code that follows passes them.
    #[inline(always)]
    pub(super) fn guard(&mut self, callee: Reg, operands: u16, signature: u32, otherwise: Pc) {
        let (callee, heap) = (self.stack.frame.get(callee), &self.runtime.heap);
        if !heap.is_closure_with(callee, signature) {
            let found = match callee.as_primitive() {
                Some(primitive) => Some(primitive.signature.into()),
                None => self.compiler.signature_of(heap, callee, operands.into()),
            };
            self.jump_if(found != Some(signature), otherwise);
        }
    }

    /// Returns what may be a thunk, and forces it first if the caller asked for that.
    #[inline(always)]
    pub(super) fn return_held(&mut self, from: Reg) -> Result<Pc, Trap> {
        let value = self.stack.frame.get(from);
        if !value.is_thunk() || !Link::unpack(self.stack.frame.get(0)).forces() {
            return self.pop(value);
        }
        match self.actual_value(value, None)? {
            Forced::Value(value) => self.pop(value),
            Forced::Runs(entry) => Ok(entry),
        }
    }

    /// Hands a value to the caller, and gives where that goes on.
    #[inline(always)]
    pub(super) fn pop(&mut self, value: Value) -> Result<Pc, Trap> {
        let link = Link::unpack(self.stack.frame.get(0));
        let base = self.stack.registers.base.wrapping_sub(link.at().into());
        if base > self.stack.last_base {
            return Err(Trap::Stack);
        }
        self.stack.move_to(base)?;
        self.stack.frame.set(link.to(), value);
        Ok(link.pc())
    }

    #[inline(always)]
    pub(super) fn closure(&mut self, to: Reg, header: Header, captures: &[Reg; 4]) -> Step {
        let closure = self.capture(Tag::Closure, header, captures)?;
        self.stack.frame.set(to, closure);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn capture(
        &mut self,
        tag: Tag,
        header: Header,
        captures: &[Reg; 4],
    ) -> Result<Value, Trap> {
        let (made, room) = self
            .runtime
            .heap
            .try_capture(tag, header)
            .ok_or(Trap::Heap)?;
        self.stack.frame.pack(room, header, captures);
        Ok(made)
    }

    /// A closure or a thunk with more than four captures.
    #[inline(always)]
    pub(super) fn capture_many(&mut self, to: Reg, header: Header, from: Reg) -> Step {
        let made = self
            .runtime
            .heap
            .capture(header, &self.stack.frame.row(from, header.size() as u16));
        self.counters.thunks += u64::from(made.is_thunk());
        self.stack.frame.set(to, made);
        self.review()
    }

    #[inline(always)]
    pub(super) fn primitive(
        &mut self,
        body: Function,
        counter: u32,
        to: Reg,
        operands: &[Value],
    ) -> Step {
        self.count_by_name(counter);
        let value = call_primitive(
            body,
            self.runtime,
            operands,
            &mut self.stack.registers.fault,
        )?;
        self.stack.frame.set(to, value);
        self.review()
    }

    #[inline(always)]
    pub(super) fn count_by_name(&mut self, counter: u32) {
        self.counters.by_name[counter as usize] += 1;
    }

    /// Applies a primitive that was handed over as a value.
    #[inline(always)]
    fn apply_primitive(
        &mut self,
        callee: Reg,
        operands: u16,
        first: &[Reg; 3],
    ) -> Result<Value, Trap> {
        let (primitive, first) = (self.stack.frame.get(callee), self.stack.frame.gather(first));
        let operands = first.get(..operands.into()).ok_or(Trap::Call)?;
        let fault = &mut self.stack.registers.fault;
        call_handed(
            self.compiler,
            self.runtime,
            self.counters,
            primitive,
            operands,
            fault,
        )
    }
}
