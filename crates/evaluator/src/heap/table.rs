//! Hash tables that keep their entries in the order of insertion.
//!
//! An entry stores its hash, which never depends on an address, so collecting rehashes nothing.

use hashbrown::HashTable;

use super::{External, Heap};
use crate::value::Value;

/// When two keys are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keys {
    Eqv,
    Equal,
}

/// What more there is to one of Racket's tables, which are printed and compared by their entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct RacketHash {
    /// `hash`, `hasheq` or `hasheqv`.
    pub name: &'static str,
    pub mutable: bool,
}

#[derive(Clone)]
pub(crate) struct Table {
    pub keys: Keys,
    pub racket: Option<RacketHash>,
    /// A removed entry stays, with an absent key, until half of them are removed.
    entries: Vec<Entry>,
    positions: HashTable<usize>,
}

#[derive(Clone)]
struct Entry {
    hash: u64,
    key: Value,
    value: Value,
}

impl Table {
    /// With the room that the vector and the index keep spare.
    pub const ENTRY_BYTES: usize = 64;

    pub fn new(keys: Keys) -> Self {
        Self {
            keys,
            racket: None,
            entries: Vec::new(),
            positions: HashTable::new(),
        }
    }

    /// A table of the same kind, with no entries.
    pub fn emptied(&self) -> Self {
        Self {
            racket: self.racket,
            ..Self::new(self.keys)
        }
    }

    /// A table that Racket's procedures made.
    pub fn racket(name: &'static str) -> Self {
        let keys = if name == "hash" {
            Keys::Equal
        } else {
            Keys::Eqv
        };
        Self {
            racket: Some(RacketHash {
                name,
                mutable: true,
            }),
            ..Self::new(keys)
        }
    }

    pub fn count(&self) -> usize {
        self.positions.len()
    }

    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        self.hashed_entries().map(|(_, key, value)| (key, value))
    }

    pub fn hashed_entries(&self) -> impl Iterator<Item = (u64, Value, Value)> {
        let present = self
            .entries
            .iter()
            .filter(|entry| entry.key != Value::ABSENT);
        present.map(|entry| (entry.hash, entry.key, entry.value))
    }

    /// The position and key of each entry with this hash.
    pub fn candidates(&self, hash: u64) -> impl Iterator<Item = (usize, Value)> {
        self.positions.iter_hash(hash).filter_map(move |&position| {
            let entry = &self.entries[position];
            (entry.hash == hash).then_some((position, entry.key))
        })
    }

    /// The position of the entry with this very key.
    #[inline]
    pub fn position(&self, hash: u64, key: Value) -> Option<usize> {
        self.positions
            .find(hash, |&position| self.entries[position].key == key)
            .copied()
    }

    pub fn value_at(&self, position: usize) -> Value {
        self.entries[position].value
    }

    pub fn set_at(&mut self, position: usize, value: Value) {
        self.entries[position].value = value;
    }

    /// For a key that is not in the table.
    pub fn insert(&mut self, hash: u64, key: Value, value: Value) {
        let position = self.entries.len();
        self.entries.push(Entry { hash, key, value });
        self.positions
            .insert_unique(hash, position, |&other| self.entries[other].hash);
    }

    pub fn remove(&mut self, position: usize) {
        let entry = &mut self.entries[position];
        (entry.key, entry.value) = (Value::ABSENT, Value::ABSENT);
        if let Ok(found) = self
            .positions
            .find_entry(entry.hash, |&other| other == position)
        {
            found.remove();
        }
        if self.entries.len() > 2 * self.count() + 8 {
            let old = std::mem::replace(self, self.emptied());
            for entry in old
                .entries
                .iter()
                .filter(|entry| entry.key != Value::ABSENT)
            {
                self.insert(entry.hash, entry.key, entry.value);
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries.len() * Self::ENTRY_BYTES
    }

    pub(super) fn trace(&mut self, mut visit: impl FnMut(&mut Value)) {
        for entry in &mut self.entries {
            visit(&mut entry.key);
            visit(&mut entry.value);
        }
    }
}

impl Heap {
    pub fn table(&mut self, table: Table) -> Value {
        self.add_external(External::Table(Box::new(table)))
    }

    pub fn as_table(&self, value: Value) -> Option<&Table> {
        match self.external(value)? {
            External::Table(table) => Some(table),
            _ => None,
        }
    }

    pub fn as_racket_table(&self, value: Value) -> Option<&Table> {
        self.as_table(value).filter(|table| table.racket.is_some())
    }

    pub fn as_table_mut(&mut self, value: Value) -> Option<&mut Table> {
        match self.external_mut(value)? {
            External::Table(table) => Some(table),
            _ => None,
        }
    }
}
