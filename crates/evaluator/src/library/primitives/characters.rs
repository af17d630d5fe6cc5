//! Characters: any Unicode scalar value.

use std::cmp::Ordering;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::{Answer, ONE, SOME, between, row};
use crate::library::Primitive;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("char->integer", ONE, |rt, a| {
        Ok(Value::index(rt.expect_character(a[0])? as usize))
    }),
    row("integer->char", ONE, integer_to_character),
    row("char=?", SOME, |rt, a| {
        ordered(rt, a, same, Ordering::is_eq)
    }),
    row("char<?", SOME, |rt, a| {
        ordered(rt, a, same, Ordering::is_lt)
    }),
    row("char>?", SOME, |rt, a| {
        ordered(rt, a, same, Ordering::is_gt)
    }),
    row("char<=?", SOME, |rt, a| {
        ordered(rt, a, same, Ordering::is_le)
    }),
    row("char>=?", SOME, |rt, a| {
        ordered(rt, a, same, Ordering::is_ge)
    }),
    row("char-ci=?", SOME, |rt, a| {
        ordered(rt, a, foldcase, Ordering::is_eq)
    }),
    row("char-ci<?", SOME, |rt, a| {
        ordered(rt, a, foldcase, Ordering::is_lt)
    }),
    row("char-ci>?", SOME, |rt, a| {
        ordered(rt, a, foldcase, Ordering::is_gt)
    }),
    row("char-ci<=?", SOME, |rt, a| {
        ordered(rt, a, foldcase, Ordering::is_le)
    }),
    row("char-ci>=?", SOME, |rt, a| {
        ordered(rt, a, foldcase, Ordering::is_ge)
    }),
    row("char-alphabetic?", ONE, |rt, a| {
        apply(rt, a, char::is_alphabetic)
    }),
    row("char-alphanumeric?", ONE, |rt, a| {
        apply(rt, a, |c| c.is_alphabetic() || is_digit(c))
    }),
    row("char-numeric?", ONE, |rt, a| apply(rt, a, is_digit)),
    row("char-whitespace?", ONE, |rt, a| {
        apply(rt, a, char::is_whitespace)
    }),
    row("char-upper-case?", ONE, |rt, a| {
        apply(rt, a, char::is_uppercase)
    }),
    row("char-lower-case?", ONE, |rt, a| {
        apply(rt, a, char::is_lowercase)
    }),
    row("char-ascii?", ONE, |rt, a| apply(rt, a, |c| c.is_ascii())),
    row("char-upcase", ONE, |rt, a| {
        apply(rt, a, |c| single(c, c.to_uppercase()))
    }),
    row("char-downcase", ONE, |rt, a| {
        apply(rt, a, |c| single(c, c.to_lowercase()))
    }),
    row("char-foldcase", ONE, |rt, a| apply(rt, a, foldcase)),
    row("digit-value", ONE, |rt, a| apply(rt, a, digit_value)),
    row("char->digit", between(1, 2), character_to_digit),
    row("digit->char", between(1, 2), digit_to_character),
];

fn apply<T: Into<Value>>(rt: &Runtime, operands: &[Value], f: fn(char) -> T) -> Answer {
    Ok(f(rt.expect_character(operands[0])?).into())
}

fn same(character: char) -> char {
    character
}

/// A character whose other case has several, as `ß` has, stays as it is.
fn single(character: char, mut mapped: impl Iterator<Item = char>) -> char {
    mapped
        .next()
        .filter(|_| mapped.next().is_none())
        .unwrap_or(character)
}

/// Going by way of upper case unites forms such as `ς` and `σ`. The dotless `ı` is a letter apart.
pub(super) fn folded(character: char) -> impl Iterator<Item = char> {
    let upper = character
        .to_uppercase()
        .map(move |upper| if character == 'ı' { 'ı' } else { upper });
    upper.flat_map(char::to_lowercase)
}

fn foldcase(character: char) -> char {
    single(character, folded(character))
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
        || (!character.is_ascii() && character.general_category() == GeneralCategory::DecimalNumber)
}

/// Unicode keeps the digits of each script together, from 0 to 9.
fn digit_value(character: char) -> Value {
    match ('\0'..=character)
        .rev()
        .take_while(|&c| is_digit(c))
        .count()
    {
        0 => Value::FALSE,
        run => Value::index((run - 1) % 10),
    }
}

fn ordered(
    rt: &Runtime,
    operands: &[Value],
    key: fn(char) -> char,
    holds: fn(Ordering) -> bool,
) -> Answer {
    let mut previous = key(rt.expect_character(operands[0])?);
    let mut all = true;
    for &operand in &operands[1..] {
        let next = key(rt.expect_character(operand)?);
        all &= holds(previous.cmp(&next));
        previous = next;
    }
    Ok(all.into())
}

fn integer_to_character(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let code = u32::try_from(rt.expect_index(operands[0])?).ok();
    let character = code.and_then(char::from_u32).map(Value::from);
    character.ok_or_else(|| rt.out_of_range("the code of a Unicode character", operands[0]))
}

fn character_to_digit(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let digit = rt
        .expect_character(operands[0])?
        .to_digit(rt.expect_radix(operands)?.into());
    Ok(digit.map_or(Value::FALSE, |digit| Value::index(digit as usize)))
}

fn digit_to_character(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let digit = u32::try_from(rt.expect_index(operands[0])?).unwrap_or(u32::MAX);
    let character = char::from_digit(digit, rt.expect_radix(operands)?.into());
    Ok(character.map_or(Value::FALSE, Value::from))
}
