//! Forces the simplest thunks without giving them a frame: an alias, which is the thunk
//! of a variable or a constant, and a [`Leaf`].
//!
//! Most thunks are one of these. Each still takes its step and adds to the counts,
//! so a long chain of them takes a long time, as it must.

use crate::code::Leaf;
use crate::heap::{Header, Heap};
use crate::machine::counters::Counters;
use crate::value::Value;

/// Forces an alias, and gives its value if the variable holds one.
///
/// By name the variable may hold another thunk, whose value is then the alias's. In that case `thunk`
/// and `header` move on to the other, and the caller has to run it. The alias has been counted by
/// then, so this first makes sure that the caller has the fuel and the heap to do so.
#[inline(always)]
pub(super) fn force_alias(
    heap: &mut Heap,
    counters: &mut Counters,
    fuel: &mut u64,
    thunk: &mut Value,
    header: &mut Header,
) -> Option<Value> {
    while *fuel > 1 {
        let target = heap.captured(*thunk, 0);
        let remembers = header.is_alias_by_need();
        let value = match heap.thunk_header(target) {
            None => Ok(target),
            Some(inner) if inner.is_evaluated() => {
                counters.memo_hits += 1;
                Ok(heap.captured(target, 0))
            }
            Some(inner) if !remembers && heap.first_words(target).is_some() => Err(inner),
            Some(_) => return None,
        };
        *fuel -= 1;
        counters.forces[header.history()] += 1;
        match value {
            Ok(value) if remembers => _ = heap.remember(*thunk, header.with_value(), value, false),
            _ => heap.set_header(*thunk, header.started()),
        }
        match value {
            Ok(value) => return Some(value),
            Err(inner) => (*thunk, *header) = (target, inner),
        }
        if !header.is_alias() {
            break;
        }
    }
    None
}

/// The value of `thunk`, a leaf with this header, if all that it reads is known and nothing fails.
#[inline(always)]
pub(super) fn force_leaf(
    heap: &mut Heap,
    counters: &mut Counters,
    fuel: &mut u64,
    (thunk, header): (Value, Header),
    leaf: Leaf,
) -> Option<Value> {
    let mut hits = 0;
    let (count, value) = match leaf {
        Leaf::Add { count, addend } => {
            let n = known(heap, heap.captured(thunk, 0), &mut hits)?;
            (count, n.fixnum_add(i32::from(addend).into())?)
        }
        Leaf::Field { count, index } => {
            let pair = known(heap, heap.captured(thunk, 0), &mut hits)?;
            let field = *heap.field(pair, index.into())?;
            (count, known(heap, field, &mut hits)?)
        }
    };
    *fuel = fuel.checked_sub(1)?;
    counters.forces[header.history()] += 1;
    counters.memo_hits += hits;
    counters.inline[usize::from(count)] += 1;
    let evaluated = Header::thunk(header.block(), 1).with_value();
    Some(heap.remember(thunk, evaluated, value, false))
}

#[inline(always)]
fn known(heap: &Heap, value: Value, hits: &mut u64) -> Option<Value> {
    match heap.thunk_header(value) {
        None => Some(value),
        Some(header) if header.is_evaluated() => {
            *hits += 1;
            Some(heap.captured(value, 0))
        }
        Some(_) => None,
    }
}
