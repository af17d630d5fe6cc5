//! The seven counters. The semantics defines them, so no optimisation may change one.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// Compound procedures entered.
    pub calls: u64,
    /// Primitives entered, one that then fails too.
    pub primitive_calls: u64,
    pub thunks_created: u64,
    /// Times that a thunk's expression began to be evaluated.
    pub forces: u64,
    /// Forces of a thunk that already held its value. These are not in `forces`.
    pub memo_hits: u64,
    /// Thunks whose expression never began.
    pub never_forced: u64,
    /// `forces` beyond each thunk's first.
    pub reevaluations: u64,
}

impl Counts {
    pub const NAMES: [&'static str; 7] = [
        "calls",
        "primitive_calls",
        "thunks_created",
        "forces",
        "memo_hits",
        "never_forced",
        "reevaluations",
    ];

    /// In the order of [`Counts::NAMES`].
    pub fn values(&self) -> [u64; 7] {
        [
            self.calls,
            self.primitive_calls,
            self.thunks_created,
            self.forces,
            self.memo_hits,
            self.never_forced,
            self.reevaluations,
        ]
    }

    pub fn get(&self, name: &str) -> Option<u64> {
        Self::NAMES
            .iter()
            .position(|&known| known == name)
            .map(|index| self.values()[index])
    }

    /// What has been counted since `before`, but for `never_forced`, which can also fall.
    pub(crate) fn since(self, before: Counts) -> Counts {
        Counts {
            calls: self.calls - before.calls,
            primitive_calls: self.primitive_calls - before.primitive_calls,
            thunks_created: self.thunks_created - before.thunks_created,
            forces: self.forces - before.forces,
            memo_hits: self.memo_hits - before.memo_hits,
            never_forced: 0,
            reevaluations: self.reevaluations - before.reevaluations,
        }
    }

    /// What the adviser makes least.
    pub fn work(&self) -> u64 {
        self.steps()
            .saturating_add(self.primitive_calls)
            .saturating_add(self.thunks_created)
    }

    /// What the step limit bounds.
    pub fn steps(&self) -> u64 {
        // Counts read from a file can be any numbers.
        self.calls.saturating_add(self.forces)
    }
}
