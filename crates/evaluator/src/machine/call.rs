//! The general way to call: any procedure, with any number of operands.

use super::Machine;
use crate::Observer;
use crate::code::{Code, FIRST, Link, Op, Reg};
use crate::fault::Fault;
use crate::heap::Kind;
use crate::value::{Tag, Value};

impl Machine {
    /// Where the operands begin in `arguments`, after the callee and any environment.
    pub(super) fn first_operand(&self) -> usize {
        1 + usize::from(self.compiler.rules.passes_env)
    }

    /// Sets up a call from the global environment.
    pub(super) fn prepare_call(&mut self, callee: Value, operands: &[Value]) {
        self.arguments.clear();
        self.arguments.push(callee);
        self.arguments.resize(self.first_operand(), Value::NIL);
        self.arguments.extend(operands);
    }

    #[inline]
    pub(super) fn call_slowly(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
        match self.op() {
            Op::Continuation { link } => self.give_continuation(link, observer),
            Op::Resume { frames, value } => {
                self.resume(self.register(frames), self.register(value), observer)
            }
            _ => self.call_value(observer),
        }
    }

    fn call_value(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
        let pc = self.registers.pc as u32 + 1;
        let (callee, count, first, link, tail) = match self.compiler.code.ops[self.registers.pc] {
            Op::CallValue {
                callee,
                operands,
                link,
                first: [a, b, c],
            } => (
                callee,
                operands,
                [a, b, c, link.at() + FIRST + 3],
                link,
                false,
            ),
            Op::TailCallValue {
                callee,
                operands,
                at,
                first,
            } => (callee, operands, first, Link::new(pc, at, at, false), true),
            _ => return Ok(()),
        };
        self.arguments.clear();
        self.make_stack_room(link.at().into())?;
        let (frame, count) = (&self.stack[self.registers.base..], usize::from(count));
        let read = |register: Reg| frame[usize::from(register)];
        let [a, b, c, d] = first.map(read);
        self.arguments.extend([read(callee), a, b, c, d]);
        match count.checked_sub(first.len()) {
            Some(later) => self
                .arguments
                .extend(&frame[usize::from(first[3]) + 1..][..later]),
            None => self.arguments.truncate(1 + count),
        }
        self.apply(link, tail, observer)
    }

    /// Calls the procedure in `arguments`. A tail call only uses `link` if it must keep its frame.
    pub(super) fn apply(
        &mut self,
        link: Link,
        tail: bool,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let mut callee = self.arguments[0];
        let count = self.arguments.len() - self.first_operand();
        if let Some(primitive) = callee.as_primitive() {
            return self.apply_primitive(primitive, link, tail, observer);
        }
        if let Some(env) = self.runtime.heap.bound_env(callee) {
            (callee, self.arguments[1]) = (self.runtime.heap.original(callee), env);
        }
        if let Some(clauses) = self.runtime.heap.fields(callee, Kind::CaseLambda) {
            let clause = self.compiler.clause(&self.runtime.heap, clauses, count);
            callee = clause.ok_or_else(|| self.wrong_arity(callee, count))?;
        }
        if !callee.is(Tag::Closure) {
            return Err(self.not_a_procedure(callee));
        }
        let block = self
            .compiler
            .block(self.runtime.heap.header(callee).block());
        if !block.arity.accepts(count) {
            return Err(self.wrong_arity(callee, count));
        }
        let in_program = self.compiler.code.notes[self.registers.pc].span.is_some();
        let keeps_frame = !tail || (in_program && block.keeps_caller());
        self.enter(callee, keeps_frame.then_some(link), observer)
    }

    /// Enters a closure that takes the operands in `arguments`. With no link, it takes over the frame.
    pub(super) fn enter(
        &mut self,
        closure: Value,
        link: Option<Link>,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let id = self.runtime.heap.header(closure).block();
        let pc = self.compiler.entry(&mut self.runtime, id)?;
        let block = self.compiler.block(id);
        let (has_rest, counter, is_step) =
            (block.arity.most.is_none(), block.counter(), block.is_step());
        let fixed = block.parameters.len() - usize::from(has_rest);
        if self.registers.fuel == 0 {
            self.refuel(is_step)?;
        }
        self.registers.fuel -= 1;
        if !is_step {
            // The block's first instruction is done here, so that no review comes before it.
            self.counters.entries += 1;
            self.count_primitive(counter);
            self.announce_primitive(counter, observer)?;
        }

        if let Some(link) = link {
            self.push_frame(link);
        }
        let (given, rest) = self.arguments.split_at(self.arguments.len().min(1 + fixed));
        let rest = has_rest.then(|| self.runtime.heap.list(rest));
        let frame = &mut self.stack[self.registers.base + 1..];
        for (position, register) in frame[..=fixed].iter_mut().enumerate() {
            *register = given.get(position).copied().unwrap_or(Value::DEFAULT);
        }
        frame[0] = closure;
        if let Some(rest) = rest {
            frame[1 + fixed] = rest;
        }
        let captures = self.runtime.heap.captures(closure);
        for (register, &value) in frame[1 + fixed + usize::from(has_rest)..]
            .iter_mut()
            .zip(captures)
        {
            *register = value;
        }
        self.arguments.clear();
        self.registers.pc = pc as usize + usize::from(!is_step);
        self.sample_if_due();
        self.review()
    }

    fn push_frame(&mut self, link: Link) {
        self.registers.base += usize::from(link.at());
        self.set_register(0, link.pack());
    }

    /// Ends a call that made no frame.
    #[inline]
    pub(super) fn give(&mut self, value: Value, link: Link) -> Result<(), Fault> {
        self.arguments.clear();
        if link.forces() && value.is_thunk() {
            self.push_frame(link);
            self.set_register(FIRST, value);
            self.registers.pc = Code::IDENTITY as usize;
        } else {
            self.set_register(link.to(), value);
            self.registers.pc = link.pc() as usize;
        }
        self.review()
    }
}
