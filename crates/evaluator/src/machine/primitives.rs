//! Calls primitives: from the loop, the general way, and for an instruction that could not finish.

use super::Machine;
use super::counters::Counters;
use super::trap::Trap;
use crate::code::{Link, Op, Reg};
use crate::compiler::Compiler;
use crate::fault::Fault;
use crate::library::{self, Body, Function};
use crate::runtime::Runtime;
use crate::value::{PrimitiveRef, Value, seldom};
use crate::{Detail, Observer};

#[inline(always)]
pub(super) fn call_primitive(
    body: Function,
    runtime: &mut Runtime,
    operands: &[Value],
    fault: &mut Option<Fault>,
) -> Result<Value, Trap> {
    seldom();
    body(runtime, operands).map_err(|reason| failed(fault, reason))
}

/// Calls a primitive from the loop, as `(accumulate + 0 items)` does for each item, and counts it
/// if it succeeds.
#[cold]
#[inline(never)]
pub(super) fn call_handed(
    compiler: &Compiler,
    runtime: &mut Runtime,
    counters: &mut Counters,
    callee: Value,
    arguments: &[Value],
    fault: &mut Option<Fault>,
) -> Result<Value, Trap> {
    let PrimitiveRef { row, counter, .. } = callee.as_primitive().ok_or(Trap::Call)?;
    let (row, first) = (library::row(row), usize::from(compiler.rules.passes_env));
    let operands = arguments.get(first..).ok_or(Trap::Call)?;
    if compiler.rules.detail == Detail::Everything || !row.arity.accepts(operands.len()) {
        return Err(Trap::Call);
    }
    let value = row.function().ok_or(Trap::Call)?(runtime, operands)
        .map_err(|reason| failed(fault, reason))?;
    counters.by_name[counter as usize] += 1;
    Ok(value)
}

#[cold]
#[inline(never)]
fn failed(fault: &mut Option<Fault>, reason: Fault) -> Trap {
    *fault = Some(reason);
    Trap::Failed
}

impl Machine {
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

    pub(super) fn apply_primitive(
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

    /// Fills `arguments` with what an instruction's primitive takes.
    fn gather_operands(&mut self, op: Op) {
        let frame = &self.stack[self.registers.base..];
        let (read, arguments) = (|at: Reg| frame[usize::from(at)], &mut self.arguments);
        let field = |kind: u32, position: u16| {
            [
                self.compiler.code.constants[kind as usize],
                Value::index(position.into()),
            ]
        };
        arguments.clear();
        match op {
            Op::Add { a, b, .. } | Op::Subtract { a, b, .. } | Op::Multiply { a, b, .. } => {
                arguments.extend([read(a), read(b)])
            }
            Op::AddSmall { a, b, .. }
            | Op::EqualSmall { a, b, .. }
            | Op::CompareSmall { a, b, .. } => arguments.extend([read(a), b]),
            Op::Path { a, fields, .. } => {
                arguments.extend(self.runtime.heap.follow(read(a), fields).err())
            }
            Op::RecordRef {
                a, kind, position, ..
            } => arguments.extend([read(a)].into_iter().chain(field(kind, position))),
            Op::RecordSet {
                a,
                b,
                kind,
                position,
                ..
            } => arguments.extend(
                [read(a)]
                    .into_iter()
                    .chain(field(kind, position))
                    .chain([read(b)]),
            ),
            _ => op.reads(|register| arguments.push(read(register))),
        }
    }

    /// Does an inlined primitive in full, or a primitive that has been counted and lacked memory.
    pub(super) fn finish_primitive(&mut self) -> Result<(), Fault> {
        let mut op = self.op();
        self.gather_operands(op);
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
