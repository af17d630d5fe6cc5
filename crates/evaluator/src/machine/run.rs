//! The loop: each instruction's common case.
//!
//! It is one function so that its state stays in the processor's registers. Anything
//! rare leaves by a trap, with the instruction not yet done. The functions that it calls are
//! marked cold, so that it uses every register, and not only those that a call preserves.

use std::ops::{Add, Div, Mul, Sub};

use super::Machine;
use super::floats::{combine_floats, compare_floats};
use super::frame::{Frame, unpack_all};
use super::frameless::{follow, pick};
use super::primitives::{call_handed, call_primitive};
use super::trap::Trap;
use crate::Observer;
use crate::code::{BlockId, Code, FIRST, Link, Op, WINDOW};
use crate::compiler::Compiler;
use crate::heap::{Header, Heap, Kind};
use crate::value::{Tag, Value, seldom};

#[derive(Default)]
pub(super) struct Registers {
    pub pc: usize,
    /// Where the running frame begins on the stack.
    pub base: usize,
    /// How many more blocks may be entered before the limits are looked at.
    pub fuel: u64,
}

/// Runs until a trap that is no probe or call. Those are too frequent to leave to the caller.
#[inline(never)]
pub(super) fn run(machine: &mut Machine, observer: &mut dyn Observer) -> Trap {
    loop {
        machine.add_counters();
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
            Trap::Call => {
                if let Err(fault) = machine.call_slowly(observer) {
                    return Trap::Raised(fault);
                }
            }
            trap => return trap,
        }
    }
}

