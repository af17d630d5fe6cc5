//! The loop: each instruction's common case.
//!
//! It is one function so that its state stays in the processor's registers. Anything
//! rare leaves by a trap, with the instruction not yet done.

use super::counters::Counters;
use crate::code::{BlockId, FIRST, Link, Op, Reg, WINDOW};
use crate::compiler::Compiler;
use crate::fault::Fault;
use crate::heap::{Heap, Kind, ThunkState};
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
    fn begin(&mut self, link: Link, running: Value, first: [Value; 3]) {
        self.0[..5].copy_from_slice(&[link.pack(), running, first[0], first[1], first[2]]);
    }

    /// Moves a tail call's operands to where its parameters are.
    #[inline(always)]
    fn shuffle(&mut self, operands: u16, first: &[Reg; 4]) {
        let values = self.gather(first);
        self.0[2..6].copy_from_slice(&values);
        for later in 4..operands {
            self.set(
                later.wrapping_add(FIRST),
                self.get(first[3].wrapping_add(later - 3)),
            );
        }
    }

    /// Copies what a closure or thunk has captured into the registers from `first` on.
    #[inline(always)]
    fn unpack(&mut self, heap: &Heap, holder: Value, size: usize, first: Reg) {
        for index in 0..size {
            self.set(
                first.wrapping_add(index as Reg),
                heap.captured(holder, index),
            );
        }
    }
}

