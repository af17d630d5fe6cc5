//! The library's loops over strict lists, for a primitive that they have been handed.
//!
//! A primitive without effects can neither call back nor force, so the whole loop runs here. If
//! anything is amiss, such as an error, it gives [`Value::CUT`] with nothing counted, and the
//! Scheme definition does the work from the start.

use smallvec::SmallVec;

use super::{Answer, ONE, PAIR, THREE, TWO, row};
use crate::Detail;
use crate::fault::{Cause, Fault};
use crate::library::operands::spine;
use crate::library::{self, Arity, Body, Function, Primitive};
use crate::runtime::Runtime;
use crate::value::{Tag, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Primitive] = &[
    row("%primitive?", ONE, |_, a| Ok(a[0].is(Tag::Primitive).into())),
    // The first signature is the strict one.
    row("%takes-values?", ONE, |_, a| Ok(a[0].as_primitive().is_some_and(|it| it.signature == 0).into())),
    row("%apply-primitive", TWO, |rt, a| attempt(rt, a, apply)),
    row("%map-primitive", TWO, |rt, a| attempt(rt, a, map)),
    row("%filter-primitive", TWO, |rt, a| attempt(rt, a, filter)),
    row("%fold-primitive", THREE, |rt, a| attempt(rt, a, |it, a| fold(it, a, true))),
    row("%fold-left-primitive", THREE, |rt, a| attempt(rt, a, |it, a| fold(it, a, false))),
    row("%sort-primitive", TWO, |rt, a| attempt(rt, a, sort)),
];

/// Nothing is collected meanwhile, so a loop gives up once it has made so many bytes,
const GARBAGE: usize = 1 << 16;
/// and so many more for each call.
const GARBAGE_PER_CALL: usize = 256;

/// A longer list may be a cycle, or too long for the limits.
const SHORT: usize = 256;

type Items = SmallVec<[Value; 12]>;

struct Handed<'a> {
    rt: &'a mut Runtime,
    body: Function,
    arity: Arity,
    calls: usize,
    /// How large the heap may get, but for what the calls add.
    allowed: usize,
    /// What has to end the form, and not only this loop.
    stop: Option<Fault>,
}

impl Handed<'_> {
    #[inline(always)]
    fn call(&mut self, operands: &[Value]) -> Option<Value> {
        self.calls += 1;
        let result = (self.body)(self.rt, operands).map_err(|fault| self.stop = Some(fault));
        let has_room = || self.rt.heap.bytes() <= self.allowed + self.calls * GARBAGE_PER_CALL;
        result
            .ok()
            .filter(|result| !result.is_reference() || has_room())
    }

    fn takes(&self, operands: usize) -> Option<()> {
        self.arity.accepts(operands).then_some(())
    }

    fn length(&mut self, list: Value) -> Option<usize> {
        let (length, end) = spine(&self.rt.heap, list);
        self.rt
            .afford(length, PAIR)
            .map_err(|fault| self.stop = Some(fault))
            .ok()?;
        (end == Some(Value::NIL)).then_some(length)
    }

    #[inline(always)]
    fn items(&mut self, list: Value) -> Option<Items> {
        let (mut items, mut rest) = (Items::new(), list);
        while let Some((item, next)) = self.rt.heap.pair(rest) {
            if items.len() == SHORT {
                items.reserve(self.length(rest)?);
            }
            items.push(item);
            rest = next;
        }
        (rest == Value::NIL).then_some(items)
    }
}

/// The primitive is the first operand, and `walk` gets the others.
#[inline(always)]
fn attempt(
    rt: &mut Runtime,
    operands: &[Value],
    walk: impl Fn(&mut Handed, &[Value]) -> Option<Value>,
) -> Answer {
    let Some(primitive) = operands[0]
        .as_primitive()
        .filter(|_| rt.options.detail != Detail::Everything)
    else {
        return Ok(Value::CUT);
    };
    let &Primitive {
        body: Body::Strict(body) | Body::Selector(body),
        effect: None,
        arity,
        ..
    } = library::row(primitive.row)
    else {
        return Ok(Value::CUT);
    };
    let allowed = rt.heap.bytes() + GARBAGE;
    let mut handed = Handed {
        rt,
        body,
        arity,
        calls: 0,
        allowed,
        stop: None,
    };
    let result = walk(&mut handed, &operands[1..]);
    let Handed { calls, stop, .. } = handed;
    match (result, stop) {
        (Some(value), _) => {
            rt.count_handed(primitive.counter, calls as u64);
            rt.charge(calls as u64).map(|()| value)
        }
        (_, Some(fault)) if matches!(*fault.0, Cause::Interrupted | Cause::Endless) => Err(fault),
        _ => Ok(Value::CUT),
    }
}

