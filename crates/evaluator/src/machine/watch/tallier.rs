//! Counts for a profile without leaving the machine's loop, since an event costs more than a step.
//!
//! What is known of one thunk or argument is kept in that object, and so dies with it.

use super::chain::Chains;
use crate::code::{BlockId, Tally};
use crate::compiler::{Compiler, Probe, tallied};
use crate::heap::Heap;
use crate::value::Value;
use crate::{Binder, SiteTally, Tallies, Uses};

#[derive(Default)]
pub(crate) struct Tallier {
    thunks: usize,
    /// By block.
    sites: Vec<SiteTally<'static>>,
    /// By [`Binder::id`].
    uses: Vec<Uses>,
    pub(in crate::machine) chains: Chains,
}

/// The parameter that an argument belongs to, and its uses so far, up to two.
/// As a word it is a negative fixnum, which tells it from the link that other cells have for a cdr.
#[derive(Clone, Copy)]
struct Mark(u64);

impl Mark {
    const UNUSED: Mark = Mark(0);

    #[inline(always)]
    fn new(parameter: u32) -> Self {
        Self((u64::from(parameter) + 1) << 2)
    }

    #[inline(always)]
    fn of(word: Value) -> Self {
        Self(!word.bits() >> 1)
    }

    #[inline(always)]
    fn word(self) -> Value {
        Value::from_bits(!self.0 << 1)
    }

    #[inline(always)]
    fn uses(self) -> u64 {
        self.0 & 3
    }

    /// Out of any range, if there is none.
    #[inline(always)]
    fn parameter(self) -> usize {
        usize::try_from((self.0 >> 2).wrapping_sub(1)).unwrap_or(usize::MAX)
    }
}

fn grown<T: Clone + Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        items.resize(index + 1, T::default());
    }
    &mut items[index]
}

impl Tallier {
    /// Cold, like all that the loop calls, so that unwatched code pays nothing for it.
    #[cold]
    #[inline(never)]
    fn tally(&mut self, what: Tally, heap: &mut Heap, value: Value) {
        let number = |word: Value| word.as_fixnum().unwrap_or(0) as u64;
        match what {
            Tally::Made => {
                self.thunks += 1;
                heap.set_captured(value, tallied::NUMBER, Value::index(self.thunks));
                heap.set_captured(value, tallied::MARK, Mark::UNUSED.word());
                grown(&mut self.sites, heap.header(value).block().index()).thunks_created += 1;
            }
            Tally::MemoHit => {
                self.sites[heap.header(value).block().index()].memo_hits += 1;
                self.demand(heap, value);
            }
            Tally::Force => {
                let (site, before) = (heap.header(value).block().index(), self.demand(heap, value));
                self.sites[site].forces += 1;
                self.sites[site].reevaluations += u64::from(before.uses() > 0);
                let number = number(heap.captured(value, tallied::NUMBER));
                self.chains.begin(number, site);
            }
            Tally::Evaluated => self.chains.end(number(value)),
            Tally::Delayed { parameter } => {
                let uses = grown(&mut self.uses, parameter as usize);
                uses.calls += 1;
                if value.is_thunk() && heap.captured(value, tallied::MARK) == Mark::UNUSED.word() {
                    uses.followed += 1;
                    heap.set_captured(value, tallied::MARK, Mark::new(parameter).word());
                }
            }
            Tally::Boxed { parameter } => {
                grown(&mut self.uses, parameter as usize);
                self.boxed(heap, value, parameter);
            }
        }
    }

    #[inline(always)]
    pub fn count(&mut self, what: Tally, heap: &mut Heap, value: Value) {
        match what {
            // A call by value is so quick that it cannot afford a function for each parameter.
            Tally::Boxed { parameter } if (parameter as usize) < self.uses.len() => {
                self.boxed(heap, value, parameter);
            }
            _ => self.tally(what, heap, value),
        }
    }

    #[inline(always)]
    fn boxed(&mut self, heap: &mut Heap, cell: Value, parameter: u32) {
        let uses = &mut self.uses[parameter as usize];
        uses.calls += 1;
        uses.followed += 1;
        heap.set_cdr(cell, Mark::new(parameter).word());
    }

    /// What a cell holds from now on is no argument.
    pub fn overwrite(heap: &mut Heap, cell: Value) {
        heap.set_cdr(cell, Mark::UNUSED.word());
    }

    /// Gives the mark as it was.
    #[inline(always)]
    fn demand(&mut self, heap: &mut Heap, thunk: Value) -> Mark {
        let mark = Mark::of(heap.captured(thunk, tallied::MARK));
        if mark.uses() < 2 {
            self.count_use(mark);
            heap.set_captured(thunk, tallied::MARK, Mark(mark.0 + 1).word());
        }
        mark
    }

    #[inline(always)]
    pub fn read(&mut self, heap: &mut Heap, cell: Value) {
        let mark = Mark::of(heap.cdr(cell));
        if mark.uses() < 2 && self.count_use(mark) {
            heap.set_cdr(cell, Mark(mark.0 + 1).word());
        }
    }

    /// Says whether the mark has a parameter.
    #[inline(always)]
    fn count_use(&mut self, mark: Mark) -> bool {
        let Some(uses) = self.uses.get_mut(mark.parameter()) else {
            return false;
        };
        match mark.uses() {
            0 => uses.at_least_once += 1,
            _ => uses.more_than_once += 1,
        }
        true
    }

    pub fn totals<'a>(&self, compiler: &'a Compiler) -> Tallies<'a> {
        let mut sites: Vec<SiteTally> = self.sites.clone();
        for site in self.chains.longest() {
            sites[site].in_chain += 1;
        }
        for (site, id) in sites.iter_mut().zip(0..) {
            let block = compiler.block(BlockId(id));
            site.span = block.span;
            site.library = block.name.as_deref().filter(|_| block.span.is_none());
        }
        sites.retain(|site| site.thunks_created > 0);
        let uses = |binder: &Binder| self.uses.get(binder.id).copied().unwrap_or_default();
        let procedures = compiler.probes.iter().filter_map(|probe| {
            let Probe::Call(procedure) = probe else {
                return None;
            };
            let uses: Vec<Uses> = procedure.parameters.iter().map(uses).collect();
            (uses.first()?.calls > 0).then_some((procedure, uses))
        });
        Tallies {
            sites,
            procedures: procedures.collect(),
        }
    }
}
