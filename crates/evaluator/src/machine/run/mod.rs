//! The loop: each instruction's common case.
//!
//! SICP's `delay-it` and `force-it` are in [`thunks`], and its `apply` is in [`calls`]. There is no
//! `eval`: the compiler has turned each expression into instructions.
//!
//! Every method here is inlined, so that the loop's state stays in the processor's registers.
//! Anything rare leaves by a [`Trap`], with the instruction not yet done. The functions that are not
//! inlined are marked cold, so that the loop uses every register, and not only those that a call preserves.

mod calls;
mod data;
mod floats;
mod frame;
mod frameless;
mod numbers;
mod stack;
mod thunks;
mod variables;

use std::convert::Infallible;
use std::hint::black_box;
use std::ops::{Add, Div, Mul, Sub};

use stack::Stack;
use thunks::Forced;

use super::Machine;
use super::counters::Counters;
use super::trap::Trap;
use super::watch::Tallier;
use crate::Observer;
use crate::code::{FIRST, Op, Outcomes, Pc, Reg};
use crate::compiler::Compiler;
use crate::fault::Fault;
use crate::runtime::Runtime;
use crate::value::{Value, seldom};

#[derive(Default)]
pub(super) struct Registers {
    pub pc: usize,
    /// Where the running frame begins on the stack.
    pub base: usize,
    /// How many more blocks may be entered before the limits are looked at.
    pub fuel: u64,
    pub fault: Option<Fault>,
}

/// The machine, while it is in the loop.
struct Running<'a> {
    ops: &'a [Op],
    /// The running instruction and all after it. A slice spares the sums of an index.
    here: &'a [Op],
    stack: Stack<'a>,
    compiler: &'a Compiler,
    runtime: &'a mut Runtime,
    counters: &'a mut Counters,
    tallier: &'a mut Tallier,
}

type Step = Result<(), Trap>;

/// Runs until a trap that is no probe or call. Those are too frequent to leave to the caller.
#[inline(never)]
pub(super) fn run(machine: &mut Machine, observer: &mut dyn Observer) -> Result<Trap, Fault> {
    loop {
        machine.add_counters();
        match instructions(machine) {
            Trap::Probe => {
                machine.probe(observer)?;
                if machine.runtime.heap.wants_collection() {
                    return Ok(Trap::Review);
                }
            }
            Trap::Call => machine.call_slowly(observer)?,
            trap => return Ok(trap),
        }
    }
}

#[inline(always)]
fn instructions(machine: &mut Machine) -> Trap {
    let Some(mut running) = Running::new(machine) else {
        return Trap::Stack;
    };
    let Err(trap) = running.execute();
    seldom();
    running.stack.registers.pc = running.ops.len() - running.here.len();
    trap
}

