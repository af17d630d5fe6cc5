//! `eqv?`, `equal?` and their hashes, for values that hold no thunk.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};
use smallvec::SmallVec;
use thunklab_syntax::descend;

use crate::fault::Fault;
use crate::heap::{External, Heap, Keys, Kind, Table};
use crate::runtime::Runtime;
use crate::value::{Tag, Value};

type Pairing = (Value, Value);

/// Small comparisons end before they have to look for cycles.
const UNWATCHED: usize = 1000;

/// How many parts of a key its hash depends on, so that a cycle has a hash too.
const HASHED_PARTS: usize = 200;

/// Integers are `eq?` at any size, so no program can tell where small ones end.
#[inline]
pub(super) fn eq(heap: &Heap, a: Value, b: Value) -> bool {
    a == b || ((a.is(Tag::External) || b.is(Tag::External)) && eq_outside(heap, a, b))
}

#[cold]
fn eq_outside(heap: &Heap, a: Value, b: Value) -> bool {
    !matches!(heap.external(a), Some(External::Rational(_))) && eqv(heap, a, b)
}

#[inline]
pub(super) fn eqv(heap: &Heap, a: Value, b: Value) -> bool {
    if a == b {
        return true;
    }
    if let (Some(x), Some(y)) = (heap.as_float(a), heap.as_float(b)) {
        return x.to_bits() == y.to_bits() || (x.is_nan() && y.is_nan());
    }
    match (heap.external(a), heap.external(b)) {
        (Some(External::Integer(x)), Some(External::Integer(y))) => x == y,
        (Some(External::Rational(x)), Some(External::Rational(y))) => x == y,
        (None, None) => false,
        _ => heap.original(a) == heap.original(b),
    }
}

/// What `equal?` compares of a vector or a transparent record. A record's starts with its type.
pub(super) fn parts(heap: &Heap, value: Value) -> Option<&[Value]> {
    heap.fields(value, Kind::Vector).or_else(|| {
        let record = heap.fields(value, Kind::Record)?;
        let transparent = heap.fields(*record.first()?, Kind::RecordType)?.get(1)?;
        transparent.is_true().then_some(record)
    })
}

#[inline]
pub(super) fn equal(runtime: &mut Runtime, a: Value, b: Value) -> Result<bool, Fault> {
    if !a.is_reference() || !b.is_reference() {
        return Ok(a == b);
    }
    let flat = compare_flat(&runtime.heap, a, b);
    let (same, work) = flat.unwrap_or_else(|| compare(&runtime.heap, a, b, &mut Vec::new()));
    runtime.charge(work as u64)?;
    Ok(same)
}

/// Decides for two strings, and for short lists of values that are no objects, which most keys are.
#[inline(always)]
fn compare_flat(heap: &Heap, mut a: Value, mut b: Value) -> Option<(bool, usize)> {
    if let (Some(x), Some(y)) = (heap.as_string(a), heap.as_string(b)) {
        return Some((x == y, 1 + x.len().min(y.len()) / 16));
    }
    for work in 1..16 {
        let (x, y) = (heap.pair(a)?, heap.pair(b)?);
        if x.0 != y.0 {
            return (!x.0.is_reference()).then_some((false, work));
        }
        (a, b) = (x.1, y.1);
        if a == b || !a.is_reference() {
            return Some((a == b, work));
        }
    }
    None
}

/// Two values that are met together a second time are taken to be equal: if they
/// are not, the first meeting finds out. It is enough to remember some of the meetings.
/// `around` has the tables whose keys are being matched, which are taken to be equal too.
/// Also gives the work that it took.
fn compare(heap: &Heap, a: Value, b: Value, around: &mut Vec<Pairing>) -> (bool, usize) {
    let mut work = 0;
    let mut met = FxHashSet::default();
    let mut pending = Vec::new();
    let mut next = Some((a, b));
    let mut unremembered = 0_u32;
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        work += 1;
        if eqv(heap, a, b) {
            continue;
        }
        if let (Some(x), Some(y)) = (heap.as_string(a), heap.as_string(b)) {
            work += x.len().min(y.len()) / 16;
            if x != y {
                return (false, work);
            }
            continue;
        }
        if work > UNWATCHED {
            if met.contains(&(a, b)) {
                continue;
            }
            // A run of plain list cells cannot branch, so a sample of them will do.
            let plain = heap.pair(a).is_some_and(|(car, _)| !car.is_reference());
            unremembered += 1;
            if !plain || unremembered > 32 {
                unremembered = 0;
                met.insert((a, b));
            }
        }
        if let (Some(x), Some(y)) = (heap.pair(a), heap.pair(b)) {
            // Most comparisons are of flat lists, which this way need no vector.
            next = Some((x.1, y.1));
            if x.0.is_reference() {
                pending.extend(next.replace((x.0, y.0)));
            } else if x.0 != y.0 {
                return (false, work);
            }
        } else if let (Some(x), Some(y)) = (parts(heap, a), parts(heap, b))
            && x.len() == y.len()
            && heap.kind(a) == heap.kind(b)
        {
            pending.extend(x.iter().copied().zip(y.iter().copied()).rev());
        } else {
            let (values, more_work) = match_tables(heap, (a, b), around);
            work += more_work;
            match values {
                Some(values) => pending.extend(values),
                None => return (false, work),
            }
        }
    }
    (true, work)
}

