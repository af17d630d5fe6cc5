//! The primitives on pairs, vectors and records that have instructions, and how any such primitive is counted.

use super::{Running, Step, Trap};
use crate::code::{Pc, Reg};
use crate::heap::Kind;
use crate::library::Function;
use crate::machine::primitives::call_primitive;
use crate::value::{Tag, Tags, Type, Value};

impl Running<'_> {
    #[inline(always)]
    pub(super) fn count(&mut self, count: u8) {
        self.counters.inline[usize::from(count)] += 1;
    }

    #[inline(always)]
    pub(super) fn result(&mut self, count: u8, to: Reg, value: Value) -> Step {
        self.stack.frame.set(to, value);
        self.count(count);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn test(&mut self, count: u8, jumps: bool, target: Pc) {
        self.count(count);
        self.jump_if(jumps, target);
    }

    #[inline(always)]
    pub(super) fn is_same(&self, a: Reg, b: Reg) -> Result<bool, Trap> {
        let (a, b) = (self.stack.frame.get(a), self.stack.frame.get(b));
        // Equal big integers are `eq?`, as small ones are.
        if a != b && a.is(Tag::External) {
            return Err(Trap::Slow);
        }
        Ok(a == b)
    }

    #[inline(always)]
    pub(super) fn is_same_character(&self, a: Reg, b: Reg) -> Result<bool, Trap> {
        let (a, b) = (self.stack.frame.get(a), self.stack.frame.get(b));
        let are_characters = a.is_a(Type::CHARACTER) && b.is_a(Type::CHARACTER);
        are_characters.then_some(a == b).ok_or(Trap::Slow)
    }

    #[inline(always)]
    pub(super) fn is_alike(&mut self, a: Reg, b: Reg, body: Function) -> Result<bool, Trap> {
        let (a, b) = (self.stack.frame.get(a), self.stack.frame.get(b));
        if a == b || !a.is_reference() || !b.is_reference() {
            return Ok(a == b);
        }
        // Work that is due for review is left to the slow way.
        if self.runtime.wants_review() {
            return Err(Trap::Slow);
        }
        let fault = &mut self.stack.registers.fault;
        call_primitive(body, self.runtime, &[a, b], fault).map(Value::is_true)
    }

    #[inline(always)]
    pub(super) fn has_type(&mut self, a: Reg, tags: Tags, body: Function) -> Result<bool, Trap> {
        let (a, fault) = (self.stack.frame.get(a), &mut self.stack.registers.fault);
        match tags.decide(a) {
            Some(has_type) => Ok(has_type),
            None => call_primitive(body, self.runtime, &[a], fault).map(Value::is_true),
        }
    }

    #[inline(always)]
    pub(super) fn record_field(
        &mut self,
        record: Reg,
        kind: u32,
        position: u16,
    ) -> Result<&mut Value, Trap> {
        let (record, kind) = (
            self.stack.frame.get(record),
            self.compiler.code.constants[kind as usize],
        );
        self.runtime
            .heap
            .record_field(record, kind, position)
            .ok_or(Trap::Slow)
    }

    #[inline(always)]
    pub(super) fn path(&mut self, count: u8, to: Reg, pair: Reg, fields: u16) -> Step {
        let value = self.runtime.heap.follow(self.stack.frame.get(pair), fields);
        self.result(count, to, value.map_err(|_| Trap::Slow)?)
    }

    #[inline(always)]
    pub(super) fn cons(&mut self, count: u8, to: Reg, car: Reg, cdr: Reg) -> Step {
        let pair = self
            .runtime
            .heap
            .try_cons(self.stack.frame.get(car), self.stack.frame.get(cdr));
        self.result(count, to, pair.ok_or(Trap::Heap)?)
    }

    /// `car` is field 0, and `cdr` field 1.
    #[inline(always)]
    pub(super) fn select(&mut self, count: u8, to: Reg, pair: Reg, field: u64, skip: bool) -> Step {
        let value = *self.field(pair, field)?;
        self.count(count);
        self.load(to, value, skip)
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self, count: u8, pair: Reg, field: u64, from: Reg) -> Step {
        *self.field(pair, field)? = self.stack.frame.get(from);
        self.count(count);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn vector_ref(&mut self, count: u8, to: Reg, vector: Reg, index: Reg) -> Step {
        let value = *self.element(vector, index).ok_or(Trap::Slow)?;
        self.result(count, to, value)
    }

    #[inline(always)]
    pub(super) fn vector_set(&mut self, count: u8, vector: Reg, index: Reg, from: Reg) -> Step {
        *self.element(vector, index).ok_or(Trap::Slow)? = self.stack.frame.get(from);
        self.count(count);
        Ok(())
    }

    #[inline(always)]
    fn field(&mut self, pair: Reg, field: u64) -> Result<&mut Value, Trap> {
        self.runtime
            .heap
            .field(self.stack.frame.get(pair), field)
            .ok_or(Trap::Slow)
    }

    #[inline(always)]
    fn element(&mut self, vector: Reg, index: Reg) -> Option<&mut Value> {
        let index = usize::try_from(self.stack.frame.get(index).as_fixnum()?).ok()?;
        self.runtime
            .heap
            .fields_mut(self.stack.frame.get(vector), Kind::Vector)?
            .get_mut(index)
    }
}