fn apply(handed: &mut Handed, operands: &[Value]) -> Option<Value> {
    let items = handed.items(operands[0])?;
    handed.takes(items.len())?;
    handed.call(&items)
}

/// Takes a list of lists, and ends with the shortest.
fn map(handed: &mut Handed, operands: &[Value]) -> Option<Value> {
    let (first, more) = handed.rt.heap.pair(operands[0])?;
    match handed.rt.heap.pair(more) {
        None => map_rows(handed, [first]),
        Some((second, Value::NIL)) => map_rows(handed, [first, second]),
        _ => map_rows(handed, Items::from_iter(handed.rt.heap.items(operands[0]))),
    }
}

#[inline(always)]
fn map_rows<Row: AsMut<[Value]> + Clone>(handed: &mut Handed, mut lists: Row) -> Option<Value> {
    let mut row = lists.clone();
    let (row, lists) = (row.as_mut(), lists.as_mut());
    handed.takes(lists.len())?;
    let before_first = handed.rt.heap.cons(Value::NIL, Value::NIL);
    let mut last = before_first;
    loop {
        for (item, list) in row.iter_mut().zip(&mut *lists) {
            let Some(pair) = handed.rt.heap.pair(*list) else {
                let is_proper = *list == Value::NIL;
                return is_proper.then(|| handed.rt.heap.cdr(before_first));
            };
            (*item, *list) = pair;
        }
        if handed.calls == SHORT {
            lists
                .iter()
                .try_for_each(|&list| handed.length(list).map(drop))?;
        }
        let result = handed.call(row)?;
        let next = handed.rt.heap.cons(result, Value::NIL);
        handed.rt.heap.set_cdr(last, next);
        last = next;
    }
}

fn filter(handed: &mut Handed, operands: &[Value]) -> Option<Value> {
    handed.takes(1)?;
    let mut items = handed.items(operands[0])?;
    let (items, mut kept) = (&mut items[..], 0);
    for index in 0..items.len() {
        items[kept] = items[index];
        kept += usize::from(handed.call(&[items[index]])?.is_true());
    }
    Some(handed.rt.heap.list(&items[..kept]))
}

/// Takes the first result and a list.
fn fold(handed: &mut Handed, operands: &[Value], item_first: bool) -> Option<Value> {
    handed.takes(2)?;
    let (mut result, mut list) = (operands[0], operands[1]);
    handed.length(list)?;
    while let Some((item, rest)) = handed.rt.heap.pair(list) {
        let both = if item_first {
            [item, result]
        } else {
            [result, item]
        };
        (result, list) = (handed.call(&both)?, rest);
    }
    Some(result)
}

fn sort(handed: &mut Handed, operands: &[Value]) -> Option<Value> {
    handed.takes(2)?;
    let mut items = handed.items(operands[0])?;
    let mut spare = items.clone();
    merge_sort(handed, &mut items, &mut spare)?;
    Some(handed.rt.heap.list(&items))
}

/// Makes the comparisons that `%sort-spine` does, so that the counts are the same.
/// `spare` starts with the same items.
fn merge_sort(handed: &mut Handed, items: &mut [Value], spare: &mut [Value]) -> Option<()> {
    if items.len() < 2 {
        return Some(());
    }
    let half = items.len() / 2;
    merge_sort(handed, &mut spare[..half], &mut items[..half])?;
    merge_sort(handed, &mut spare[half..], &mut items[half..])?;
    let (mut left, mut right) = spare.split_at(half);
    for item in items {
        let is_right = match (left, right) {
            ([a, ..], [b, ..]) => handed.call(&[*b, *a])?.is_true(),
            _ => left.is_empty(),
        };
        *item = *if is_right { &mut right } else { &mut left }.split_off_first()?;
    }
    Some(())
}
