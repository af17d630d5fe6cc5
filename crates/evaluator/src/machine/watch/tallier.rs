//! Counts for a profile without leaving the machine's loop, since an event costs more than a step.
//!
//! What is known of one thunk or argument is kept in that object, and so dies with it.

use super::chain::Chains;
use crate::code::{BlockId, Tally};
use crate::compiler::{Compiler, Probe, tallied};
use crate::heap::Heap;
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{Binder, Detail, SiteTally, Tallies, Uses};

#[derive(Default)]
pub(crate) struct Tallier {
    thunks: usize,
    /// By block.
    sites: Vec<SiteTally<'static>>,
    /// By [`Binder::id`].
    uses: Vec<Uses>,
    /// By the number of bits in the wait.
    waits: Vec<u64>,
    longest_wait: u64,
    /// The steps before the counts began anew. A thunk that is older is in no census.
    epoch: u64,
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

#[inline(always)]
fn grown<T: Clone + Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        grow(items, index + 1);
    }
    &mut items[index]
}

#[cold]
#[inline(never)]
fn grow<T: Clone + Default>(items: &mut Vec<T>, length: usize) {
    items.resize(length, T::default());
}

impl Tallier {
    /// Each case is a function of its own, since one for all saves too many registers.
    /// They are cold, like all that the loop calls, so that unwatched code pays nothing.
    #[inline(always)]
    pub fn count(&mut self, what: Tally, heap: &mut Heap, value: Value, steps: u64) {
        match what {
            Tally::Made => self.made(heap, value, steps),
            Tally::Allocates { pc } => heap.begin_making(pc),
            Tally::Demand => match heap.thunk_header(value) {
                Some(header) if header.is_evaluated() => self.memo_hit(heap, value),
                _ => {}
            },
            Tally::Force => self.force(heap, value, steps),
            Tally::Evaluated => self.evaluated(value),
            Tally::Delayed { parameter } => self.delayed(heap, value, parameter),
        }
    }

    #[cold]
    #[inline(never)]
    fn made(&mut self, heap: &mut Heap, thunk: Value, steps: u64) {
        heap.set_captured(
            thunk,
            tallied::MADE,
            Value::index((self.epoch + steps) as usize),
        );
        self.thunks += 1;
        heap.set_captured(thunk, tallied::NUMBER, Value::index(self.thunks));
        heap.set_captured(thunk, tallied::MARK, Mark::UNUSED.word());
        grown(&mut self.sites, heap.header(thunk).block().index()).thunks_created += 1;
    }

    #[cold]
    #[inline(never)]
    fn memo_hit(&mut self, heap: &mut Heap, thunk: Value) {
        self.sites[heap.header(thunk).block().index()].memo_hits += 1;
        self.demand(heap, thunk);
    }

    #[cold]
    #[inline(never)]
    fn force(&mut self, heap: &mut Heap, thunk: Value, steps: u64) {
        let (site, before) = (heap.header(thunk).block().index(), self.demand(heap, thunk));
        if let Some(made) = self.made_at(heap, thunk).filter(|_| before.uses() == 0) {
            // The force itself has been counted.
            let wait = steps.saturating_sub(made + 1);
            self.sites[site].forced += 1;
            self.sites[site].waited += wait;
            self.longest_wait = self.longest_wait.max(wait);
            *grown(&mut self.waits, (u64::BITS - wait.leading_zeros()) as usize) += 1;
        }
        self.sites[site].forces += 1;
        self.sites[site].reevaluations += u64::from(before.uses() > 0);
        // A number orders thunks as well in its word as outside it.
        let number = heap.captured(thunk, tallied::NUMBER);
        self.chains.begin(number.bits(), site);
    }

    #[cold]
    #[inline(never)]
    fn evaluated(&mut self, number: Value) {
        self.chains.end(number.bits());
    }

    #[cold]
    #[inline(never)]
    fn delayed(&mut self, heap: &mut Heap, argument: Value, parameter: u32) {
        let uses = grown(&mut self.uses, parameter as usize);
        uses.calls += 1;
        if argument.is_thunk() && heap.captured(argument, tallied::MARK) == Mark::UNUSED.word() {
            uses.followed += 1;
            heap.set_captured(argument, tallied::MARK, Mark::new(parameter).word());
        }
    }

    /// A cell for an argument that is not delayed. `None` when it is time to collect.
    #[inline(always)]
    pub fn hold(&mut self, heap: &mut Heap, argument: Value, parameter: u32) -> Option<Value> {
        let cell = heap.try_cons(argument, Mark::new(parameter).word())?;
        grown(&mut self.uses, parameter as usize).calls += 1;
        Some(cell)
    }

    /// What a cell holds from now on is no argument.
    pub fn overwrite(heap: &mut Heap, cell: Value) {
        heap.set_cdr(cell, Mark::UNUSED.word());
    }

    #[inline(always)]
    fn made_at(&self, heap: &Heap, thunk: Value) -> Option<u64> {
        (heap.captured(thunk, tallied::MADE).as_fixnum()? as u64).checked_sub(self.epoch)
    }

    /// Begins anew, after so many steps.
    pub fn reset(&mut self, steps: u64) {
        self.epoch += steps + 1;
        self.sites.fill(SiteTally::default());
        self.uses.fill(Uses::default());
        (self.waits, self.longest_wait) = Default::default();
    }

    /// Gives the mark as it was.
    #[inline(always)]
    fn demand(&mut self, heap: &mut Heap, thunk: Value) -> Mark {
        let mark = Mark::of(heap.captured(thunk, tallied::MARK));
        if mark.uses() == 1 && self.made_at(heap, thunk).is_some() {
            self.sites[heap.header(thunk).block().index()].shared += 1;
        }
        if mark.uses() < 2 {
            self.count_use(mark);
            heap.set_captured(thunk, tallied::MARK, Mark(mark.0 + 1).word());
        }
        mark
    }

    #[inline(always)]
    pub fn read(&mut self, heap: &mut Heap, cell: Value) -> Value {
        let [value, word] = heap.fields_of_pair(cell);
        let mark = Mark::of(*word);
        if mark.uses() < 2 && self.count_use(mark) {
            *word = Mark(mark.0 + 1).word();
        }
        *value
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

    pub fn totals<'a>(&self, compiler: &'a Compiler, runtime: &Runtime) -> Tallies<'a> {
        let mut sites: Vec<SiteTally> = self.sites.clone();
        for site in self.chains.longest() {
            sites[site].in_chain += 1;
        }
        for (site, id) in sites.iter_mut().zip(0..) {
            let block = compiler.block(BlockId(id));
            site.span = block.span;
            site.kind = compiler.operand_kind(runtime, &block.body);
            site.library = block.name.as_deref().filter(|_| block.span.is_none());
        }
        sites.retain(|site| site.thunks_created + site.forces + site.memo_hits > 0);
        let uses = |binder: &Binder| {
            let mut uses = self.uses.get(binder.id).copied().unwrap_or_default();
            if binder.is_tallied(Detail::Tallies) {
                // A cell follows every argument.
                uses.followed = uses.calls;
            }
            uses
        };
        let procedures = compiler.probes.iter().filter_map(|probe| {
            let Probe::Call(procedure) = probe else {
                return None;
            };
            let uses: Vec<Uses> = procedure.parameters.iter().map(uses).collect();
            (uses.first()?.calls > 0).then_some((procedure, uses))
        });
        Tallies {
            sites,
            waits: self.waits.clone(),
            longest_wait: self.longest_wait,
            procedures: procedures.collect(),
        }
    }
}
