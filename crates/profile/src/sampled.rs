//! What a profile learns from samples of the heap, which take another run.

use serde::Serialize;
use thunklab_evaluator::{NamedStrategy, OperandKind};
use thunklab_run::Program;

use crate::heap::{self, Heap, sampling};
use crate::{Chain, LONG_CHAIN, Profile};

/// The most thunks that were reachable at once and had never been forced.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Unforced {
    pub thunks: u64,
    /// The steps between samples. Unless it is 1, there may have been more between two.
    pub interval: u64,
}

impl Profile {
    /// Adds `most_unforced`, a chain that no force has shown, and at the memory limit `heap`.
    pub fn sample(&mut self, program: &Program, strategy: &NamedStrategy) {
        let is_full = heap::reached_memory_limit(&self.run);
        let heap = match self.run.counts {
            _ if program.sandbox.interrupt.is_raised() => None,
            _ if is_full => heap::profile(program, strategy).heap,
            counts if counts.thunks_created == 0 => None,
            counts => Some(sampling::sampled(program, strategy, heap::interval(counts.steps())).1),
        };
        let Some(heap) = heap else { return };
        self.most_unforced = Some(Unforced {
            thunks: heap.most_unforced(),
            interval: heap.interval,
        });
        if let Some(chain) = self.weightier_chain(&heap) {
            self.longest_chain = Some(chain);
        }
        self.heap = is_full.then_some(heap);
    }

    /// A loop that builds a chain also passes its other variables on, each in a chain as long.
    /// Those are forced first, but hold less.
    fn weightier_chain(&self, heap: &Heap) -> Option<Chain> {
        let (band, length) = heap.bands.iter().find_map(|it| Some((it, it.chain()?)))?;
        let forced = self.longest_chain.as_ref();
        let only_passes_on = |chain: &Chain| {
            let mut sites = self.sites.iter();
            sites.any(|it| it.origin == chain.origin && it.kind == OperandKind::Variable)
        };
        let is_weightier = match forced {
            Some(it) if it.origin != band.origin && only_passes_on(it) => 2 * length >= it.length,
            _ => length >= LONG_CHAIN.max(2 * forced.map_or(0, |it| it.length)),
        };
        is_weightier.then(|| Chain {
            length,
            origin: band.origin.clone(),
            from_site: length.min(self.made_at(&band.origin)),
            sampled: true,
        })
    }

    fn made_at(&self, origin: &crate::Origin) -> u64 {
        let site = self.sites.iter().find(|it| it.origin == *origin);
        site.map_or(0, |it| it.counts.thunks_created)
    }
}
