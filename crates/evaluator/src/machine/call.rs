//! The general way to call: any procedure, with any number of operands.

use super::Machine;
use super::counters::Counters;
use crate::code::{Code, FIRST, Link, Op, Reg};
use crate::compiler::Compiler;
use crate::fault::Fault;
use crate::heap::Kind;
use crate::library::{self, Body, Function};
use crate::runtime::Runtime;
use crate::value::{PrimitiveRef, Tag, Value};
use crate::{Detail, Observer};

#[cold]
#[inline(never)]
pub(super) fn call_primitive(
    body: Function,
    runtime: &mut Runtime,
    operands: &[Value],
) -> Result<Value, Fault> {
    body(runtime, operands)
}

/// Calls a primitive from the loop, as `(accumulate + 0 items)` does for each item, and counts it
/// if it succeeds. `None` if the call has to go the general way.
#[cold]
#[inline(never)]
pub(super) fn call_handed(
    compiler: &Compiler,
    runtime: &mut Runtime,
    counters: &mut Counters,
    callee: Value,
    arguments: &[Value],
) -> Option<Result<Value, Fault>> {
    let PrimitiveRef { row, counter } = callee.as_primitive()?;
    let (row, operands) = (
        library::row(row),
        arguments.get(compiler.rules.passes_env.into()..)?,
    );
    if compiler.rules.detail == Detail::Everything || !row.arity.accepts(operands.len()) {
        return None;
    }
    let result = row.function()?(runtime, operands);
    counters.by_name[counter as usize] += u64::from(result.is_ok());
    Some(result)
}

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

    /// Appends what the present instruction reads to `arguments`.
    fn gather(&mut self) {
        let frame = &self.stack[self.registers.base..];
        self.op()
            .reads(|register| self.arguments.push(frame[usize::from(register)]));
    }

    pub(super) fn call_slowly(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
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

    /// After [`call_handed`] has failed.
    pub(super) fn refused(
        &mut self,
        callee: Value,
        fault: Fault,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        match callee.as_primitive() {
            Some(PrimitiveRef { counter, .. }) if !fault.lacks_memory() => {
                self.count_primitive(counter);
                Err(self.blame(fault, counter))
            }
            _ => self.call_slowly(observer),
        }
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
        self.review()
    }

    fn push_frame(&mut self, link: Link) {
        self.registers.base += usize::from(link.at());
        self.set_register(0, link.pack());
    }

    fn apply_primitive(
        &mut self,
        primitive: PrimitiveRef,
        link: Link,
        tail: bool,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let (row, first) = (library::row(primitive.row), self.first_operand());
        let count = self.arguments.len() - first;
        if !row.arity.accepts(count) {
            return Err(self.wrong_arity(self.arguments[0], count));
        }
        self.count_primitive(primitive.counter);
        self.announce_primitive(primitive.counter, observer)?;
        if let Body::Control(control) = row.body {
            return self.control(control, link, tail, observer);
        }
        let result = self.run_primitive(primitive.row, first);
        self.announce_output(observer)?;
        match result {
            Ok(value) => self.give(value, link),
            Err(fault) => Err(self.blame(fault, primitive.counter)),
        }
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

    /// Runs a primitive on `arguments[first..]`, and again after collecting if it lacked memory.
    fn run_primitive(&mut self, row: u16, first: usize) -> Result<Value, Fault> {
        // No instruction names a primitive that the machine does itself.
        let Some(body) = library::row(row).function() else {
            return Ok(Value::UNSPECIFIED);
        };
        match body(&mut self.runtime, &self.arguments[first..]) {
            Err(fault) if fault.lacks_memory() => {
                self.collect()?;
                body(&mut self.runtime, &self.arguments[first..])
            }
            result => result,
        }
    }

    /// Does an inlined primitive in full, or a primitive that has been counted and lacked memory.
    pub(super) fn finish_primitive(&mut self) -> Result<(), Fault> {
        self.arguments.clear();
        self.gather();
        let mut op = self.op();
        if let Op::AddSmall { b, .. } | Op::EqualSmall { b, .. } | Op::CompareSmall { b, .. } = op {
            self.arguments.push(b);
        }
        let [counter, negation] = self.compiler.code.tallies[op.count().map_or(0, usize::from)];
        self.counters.by_name[counter as usize] += 1;
        let value = self.run_primitive(self.compiler.code.notes[self.registers.pc].row, 0)?;
        self.counters.by_name[negation as usize] += 1;
        self.arguments.clear();
        if let Some(to) = op.result() {
            self.set_register(to, value);
        }
        let jumps = op.sense() == Some(value.is_true());
        self.registers.pc = match op.target_mut() {
            Some(&mut target) if jumps => target as usize,
            _ => self.registers.pc + 1,
        };
        self.review()
    }
}
