//! The entry that each call and force used last.
//!
//! The table of entries gives the same answer, but only after the callee and its header have
//! been loaded. With this one the processor can guess, and run on meanwhile.

use super::{BlockId, Entry};

const SIZE: usize = 256;
const NONE: BlockId = BlockId(u32::MAX);

pub(crate) struct Recent([(BlockId, Entry); SIZE]);

impl Recent {
    pub fn new() -> Self {
        Self([(NONE, Entry::default()); SIZE])
    }

    /// `site` is any number that tells instructions apart.
    #[inline(always)]
    pub fn entry(&mut self, site: usize, block: BlockId, entries: &[Entry]) -> Entry {
        let last = &mut self.0[site % SIZE];
        if last.0 != block {
            *last = (block, entries[block.index()]);
        }
        last.1
    }

    pub fn forget(&mut self, block: BlockId) {
        for (known, _) in &mut self.0 {
            if *known == block {
                *known = NONE;
            }
        }
    }
}
