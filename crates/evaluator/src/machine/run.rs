//! The loop: each instruction's common case.
//!
//! It is one function so that its state stays in the processor's registers. Anything
//! rare leaves by a trap, with the instruction not yet done.

use super::Machine;
use crate::Observer;
use crate::code::{BlockId, FIRST, Link, Op, Outcomes, Reg, WINDOW};
use crate::compiler::Compiler;
use crate::fault::Fault;
use crate::heap::{Heap, Kind, Start, ThunkState};
use crate::library::{self, Body};
use crate::runtime::Runtime;
use crate::value::{Tag, Value};

#[derive(Default)]
pub(super) struct Registers {
    pub pc: usize,
    /// Where the running frame begins on the stack.
    pub base: usize,
    /// How many more blocks may be entered before the limits are looked at.
    pub fuel: u64,
}

pub(super) enum Trap {
    /// The instruction is one that the loop does not do, or these operands are.
    Slow,
    Fuel {
        is_step: bool,
    },
    Heap,
    Probe {
        probe: u32,
        to: Reg,
        from: Reg,
        size: u16,
    },
    /// There is no room for a frame that begins at this register.
    Stack {
        at: Reg,
    },
    /// The last instruction is done, and has used up some heap or work.
    Review,
    Failed(Fault),
}

struct Frame<'a>(&'a mut [Value; WINDOW]);

impl Frame<'_> {
    #[inline(always)]
    fn get(&self, register: Reg) -> Value {
        self.0[usize::from(register)]
    }

    #[inline(always)]
    fn set(&mut self, register: Reg, value: Value) {
        self.0[usize::from(register)] = value;
    }

    #[inline(always)]
    fn gather<const N: usize>(&self, registers: &[Reg; N]) -> [Value; N] {
        std::array::from_fn(|index| self.get(registers[index]))
    }

    #[inline(always)]
    fn run(&self, from: Reg, size: u16) -> &[Value] {
        &self.0[from.into()..][..size.into()]
    }

    #[inline(always)]
    fn begin(&mut self, link: Link, running: Value) {
        self.0[..2].copy_from_slice(&[link.pack(), running]);
    }

    #[inline(always)]
    fn receive<const N: usize>(&mut self, operands: [Value; N]) {
        self.0[FIRST.into()..][..N].copy_from_slice(&operands);
    }

    /// Moves a tail call's operands to where its parameters are.
    #[inline(always)]
    fn shuffle(&mut self, operands: u16, first: &[Reg; 4]) {
        if operands <= 2 {
            return self.receive(self.gather(&[first[0], first[1]]));
        }
        self.receive(self.gather(first));
        if operands > 4 {
            shuffle_later(self.0, operands, first[3]);
        }
    }

    #[inline(always)]
    fn pack(&self, mut start: Start, captures: &[Reg; 4]) {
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
    fn unpack(&mut self, start: &Start, size: usize, first: Reg) -> bool {
        let mut copy =
            |index: usize| self.set(first.wrapping_add(index as Reg), start.captured(index));
        (0..2).for_each(&mut copy);
        size > 2 && {
            (2..Start::CAPTURES).for_each(&mut copy);
            size > Start::CAPTURES
        }
    }
}

// The functions that the loop calls are marked cold, so that it keeps its state in every
// register of the processor, and not only in those that a call preserves.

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
fn unpack_all(window: &mut [Value; WINDOW], heap: &Heap, holder: Value, first: Reg) {
    let registers = window.iter_mut().skip(first.into());
    registers
        .zip(heap.captures(holder))
        .for_each(|(register, &value)| *register = value);
}

/// Runs until a trap that is no probe.
#[inline(never)]
pub(super) fn run(machine: &mut Machine, observer: &mut dyn Observer) -> Trap {
    loop {
        match instructions(machine) {
            Trap::Probe {
                probe,
                to,
                from,
                size,
            } => match machine.probe(probe, to, from, size, observer) {
                Ok(()) if machine.runtime.heap.wants_collection() => return Trap::Review,
                Ok(()) => {}
                Err(fault) => return Trap::Failed(fault),
            },
            trap => return trap,
        }
    }
}

