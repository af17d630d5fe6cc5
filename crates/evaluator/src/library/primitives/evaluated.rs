//! Walks along a lazy list for as long as its thunks hold their values.
//!
//! The library's loops leave such stretches to these, which count the same memo hits.

use super::{Answer, ONE, THREE, TWO, row};
use crate::Detail;
use crate::heap::Heap;
use crate::library::Primitive;
use crate::runtime::Runtime;
use crate::value::Value;

#[rustfmt::skip]
pub(super) const ROWS: &[Primitive] = &[
    row("%pass-pairs", TWO, |rt, a| pass(rt, a, |_, _| Some(()))),
    row("%pass-items", THREE, |rt, a| pass(rt, a, |it, item| differs(it.value(item)?, a[2]))),
    row("%pass-entries", THREE, |rt, a| pass(rt, a, |it, item| {
        let entry = it.value(item)?;
        differs(it.value(it.heap.first(entry)?)?, a[2])
    })),
    row("%plain-list?", ONE, is_plain_list),
];

/// A longer list may be a cycle.
const LONGEST: usize = 1 << 16;

struct Reader<'a> {
    heap: &'a Heap,
    memo_hits: u64,
}

impl Reader<'_> {
    /// `None` for a thunk that would have to run.
    #[inline(always)]
    fn value(&mut self, held: Value) -> Option<Value> {
        self.memo_hits += u64::from(held.is_thunk());
        self.heap.peek(held)
    }
}

/// `None` too if it would take a closer look to tell.
#[inline(always)]
fn differs(a: Value, b: Value) -> Option<()> {
    (a != b && !(a.is_reference() && b.is_reference())).then_some(())
}

/// Takes a list, and the most pairs to pass. Gives a pair of the rest and how many more it might
/// have passed, or `#f` if it passed none.
#[inline(always)]
fn pass(
    rt: &mut Runtime,
    operands: &[Value],
    passes: impl Fn(&mut Reader, Value) -> Option<()>,
) -> Answer {
    let most = operands[1].as_fixnum().unwrap_or(0) as usize;
    // A profile has to see each demand.
    if rt.options.detail != Detail::Nothing {
        return Ok(Value::FALSE);
    }
    let heap = &rt.heap;
    let (mut reader, mut memo_hits) = (Reader { heap, memo_hits: 0 }, 0);
    let (mut rest, mut left) = (operands[0], most);
    while left > 0
        && let Some((item, next)) = heap.pair(rest)
        && let Some(next) = passes(&mut reader, item).and_then(|()| reader.value(next))
    {
        (rest, left, memo_hits) = (next, left - 1, reader.memo_hits);
    }
    if left == most {
        return Ok(Value::FALSE);
    }
    rt.memo_hits += memo_hits;
    rt.charge((most - left) as u64)?;
    Ok(rt.heap.cons(rest, Value::index(left)))
}

/// Whether it is a list with no thunk in any of its pairs. A very long one is said not to be.
fn is_plain_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (mut rest, mut length) = (operands[0], 0);
    while let Some((item, next)) = rt.heap.pair(rest)
        && !item.is_thunk()
        && length < LONGEST
    {
        (rest, length) = (next, length + 1);
    }
    rt.charge(length as u64)?;
    Ok((rest == Value::NIL).into())
}
