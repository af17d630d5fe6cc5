//! Strings: mutable arrays of characters.

use std::cmp::Ordering;

use super::characters::folded;
use super::{ANY, Answer, ONE, PAIR, SOME, THREE, TWO, between, row, vectors};
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::{Characters, External, Heap, Kind, WORD};
use crate::library::operands::optional;
use crate::library::{Operands, Primitive};
use crate::runtime::Runtime;
use crate::value::Value;

const CHARACTER: usize = size_of::<char>();

pub(super) const ROWS: &[Primitive] = &[
    row("make-string", between(1, 2), make_string),
    row("string-length", ONE, |rt, a| {
        Ok(Value::index(rt.expect_string(a[0])?.len()))
    }),
    row("string-ref", TWO, string_ref),
    row("string-set!", THREE, string_set).that(Writes),
    row("string-copy", between(1, 3), string_copy),
    row("string-copy!", between(3, 5), copy_into).that(Writes),
    row("string-fill!", between(2, 4), fill).that(Writes),
    row("string-append", ANY, append),
    row("string->list", between(1, 3), string_to_list),
    row("string->vector", between(1, 3), string_to_vector),
    row("list->string", ONE, list_to_string).taking(Operands::Elements),
    row("vector->string", between(1, 3), vector_to_string).taking(Operands::Trees),
    row("string=?", SOME, |rt, a| {
        ordered(rt, a, false, Ordering::is_eq)
    }),
    row("string<?", SOME, |rt, a| {
        ordered(rt, a, false, Ordering::is_lt)
    }),
    row("string>?", SOME, |rt, a| {
        ordered(rt, a, false, Ordering::is_gt)
    }),
    row("string<=?", SOME, |rt, a| {
        ordered(rt, a, false, Ordering::is_le)
    }),
    row("string>=?", SOME, |rt, a| {
        ordered(rt, a, false, Ordering::is_ge)
    }),
    row("string-ci=?", SOME, |rt, a| {
        ordered(rt, a, true, Ordering::is_eq)
    }),
    row("string-ci<?", SOME, |rt, a| {
        ordered(rt, a, true, Ordering::is_lt)
    }),
    row("string-ci>?", SOME, |rt, a| {
        ordered(rt, a, true, Ordering::is_gt)
    }),
    row("string-ci<=?", SOME, |rt, a| {
        ordered(rt, a, true, Ordering::is_le)
    }),
    row("string-ci>=?", SOME, |rt, a| {
        ordered(rt, a, true, Ordering::is_ge)
    }),
    row("string-upcase", ONE, |rt, a| {
        recased(rt, a[0], str::to_uppercase)
    }),
    row("string-downcase", ONE, |rt, a| {
        recased(rt, a[0], str::to_lowercase)
    }),
    row("string-foldcase", ONE, |rt, a| {
        recased(rt, a[0], |text| text.chars().flat_map(folded).collect())
    }),
    row("string-search-forward", between(2, 3), search),
];

fn new(rt: &mut Runtime, characters: Characters) -> Answer {
    Ok(rt.heap.add_external(External::String(characters)))
}

/// For a value that is known to be a string.
fn characters(rt: &mut Runtime, string: Value) -> &mut [char] {
    match rt.heap.external_mut(string) {
        Some(External::String(characters)) => characters,
        _ => &mut [],
    }
}

/// The characters of the first operand that an optional start and end choose.
/// Each is to become `bytes` bytes.
fn slice(rt: &mut Runtime, operands: &[Value], bytes: usize) -> Result<Characters, Fault> {
    let range = rt.expect_range(&operands[1..], rt.expect_string(operands[0])?.len())?;
    rt.afford(range.len(), bytes)?;
    Ok(Characters::from_slice(&characters(rt, operands[0])[range]))
}

fn make_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let fill = rt.expect_character(optional(operands, 1).unwrap_or(' '.into()))?;
    let length = rt.expect_index(operands[0])?;
    rt.afford_string(length)?;
    new(rt, Characters::from_elem(fill, length))
}

fn string_ref(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let characters = rt.expect_string(operands[0])?;
    Ok(characters[rt.expect_position(operands[1], characters.len())?].into())
}