impl<'a> Running<'a> {
    /// An arm that fetches for itself gets a dispatch of its own, which saves a branch. For the commonest
    /// instructions that is worth about a tenth. LLVM makes at most 16 such copies, and else none.
    #[inline(always)]
    fn execute(&mut self) -> Result<Infallible, Trap> {
        let mut op = self.fetch();
        loop {
            let frame = self.stack.frame;
            match *op {
                Op::Delay {
                    to,
                    header,
                    ref captures,
                } => self.delay(to, header, captures)?,
                Op::DelayOne { to, header, from } => {
                    self.delay_value(to, header, frame.get(from))?;
                    op = self.fetch_now();
                    continue;
                }
                Op::DelayConstant { to, header, value } => self.delay_value(to, header, value)?,
                Op::Force { from, link } => {
                    op = match self.actual_value(frame.get(from), Some(link))? {
                        Forced::Runs(target) => self.fetch_at(target),
                        Forced::Value(value) => {
                            frame.set(link.to(), value);
                            self.fetch_now()
                        }
                    };
                    continue;
                }
                Op::Remember {
                    from,
                    header,
                    first_wins,
                } => {
                    let target = self.remember(from, header, first_wins)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::FirstTry { target } => self.first_try(target),
                Op::Recapture => frame.unpack_all(&self.runtime.heap, frame.get(1), FIRST),
                Op::Promise { to, from } => self.promise(to, from)?,
                Op::Stream { to, a, b } => self.stream(to, a, b)?,

                Op::Closure {
                    to,
                    header,
                    ref captures,
                } => self.closure(to, header, captures)?,
                Op::Capture { to, header, from } => self.capture_many(to, header, from)?,
                Op::Guard {
                    callee,
                    operands,
                    signature,
                    target,
                } => {
                    self.guard(callee, operands, signature, target);
                    op = self.fetch_now();
                    continue;
                }
                Op::Call {
                    block,
                    entry,
                    link,
                    ref first,
                    ..
                } => {
                    let target = self.call(block, entry, link, first)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::Enter {
                    block, entry, link, ..
                } => {
                    let target = self.call(block, entry, link, &[])?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::CallValue {
                    callee,
                    operands,
                    link,
                    ref first,
                } => {
                    let target = self.apply(callee, operands, link, first)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::TailCall {
                    block,
                    entry,
                    operands,
                    ref first,
                } => self.tail_call(block, entry, operands, first)?,
                Op::TailCallValue {
                    callee,
                    operands,
                    at,
                    ref first,
                } => self.tail_apply(callee, operands, at, first)?,
                Op::Loop {
                    entry,
                    operands,
                    ref first,
                } => {
                    let target = self.repeat(entry, operands, first)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::Repeat {
                    entry,
                    operands,
                    ref first,
                    list,
                    item,
                    body,
                } => {
                    let target =
                        self.repeat_in_library(entry, operands, first, (list, item, body))?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::Return { from } => {
                    let target = self.return_held(from)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::ReturnValue { from } => {
                    let target = self.pop(frame.get(from))?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::ReturnConstant { value } => {
                    let target = self.pop(value)?;
                    op = self.fetch_at(target);
                    continue;
                }
                Op::Step => self.stack.spend()?,
                Op::Work { counter } => {
                    self.counters.entries += 1;
                    self.count_by_name(counter);
                }
                Op::Count { counter } => self.count_by_name(counter),
                Op::Primitive {
                    body,
                    counter,
                    to,
                    operands,
                    ref first,
                } => self.primitive(body, counter, to, &frame.gather(first)[..operands.into()])?,
                Op::WidePrimitive {
                    body,
                    counter,
                    to,
                    from,
                    operands,
                } => match frame.short_row(from).get(..operands.into()) {
                    Some(operands) => self.primitive(body, counter, to, operands)?,
                    None => self.primitive(body, counter, to, &frame.row(from, operands))?,
                },

                Op::Move { to, from } => frame.set(to, frame.get(from)),
                Op::Load { to, value } => frame.set(to, value),
                Op::Constant { to, index } => {
                    frame.set(to, self.compiler.code.constants[index as usize])
                }
                Op::Global { to, global, skip } => {
                    self.read(to, self.global(global).get(), skip)?
                }
                Op::Unbox { to, cell, skip, .. } => {
                    self.read(to, self.runtime.heap.car(frame.get(cell)), skip)?
                }
                Op::Lookup {
                    to,
                    env,
                    slot,
                    global,
                    skip,
                } => self.read(to, self.look_up(env, slot, global), skip)?,
                Op::SetGlobal { from, global } => self.set_global(from, global)?,
                Op::Assign {
                    from,
                    env,
                    slot,
                    global,
                } => self.assign(from, env, slot, global)?,
                Op::Bind {
                    to,
                    env,
                    cell,
                    slot,
                } => self.bind(to, env, cell, slot)?,

                Op::Access {
                    access,
                    to,
                    ref first,
                    operands,
                    target,
                } => self.access(access, to, &frame.gather(first)[..operands.into()], target)?,

                Op::Jump { target } => self.jump(target),
                Op::Test { a, sense, target } => {
                    self.jump_if(frame.get(a).is_true() == sense, target)
                }

                Op::Add { count, to, a, b } => {
                    self.arithmetic(count, to, (a, frame.get(b)), Value::fixnum_add, f64::add)?
                }
                Op::AddSmall { count, to, a, b } => {
                    self.arithmetic(count, to, (a, b), Value::fixnum_add, f64::add)?;
                    op = self.fetch_now();
                    continue;
                }
                Op::Subtract { count, to, a, b } => self.arithmetic(
                    count,
                    to,
                    (a, frame.get(b)),
                    Value::fixnum_subtract,
                    f64::sub,
                )?,
                Op::Multiply { count, to, a, b } => self.arithmetic(
                    count,
                    to,
                    (a, frame.get(b)),
                    Value::fixnum_multiply,
                    f64::mul,
                )?,
                Op::Divide { count, to, a, b } => {
                    self.arithmetic(count, to, (a, frame.get(b)), Value::fixnum_divide, f64::div)?
                }
                Op::Quotient { count, to, a, b } => {
                    self.division(count, to, a, b, Value::fixnum_quotient)?
                }
                Op::Remainder { count, to, a, b } => {
                    self.division(count, to, a, b, Value::fixnum_remainder)?
                }
                Op::Modulo { count, to, a, b } => {
                    self.division(count, to, a, b, Value::fixnum_modulo)?
                }
                Op::Equal {
                    count,
                    ref when,
                    a,
                    b,
                    target,
                } => self.compare(
                    count,
                    when,
                    Outcomes::by_equality,
                    (a, frame.get(b)),
                    target,
                )?,
                Op::EqualSmall {
                    count,
                    ref when,
                    a,
                    b,
                    target,
                } => self.compare(count, when, Outcomes::by_equality, (a, b), target)?,
                Op::Compare {
                    count,
                    ref when,
                    a,
                    b,
                    target,
                } => self.compare(count, when, Outcomes::by_order, (a, frame.get(b)), target)?,
                Op::CompareSmall {
                    count,
                    ref when,
                    a,
                    b,
                    target,
                } => self.compare(count, when, Outcomes::by_order, (a, b), target)?,
                Op::IsOdd {
                    count,
                    sense,
                    is_odd,
                    a,
                    target,
                } => self.test(count, (self.is_odd(a)? == is_odd) == sense, target),
                Op::Same {
                    count,
                    sense,
                    a,
                    b,
                    target,
                } => self.test(count, self.is_same(a, b)? == sense, target),
                Op::SameSmall {
                    count,
                    sense,
                    a,
                    b,
                    target,
                } => self.test(count, (frame.get(a) == b) == sense, target),
                Op::SameCharacter {
                    count,
                    sense,
                    a,
                    b,
                    target,
                } => self.test(count, self.is_same_character(a, b)? == sense, target),
                Op::Alike {
                    count,
                    sense,
                    a,
                    b,
                    body,
                    target,
                } => {
                    let is_alike = self.is_alike(a, b, body)?;
                    self.test(count, is_alike == sense, target)
                }
                Op::IsRecord {
                    count,
                    sense,
                    a,
                    kind,
                    target,
                } => {
                    let is_record = self.record_field(a, kind, 0).is_ok();
                    self.test(count, is_record == sense, target)
                }
                Op::IsA {
                    count,
                    sense,
                    kind,
                    a,
                    target,
                } => self.test(count, frame.get(a).is_a(kind) == sense, target),
                Op::HasTag {
                    count,
                    sense,
                    a,
                    tags,
                    body,
                    target,
                } => {
                    let has_type = self.has_type(a, tags, body)?;
                    self.test(count, has_type == sense, target)
                }
                Op::IsPromise { sense, a, target } => {
                    self.jump_if(self.runtime.heap.is_promise(frame.get(a)) == sense, target)
                }
                Op::Captured { to, a, index } => {
                    frame.set(to, self.runtime.heap.captured(frame.get(a), index.into()))
                }
                Op::Cons { count, to, a, b } => self.cons(count, to, a, b)?,
                Op::Car { count, to, a, skip } => self.select(count, to, a, 0, skip)?,
                Op::Cdr { count, to, a, skip } => self.select(count, to, a, 1, skip)?,
                Op::Path {
                    count,
                    to,
                    a,
                    fields,
                } => self.path(count, to, a, fields)?,
                Op::RecordRef {
                    count,
                    to,
                    a,
                    kind,
                    position,
                } => {
                    let value = *self.record_field(a, kind, position)?;
                    self.result(count, to, value)?
                }
                Op::RecordSet {
                    count,
                    a,
                    b,
                    kind,
                    position,
                } => {
                    *self.record_field(a, kind, position)? = frame.get(b);
                    self.count(count)
                }
                Op::SetCar { count, a, b } => self.set_field(count, a, 0, b)?,
                Op::SetCdr { count, a, b } => self.set_field(count, a, 1, b)?,
                Op::VectorRef { count, to, a, b } => self.vector_ref(count, to, a, b)?,
                Op::VectorSet { count, a, b, c } => self.vector_set(count, a, b, c)?,

                Op::IfEvaluated { a } => self.skip_unless_evaluated(a),
                Op::Hold { to, a, parameter } => {
                    let cell = self
                        .tallier
                        .hold(&mut self.runtime.heap, frame.get(a), parameter);
                    frame.set(to, cell.ok_or(Trap::Heap)?);
                }
                Op::Read { to, cell } => frame.set(
                    to,
                    self.tallier.read(&mut self.runtime.heap, frame.get(cell)),
                ),
                Op::Tally { what, a } => self.tally(what, a),
                // A plain constant would be loaded before every dispatch.
                Op::Probe { .. } => return Err(black_box(Trap::Probe)),
                Op::Continuation { .. } | Op::Resume { .. } => return Err(black_box(Trap::Call)),
                Op::Define { .. }
                | Op::Build { .. }
                | Op::Miss { .. }
                | Op::Stale { .. }
                | Op::Compile
                | Op::Underflow => return Err(black_box(Trap::Slow)),
            }
            op = self.fetch();
        }
    }

    #[inline(always)]
    fn new(machine: &'a mut Machine) -> Option<Self> {
        let (compiler, registers) = (&machine.compiler, &mut machine.registers);
        Some(Self {
            ops: &compiler.code.ops,
            here: &compiler.code.ops[registers.pc - 1..],
            stack: Stack::new(&mut machine.stack, registers)?,
            compiler,
            runtime: &mut machine.runtime,
            counters: &mut machine.counters,
            tallier: &mut machine.watch.tallier,
        })
    }

    #[inline(always)]
    fn fetch(&mut self) -> &'a Op {
        let op = &self.here[1];
        self.here = &self.here[1..];
        op
    }

    /// The barrier keeps this fetch from being merged with the others.
    #[inline(always)]
    fn fetch_now(&mut self) -> &'a Op {
        let op = self.fetch();
        black_box(());
        op
    }

    #[inline(always)]
    fn fetch_at(&mut self, target: Pc) -> &'a Op {
        self.here = &self.ops[target as usize..];
        let op = &self.here[0];
        black_box(());
        op
    }

    /// Goes to just before the target, so that the next fetch finds it.
    #[inline(always)]
    fn jump(&mut self, target: Pc) {
        self.here = &self.ops[(target as usize).wrapping_sub(1)..];
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, target: Pc) {
        if condition {
            self.jump(target);
        }
    }

    /// Takes what has just been allocated, unless the heap was full.
    #[inline(always)]
    fn made(&mut self, to: Reg, object: Option<Value>) -> Step {
        self.stack.frame.set(to, object.ok_or(Trap::Heap)?);
        Ok(())
    }

    /// Ends an instruction that may have used much heap or work.
    #[inline(always)]
    fn review(&mut self) -> Step {
        if self.runtime.wants_review() {
            self.fetch();
            return Err(Trap::Review);
        }
        Ok(())
    }
}
