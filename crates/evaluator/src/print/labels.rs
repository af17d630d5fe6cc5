//! Finds what needs a `#0=` label: a value that is met again inside itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::{Shape, known, shape};
use crate::runtime::Runtime;
use crate::value::Value;

/// Bits by address, since the pairs of a long list lie close together.
#[derive(Default)]
struct Marks(FxHashMap<usize, u64>);

impl Marks {
    fn has(&self, value: Value) -> bool {
        let bits = self.0.get(&(value.address() / 64));
        bits.is_some_and(|bits| bits >> (value.address() % 64) & 1 == 1)
    }

    fn flip(&mut self, value: Value) {
        *self.0.entry(value.address() / 64).or_default() ^= 1 << (value.address() % 64);
    }
}

enum Visit {
    Enter(Value),
    Leave(Value),
}

/// With `shared`, all that is met twice. Also gives how many values were visited.
pub(super) fn find(runtime: &Runtime, root: Value, shared: bool) -> (FxHashSet<Value>, u64) {
    let (mut seen, mut open) = (Marks::default(), Marks::default());
    let (mut labelled, mut visited) = (FxHashSet::default(), 0);
    let mut pending = vec![Visit::Enter(root)];
    while let Some(visit) = pending.pop() {
        let value = match visit {
            Visit::Enter(value) => known(&runtime.heap, value),
            Visit::Leave(value) => {
                open.flip(value);
                continue;
            }
        };
        let parts = match shape(runtime, value) {
            Shape::Pair(car, cdr) => &[car, cdr],
            Shape::Stream(car, rest) => &[car, rest.unwrap_or(Value::NIL)][..],
            Shape::Vector(parts) | Shape::Values(parts) | Shape::Record(_, parts) => parts,
            Shape::Atom => continue,
        };
        if seen.has(value) {
            if shared || open.has(value) {
                labelled.insert(value);
            }
            continue;
        }
        seen.flip(value);
        open.flip(value);
        visited += parts.len() as u64;
        pending.push(Visit::Leave(value));
        let references = parts.iter().rev().filter(|part| part.is_reference());
        pending.extend(references.map(|&part| Visit::Enter(part)));
    }
    (labelled, visited)
}