fn string_set(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let position = rt.expect_position(operands[1], rt.expect_string(operands[0])?.len())?;
    characters(rt, operands[0])[position] = rt.expect_character(operands[2])?;
    Ok(Value::UNSPECIFIED)
}

fn string_copy(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let characters = slice(rt, operands, CHARACTER)?;
    new(rt, characters)
}

fn copy_into(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let room = rt.expect_string(operands[0])?.len();
    let copied = slice(rt, &operands[2..], CHARACTER)?;
    let target = rt.expect_room(operands[1], copied.len(), room)?;
    characters(rt, operands[0])[target].copy_from_slice(&copied);
    Ok(Value::UNSPECIFIED)
}

fn fill(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let range = rt.expect_range(&operands[2..], rt.expect_string(operands[0])?.len())?;
    let fill = rt.expect_character(operands[1])?;
    rt.charge(range.len() as u64 / 8)?;
    characters(rt, operands[0])[range].fill(fill);
    Ok(Value::UNSPECIFIED)
}

fn append(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let lengths = operands
        .iter()
        .map(|&part| rt.expect_string(part).map(<[char]>::len));
    let length = lengths.sum::<Result<usize, Fault>>()?;
    rt.afford_string(length)?;
    let mut joined = Characters::with_capacity(length);
    for &part in operands {
        joined.extend_from_slice(characters(rt, part));
    }
    new(rt, joined)
}

fn string_to_list(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let range = rt.expect_range(&operands[1..], rt.expect_string(operands[0])?.len())?;
    rt.afford(range.len(), PAIR)?;
    Ok(rt.heap.string_to_list(operands[0], range))
}

fn string_to_vector(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let items: Vec<Value> = slice(rt, operands, WORD)?
        .into_iter()
        .map(Value::from)
        .collect();
    Ok(rt.heap.object(Kind::Vector, &items))
}

/// `next` gives each of so many characters.
#[inline(always)]
fn from_values(
    rt: &mut Runtime,
    length: usize,
    mut next: impl FnMut(&Heap) -> Option<Value>,
) -> Answer {
    rt.afford_string(length)?;
    let mut characters = Characters::from_elem(' ', length);
    for character in characters.as_mut_slice() {
        *character = rt.expect_character(next(&rt.heap).unwrap_or_default())?;
    }
    new(rt, characters)
}

fn list_to_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (length, mut rest) = (rt.expect_length(operands[0])?, operands[0]);
    from_values(rt, length, |heap| {
        let item;
        (item, rest) = heap.pair(rest)?;
        Some(item)
    })
}

fn vector_to_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut items = vectors::slice(rt, operands)?.into_iter();
    from_values(rt, items.len(), |_| items.next())
}

fn ordered(
    rt: &mut Runtime,
    operands: &[Value],
    folds: bool,
    holds: fn(Ordering) -> bool,
) -> Answer {
    let mut previous = rt.expect_string(operands[0])?;
    let (mut all, mut compared) = (true, 0);
    for &operand in &operands[1..] {
        let next = rt.expect_string(operand)?;
        let [a, b] = [previous, next].map(|text| text.iter().copied().flat_map(folded));
        all &= holds(if folds { a.cmp(b) } else { previous.cmp(next) });
        compared += previous.len().min(next.len()) as u64;
        previous = next;
    }
    rt.charge(compared / 8)?;
    Ok(all.into())
}

fn recased(rt: &mut Runtime, string: Value, recase: fn(&str) -> String) -> Answer {
    let text = recase(&rt.expect_text(string)?);
    rt.new_string(&text)
}

/// Takes a pattern, a string and where to start.
fn search(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let (pattern, string) = (
        rt.expect_string(operands[0])?,
        rt.expect_string(operands[1])?,
    );
    let rest = rt.expect_range(&operands[2..], string.len())?;
    let allowed = rt.budget.work_limit.saturating_sub(rt.budget.work);
    let (mut found, mut compared) = (Value::FALSE, 0);
    for at in rest.start..=rest.end {
        let matching = pattern
            .iter()
            .zip(&string[at..])
            .take_while(|(a, b)| a == b)
            .count();
        compared += matching as u64 + 1;
        if matching == pattern.len() || compared / 8 > allowed {
            found = Value::index(at);
            break;
        }
    }
    rt.charge(compared / 8)?;
    Ok(found)
}
