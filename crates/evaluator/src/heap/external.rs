//! Values that Rust types hold, in a table beside the heap's words.

use std::borrow::Cow;
use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;
use smallvec::SmallVec;
use thunklab_syntax::Number;

use super::{Heap, Port, Table};
use crate::value::{Tag, Value};
use crate::{Diagnostic, ErrorKind};

/// Most strings are short, and an allocation for each would be most of their cost.
pub(crate) type Characters = SmallVec<[char; 8]>;

#[derive(Default)]
pub(crate) enum External {
    /// Left behind by the collector, with the new index.
    Moved(usize),
    #[default]
    Empty,
    String(Characters),
    /// Never fits a small integer.
    Integer(IBig),
    /// Never a whole number.
    Rational(Box<RBig>),
    Condition(Box<Condition>),
    Table(Box<Table>),
    Port(Box<Port>),
    /// Under deep binding: a procedure that has been passed, and the environment that it keeps.
    Bound {
        procedure: Value,
        env: Value,
    },
}

/// An error object.
pub(crate) struct Condition {
    pub kind: ErrorKind,
    pub message: Value,
    pub irritants: Value,
    /// Where and why it was raised, for the report if nothing handles it.
    pub diagnostic: Option<Diagnostic>,
}

impl External {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        // The table is copied when collected, and the allocator takes its share.
        const OVERHEAD: usize = 128;
        let own = match self {
            Self::Moved(_) | Self::Empty | Self::Bound { .. } => 0,
            Self::String(characters) => characters.len() * size_of::<char>(),
            Self::Integer(n) => n.bit_len() / 8,
            Self::Rational(n) => 64 + (n.numerator().bit_len() + n.denominator().bit_len()) / 8,
            Self::Condition(_) => 512,
            Self::Table(table) => table.bytes(),
            Self::Port(port) => port.bytes(),
        };
        OVERHEAD + own
    }

    /// Visits every value inside, for the collector to update.
    pub(super) fn trace(&mut self, mut visit: impl FnMut(&mut Value)) {
        match self {
            Self::Condition(condition) => {
                visit(&mut condition.message);
                visit(&mut condition.irritants);
            }
            Self::Bound { procedure, env } => [procedure, env].into_iter().for_each(visit),
            Self::Table(table) => table.trace(visit),
            Self::Moved(_)
            | Self::Port(_)
            | Self::Empty
            | Self::String(_)
            | Self::Integer(_)
            | Self::Rational(_) => {}
        }
    }
}

impl Heap {
    #[inline(always)]
    pub fn add_external(&mut self, external: External) -> Value {
        self.external_bytes += external.bytes();
        self.externals.push(external);
        Value::tagged(Tag::External, self.externals.len() - 1)
    }

    pub fn external(&self, value: Value) -> Option<&External> {
        let external = || &self.externals[value.address()];
        value.is(Tag::External).then(external)
    }

    /// Whoever makes it larger tells [`Heap::external_grew`].
    pub fn external_mut(&mut self, value: Value) -> Option<&mut External> {
        let is_external = value.is(Tag::External);
        is_external.then(|| &mut self.externals[value.address()])
    }

    /// A deeply bound procedure without its environment. Any other value is itself.
    #[inline]
    pub fn original(&self, value: Value) -> Value {
        match self.external(value) {
            Some(&External::Bound { procedure, .. }) => procedure,
            _ => value,
        }
    }

    pub fn bound_env(&self, value: Value) -> Option<Value> {
        match self.external(value)? {
            &External::Bound { env, .. } => Some(env),
            _ => None,
        }
    }

    pub fn external_grew(&mut self, bytes: usize) {
        self.external_bytes += bytes;
    }

    pub(super) fn recount_externals(&mut self) {
        self.external_bytes = self.externals.iter().map(External::bytes).sum();
    }

    pub fn string(&mut self, text: &str) -> Value {
        let mut characters = Characters::with_capacity(text.chars().count());
        characters.extend(text.chars());
        self.add_external(External::String(characters))
    }

    pub fn as_string(&self, value: Value) -> Option<&[char]> {
        match self.external(value)? {
            External::String(characters) => Some(characters),
            _ => None,
        }
    }

    /// For a range that the string has.
    pub fn string_to_list(&mut self, string: Value, range: Range<usize>) -> Value {
        let (address, _) = self.allocate(2 * range.len());
        let External::String(characters) = &self.externals[string.address()] else {
            return Value::NIL;
        };
        let pairs = self.words[address..self.top].as_chunks_mut().0.iter_mut();
        let pairs = pairs.zip(&characters[range]).enumerate();
        pairs.rfold(Value::NIL, |cdr, (index, (pair, &character))| {
            *pair = [character.into(), cdr];
            Value::tagged(Tag::Pair, address + 2 * index)
        })
    }

    pub fn integer(&mut self, n: IBig) -> Value {
        let small = i64::try_from(&n).ok().and_then(Value::fixnum);
        small.unwrap_or_else(|| self.add_external(External::Integer(n)))
    }

    pub fn number(&mut self, number: Number) -> Value {
        match number {
            Number::Integer(n) => self.integer(n),
            Number::Rational(n) => self.add_external(External::Rational(Box::new(n))),
            Number::Real(x) => self.float(x),
        }
    }

    pub fn as_integer(&self, value: Value) -> Option<Cow<'_, IBig>> {
        match self.external(value) {
            Some(External::Integer(n)) => Some(Cow::Borrowed(n)),
            _ => value.as_fixnum().map(|n| Cow::Owned(n.into())),
        }
    }

    pub fn as_number(&self, value: Value) -> Option<Number> {
        if let Some(n) = value.as_fixnum() {
            return Some(Number::Integer(n.into()));
        }
        match self.external(value) {
            Some(External::Integer(n)) => Some(Number::Integer(n.clone())),
            Some(External::Rational(n)) => Some(Number::Rational((**n).clone())),
            _ => self.as_float(value).map(Number::Real),
        }
    }
}
