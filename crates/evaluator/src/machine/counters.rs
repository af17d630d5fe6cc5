//! Counting, and the limits on steps and on work that takes none.
//!
//! The loop only spends a unit of fuel for each block that it enters. Calls are worked
//! out from that, and the limits are looked at when a batch of fuel runs out.

use std::collections::BTreeMap;

use super::Machine;
use crate::fault::Fault;
use crate::heap::Header;
use crate::{Collection, Counts, Limit};

const BATCH: u64 = 4096;

/// The work that may be done without taking a step: about so many pairs visited.
const IDLE_WORK: u64 = 100_000_000;

/// Under a step limit, the further work that each allowed step may bring with it.
const WORK_PER_STEP: u64 = 100;

pub(super) struct Counters {
    /// By tally, for the primitives that have an instruction. Its size spares a bounds check.
    pub inline: [u64; 256],
    /// By counter, for all else. Counter 0 takes what is not counted.
    pub by_name: Vec<u64>,
    /// By the thunk's [history](Header::history).
    pub forces: [u64; 4],
    pub memo_hits: u64,
    pub thunks: u64,
    /// Blocks entered that are no step.
    pub entries: u64,
    /// All the fuel given out.
    granted: u64,
}

impl Counters {
    #[inline(always)]
    pub fn steps(&self, fuel: u64) -> u64 {
        self.granted.wrapping_sub(fuel).wrapping_sub(self.entries)
    }
}

impl Default for Counters {
    fn default() -> Self {
        Self {
            inline: [0; 256],
            by_name: Vec::new(),
            forces: [0; 4],
            memo_hits: 0,
            thunks: 0,
            entries: 0,
            granted: 0,
        }
    }
}

#[derive(Default)]
pub(super) struct Steps {
    /// The steps before this form, and at the last review.
    before_form: u64,
    reviewed: u64,
    /// The entries that have been charged as work.
    charged: u64,
}

impl Machine {
    pub(super) fn steps_taken(&self) -> u64 {
        self.counters.steps(self.registers.fuel)
    }

    pub fn counts(&self) -> Counts {
        let forces = self.counters.forces;
        let (all, fresh) = (forces.iter().sum(), forces[Header::FRESH]);
        let again = Header::AGAIN.iter().map(|&history| forces[history]).sum();
        Counts {
            calls: self.steps_taken() - all,
            primitive_calls: self.primitive_counts().map(|(_, count)| count).sum(),
            thunks_created: self.counters.thunks,
            forces: all,
            memo_hits: self.counters.memo_hits + self.runtime.memo_hits,
            never_forced: self.counters.thunks.saturating_sub(fresh),
            reevaluations: again,
        }
    }

    fn primitive_counts(&self) -> impl Iterator<Item = (&str, u64)> {
        let mut counts = self.counters.by_name.clone();
        counts.resize(self.runtime.counter_names.len(), 0);
        let handed = counts.iter_mut().zip(&self.runtime.handed_calls);
        handed.for_each(|(count, calls)| *count += calls);
        for (counters, &tally) in self.compiler.code.tallies.iter().zip(&self.counters.inline) {
            counters
                .iter()
                .for_each(|&counter| counts[counter as usize] += tally);
        }
        self.runtime
            .counter_names
            .iter()
            .map(|name| &**name)
            .zip(counts)
            .skip(1)
    }

    pub fn primitives(&self) -> BTreeMap<String, u64> {
        let called = self.primitive_counts().filter(|&(_, count)| count > 0);
        called
            .map(|(name, count)| (name.to_owned(), count))
            .collect()
    }

    /// Makes room to count the names that compiling has brought in.
    #[inline(always)]
    pub(super) fn add_counters(&mut self) {
        let names = self.runtime.counter_names.len();
        if self.counters.by_name.len() < names {
            self.counters.by_name.resize(names, 0);
        }
    }

    #[inline]
    pub(super) fn count_primitive(&mut self, counter: u32) {
        self.add_counters();
        self.counters.by_name[counter as usize] += 1;
    }

    pub(super) fn reset_counters(&mut self) {
        self.watch.tallier.reset(self.steps_taken());
        self.heap_samples.clear();
        self.runtime.handed_calls.clear();
        self.runtime.memo_hits = 0;
        self.counters = Counters::default();
        self.steps = Steps::default();
        self.registers.fuel = 0;
    }

    pub(super) fn begin_steps(&mut self) {
        self.counters.granted -= std::mem::take(&mut self.registers.fuel);
        self.steps.before_form = self.steps_taken();
        self.steps.reviewed = self.steps.before_form;
        self.steps.charged = self.counters.entries;
        self.runtime.budget.work = 0;
        self.allow_work();
    }

    fn allow_work(&mut self) {
        let steps = self.runtime.options.limits.steps.unwrap_or(u64::MAX);
        let total = steps
            .saturating_mul(WORK_PER_STEP)
            .saturating_add(IDLE_WORK);
        let budget = &mut self.runtime.budget;
        budget.work_limit = total.min(budget.work + IDLE_WORK);
        budget.work_mark = budget.work + IDLE_WORK / 128;
    }

    pub(super) fn review_work(&mut self) -> Result<(), Fault> {
        let steps = self.steps_taken();
        if std::mem::replace(&mut self.steps.reviewed, steps) != steps {
            self.allow_work();
        }
        let charged = std::mem::replace(&mut self.steps.charged, self.counters.entries);
        self.runtime.charge(self.counters.entries - charged)?;
        self.runtime.budget.work_mark = self.runtime.budget.work + IDLE_WORK / 128;
        Ok(())
    }

    /// Gives the loop fuel, for no more steps than the limit allows.
    pub(super) fn refuel(&mut self, is_step: bool) -> Result<(), Fault> {
        self.review_work()?;
        self.runtime.ask_host()?;
        let taken = self.steps_taken() - self.steps.before_form;
        let left = self
            .runtime
            .options
            .limits
            .steps
            .map_or(BATCH, |limit| limit.saturating_sub(taken));
        if left == 0 && is_step {
            return Err(Limit::Steps.into());
        }
        let batch = if self.runtime.options.collection == Collection::Always {
            1
        } else {
            BATCH
        };
        self.registers.fuel = left.min(self.steps_to_sample()).clamp(1, batch);
        self.counters.granted += self.registers.fuel;
        Ok(())
    }
}
