//! The roots, the growth of the stack, and the memory limit.
//!
//! The limit counts the heap's words twice, because collecting copies them.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;
use crate::code::{Code, Link, Liveness, Op, Reg, WINDOW};
use crate::fault::Fault;
use crate::heap::{Heap, WORD, zeroed};
use crate::value::Value;
use crate::{Collection, Limit};

/// Beyond the window of registers that the top frame needs.
const FIRST_STACK: usize = 4096;

/// Growing fills the new words, so they take memory at once.
const SMALL_STEP: usize = 1 << 18;

/// From so many words on, smaller frames are worth some time.
const DEEP: usize = 1 << 16;

pub(super) fn first_stack() -> Vec<Value> {
    zeroed(WINDOW + FIRST_STACK)
}

/// The live registers of frames that wait for a result. Deep recursion asks about one place again and again.
pub(super) struct Waiting<'a> {
    liveness: &'a mut Liveness,
    ops: &'a [Op],
    last: Option<(u32, Rc<[Reg]>)>,
}

impl<'a> Waiting<'a> {
    pub fn new(liveness: &'a mut Liveness, ops: &'a [Op]) -> Self {
        Self {
            liveness,
            ops,
            last: None,
        }
    }

    pub fn live(&mut self, link: Link) -> impl Iterator<Item = usize> {
        self.last.take_if(|(pc, _)| *pc != link.pc());
        let (_, live) = self
            .last
            .get_or_insert_with(|| (link.pc(), self.liveness.at(self.ops, link.pc())));
        let held = live
            .iter()
            .filter(move |&&register| register != link.to() && register < link.at());
        held.map(|&register| register.into())
    }
}

impl Machine {
    /// Looks at the heap and the work done, after something that may have used much of either.
    #[inline]
    pub(super) fn review(&mut self) -> Result<(), Fault> {
        if self.runtime.budget.work > self.runtime.budget.work_mark {
            self.review_work()?;
        }
        if self.runtime.wants_collection() {
            self.collect()?;
        }
        Ok(())
    }

    fn memory_limit(&self) -> usize {
        usize::try_from(self.runtime.options.limits.memory).unwrap_or(usize::MAX)
    }

    pub(super) fn count_other_bytes(&mut self) {
        self.runtime.budget.other_bytes =
            (self.stack.len() - WINDOW) * WORD + self.compiler.bytes();
    }

    /// Only between instructions, where the code says which registers are live.
    pub(super) fn collect(&mut self) -> Result<(), Fault> {
        self.count_other_bytes();
        let collection = self.runtime.options.collection;
        let (stack_words, beside) = (
            self.registers.base,
            self.runtime.budget.other_bytes + self.runtime.symbols.bytes(),
        );
        let allowed = self.memory_limit().saturating_sub(beside);
        let room = |heap: &Heap, live: usize| {
            let wanted = match collection {
                Collection::Always => 0,
                Collection::Measuring => 256 + (live + stack_words) / 16,
                _ => heap.usual_room(live, stack_words),
            };
            wanted.min(allowed.saturating_sub(heap.footprint()) / (2 * WORD))
        };
        if collection == Collection::Never {
            self.runtime.heap.extend(room);
        } else {
            self.copy_live(room);
        }
        self.runtime.budget.symbol_mark =
            self.runtime.symbols.bytes() + self.runtime.free_bytes() / 2;
        self.peak_memory = self.peak_memory.max(self.runtime.heap.bytes());
        // With less room than this, the run would do little but collect.
        if self.runtime.free_bytes() <= (self.runtime.heap.footprint() + stack_words * WORD) / 16 {
            return Err(Limit::Memory.into());
        }
        Ok(())
    }

