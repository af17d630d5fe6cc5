//! The seven counters. The semantics defines them, so no optimisation may change one.

use serde::{Deserialize, Serialize};

/// What a run did. The counts follow from the strategy, and are the same on every machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// Compound procedures entered.
    pub calls: u64,
    /// Primitives entered, one that then fails too.
    pub primitive_calls: u64,
    /// Delayed operands, fields and promises.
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
    // The length of an array is part of its type, and there may be more counters one day.
    #[doc(hidden)]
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
    #[doc(hidden)]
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

    /// Each counter, with the name of its field.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        Self::NAMES.into_iter().zip(self.values())
    }

    /// The counter of this name.
    pub fn get(&self, name: &str) -> Option<u64> {
        let found = self.named().find(|&(known, _)| known == name);
        found.map(|(_, count)| count)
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

    /// Calls, primitive calls, thunks created and forces together, which `advise` makes least.
    pub fn work(&self) -> u64 {
        self.steps()
            .saturating_add(self.primitive_calls)
            .saturating_add(self.thunks_created)
    }

    /// Calls and forces together, which the step limit bounds.
    pub fn steps(&self) -> u64 {
        // Counts read from a file can be any numbers.
        self.calls.saturating_add(self.forces)
    }
}
