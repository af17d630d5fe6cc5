//! A copying collector, after Cheney: the copied words are their own worklist.
//!
//! It never replaces an evaluated thunk by its value, since each later force is a memo hit.

use std::mem;

use super::{External, FIRST_SIZE, Header, Heap, WORD, object_size, zeroed};
use crate::value::{Tag, Value, immediate};

/// A heap of more words than this grows more slowly.
const LARGE: usize = 1 << 20;

/// The most words that are kept for the next collection, since fresh pages cost more than copying.
const SPARE: usize = 8 * LARGE;

pub(crate) struct Collector {
    old: Vec<Value>,
    new: Vec<Value>,
    top: usize,
    old_externals: Vec<External>,
    new_externals: Vec<External>,
}

impl Collector {
    /// Keeps a value alive, and updates it to its new address.
    #[inline(always)]
    pub fn keep(&mut self, root: &mut Value) {
        if root.is_reference() {
            *root = self.copy(*root);
        }
    }

    #[inline(always)]
    fn copy(&mut self, value: Value) -> Value {
        if value.is(Tag::External) {
            return self.move_external(value);
        }
        if let Some(moved) = self.moved(value) {
            return moved;
        }
        let (from, to) = (value.address(), self.top);
        let first = self.old[from];
        let size = if value.is_pair() {
            1
        } else if value.is(Tag::Object) {
            object_size(first)
        } else {
            Header::of(first).size()
        };
        self.new[to] = first;
        if size == 1 {
            self.new[to + 1] = self.old[from + 1];
        } else if size == 2 {
            self.new[to + 1..][..2].copy_from_slice(&self.old[from + 1..][..2]);
        } else {
            self.new[to + 1..][..size].copy_from_slice(&self.old[from + 1..][..size]);
        }
        self.top = to + size + 1;
        self.old[from] = Value::from_bits((to as u64) << 8 | u64::from(immediate::MOVED));
        relocated(value, to)
    }

    #[inline(always)]
    fn moved(&self, value: Value) -> Option<Value> {
        let first = self.old[value.address()].bits();
        (first as u8 == immediate::MOVED).then(|| relocated(value, (first >> 8) as usize))
    }

    fn move_external(&mut self, value: Value) -> Value {
        let slot = &mut self.old_externals[value.address()];
        if let External::Moved(index) = *slot {
            return relocated(value, index);
        }
        let index = self.new_externals.len();
        let external = mem::replace(slot, External::Moved(index));
        self.new_externals.push(external);
        relocated(value, index)
    }

    fn survivor(&self, value: Value) -> Option<Value> {
        if !value.is_reference() {
            Some(value)
        } else if !value.is(Tag::External) {
            self.moved(value)
        } else if let External::Moved(index) = self.old_externals[value.address()] {
            Some(relocated(value, index))
        } else {
            None
        }
    }

    fn scan(&mut self) {
        let (mut word, mut external) = (0, 0);
        while word < self.top || external < self.new_externals.len() {
            while word < self.top {
                let value = self.new[word];
                if value.is_reference() {
                    self.new[word] = self.copy(value);
                } else if value.bits() as u8 == immediate::FLOAT_HEADER {
                    word += 1;
                }
                word += 1;
            }
            while external < self.new_externals.len() {
                let mut scanned = mem::take(&mut self.new_externals[external]);
                scanned.trace(|value| self.keep(value));
                self.new_externals[external] = scanned;
                external += 1;
            }
        }
    }
}

#[inline(always)]
fn relocated(value: Value, address: usize) -> Value {
    Value::from_bits((address as u64) << 4 | value.bits() & 15)
}

impl Heap {
    /// `roots` must [keep](Collector::keep) every value that is used afterwards.
    /// `room` says how many free words to leave, given the live ones. `limit` is in bytes.
    pub fn collect(
        &mut self,
        limit: usize,
        roots: impl FnOnce(&mut Collector),
        room: impl Fn(&Heap, usize) -> usize,
    ) {
        let kept = SPARE.min(limit / (8 * WORD));
        let mut new = mem::take(&mut self.spare);
        if new.is_empty() {
            // Sized for the case that all is live, since only the pages that get used cost anything.
            new = zeroed(self.top + room(self, self.top));
        } else if new.len() < self.top {
            new.resize(self.top, Value::default());
        }
        let mut collector = Collector {
            old: mem::take(&mut self.words),
            new,
            top: 0,
            old_externals: mem::take(&mut self.externals),
            new_externals: Vec::new(),
        };
        roots(&mut collector);
        collector.scan();
        self.identities = mem::take(&mut self.identities)
            .into_iter()
            .filter_map(|(value, number)| Some((collector.survivor(value)?, number)))
            .collect();

        self.makers
            .relocate(&collector.old[..self.top], collector.top);
        self.top = collector.top;
        self.words = collector.new;
        // The old table has the room that the new one would have to grow again.
        self.externals = collector.old_externals;
        self.externals.clear();
        self.externals.shrink_to(kept / 16);
        self.externals.append(&mut collector.new_externals);
        // What is not kept is given back before the new half is touched any further.
        let old = Some(collector.old).filter(|old| old.len() <= kept);
        self.recount_externals();
        let wanted = self.top + room(self, self.top);
        let old = old.filter(|_| wanted <= kept);
        if wanted > self.words.len() + LARGE {
            // Filling so much with zeros would take pages that may never be needed.
            let live = mem::replace(&mut self.words, zeroed(wanted));
            self.words[..self.top].copy_from_slice(&live[..self.top]);
        }
        self.extend(room);
        self.spare = old.unwrap_or_default();
    }

    /// Sets when the next collection is due.
    pub fn extend(&mut self, room: impl Fn(&Heap, usize) -> usize) {
        let free = room(self, self.top);
        self.word_mark = self.top + free;
        self.external_mark = self.external_bytes + free * WORD;
        self.words.resize(self.word_mark, Value::default());
    }

    pub fn is_large(&self) -> bool {
        self.bytes() > LARGE * WORD
    }

    /// The free words that make collecting cost a fixed share of the run.
    pub fn usual_room(&self, live_words: usize, stack_words: usize) -> usize {
        let work = live_words + stack_words + self.external_bytes / (2 * WORD);
        if work < LARGE {
            (3 * work).max(FIRST_SIZE)
        } else {
            work.max(3 * LARGE)
        }
    }

    /// Marks the thunks that hold no value. Only right after a collection.
    pub fn inherit_thunks(&mut self) {
        let mut words = self.words[..self.top].iter_mut();
        while let Some(word) = words.next() {
            let (kind, header) = (word.bits() as u8, Header::of(*word));
            if kind == immediate::FLOAT_HEADER {
                words.next();
            } else if kind == immediate::THUNK_HEADER && !header.is_evaluated() {
                *word = header.inherited().word();
            }
        }
    }
}
