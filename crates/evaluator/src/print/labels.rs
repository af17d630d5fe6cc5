//! Finds what needs a `#0=` label: a value that is met again inside itself.

use rustc_hash::FxHashMap;

use super::shape::known;
use crate::heap::Heap;
use crate::value::{Tag, Value};

/// Bits by address, since the pairs of a long list lie close together.
#[derive(Default)]
struct Marks(FxHashMap<usize, u64>);

impl Marks {
    /// Externals are numbered apart from the heap's words.
    fn position(value: Value) -> usize {
        2 * value.address() + usize::from(value.is(Tag::External))
    }

    fn has(&self, value: Value) -> bool {
        let at = Self::position(value);
        self.0
            .get(&(at / 64))
            .is_some_and(|bits| bits >> (at % 64) & 1 == 1)
    }

    fn flip(&mut self, value: Value) {
        let at = Self::position(value);
        *self.0.entry(at / 64).or_default() ^= 1 << (at % 64);
    }
}

enum Visit {
    Enter(Value),
    Leave(Value),
}

/// With `shared`, all that is met twice. Each has a number, in the order in which they were met again.
/// Also gives how many values were visited.
pub(super) fn find<Parts: AsRef<[Value]>>(
    heap: &Heap,
    root: Value,
    shared: bool,
    mut parts_of: impl FnMut(Value) -> Option<Parts>,
) -> (FxHashMap<Value, usize>, u64) {
    let (mut seen, mut open) = (Marks::default(), Marks::default());
    let (mut labelled, mut visited) = (FxHashMap::default(), 0);
    let mut pending = vec![Visit::Enter(root)];
    while let Some(visit) = pending.pop() {
        let value = match visit {
            Visit::Enter(value) => known(heap, value),
            Visit::Leave(value) => {
                open.flip(value);
                continue;
            }
        };
        if value.is_reference() && seen.has(value) {
            if shared || open.has(value) {
                let number = labelled.len();
                labelled.entry(value).or_insert(number);
            }
            continue;
        }
        let Some(parts) = parts_of(value) else {
            continue;
        };
        let parts = parts.as_ref();
        seen.flip(value);
        open.flip(value);
        visited += parts.len() as u64;
        pending.push(Visit::Leave(value));
        let references = parts.iter().rev().filter(|part| part.is_reference());
        pending.extend(references.map(|&part| Visit::Enter(part)));
    }
    (labelled, visited)
}