#[inline(never)]
#[rustfmt::skip]
pub(super) fn run(
    compiler: &mut Compiler,
    runtime: &mut Runtime,
    stack: &mut [Value],
    counters: &mut Counters,
    registers: &mut Registers,
) -> Trap {
    let ops = &compiler.code.ops[..];
    let (mut pc, mut base) = (registers.pc, registers.base);
    let Some(last_base) = stack.len().checked_sub(WINDOW) else { return Trap::Stack { at: 0 } };

    macro_rules! trap { ($trap:expr) => {{
        (registers.pc, registers.base) = (pc, base);
        return $trap;
    }}}
    macro_rules! window { () => {
        match stack[base..].first_chunk_mut() {
            Some(window) => Frame(window),
            None => trap!(Trap::Stack { at: 0 }),
        }
    }}
    let mut frame = window!();

    macro_rules! or_trap { ($option:expr, $trap:expr) => {
        match $option { Some(value) => value, None => trap!($trap) }
    }}
    macro_rules! jump { ($target:expr) => {{ pc = $target as usize; continue }} }
    macro_rules! jump_if { ($condition:expr, $target:expr) => { if $condition { jump!($target) } } }
    macro_rules! spend { ($is_step:expr) => {
        registers.fuel = or_trap!(registers.fuel.checked_sub(1), Trap::Fuel { is_step: $is_step })
    }}
    macro_rules! room { ($at:expr) => {
        if base + usize::from($at) > last_base { trap!(Trap::Stack { at: $at }) }
    }}
    macro_rules! push { ($at:expr) => {{ base += usize::from($at); frame = window!(); }} }
    macro_rules! pop { ($value:expr) => {{
        let link = Link::unpack(frame.get(0));
        base -= usize::from(link.at);
        frame = window!();
        frame.set(link.to, $value);
        jump!(link.pc)
    }}}
    macro_rules! link { ($at:expr, $to:expr, $force:expr) => {
        Link { pc: pc as u32 + 1, at: $at, to: $to, force: $force }
    }}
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
    macro_rules! call { ($block:expr, $to:expr, $at:expr, $first:expr, $force:expr) => {{
        room!($at);
        spend!(is_step(compiler, $block));
        let (first, link) = (frame.gather($first), link!($at, $to, $force));
        push!($at);
        frame.begin(link, Value::index($block.index()), first);
        jump!(entry!($block).pc)
    }}}
    // A closure that takes just these operands, with its header and entry.
    macro_rules! plain { ($callee:expr, $operands:expr) => {{
        let callee = frame.get($callee);
        if !callee.is(Tag::Closure) { trap!(Trap::Slow) }
        let header = runtime.heap.header(callee);
        let entry = entry!(header.block());
        if entry.operands != u32::from($operands) { trap!(Trap::Slow) }
        (callee, header, entry)
    }}}
    // Runs a thunk in the present frame.
    macro_rules! start { ($thunk:expr, $header:expr) => {{
        counters.forces[$header.state() as usize] += 1;
        runtime.heap.start($thunk, $header);
        frame.set(1, $thunk);
        frame.unpack(&runtime.heap, $thunk, $header.size(), FIRST);
        jump!(entry!($header.block()).pc)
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
                // The primitive knows what each dialect makes of zeros.
                if a == 0.0 || b == 0.0 { trap!(Trap::Slow) }
                or_trap!(runtime.heap.try_float(a $inexact b), Trap::Heap)
            }
        };
        frame.set($to, result);
        count!($count);
    }}}
    macro_rules! compare { ($count:expr, $when:expr, $a:expr, $b:expr, $target:expr) => {{
        let (a, b): (Value, Value) = ($a, $b);
        let ordering = match a.fixnum_compare(b) {
            Some(ordering) => ordering,
            None => or_trap!(floats(&runtime.heap, a, b).and_then(|(a, b)| a.partial_cmp(&b)), Trap::Slow),
        };
        count!($count);
        jump_if!($when.contains(ordering), $target);
    }}}

    loop {
        match ops[pc] {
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

            Op::Closure { to, size, block, ref captures } => {
                let closure = runtime.heap.try_capture(Tag::Closure, block, size.into(), frame.gather(captures));
                frame.set(to, or_trap!(closure, Trap::Heap));
            }
            Op::Delay { to, size, block, ref captures } => {
                let thunk = runtime.heap.try_capture(Tag::Thunk, block, size.into(), frame.gather(captures));
                frame.set(to, or_trap!(thunk, Trap::Heap));
                counters.thunks += 1;
            }
            Op::Build { to, kind, from, size } => {
                frame.set(to, or_trap!(runtime.heap.try_object(kind, frame.run(from, size)), Trap::Heap));
            }
            Op::Force { to, from, at } => {
                let mut value = frame.get(from);
                if value.is_thunk() {
                    let header = runtime.heap.header(value);
                    if header.state() != ThunkState::Evaluated {
                        room!(at);
                        spend!(true);
                        let link = link!(at, to, false);
                        push!(at);
                        frame.set(0, link.pack());
                        start!(value, header);
                    }
                    counters.forces[ThunkState::Evaluated as usize] += 1;
                    value = runtime.heap.captured(value, 0);
                }
                frame.set(to, value);
            }
            Op::Remember { from, keep, first_wins } => {
                let (thunk, mut value) = (frame.get(1), frame.get(from));
                if first_wins { value = runtime.heap.peek(thunk).unwrap_or(value) }
                runtime.heap.remember(thunk, value, keep);
                pop!(value);
            }
            Op::Return { from } => {
                let mut value = frame.get(from);
                if value.is_thunk() && Link::unpack(frame.get(0)).force {
                    let header = runtime.heap.header(value);
                    if header.state() != ThunkState::Evaluated {
                        spend!(true);
                        start!(value, header);
                    }
                    counters.forces[ThunkState::Evaluated as usize] += 1;
                    value = runtime.heap.captured(value, 0);
                }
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
            Op::Call { block, to, at, ref first, .. } => call!(block, to, at, first, false),
            Op::CallForced { block, to, at, ref first, .. } => call!(block, to, at, first, true),
            Op::CallValue { callee, operands, to, at, force, ref first } => {
                room!(at);
                let (callee, header, entry) = plain!(callee, operands);
                spend!(is_step(compiler, header.block()));
                let (first, link) = (frame.gather(first), link!(at, to, force));
                push!(at);
                frame.begin(link, callee, first);
                frame.unpack(&runtime.heap, callee, header.size(), operands.wrapping_add(FIRST));
                jump!(entry.pc);
            }
            Op::TailCall { block, operands, ref first } => {
                spend!(is_step(compiler, block));
                frame.shuffle(operands, first);
                frame.set(1, Value::index(block.index()));
                jump!(entry!(block).pc);
            }
            Op::TailCallValue { callee, operands, ref first, .. } => {
                let (callee, header, entry) = plain!(callee, operands);
                spend!(is_step(compiler, header.block()));
                frame.shuffle(operands, first);
                frame.set(1, callee);
                frame.unpack(&runtime.heap, callee, header.size(), operands.wrapping_add(FIRST));
                jump!(entry.pc);
            }
            Op::Loop { target, operands, ref first } => {
                spend!(is_step(compiler, compiler.code.notes[pc].block));
                frame.shuffle(operands, first);
                jump!(target);
            }
            Op::Step => spend!(true),
            Op::Work { counter } => {
                counters.entries += 1;
                counters.by_name[counter as usize] += 1;
            }
            Op::Count { counter } => counters.by_name[counter as usize] += 1,
            Op::Primitive { row, counter, to, from, operands } => {
                let (Body::Strict(body) | Body::Selector(body) | Body::Holder(body)) = library::row(row).body else {
                    trap!(Trap::Slow)
                };
                counters.by_name[counter as usize] += 1;
                match body(runtime, frame.run(from, operands)) {
                    Ok(value) => frame.set(to, value),
                    Err(fault) => trap!(Trap::Failed(fault)),
                }
                if runtime.wants_review() {
                    pc += 1;
                    trap!(Trap::Review);
                }
            }

            Op::Add { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_add, +),
            Op::AddSmall { count, to, a, b } => numbers!(count, to, frame.get(a), b.value(), Value::fixnum_add, +),
            Op::Subtract { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_subtract, -),
            Op::Multiply { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_multiply, *),
            Op::Divide { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_divide, /),
            Op::Quotient { count, to, a, b } => integers!(count, to, a, b, fixnum_quotient),
            Op::Remainder { count, to, a, b } => integers!(count, to, a, b, fixnum_remainder),
            Op::Modulo { count, to, a, b } => integers!(count, to, a, b, fixnum_modulo),
            Op::Compare { count, when, a, b, target } => compare!(count, when, frame.get(a), frame.get(b), target),
            Op::CompareSmall { count, when, a, b, target } => compare!(count, when, frame.get(a), b.value(), target),
            Op::Same { count, sense, a, b, target } => {
                let (a, b) = (frame.get(a), frame.get(b));
                // Equal big integers are `eq?`, as small ones are.
                if a != b && a.is(Tag::External) { trap!(Trap::Slow) }
                count!(count);
                jump_if!((a == b) == sense, target);
            }
            Op::SameSmall { count, sense, a, b, target } => {
                count!(count);
                jump_if!((frame.get(a) == b.value()) == sense, target);
            }
            Op::IsPair { count, sense, a, target } => {
                count!(count);
                jump_if!(frame.get(a).is_pair() == sense, target);
            }
            Op::IsPromise { sense, a, target } => {
                jump_if!(runtime.heap.fields(frame.get(a), Kind::Promise).is_some() == sense, target);
            }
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

            Op::Define { .. } | Op::Capture { .. } | Op::Miss { .. } | Op::Probe { .. } | Op::Compile | Op::Underflow => {
                trap!(Trap::Slow)
            }
        }
        pc += 1;
    }
}

#[cold]
fn is_step(compiler: &Compiler, block: BlockId) -> bool {
    compiler.block(block).is_step()
}

/// Two operands as floats, if one is a float and the other converts exactly.
#[inline(always)]
fn floats(heap: &Heap, a: Value, b: Value) -> Option<(f64, f64)> {
    let exact = |value: Value| Some(f64::from(i32::try_from(value.as_fixnum()?).ok()?));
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
