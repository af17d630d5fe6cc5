//! What a sample of the heap needs: which instruction made each pair and object, and what each holds.

use super::{External, Heap, object_size};
use crate::value::{Tag, Value, immediate};

/// It stays empty unless the heap is sampled.
#[derive(Default)]
pub(super) struct Makers {
    /// By address. Later words are all of the present one's making.
    earlier: Vec<u32>,
    present: u32,
}

impl Makers {
    /// Follows the objects that a collection has moved out of `old`.
    pub fn relocate(&mut self, old: &[Value], live: usize) {
        if self.present == 0 {
            return;
        }
        self.earlier.resize(old.len(), self.present);
        let mut moved = vec![0; live];
        for (word, &maker) in old.iter().zip(&self.earlier) {
            if word.bits() as u8 == immediate::MOVED
                && let Some(new) = moved.get_mut((word.bits() >> 8) as usize)
            {
                *new = maker;
            }
        }
        self.earlier = moved;
    }
}

impl Heap {
    #[cold]
    #[inline(never)]
    pub fn begin_making(&mut self, pc: u32) {
        let makers = &mut self.makers;
        if makers.present != pc {
            makers.earlier.resize(self.top, makers.present);
            makers.present = pc;
        }
    }

    pub fn maker(&self, value: Value) -> u32 {
        let earlier = self.makers.earlier.get(value.address());
        earlier.copied().unwrap_or(self.makers.present)
    }

    /// In use, garbage included.
    pub fn words(&self) -> usize {
        self.top
    }

    pub fn externals(&self) -> usize {
        self.externals.len()
    }

    /// How many words a value in the heap takes, and those of them that may be references.
    #[inline]
    pub fn extent(&self, value: Value) -> (usize, &[Value]) {
        let words = &self.words[value.address()..];
        let fields = match value {
            _ if value.is_pair() => return (2, &words[..2]),
            _ if value.is(Tag::Float) => return (2, &[]),
            _ if value.is(Tag::Object) => object_size(words[0]),
            _ => self.header(value).size(),
        };
        (1 + fields, &words[1..=fields])
    }

    /// What an external holds.
    pub fn held_outside(&self, value: Value) -> impl Iterator<Item = Value> {
        let pair = match self.external(value) {
            Some(External::Condition(it)) => Some([it.message, it.irritants]),
            Some(&External::Bound { procedure, env }) => Some([procedure, env]),
            _ => None,
        };
        self.parts(value).chain(pair.into_iter().flatten())
    }
}
