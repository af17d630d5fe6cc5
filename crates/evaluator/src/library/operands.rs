//! Checks of a primitive's operands. Each gives the operand as a Rust value, or the error.

use std::ops::Range;

use thunklab_syntax::{Dialect, Number};

use crate::fault::Fault;
use crate::heap::{Heap, Kind};
use crate::runtime::Runtime;
use crate::value::Value;
use crate::{ErrorKind, Limit, print};

/// An operand that may be left out.
pub(super) fn optional(operands: &[Value], position: usize) -> Option<Value> {
    operands
        .get(position)
        .copied()
        .filter(|&operand| operand != Value::DEFAULT)
}

/// Notices when a walk along a list has come round in a cycle (Brent's method).
#[derive(Default)]
pub(super) struct Walk {
    pub length: usize,
    mark: Value,
    next_mark: usize,
}

impl Walk {
    #[inline(always)]
    pub fn has_passed(&mut self, pair: Value) -> bool {
        if pair == self.mark {
            return true;
        }
        if self.length == self.next_mark {
            (self.mark, self.next_mark) = (pair, 2 * self.length + 1);
        }
        self.length += 1;
        false
    }
}

const UNCHECKED: usize = 1 << 12;

/// How many pairs a list has, and what ends it. `None` if it is a cycle.
pub(super) fn spine(heap: &Heap, list: Value) -> (usize, Option<Value>) {
    let (mut rest, mut walk) = (list, Walk::default());
    // Most lists end before it is worth looking for a cycle.
    for length in 0..UNCHECKED {
        match heap.rest(rest) {
            Some(next) => rest = next,
            None => return (length, Some(rest)),
        }
    }
    while rest.is_pair() {
        if walk.has_passed(rest) {
            return (UNCHECKED + walk.length, None);
        }
        rest = heap.cdr(rest);
    }
    (UNCHECKED + walk.length, Some(rest))
}

impl Runtime {
    pub(super) fn expect_number(&self, value: Value) -> Result<Number, Fault> {
        self.as_number(value)
            .ok_or_else(|| self.wrong_type("a number", value))
    }

    pub(super) fn as_number(&self, value: Value) -> Option<Number> {
        self.heap.as_number(value).or_else(|| self.numeral(value))
    }

    /// In Simply Scheme `(butfirst 1007)` is the string `"007"`, and is a number all the same.
    fn numeral(&self, value: Value) -> Option<Number> {
        let digits = self
            .heap
            .as_string(value)
            .filter(|_| self.dialect == Dialect::SimplyScheme)?;
        Number::parse(&String::from_iter(digits), 10)
    }

    /// A position or a count.
    #[inline(always)]
    pub(super) fn expect_index(&self, value: Value) -> Result<usize, Fault> {
        match value.as_fixnum().and_then(|n| usize::try_from(n).ok()) {
            Some(index) => Ok(index),
            None => self.unusual_index(value),
        }
    }

    #[cold]
    fn unusual_index(&self, value: Value) -> Result<usize, Fault> {
        match self.heap.as_number(value) {
            Some(Number::Integer(n)) if n >= 0.into() => Ok(n.try_into().unwrap_or(usize::MAX)),
            Some(Number::Integer(_)) => Err(self.out_of_range("an integer of 0 or more", value)),
            _ => Err(self.wrong_type("an exact integer", value)),
        }
    }

    /// The position of one of `length` elements.
    #[inline(always)]
    pub(super) fn expect_position(&self, value: Value, length: usize) -> Result<usize, Fault> {
        match self.expect_index(value)? {
            position if position < length => Ok(position),
            _ => Err(self.out_of_range(&format!("an index below {length}"), value)),
        }
    }

    /// How many elements to make, if that many of `bytes` each fit the limits.
    pub(super) fn expect_size(&mut self, value: Value, bytes: usize) -> Result<usize, Fault> {
        let size = self.expect_index(value)?;
        self.afford(size, bytes)?;
        Ok(size)
    }