/// If both are Racket's tables, of one kind and with the same keys: their values, which have yet
/// to be compared. Also gives the work that it took.
#[cold]
#[inline(never)]
fn match_tables(
    heap: &Heap,
    both: Pairing,
    around: &mut Vec<Pairing>,
) -> (Option<Vec<Pairing>>, usize) {
    let mut work = around.len();
    let (x, y) = match (heap.as_racket_table(both.0), heap.as_racket_table(both.1)) {
        (Some(x), Some(y)) if x.racket == y.racket && x.count() == y.count() => (x, y),
        _ => return (None, 0),
    };
    if around.contains(&both) {
        return (Some(Vec::new()), work);
    }
    around.push(both);
    let mut same_key = |key, other| match x.keys {
        Keys::Eqv => eqv(heap, key, other),
        Keys::Equal => {
            let (same, more_work) = descend(|| compare(heap, key, other, around));
            work += more_work;
            same
        }
    };
    let values = x.hashed_entries().map(|(hash, key, value)| {
        let (position, _) = y
            .candidates(hash)
            .find(|&(_, other)| same_key(key, other))?;
        Some((value, y.value_at(position)))
    });
    let values = values.collect();
    around.pop();
    (values, work)
}

/// The order of the entries must not matter, so their hashes are added. Only a value that is
/// no reference takes part, since any other could lead back to the table.
fn hash_entries(table: &Table) -> u64 {
    let of_entry = |(hash, _, value): (u64, Value, Value)| {
        FxBuildHasher.hash_one((hash, (!value.is_reference()).then_some(value)))
    };
    // Scrambled, since the sum of such linear hashes would not tell which value has which key.
    let spread = |hash: u64| hash.wrapping_mul(hash >> 32 | 1);
    table
        .hashed_entries()
        .map(of_entry)
        .map(spread)
        .fold(0, u64::wrapping_add)
}

#[inline]
pub(super) fn hash(heap: &mut Heap, key: Value, keys: Keys) -> u64 {
    match key.is_reference() {
        true => hash_object(heap, key, keys),
        false => FxBuildHasher.hash_one(key),
    }
}

fn hash_object(heap: &mut Heap, key: Value, keys: Keys) -> u64 {
    let mut hasher = FxHasher::default();
    let mut pending = SmallVec::<[Value; 8]>::new();
    let mut next = Some(key);
    for _ in 0..HASHED_PARTS {
        let Some(value) = next.take().or_else(|| pending.pop()) else {
            break;
        };
        let inside = keys == Keys::Equal;
        if !value.is_reference() {
            value.hash(&mut hasher);
        } else if let Some(x) = heap.as_float(value) {
            (!x.is_nan()).then_some(x.to_bits()).hash(&mut hasher);
        } else if inside && let Some((car, cdr)) = heap.pair(value) {
            hasher.write_u8(1);
            pending.push(cdr);
            next = Some(car);
        } else if inside && let Some(parts) = parts(heap, value) {
            hasher.write_usize(parts.len());
            pending.extend(parts.iter().take(HASHED_PARTS).rev().copied());
        } else {
            match heap.external(value) {
                Some(External::Integer(n)) => n.hash(&mut hasher),
                Some(External::Rational(n)) => n.hash(&mut hasher),
                Some(External::String(characters)) if inside => characters.hash(&mut hasher),
                Some(External::Table(table)) if inside && table.racket.is_some() => {
                    hasher.write_u64(hash_entries(table))
                }
                _ => heap.identity(heap.original(value)).hash(&mut hasher),
            }
        }
    }
    hasher.finish()
}