#[inline(always)]
#[rustfmt::skip]
fn instructions(machine: &mut Machine) -> Trap {
    let Machine { compiler, runtime, stack, counters, registers, watch, .. } = machine;
    let (ops, stack) = (&compiler.code.ops[..], &mut stack[..]);
    let Some(last_base) = stack.len().checked_sub(WINDOW) else { return Trap::Stack { at: 0 } };
    // The running instruction and all after it. A slice spares the sums of an index.
    let mut here = &ops[registers.pc..];

    macro_rules! pc { () => { ops.len() - here.len() } }
    macro_rules! advance { () => { here = &here[1..] } }
    macro_rules! trap { ($trap:expr) => {{
        seldom();
        registers.pc = pc!();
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

    let mut op = &here[0];

    // An instruction ends by running on or by a `jump!`, and each of those has one dispatch.
    // The commonest end by `next!` or `leap!`, which have their own and so save a branch.
    // LLVM makes at most 16 such copies, and else none: these are worth about a tenth.
    'run: loop { let target = 'jump: {
    macro_rules! next { () => {{ advance!(); op = &here[0]; continue 'run }} }
    macro_rules! leap { ($target:expr) => {{ here = &ops[$target as usize..]; op = &here[0]; continue 'run }} }
    macro_rules! jump { ($target:expr) => { break 'jump $target } }
    macro_rules! or_trap { ($option:expr, $trap:expr) => {
        match $option { Some(value) => value, None => trap!($trap) }
    }}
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
    macro_rules! pop { ($jump:ident, $value:expr) => {{
        let link = Link::unpack(frame.get(0));
        let base = registers.base.wrapping_sub(link.at().into());
        if base > last_base { trap!(Trap::Stack { at: 0 }) }
        frame = window!(base);
        frame.set(link.to(), $value);
        $jump!(link.pc())
    }}}
    macro_rules! entry { ($block:expr) => { compiler.code.recent.entry(here.len(), $block, &compiler.code.entries) } }
    macro_rules! count { ($count:expr) => { counters.inline[usize::from($count)] += 1 } }
    // Stores a value that the next instruction may be about to force.
    macro_rules! fetch { ($to:expr, $value:expr, $skip:expr) => {{
        let value = $value;
        frame.set($to, value);
        if $skip && !value.is_thunk() { advance!(); }
    }}}
    macro_rules! present { ($value:expr) => {
        match $value { Value::ABSENT => trap!(Trap::Slow), value => value }
    }}
    macro_rules! field { ($pair:expr, $index:expr) => {
        *or_trap!(runtime.heap.field(frame.get($pair), $index), Trap::Slow)
    }}
    macro_rules! start_of { ($holder:expr) => { or_trap!(runtime.heap.start($holder), Trap::Heap) } }
    macro_rules! unpack { ($holder:expr, $start:expr, $size:expr, $first:expr) => {
        if frame.unpack(&$start, $size, $first) { unpack_all(frame.0, &runtime.heap, $holder, $first) }
    }}
    // The first words of a closure that takes just these operands, and where its code begins.
    macro_rules! plain { ($callee:expr, $takes:ident, $operands:expr) => {{
        let start = start_of!($callee);
        let entry = entry!(start.header().block());
        if entry.$takes != $operands { trap!(Trap::Call) }
        spend!(is_step(compiler, start.header().block()));
        (start, entry.pc)
    }}}
    // A value, forced. A thunk that has to run gets a frame with this link, or else the present one.
    macro_rules! force { ($jump:ident, $value:expr $(, $link:ident)?) => {{
        let mut thunk = $value;
        match runtime.heap.thunk_header(thunk) {
            None => thunk,
            Some(header) if header.is_evaluated() => {
                counters.memo_hits += 1;
                runtime.heap.captured(thunk, 0)
            }
            Some(mut header) => 'forced: {
                $(let base = room!($link);)?
                if header.is_alias()
                    && let Some(value) = follow(&mut runtime.heap, counters, &mut registers.fuel, &mut thunk, &mut header)
                {
                    break 'forced value;
                }
                let entry = entry!(header.block());
                if let Some(value) = pick(&mut runtime.heap, counters, &mut registers.fuel, (thunk, header), entry.leaf) {
                    break 'forced value;
                }
                let mut start = start_of!(thunk);
                spend!(true);
                $(frame = window!(base); frame.set(0, $link.pack());)?
                counters.forces[header.history()] += 1;
                start.mark_started();
                frame.set(1, thunk);
                unpack!(thunk, start, header.size(), FIRST);
                $jump!(entry.pc)
            }
        }
    }}}
    macro_rules! capture { ($tag:expr, $to:expr, $header:expr, $captures:expr) => {{
        let (made, start) = or_trap!(runtime.heap.try_capture($tag, $header), Trap::Heap);
        frame.pack(start, $captures);
        frame.set($to, made);
    }}}
    macro_rules! delay { ($to:expr, $header:expr, $capture:expr) => {{
        frame.set($to, or_trap!(runtime.heap.try_thunk($header, $capture), Trap::Heap));
        counters.thunks += 1;
    }}}
    macro_rules! integers { ($count:expr, $to:expr, $a:expr, $b:expr, $exact:ident) => {{
        frame.set($to, or_trap!(frame.get($a).$exact(frame.get($b)), Trap::Slow));
        count!($count);
    }}}
    macro_rules! numbers { ($count:expr, $to:expr, $a:expr, $b:expr, $exact:expr, $inexact:expr) => {{
        let (a, b): (Value, Value) = ($a, $b);
        let result = match $exact(a, b) {
            Some(result) => result,
            None => or_trap!(combine_floats(&mut runtime.heap, a, b, $inexact), Trap::Slow),
        };
        frame.set($to, result);
        count!($count);
    }}}
    macro_rules! compare { ($count:expr, $when:expr, $holds:ident, $a:expr, $b:expr, $target:expr) => {{
        let (a, b): (Value, Value) = ($a, $b);
        let jumps = match a.fixnums(b) {
            Some((a, b)) => $when.$holds(a, b),
            None => or_trap!(compare_floats(&runtime.heap, a, b, $when), Trap::Slow),
        };
        count!($count);
        jump_if!(jumps, $target);
    }}}
    // Ends an instruction that may have used much heap or work.
    macro_rules! review { () => {
        if runtime.wants_review() {
            advance!();
            trap!(Trap::Review);
        }
    }}
    macro_rules! primitive { ($body:expr, $counter:expr, $to:expr, $operands:expr) => {{
        counters.by_name[$counter as usize] += 1;
        match call_primitive($body, runtime, $operands) {
            Ok(value) => frame.set($to, value),
            Err(fault) => trap!(Trap::Failed(fault)),
        }
        review!();
    }}}
    // Calls a primitive that was handed over as a value, and gives its result.
    macro_rules! handed { ($callee:expr, $operands:expr, $first:expr) => {{
        let first = frame.gather(&[$first[0], $first[1], $first[2]]);
        let operands = or_trap!(first.get(..$operands.into()), Trap::Call);
        match or_trap!(call_handed(compiler, runtime, counters, frame.get($callee), operands), Trap::Call) {
            Ok(value) => value,
            Err(fault) => trap!(Trap::Refused { callee: $callee, fault }),
        }
    }}}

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
            Op::DelayOne { to, header, from } => { delay!(to, header, frame.get(from)); next!() }
            Op::DelayConstant { to, header, value } => delay!(to, header, value),
            Op::Stream { to, a, b } => frame.set(to, or_trap!(runtime.heap.try_stream(frame.get(a), frame.get(b)), Trap::Heap)),
            Op::Capture { to, header, from } => {
                frame.set(to, runtime.heap.capture(header, frame.run(from, header.size() as u16)));
                counters.thunks += u64::from(frame.get(to).is_thunk());
                review!();
            }
            Op::Promise { to, from } => frame.set(to, or_trap!(runtime.heap.try_promise(frame.get(from)), Trap::Heap)),
            Op::Force { from, link } => {
                let value = force!(leap, frame.get(from), link);
                frame.set(link.to(), value);
                next!();
            }
            Op::Remember { from, header, first_wins } => {
                let value = runtime.heap.remember(frame.get(1), header, frame.get(from), first_wins);
                pop!(leap, value);
            }
            Op::Return { from } => {
                let value = frame.get(from);
                if !value.is_thunk() { pop!(jump, value) }
                let value = if Link::unpack(frame.get(0)).forces() { force!(jump, value) } else { value };
                pop!(jump, value);
            }
            Op::ReturnValue { from } => {
                let value = frame.get(from);
                pop!(leap, value);
            }
            Op::ReturnConstant { value } => pop!(jump, value),

            Op::Jump { target } => jump!(target),
            Op::Test { a, sense, target } => jump_if!(frame.get(a).is_true() == sense, target),
            Op::Guard { callee, operands, signature, target } => {
                let callee = frame.get(callee);
                if !runtime.heap.is_closure_with(callee, signature) {
                    let found = match callee.as_primitive() {
                        Some(primitive) => Some(primitive.signature.into()),
                        None => compiler.signature_of(&runtime.heap, callee, operands.into()),
                    };
                    jump_if!(found != Some(signature), target);
                }
                next!();
            }
            Op::Call { block, entry, link, ref first, .. } => {
                let (base, first) = (room!(link), frame.gather(first));
                spend!(is_step(compiler, block));
                frame = window!(base);
                frame.begin(link, Value::index(block.index()));
                frame.receive(first);
                leap!(entry);
            }
            Op::Enter { block, entry, link, .. } => {
                let base = room!(link);
                spend!(is_step(compiler, block));
                frame = window!(base);
                frame.begin(link, Value::index(block.index()));
                leap!(entry);
            }
            Op::CallValue { callee, operands, link, ref first } => {
                let base = room!(link);
                if !frame.get(callee).is(Tag::Closure) {
                    let value = handed!(callee, operands, first);
                    if value.is_thunk() && link.forces() {
                        frame = window!(base);
                        frame.begin(link, Value::default());
                        frame.receive([value]);
                        jump!(Code::IDENTITY);
                    }
                    frame.set(link.to(), value);
                    review!();
                    jump!(link.pc());
                }
                let callee = frame.get(callee);
                let (start, entry) = plain!(callee, operands, operands);
                let first = frame.gather(first);
                frame = window!(base);
                frame.begin(link, callee);
                frame.receive(first);
                unpack!(callee, start, start.header().size(), operands.wrapping_add(FIRST));
                leap!(entry);
            }
            Op::TailCall { block, entry, operands, ref first } => {
                spend!(is_step(compiler, block));
                frame.shuffle(operands, first);
                frame.set(1, Value::index(block.index()));
                jump!(entry);
            }
            Op::TailCallValue { callee, operands, at, ref first } => {
                if !frame.get(callee).is(Tag::Closure) {
                    frame.set(at, handed!(callee, operands, first));
                    review!();
                    jump!(pc!() as u32 + 1);
                }
                let callee = frame.get(callee);
                let (start, entry) = plain!(callee, tail_operands, operands);
                frame.shuffle(operands, first);
                frame.set(1, callee);
                unpack!(callee, start, start.header().size(), operands.wrapping_add(FIRST));
                jump!(entry);
            }
            Op::Loop { entry, operands, ref first } => {
                spend!(is_step(compiler, compiler.code.notes[pc!()].block));
                frame.shuffle(operands, first);
                leap!(entry);
            }
            Op::Step => spend!(true),
            Op::Work { counter } => {
                counters.entries += 1;
                counters.by_name[counter as usize] += 1;
            }
            Op::Count { counter } => counters.by_name[counter as usize] += 1,
            Op::Primitive { body, counter, to, operands, ref first } => primitive!(body, counter, to, &frame.gather(first)[..operands.into()]),
            Op::WidePrimitive { body, counter, to, from, operands } => primitive!(body, counter, to, frame.run(from, operands)),

            Op::Add { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_add, f64::add),
            Op::AddSmall { count, to, a, b } => { numbers!(count, to, frame.get(a), b, Value::fixnum_add, f64::add); next!() }
            Op::Subtract { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_subtract, f64::sub),
            Op::Multiply { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_multiply, f64::mul),
            Op::Divide { count, to, a, b } => numbers!(count, to, frame.get(a), frame.get(b), Value::fixnum_divide, f64::div),
            Op::Quotient { count, to, a, b } => integers!(count, to, a, b, fixnum_quotient),
            Op::Remainder { count, to, a, b } => integers!(count, to, a, b, fixnum_remainder),
            Op::Modulo { count, to, a, b } => integers!(count, to, a, b, fixnum_modulo),
            Op::Equal { count, ref when, a, b, target } => compare!(count, when, by_equality, frame.get(a), frame.get(b), target),
            Op::EqualSmall { count, ref when, a, b, target } => compare!(count, when, by_equality, frame.get(a), b, target),
            Op::Compare { count, ref when, a, b, target } => compare!(count, when, by_order, frame.get(a), frame.get(b), target),
            Op::CompareSmall { count, ref when, a, b, target } => compare!(count, when, by_order, frame.get(a), b, target),
            Op::IsOdd { count, sense, is_odd, a, target } => {
                let n = or_trap!(frame.get(a).as_fixnum(), Trap::Slow);
                count!(count);
                jump_if!(((n & 1 == 1) == is_odd) == sense, target);
            }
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
            Op::IsA { count, sense, kind, a, target } => {
                count!(count);
                jump_if!(frame.get(a).is_a(kind) == sense, target);
            }
            Op::IsPromise { sense, a, target } => jump_if!(runtime.heap.is_promise(frame.get(a)) == sense, target),
            Op::Promised { to, a } => frame.set(to, runtime.heap.captured(frame.get(a), 0)),
            Op::Cons { count, to, a, b } => {
                frame.set(to, or_trap!(runtime.heap.try_cons(frame.get(a), frame.get(b)), Trap::Heap));
                count!(count);
            }
            Op::Car { count, to, a, skip } => {
                let car = field!(a, 0);
                count!(count);
                fetch!(to, car, skip);
            }
            Op::Cdr { count, to, a, skip } => {
                let cdr = field!(a, 1);
                count!(count);
                fetch!(to, cdr, skip);
            }
            Op::SetCar { count, a, b } => {
                field!(a, 0) = frame.get(b);
                count!(count);
            }
            Op::SetCdr { count, a, b } => {
                field!(a, 1) = frame.get(b);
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

            Op::IfEvaluated { a } => if !runtime.heap.thunk_header(frame.get(a)).is_some_and(Header::is_evaluated) { advance!(); },
            Op::Hold { to, a, parameter } => {
                frame.set(to, or_trap!(watch.tallier.hold(&mut runtime.heap, frame.get(a), parameter), Trap::Heap));
            }
            Op::Read { to, cell } => frame.set(to, watch.tallier.read(&mut runtime.heap, frame.get(cell))),
            Op::Tally { what, a } => watch.tallier.count(what, &mut runtime.heap, frame.get(a)),
            Op::Probe { probe, to, from, size } => trap!(Trap::Probe { probe, to, from, size }),
            Op::Define { .. } | Op::Build { .. } | Op::Miss { .. } | Op::Stale { .. } | Op::Compile | Op::Underflow => {
                trap!(Trap::Slow)
            }
        }
        next!();
    };
    here = &ops[target as usize..];
    op = &here[0];
    }
}

#[cold]
fn is_step(compiler: &Compiler, block: BlockId) -> bool {
    compiler.block(block).is_step()
}

#[inline(always)]
fn element(heap: &mut Heap, vector: Value, index: Value) -> Option<&mut Value> {
    let index = usize::try_from(index.as_fixnum()?).ok()?;
    heap.fields_mut(vector, Kind::Vector)?.get_mut(index)
}
