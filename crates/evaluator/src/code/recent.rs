//! The entry that each call and force used last.
//!
//! The table of entries gives the same answer, but only after the callee and its header have
//! been loaded. With this one the processor can guess, and run on meanwhile.

use std::cell::Cell;

use super::{BlockId, Entry};

const SIZE: usize = 256;
const NONE: BlockId = BlockId(u32::MAX);

pub(crate) struct Recent([(Cell<BlockId>, Cell<Entry>); SIZE]);

impl Recent {
    pub fn new() -> Self {
        Self(std::array::from_fn(|_| (NONE.into(), Cell::default())))
    }

    /// `site` is any number that tells instructions apart.
    #[inline(always)]
    pub fn entry(&self, site: usize, block: BlockId, entries: &[Entry]) -> Entry {
        let (known, entry) = &self.0[site % SIZE];
        if known.get() != block {
            known.set(block);
            entry.set(entries[block.index()]);
        }
        entry.get()
    }

    pub fn forget(&mut self, block: BlockId) {
        let stale = self.0.iter().filter(|(known, _)| known.get() == block);
        stale.for_each(|(known, _)| known.set(NONE));
    }
}