    /// Accounts for the memory and the work of making `count` elements of `bytes` each.
    #[inline]
    pub(super) fn afford(&mut self, count: usize, bytes: usize) -> Result<(), Fault> {
        let total = count.checked_mul(bytes).ok_or(Limit::Memory)?;
        self.reserve(total)?;
        self.charge(total as u64 / 16)
    }

    /// The part of `length` elements that an optional start and end choose.
    pub(super) fn expect_range(
        &self,
        bounds: &[Value],
        length: usize,
    ) -> Result<Range<usize>, Fault> {
        let bound = |position: usize, default: usize, most: usize| {
            let Some(value) = optional(bounds, position) else {
                return Ok(default);
            };
            match self.expect_index(value)? {
                index if index <= most => Ok(index),
                _ => Err(self.out_of_range(&format!("an index of at most {most}"), value)),
            }
        };
        let end = bound(1, length, length)?;
        Ok(bound(0, 0, end)?..end)
    }

    /// Where `count` elements go, if they are copied to `start` among `length` elements.
    pub(super) fn expect_room(
        &self,
        start: Value,
        count: usize,
        length: usize,
    ) -> Result<Range<usize>, Fault> {
        let first = self.expect_index(start)?;
        if first.saturating_add(count) > length {
            let expected = format!("an index that leaves room for {count} of {length} elements");
            return Err(self.out_of_range(&expected, start));
        }
        Ok(first..first + count)
    }

    /// The second operand, which is 10 if left out.
    pub(super) fn expect_radix(&self, operands: &[Value]) -> Result<u8, Fault> {
        let value = optional(operands, 1).unwrap_or(10.into());
        match self.expect_index(value)? {
            radix @ 2..=36 => Ok(radix as u8),
            _ => Err(self.out_of_range("a radix from 2 to 36", value)),
        }
    }

    pub(super) fn expect_pair(&self, value: Value) -> Result<(Value, Value), Fault> {
        self.heap
            .pair(value)
            .ok_or_else(|| self.wrong_type("a pair", value))
    }

    pub(crate) fn expect_length(&mut self, list: Value) -> Result<usize, Fault> {
        let (length, end) = spine(&self.heap, list);
        self.charge(length as u64)?;
        match end {
            Some(Value::NIL) => Ok(length),
            Some(_) => Err(self.wrong_type("a list", list)),
            None => Err(self.wrong_type("a list that ends", list)),
        }
    }

    pub(crate) fn expect_list(&mut self, list: Value) -> Result<Vec<Value>, Fault> {
        let mut items = Vec::with_capacity(self.expect_length(list)?);
        items.extend(self.heap.items(list));
        Ok(items)
    }

    pub(super) fn expect_vector(&self, value: Value) -> Result<&[Value], Fault> {
        self.heap
            .fields(value, Kind::Vector)
            .ok_or_else(|| self.wrong_type("a vector", value))
    }

    pub(super) fn expect_character(&self, value: Value) -> Result<char, Fault> {
        value
            .as_character()
            .ok_or_else(|| self.wrong_type("a character", value))
    }

    pub(super) fn expect_string(&self, value: Value) -> Result<&[char], Fault> {
        self.heap
            .as_string(value)
            .ok_or_else(|| self.wrong_type("a string", value))
    }

    /// A string's characters, encoded.
    pub(crate) fn expect_text(&mut self, value: Value) -> Result<String, Fault> {
        let text = String::from_iter(self.expect_string(value)?);
        self.charge(text.len() as u64 / 4)?;
        Ok(text)
    }

    pub(crate) fn expect_symbol(&self, value: Value) -> Result<&str, Fault> {
        match value.as_symbol() {
            Some(symbol) => Ok(self.symbols.name(symbol)),
            None => Err(self.wrong_type("a symbol", value)),
        }
    }

    #[cold]
    pub(super) fn out_of_range(&self, expected: &str, found: Value) -> Fault {
        let found = print::brief(self, found);
        Fault::error(
            ErrorKind::OutOfRange,
            format!("expected {expected}, but got {found}"),
        )
    }
}
