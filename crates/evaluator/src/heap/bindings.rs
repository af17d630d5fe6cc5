//! The environment under dynamic scope: a persistent map from a name's slot to its cell.
//!
//! Binding copies a short path, so a look-up never slows with the depth of the calls,
//! a thunk captures the map in one word, and a shadowed binding can be collected.

use super::{Heap, Kind, object_header, object_size};
use crate::value::{Tag, Value};

/// A node holds this many cells, then as many children. It ends after its last used field.
const WIDTH: usize = 8;

/// The field of a node that leads to a slot, and the slot's number below that field.
#[inline(always)]
fn route(slot: usize) -> (usize, Option<usize>) {
    match slot.checked_sub(WIDTH) {
        None => (slot, None),
        Some(rest) => (WIDTH + rest % WIDTH, Some(rest / WIDTH)),
    }
}

impl Heap {
    /// The most words that one binding can take.
    pub const BINDING_SIZE: usize = 12 * (2 * WIDTH + 1);

    #[inline(always)]
    pub fn binding(&self, mut env: Value, mut slot: usize) -> Option<Value> {
        loop {
            let (field, below) = route(slot);
            let address = env.word_if(Tag::Object, 0);
            if field >= object_size(*self.words.get(address)?) {
                return None;
            }
            env = self.words[address + 1 + field];
            match below {
                Some(below) => slot = below,
                None => return env.is_pair().then_some(env),
            }
        }
    }

    #[cold]
    pub fn try_bind(&mut self, env: Value, slot: usize, cell: Value) -> Option<Value> {
        let old = self.field_range(env, Kind::Bindings).unwrap_or(0..0);
        let (field, below) = route(slot);
        let content = match below {
            Some(below) => {
                let child = self.words[old.clone()].get(field).copied();
                self.try_bind(child.unwrap_or_default(), below, cell)?
            }
            None => cell,
        };
        let (address, size) = (self.top, old.len().max(field + 1));
        let (used, free) = self.words.split_at_mut(address);
        let node = free.get_mut(..=size)?;
        node[0] = object_header(Kind::Bindings, size);
        let (copied, added) = node[1..].split_at_mut(old.len());
        copied.copy_from_slice(&used[old]);
        if !added.is_empty() {
            added.fill(Value::default());
        }
        node[1 + field] = content;
        self.top += size + 1;
        Some(Value::tagged(Tag::Object, address))
    }
}