#[inline(always)]
#[rustfmt::skip]
fn instructions(machine: &mut Machine) -> Trap {
    let Machine { compiler, runtime, stack, counters, registers, watch, .. } = machine;
    let (ops, stack) = (&compiler.code.ops[..], &mut stack[..]);
    // While an instruction runs, this is already the next.
    let mut pc = registers.pc;
    let Some(last_base) = stack.len().checked_sub(WINDOW) else { return Trap::Stack { at: 0 } };

    macro_rules! trap { ($trap:expr) => {{
        registers.pc = pc - 1;
        return $trap;
    }}}
    // Moves to the frame at `base`, which must have been checked against `last_base`.
    macro_rules! window { ($base:expr) => {{
        registers.base = $base;
        match stack[$base..].first_chunk_mut() {
            Some(window) => Frame(window),
            None => return Trap::Stack { at: 0 },
        }
    }}}
    let base = registers.base;
    let mut frame = window!(base);

    macro_rules! or_trap { ($option:expr, $trap:expr) => {
        match $option { Some(value) => value, None => trap!($trap) }
    }}
    macro_rules! jump { ($target:expr) => {{ pc = $target as usize; continue }} }
    macro_rules! jump_if { ($condition:expr, $target:expr) => { if $condition { jump!($target) } } }
    macro_rules! spend { ($is_step:expr) => {
        registers.fuel = or_trap!(registers.fuel.checked_sub(1), Trap::Fuel { is_step: $is_step })
    }}
    // Where the frame of a call begins, if there is room for it.
    macro_rules! room { ($link:expr) => {{
        let base = registers.base + usize::from($link.at());
        if base > last_base { trap!(Trap::Stack { at: $link.at() }) }
        base
    }}}
    macro_rules! pop { ($value:expr) => {{
        let link = Link::unpack(frame.get(0));
        let base = registers.base.wrapping_sub(link.at().into());
        if base > last_base { trap!(Trap::Stack { at: 0 }) }
        frame = window!(base);
        frame.set(link.to(), $value);
        jump!(link.pc())
    }}}
    macro_rules! entry { ($block:expr) => { compiler.code.entries[$block.index()] } }
    macro_rules! count { ($count:expr) => { counters.inline[usize::from($count)] += 1 } }
    // Stores a value that the next instruction may be about to force.
    macro_rules! fetch { ($to:expr, $value:expr, $skip:expr) => {{
        let value = $value;
        frame.set($to, value);
        if $skip && !value.is_thunk() { pc += 1 }
    }}}
    macro_rules! present { ($value:expr) => {
        match $value { Value::ABSENT => trap!(Trap::Slow), value => value }
    }}
    macro_rules! pair { ($register:expr) => {
        match frame.get($register) { pair if pair.is_pair() => pair, _ => trap!(Trap::Slow) }
    }}
    macro_rules! start_of { ($holder:expr) => { or_trap!(runtime.heap.start($holder), Trap::Heap) } }
    macro_rules! unpack { ($holder:expr, $start:expr, $size:expr, $first:expr) => {
        if frame.unpack(&$start, $size, $first) { unpack_all(frame.0, &runtime.heap, $holder, $first) }
    }}
    // A closure that takes just these operands, with its first words and where its code begins.
    macro_rules! plain { ($callee:expr, $operands:expr) => {{
        let callee = frame.get($callee);
        if !callee.is(Tag::Closure) { trap!(Trap::Slow) }
        let start = start_of!(callee);
        let entry = entry!(start.header().block());
        if entry.operands != u32::from($operands) { trap!(Trap::Slow) }
        spend!(is_step(compiler, start.header().block()));
        (callee, start, entry.pc)
    }}}
    // The value of a thunk that has one. Any other is run, in the frame that `$prepare` sets up.
    macro_rules! force { ($thunk:expr, $prepare:block) => {{
        let mut start = start_of!($thunk);
        let header = start.header();
        if header.state() != ThunkState::Evaluated {
            $prepare
            counters.forces[header.state() as usize] += 1;
            start.mark_started();
            frame.set(1, $thunk);
            unpack!($thunk, start, header.size(), FIRST);
            jump!(entry!(header.block()).pc)
        }
        counters.forces[ThunkState::Evaluated as usize] += 1;
        start.captured(0)
    }}}
    macro_rules! capture { ($tag:expr, $to:expr, $header:expr, $captures:expr) => {{
        let (made, start) = or_trap!(runtime.heap.try_capture($tag, $header), Trap::Heap);
        frame.pack(start, $captures);
        frame.set($to, made);
    }}}
    macro_rules! integers { ($count:expr, $to:expr, $a:expr, $b:expr, $exact:ident) => {{
        frame.set($to, or_trap!(frame.get($a).$exact(frame.get($b)), Trap::Slow));
        count!($count);
    }}}
    macro_rules! numbers { ($count:expr, $to:expr, $a:expr, $b:expr, $exact:expr, $inexact:tt) => {{
        let (a, b): (Value, Value) = ($a, $b);
        let result = match $exact(a, b) {
            Some(result) => result,
            None => {
                let (a, b) = or_trap!(floats(&runtime.heap, a, b), Trap::Slow);
                let result = a $inexact b;
                // The primitive knows what each dialect makes of a division by zero.
                if !result.is_finite() { trap!(Trap::Slow) }
                or_trap!(runtime.heap.try_float(result), Trap::Heap)
            }
        };
        frame.set($to, result);
        count!($count);
    }}}
    macro_rules! compare { ($count:expr, $when:expr, $a:expr, $b:expr, $target:expr) => {{
        let (a, b): (Value, Value) = ($a, $b);
        let jumps = match a.fixnum_compare(b) {
            Some(ordering) => $when.contains(ordering),
            None => or_trap!(compare_floats(&runtime.heap, a, b, $when), Trap::Slow),
        };
        count!($count);
        jump_if!(jumps, $target);
    }}}

    loop {
        let op = &ops[pc];
        pc += 1;
        match *op {
            Op::Move { to, from } => frame.set(to, frame.get(from)),
            Op::Load { to, value } => frame.set(to, value),
            Op::Constant { to, index } => frame.set(to, compiler.code.constants[index as usize]),
            Op::Global { to, global, skip } => fetch!(to, present!(compiler.globals.values[global as usize]), skip),
            Op::SetGlobal { from, global } => {
                present!(compiler.globals.values[global as usize]);
                compiler.globals.values[global as usize] = frame.get(from);
            }
            Op::Unbox { to, cell, skip, .. } => fetch!(to, present!(runtime.heap.car(frame.get(cell))), skip),
            Op::Lookup { to, env, slot, global, skip } => {
                let value = match runtime.heap.binding(frame.get(env), slot as usize) {
                    Some(cell) => runtime.heap.car(cell),
                    None => compiler.globals.values[global as usize],
                };
                fetch!(to, present!(value), skip);
            }
            Op::Assign { from, env, slot, global } => match runtime.heap.binding(frame.get(env), slot as usize) {
                Some(cell) => runtime.heap.set_car(cell, frame.get(from)),
                None => {
                    present!(compiler.globals.values[global as usize]);
                    compiler.globals.values[global as usize] = frame.get(from);
                }
            },
            Op::Bind { to, env, cell, slot } => {
                frame.set(to, or_trap!(runtime.heap.try_bind(frame.get(env), slot as usize, frame.get(cell)), Trap::Heap));
            }

            Op::Closure { to, header, ref captures } => capture!(Tag::Closure, to, header, captures),
            Op::Delay { to, header, ref captures } => {
                capture!(Tag::Thunk, to, header, captures);
                counters.thunks += 1;
            }
            Op::Promise { to, from } => frame.set(to, or_trap!(runtime.heap.try_promise(frame.get(from)), Trap::Heap)),
            Op::Force { from, link } => {
                let mut value = frame.get(from);
                if value.is_thunk() {
                    value = force!(value, {
                        let base = room!(link);
                        spend!(true);
                        frame = window!(base);
                        frame.set(0, link.pack());
                    });
                }
                frame.set(link.to(), value);
            }
            Op::Remember { from, header, first_wins } => {
                let (thunk, mut value) = (frame.get(1), frame.get(from));
                if first_wins { value = runtime.heap.peek(thunk).unwrap_or(value) }
                runtime.heap.remember(thunk, header, value);
                pop!(value);
            }
            Op::Return { from } => {
                let value = frame.get(from);
                if !value.is_thunk() { pop!(value) }
                let value = if Link::unpack(frame.get(0)).forces() { force!(value, { spend!(true); }) } else { value };
                pop!(value);
            }
            Op::ReturnValue { from } => {
                let value = frame.get(from);
                pop!(value);
            }

            Op::Jump { target } => jump!(target),
            Op::Test { a, sense, target } => jump_if!(frame.get(a).is_true() == sense, target),
            Op::Guard { callee, operands, signature, target } => {
                let callee = frame.get(callee);
                let found = if callee.is(Tag::Closure) {
                    Some(entry!(runtime.heap.header(callee).block()).signature)
                } else {
                    compiler.signature_of(&runtime.heap, callee, operands.into())
                };
                jump_if!(found != Some(signature), target);
            }
            Op::Call { block, entry, link, ref first, .. } => {
                let (base, first) = (room!(link), frame.gather(first));
                spend!(is_step(compiler, block));
                frame = window!(base);
                frame.begin(link, Value::index(block.index()));
                frame.receive(first);
                jump!(entry);
            }
            Op::Enter { block, entry, link, .. } => {
                let base = room!(link);
                spend!(is_step(compiler, block));
                frame = window!(base);
                frame.begin(link, Value::index(block.index()));
                jump!(entry);
            }
            Op::CallValue { callee, operands, link, ref first } => {
                let base = room!(link);
                let (callee, start, entry) = plain!(callee, operands);
                let first = frame.gather(first);
                frame = window!(base);
                frame.begin(link, callee);
                frame.receive(first);
                unpack!(callee, start, start.header().size(), operands.wrapping_add(FIRST));
                jump!(entry);
            }
            Op::TailCall { block, entry, operands, ref first } => {
                spend!(is_step(compiler, block));
                frame.shuffle(operands, first);
                frame.set(1, Value::index(block.index()));
                jump!(entry);
            }
            Op::TailCallValue { callee, operands, ref first, .. } => {
                let (callee, start, entry) = plain!(callee, operands);
                frame.shuffle(operands, first);
                frame.set(1, callee);
                unpack!(callee, start, start.header().size(), operands.wrapping_add(FIRST));
                jump!(entry);
            }
            Op::Loop { entry, operands, ref first } => {
                spend!(is_step(compiler, compiler.code.notes[pc - 1].block));
                frame.shuffle(operands, first);
                jump!(entry);
            }
            Op::Step => spend!(true),
            Op::Work { counter } => {
                counters.entries += 1;
                counters.by_name[counter as usize] += 1;
            }
            Op::Count { counter } => counters.by_name[counter as usize] += 1,
            Op::Primitive { row, counter, to, from, operands } => {
                counters.by_name[counter as usize] += 1;
                match primitive(row, runtime, frame.run(from, operands)) {
                    Ok(value) => frame.set(to, value),
                    Err(fault) => trap!(Trap::Failed(fault)),
                }
                if runtime.wants_review() {
                    pc += 1;
                    trap!(Trap::Review);
                }
            }

            Op::Add { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_add, +),
            Op::AddSmall { count, to, a, b } => numbers!(count, to, frame.get(a), b, Value::fixnum_add, +),
            Op::Subtract { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_subtract, -),
            Op::Multiply { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_multiply, *),
            Op::Divide { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_divide, /),
            Op::Quotient { count, to, a, b } => integers!(count, to, a, b, fixnum_quotient),
            Op::Remainder { count, to, a, b } => integers!(count, to, a, b, fixnum_remainder),
            Op::Modulo { count, to, a, b } => integers!(count, to, a, b, fixnum_modulo),
            Op::Compare { count, when, a, b, target } => compare!(count, when, frame.get(a), frame.get(b), target),
            Op::CompareSmall { count, when, a, b, target } => compare!(count, when, frame.get(a), b, target),
            Op::Same { count, sense, a, b, target } => {
                let (a, b) = (frame.get(a), frame.get(b));
                // Equal big integers are `eq?`, as small ones are.
                if a != b && a.is(Tag::External) { trap!(Trap::Slow) }
                count!(count);
                jump_if!((a == b) == sense, target);
            }
            Op::SameSmall { count, sense, a, b, target } => {
                count!(count);
                jump_if!((frame.get(a) == b) == sense, target);
            }
            Op::IsPair { count, sense, a, target } => {
                count!(count);
                jump_if!(frame.get(a).is_pair() == sense, target);
            }
            Op::IsPromise { sense, a, target } => jump_if!(runtime.heap.is_promise(frame.get(a)) == sense, target),
            Op::Promised { to, a } => frame.set(to, runtime.heap.captured(frame.get(a), 0)),
            Op::Cons { count, to, a, b } => {
                frame.set(to, or_trap!(runtime.heap.try_cons(frame.get(a), frame.get(b)), Trap::Heap));
                count!(count);
            }
            Op::Car { count, to, a, skip } => {
                let pair = pair!(a);
                count!(count);
                fetch!(to, runtime.heap.car(pair), skip);
            }
            Op::Cdr { count, to, a, skip } => {
                let pair = pair!(a);
                count!(count);
                fetch!(to, runtime.heap.cdr(pair), skip);
            }
            Op::SetCar { count, a, b } => {
                runtime.heap.set_car(pair!(a), frame.get(b));
                count!(count);
            }
            Op::SetCdr { count, a, b } => {
                runtime.heap.set_cdr(pair!(a), frame.get(b));
                count!(count);
            }
            Op::VectorRef { count, to, a, b } => {
                frame.set(to, *or_trap!(element(&mut runtime.heap, frame.get(a), frame.get(b)), Trap::Slow));
                count!(count);
            }
            Op::VectorSet { count, a, b, c } => {
                *or_trap!(element(&mut runtime.heap, frame.get(a), frame.get(b)), Trap::Slow) = frame.get(c);
                count!(count);
            }

            Op::IfEvaluated { a } => pc += usize::from(!frame.get(a).is_thunk() || runtime.heap.peek(frame.get(a)).is_none()),
            Op::Read { to, cell } => {
                let cell = frame.get(cell);
                watch.tallier.read(&mut runtime.heap, cell);
                frame.set(to, runtime.heap.car(cell));
            }
            Op::Tally { what, a } => watch.tallier.count(what, &mut runtime.heap, frame.get(a)),
            Op::Probe { probe, to, from, size } => trap!(Trap::Probe { probe, to, from, size }),
            Op::Define { .. } | Op::Capture { .. } | Op::Build { .. } | Op::Miss { .. } | Op::Stale { .. } | Op::Compile | Op::Underflow => {
                trap!(Trap::Slow)
            }
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn primitive(
    row: u16,
    runtime: &mut Runtime,
    operands: &[Value],
) -> Result<Value, Fault> {
    match library::row(row).body {
        Body::Strict(body) | Body::Selector(body) | Body::Holder(body) => body(runtime, operands),
        // The machine does these itself, and no instruction names one.
        Body::Control(_) => Ok(Value::UNSPECIFIED),
    }
}

#[cold]
fn is_step(compiler: &Compiler, block: BlockId) -> bool {
    compiler.block(block).is_step()
}

#[cold]
#[inline(never)]
fn compare_floats(heap: &Heap, a: Value, b: Value, when: Outcomes) -> Option<bool> {
    let zero_as_float = |value: Value| {
        if value == Value::index(0) {
            Some(0.0)
        } else {
            heap.as_float(value)
        }
    };
    let (a, b) = floats(heap, a, b).or_else(|| zero_as_float(a).zip(zero_as_float(b)))?;
    Some(when.contains(a.partial_cmp(&b)?))
}

/// Two operands as floats, if one is a float and the other converts exactly.
/// An exact zero does not, because it can make the result exact.
#[inline(always)]
fn floats(heap: &Heap, a: Value, b: Value) -> Option<(f64, f64)> {
    let exact = |value: Value| {
        i32::try_from(value.as_fixnum()?)
            .ok()
            .filter(|&n| n != 0)
            .map(f64::from)
    };
    match (heap.as_float(a), heap.as_float(b)) {
        (Some(a), Some(b)) => Some((a, b)),
        (Some(a), None) => Some((a, exact(b)?)),
        (None, Some(b)) => Some((exact(a)?, b)),
        (None, None) => None,
    }
}

#[inline(always)]
fn element(heap: &mut Heap, vector: Value, index: Value) -> Option<&mut Value> {
    let index = usize::try_from(index.as_fixnum()?).ok()?;
    heap.fields_mut(vector, Kind::Vector)?.get_mut(index)
}
