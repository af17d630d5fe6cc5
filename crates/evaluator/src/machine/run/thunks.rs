//! Delaying and forcing.

use super::frameless::{force_alias, force_leaf};
use super::{Running, Step, Trap};
use crate::code::{FIRST, Link, Pc, Reg, Tally};
use crate::heap::Header;
use crate::value::{Tag, Value};

/// How far a force has got.
pub(super) enum Forced {
    Value(Value),
    /// The thunk's frame is ready, and its code begins here.
    Runs(Pc),
}

impl Running<'_> {
    /// Makes a thunk of an operand's code and the variables that it uses.
    #[inline(always)]
    pub(super) fn delay(&mut self, to: Reg, header: Header, captures: &[Reg; 4]) -> Step {
        let thunk = self.capture(Tag::Thunk, header, captures)?;
        self.counters.thunks += 1;
        self.stack.frame.set(to, thunk);
        Ok(())
    }

    /// The same, for one variable or a constant.
    #[inline(always)]
    pub(super) fn delay_value(&mut self, to: Reg, header: Header, value: Value) -> Step {
        let thunk = self
            .runtime
            .heap
            .try_thunk(header, value)
            .ok_or(Trap::Heap)?;
        self.counters.thunks += 1;
        self.stack.frame.set(to, thunk);
        Ok(())
    }

    /// A thunk whose expression has to run gets a new frame with this link, or else the present one.
    #[inline(always)]
    pub(super) fn actual_value(
        &mut self,
        mut thunk: Value,
        link: Option<Link>,
    ) -> Result<Forced, Trap> {
        let Some(mut header) = self.runtime.heap.thunk_header(thunk) else {
            return Ok(Forced::Value(thunk));
        };
        if header.is_evaluated() {
            self.counters.memo_hits += 1;
            return Ok(Forced::Value(self.runtime.heap.captured(thunk, 0)));
        }
        let base = match link {
            Some(link) => self.stack.room_for(link)?,
            None => 0,
        };
        if header.is_alias()
            && let Some(value) = force_alias(
                &mut self.runtime.heap,
                self.counters,
                &mut self.stack.registers.fuel,
                &mut thunk,
                &mut header,
            )
        {
            return Ok(Forced::Value(value));
        }
        let entry = self.compiler.code.entry(self.here, header.block());
        let (heap, fuel) = (&mut self.runtime.heap, &mut self.stack.registers.fuel);
        if let Some(leaf) = entry.leaf
            && let Some(value) = force_leaf(heap, self.counters, fuel, (thunk, header), leaf)
        {
            return Ok(Forced::Value(value));
        }
        let mut captures = self.runtime.heap.first_words(thunk).ok_or(Trap::Heap)?;
        self.stack.spend()?;
        if let Some(link) = link {
            self.stack.move_to(base)?;
            self.stack.frame.set(0, link.pack());
        }
        self.counters.forces[header.history()] += 1;
        captures.set_header(header.started());
        self.stack.frame.set(1, thunk);
        if self.stack.frame.unpack(&captures, header, FIRST) {
            self.stack
                .frame
                .unpack_all(&self.runtime.heap, thunk, FIRST);
        }
        Ok(Forced::Runs(entry.pc))
    }

    #[inline(always)]
    pub(super) fn first_try(&mut self, target: Pc) {
        let (heap, thunk) = (&mut self.runtime.heap, self.stack.frame.get(1));
        let header = heap.header(thunk);
        heap.set_header(thunk, header.entered());
        self.jump_if(!header.was_entered(), target);
    }

    /// Ends a thunk that is passed by need. One that is passed by name just returns.
    #[inline(always)]
    pub(super) fn remember(
        &mut self,
        from: Reg,
        header: Header,
        first_wins: bool,
    ) -> Result<Pc, Trap> {
        let (thunk, value) = (self.stack.frame.get(1), self.stack.frame.get(from));
        let value = self.runtime.heap.remember(thunk, header, value, first_wins);
        self.pop(value)
    }

    #[inline(always)]
    pub(super) fn promise(&mut self, to: Reg, thunk: Reg) -> Step {
        let promise = self.runtime.heap.try_promise(self.stack.frame.get(thunk));
        self.made(to, promise)
    }

    #[inline(always)]
    pub(super) fn stream(&mut self, to: Reg, first: Reg, thunk: Reg) -> Step {
        let stream = self
            .runtime
            .heap
            .try_stream(self.stack.frame.get(first), self.stack.frame.get(thunk));
        self.made(to, stream)
    }

    #[inline(always)]
    pub(super) fn tally(&mut self, what: Tally, a: Reg) {
        let (value, steps) = (
            self.stack.frame.get(a),
            self.counters.steps(self.stack.registers.fuel),
        );
        self.tallier
            .count(what, &mut self.runtime.heap, value, steps);
    }

    #[inline(always)]
    pub(super) fn skip_unless_evaluated(&mut self, value: Reg) {
        let header = self.runtime.heap.thunk_header(self.stack.frame.get(value));
        if !header.is_some_and(Header::is_evaluated) {
            self.fetch();
        }
    }
}
