//! Forces an alias, the thunk of a variable or a constant, without giving it a frame.
//!
//! Many thunks are aliases. Each still takes its step and adds to the counts,
//! so a long chain of them takes a long time, as it must.

use super::counters::Counters;
use crate::heap::{Header, Heap};
use crate::value::Value;

/// The value of `thunk`, an alias with this header, if no code has to run for it.
/// Else `thunk` becomes the one to run, and if that is another, nothing can stop it from starting.
#[inline(always)]
pub(super) fn follow(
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
            Some(inner) if !remembers && heap.start(target).is_some() => Err(inner),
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
