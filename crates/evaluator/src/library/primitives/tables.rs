//! Hash tables. The Scheme side gives them each dialect's names, and forces keys for them.

use smallvec::SmallVec;

use super::{Answer, ONE, PAIR, THREE, TWO, row};
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::{Keys, Table};
use crate::library::Primitive;
use crate::library::equality::{equal, eqv, hash};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("%make-table", ONE, make_table),
    row("%make-hash", ONE, make_hash),
    row("%racket-table?", ONE, |rt, a| {
        Ok(rt.heap.as_racket_table(a[0]).is_some().into())
    }),
    row("%mutable-hash?", ONE, |rt, a| {
        Ok(table(rt, a[0])?.racket.is_some_and(|it| it.mutable).into())
    }),
    row("%same-table-kind?", TWO, |rt, a| {
        Ok((table(rt, a[0])?.racket == table(rt, a[1])?.racket).into())
    }),
    row("%freeze!", ONE, freeze),
    row("hash-table?", ONE, |rt, a| {
        Ok(rt.heap.as_table(a[0]).is_some().into())
    }),
    row("%equal-table?", ONE, |rt, a| {
        Ok((table(rt, a[0])?.keys == Keys::Equal).into())
    }),
    row("%table-ref", THREE, look_up),
    row("%table-set!", THREE, store).that(Writes),
    row("%table-delete!", TWO, delete).that(Writes),
    row("%table-copy", ONE, copy),
    row("hash-table-count", ONE, |rt, a| {
        Ok(Value::index(table(rt, a[0])?.count()))
    }),
    row("hash-table-clear!", ONE, clear).that(Writes),
    row("hash-table->alist", ONE, to_alist),
];

fn table(rt: &Runtime, value: Value) -> Result<&Table, Fault> {
    rt.heap
        .as_table(value)
        .ok_or_else(|| rt.wrong_type("a hash table", value))
}

/// Changes a value that is known to be a table.
fn change(rt: &mut Runtime, value: Value, change: impl FnOnce(&mut Table)) -> Answer {
    match rt.heap.as_table_mut(value) {
        Some(table) if table.racket.is_none_or(|hash| hash.mutable) => change(table),
        _ => return Err(rt.wrong_type("a mutable hash table", value)),
    }
    Ok(Value::UNSPECIFIED)
}

/// Takes whether keys are compared by `equal?`.
fn make_table(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let keys = if operands[0].is_true() {
        Keys::Equal
    } else {
        Keys::Eqv
    };
    Ok(rt.heap.table(Table::new(keys)))
}

/// Takes the name that the table is printed with.
fn make_hash(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let name = match rt.expect_symbol(operands[0])? {
        "hasheq" => "hasheq",
        "hasheqv" => "hasheqv",
        _ => "hash",
    };
    Ok(rt.heap.table(Table::racket(name)))
}

fn set_mutable(table: &mut Table, mutable: bool) {
    if let Some(hash) = &mut table.racket {
        hash.mutable = mutable;
    }
}

fn freeze(rt: &mut Runtime, operands: &[Value]) -> Answer {
    change(rt, operands[0], |table| set_mutable(table, false)).map(|_| operands[0])
}

/// Takes a table and a key. Gives the key's hash, and the position of its entry.
#[inline]
fn locate(rt: &mut Runtime, operands: &[Value]) -> Result<(u64, Option<usize>), Fault> {
    let (keys, key) = (table(rt, operands[0])?.keys, operands[1]);
    let hash = hash(&mut rt.heap, key, keys);
    if !key.is_reference() {
        return Ok((hash, table(rt, operands[0])?.position(hash, key)));
    }
    let mut alike = SmallVec::<[_; 2]>::new();
    for (position, other) in table(rt, operands[0])?.candidates(hash) {
        if eqv(&rt.heap, key, other) {
            return Ok((hash, Some(position)));
        }
        alike.extend((keys == Keys::Equal).then_some((position, other)));
    }
    for (position, other) in alike {
        if equal(rt, key, other)? {
            return Ok((hash, Some(position)));
        }
    }
    Ok((hash, None))
}

fn look_up(rt: &mut Runtime, operands: &[Value]) -> Answer {
    Ok(match locate(rt, operands)? {
        (_, Some(position)) => table(rt, operands[0])?.value_at(position),
        (_, None) => operands[2],
    })
}

fn store(rt: &mut Runtime, operands: &[Value]) -> Answer {
    match locate(rt, operands)? {
        (_, Some(position)) => change(rt, operands[0], |table| table.set_at(position, operands[2])),
        (hash, None) => {
            rt.reserve(Table::ENTRY_BYTES)?;
            rt.heap.external_grew(Table::ENTRY_BYTES);
            change(rt, operands[0], |table| {
                table.insert(hash, operands[1], operands[2])
            })
        }
    }
}

fn delete(rt: &mut Runtime, operands: &[Value]) -> Answer {
    match locate(rt, operands)? {
        (_, Some(position)) => change(rt, operands[0], |table| table.remove(position)),
        (_, None) => change(rt, operands[0], |_| {}),
    }
}

fn copy(rt: &mut Runtime, operands: &[Value]) -> Answer {
    rt.afford(table(rt, operands[0])?.count(), Table::ENTRY_BYTES)?;
    let mut copy = table(rt, operands[0])?.clone();
    set_mutable(&mut copy, true);
    Ok(rt.heap.table(copy))
}

fn clear(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let empty = table(rt, operands[0])?.emptied();
    change(rt, operands[0], |table| *table = empty)
}

fn to_alist(rt: &mut Runtime, operands: &[Value]) -> Answer {
    rt.afford(table(rt, operands[0])?.count(), 2 * PAIR)?;
    let entries: Vec<_> = table(rt, operands[0])?.entries().collect();
    Ok(entries
        .into_iter()
        .rev()
        .fold(Value::NIL, |rest, (key, value)| {
            let entry = rt.heap.cons(key, value);
            rt.heap.cons(entry, rest)
        }))
}