    fn copy_live(&mut self, room: impl Fn(&Heap, usize) -> usize) {
        self.collections += 1;
        let limit = self.memory_limit();
        let Self {
            compiler,
            runtime,
            stack,
            registers,
            frames,
            arguments,
            ..
        } = self;
        let roots = (runtime.dynamic.iter_mut())
            .chain(runtime.kept.values_mut())
            .chain(&mut runtime.opaque)
            .chain(&mut compiler.code.constants)
            .chain(compiler.globals.values.iter_mut().map(Cell::get_mut))
            .chain(arguments)
            .chain([frames]);
        let (liveness, ops) = (&mut compiler.liveness, &compiler.code.ops);
        runtime.heap.collect(
            limit,
            |collector| {
                roots.for_each(|root| collector.keep(root));
                if registers.base == 0 {
                    return;
                }
                let mut base = registers.base;
                for &register in liveness.at(ops, registers.pc as u32).iter() {
                    collector.keep(&mut stack[base + usize::from(register)]);
                }
                let mut waiting = Waiting::new(liveness, ops);
                loop {
                    let link = Link::unpack(stack[base]);
                    if link.pc() == Code::UNDERFLOW {
                        return;
                    }
                    base -= usize::from(link.at());
                    waiting
                        .live(link)
                        .for_each(|register| collector.keep(&mut stack[base + register]));
                }
            },
            room,
        );
    }

    /// Makes sure that a frame can begin `at` words above the present one.
    #[inline]
    pub(super) fn make_stack_room(&mut self, at: usize) -> Result<(), Fault> {
        let needed = self.registers.base + at;
        if needed + WINDOW <= self.stack.len() {
            return Ok(());
        }
        self.deepen(needed)
    }

    #[cold]
    fn deepen(&mut self, needed: usize) -> Result<(), Fault> {
        if needed > DEEP {
            let waiting: Vec<_> = self.frames_outwards().skip(1).take(16).collect();
            waiting
                .into_iter()
                .for_each(|(pc, _)| self.compiler.shrink_frames(pc));
        }
        self.count_other_bytes();
        let mut more = (needed / 8).max(FIRST_STACK);
        // Near the limit each step takes a collection, which walks the whole stack.
        if self.fits_beside_heap(more * WORD) {
            more = more.min(SMALL_STEP);
        }
        let wanted = needed + more;
        let growth = (wanted + WINDOW - self.stack.len()) * WORD;
        if self.runtime.free_bytes() < growth {
            self.collect()?;
            if self.runtime.free_bytes() < growth {
                return Err(Limit::Memory.into());
            }
        }
        self.grow_stack(wanted);
        self.count_other_bytes();
        if !self.fits_beside_heap(0) {
            self.collect()?;
        }
        Ok(())
    }

    /// Whether so many more bytes leave the heap its room until the next collection.
    fn fits_beside_heap(&self, bytes: usize) -> bool {
        let planned = self.runtime.heap.planned_footprint() + self.runtime.budget.other_bytes;
        planned + bytes <= self.memory_limit()
    }

    #[inline]
    pub(super) fn grow_stack(&mut self, highest_base: usize) {
        if let Some(more) = (highest_base + WINDOW).checked_sub(self.stack.len()) {
            if self.stack.capacity() < highest_base + WINDOW {
                self.stack.reserve_exact(more.max(self.stack.len() / 8));
            }
            self.stack.resize(highest_base + WINDOW, Value::default());
        }
    }

    /// The stack starts as zeros, so the highest word that is not one shows how far it has reached.
    pub fn peak_stack(&self) -> usize {
        let used = self
            .stack
            .iter()
            .rposition(|&word| word != Value::default());
        self.peak_stack.max(used.unwrap_or(0) * WORD)
    }

    /// Frees what a form has left behind, so that the next one has the whole limit.
    pub fn end_form(&mut self, failed: bool) {
        self.clear_stack();
        self.arguments.shrink_to(1024);
        self.runtime.dynamic.fill(Value::NIL);
        if self.stack.len() > WINDOW + FIRST_STACK {
            self.peak_stack = self.peak_stack();
            self.stack = first_stack();
        }
        self.count_other_bytes();
        let measuring = self.runtime.options.collection == Collection::Measuring;
        if measuring || self.runtime.wants_collection() || (failed && self.runtime.heap.is_large())
        {
            // A heap that is still too full stops the next form that needs more of it.
            self.collect().ok();
        }
    }

    pub fn reset_counts(&mut self) {
        self.reset_counters();
        self.clear_stack();
        self.collect().ok();
        self.runtime.heap.inherit_thunks();
        self.stack = first_stack();
        (self.peak_stack, self.peak_memory) = (0, self.runtime.heap.bytes());
    }
}
