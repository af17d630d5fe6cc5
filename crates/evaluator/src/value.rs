//! One-word values.
//!
//! An even word is a small integer. An odd word has a four-bit tag, under an address
//! in the heap or a payload of its own. Only this module and the heap see the bits.

use std::cmp::Ordering;

use crate::symbols::Symbol;

/// Equal values are `eq?`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Value(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Tag {
    Pair = 1,
    Thunk = 3,
    Closure = 5,
    Object = 7,
    Float = 9,
    External = 11,
    Primitive = 13,
}

/// The low byte of the words that carry their own payload.
pub(crate) mod immediate {
    pub const CONSTANT: u8 = 0x0F;
    pub const CHARACTER: u8 = 0x1F;
    pub const SYMBOL: u8 = 0x2F;
    pub const HEADER: u8 = 0x3F;
    pub const THUNK_HEADER: u8 = 0x4F;
    pub const FLOAT_HEADER: u8 = 0x5F;
    pub const MOVED: u8 = 0x6F;
}

/// A type that the low byte of a value shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    mask: u8,
    bits: u8,
}

impl Type {
    pub const PAIR: Type = Type {
        mask: 15,
        bits: Tag::Pair as u8,
    };
    pub const PRIMITIVE: Type = Type {
        mask: 15,
        bits: Tag::Primitive as u8,
    };
    pub const SYMBOL: Type = Type {
        mask: u8::MAX,
        bits: immediate::SYMBOL,
    };
    pub const CHARACTER: Type = Type {
        mask: u8::MAX,
        bits: immediate::CHARACTER,
    };
}

/// What the tag of a value shows of its type, as sets of the sixteen values of its low bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tags {
    surely: u16,
    perhaps: u16,
}

impl Tags {
    pub const NUMBER: Tags = Tags {
        surely: 0x5555,
        perhaps: 1 << Tag::Float as u8 | 1 << Tag::External as u8,
    };

    pub const fn among(tag: Tag) -> Tags {
        Tags {
            surely: 0,
            perhaps: 1 << tag as u8,
        }
    }

    /// `None` if the tag does not tell.
    #[inline(always)]
    pub fn decide(self, value: Value) -> Option<bool> {
        let has = |tags: u16| tags >> (value.0 & 15) & 1 == 1;
        (!has(self.perhaps)).then(|| has(self.surely))
    }
}

/// A row of the primitive table, and the counter that its calls add to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PrimitiveRef {
    pub row: u16,
    pub counter: u32,
    /// How it takes its operands, as a guard asks at each call.
    pub signature: u8,
}

impl Value {
    pub const FALSE: Value = Value::constant(0);
    pub const TRUE: Value = Value::constant(1);
    pub const NIL: Value = Value::constant(2);
    pub const UNSPECIFIED: Value = Value::constant(3);
    /// An optional parameter that got no operand.
    pub const DEFAULT: Value = Value::constant(4);
    pub const EOF: Value = Value::constant(5);
    /// The global environment, the only one that `eval` knows.
    pub const ENVIRONMENT: Value = Value::constant(6);
    /// Stands for a pair beyond the print limit.
    pub const CUT: Value = Value::constant(7);
    /// Fills a variable that has no value yet. No program ever holds it.
    pub const ABSENT: Value = Value::constant(8);
    /// The empty stream of SRFI 41 and of Racket, which is not `()`.
    pub const EMPTY_STREAM: Value = Value::constant(9);

    const fn constant(number: u64) -> Value {
        Value(number << 8 | immediate::CONSTANT as u64)
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn tagged(tag: Tag, address: usize) -> Value {
        Value((address as u64) << 4 | tag as u64)
    }

    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.0 & 15 == tag as u64
    }

    #[inline(always)]
    pub fn is_a(self, kind: Type) -> bool {
        self.0 as u8 & kind.mask == kind.bits
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 4) as usize
    }

    /// The address of one of its words. With another tag the result lies beyond any heap,
    /// so that one bounds check is the check of the type too.
    #[inline(always)]
    pub fn word_if(self, tag: Tag, index: u64) -> usize {
        let address = self
            .0
            .wrapping_add(index << 4)
            .wrapping_sub(tag as u64)
            .rotate_right(4);
        usize::try_from(address).unwrap_or(usize::MAX)
    }

    /// Whether the collector has to follow it.
    #[inline(always)]
    pub fn is_reference(self) -> bool {
        self.0 & 1 == 1 && self.0 & 15 <= Tag::External as u64
    }

    #[inline(always)]
    pub fn is_pair(self) -> bool {
        self.is(Tag::Pair)
    }

    #[inline(always)]
    pub fn is_thunk(self) -> bool {
        self.is(Tag::Thunk)
    }

    #[inline(always)]
    pub fn is_true(self) -> bool {
        self != Value::FALSE
    }

    /// A count or an index. Whatever fits in memory fits in a small integer.
    #[inline(always)]
    pub fn index(n: usize) -> Value {
        Value((n as u64) << 1)
    }

    /// `None` outside 63 bits.
    #[inline(always)]
    pub fn fixnum(n: i64) -> Option<Value> {
        n.checked_mul(2).map(|bits| Value(bits as u64))
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    pub fn as_character(self) -> Option<char> {
        self.payload(immediate::CHARACTER).and_then(char::from_u32)
    }

    pub fn as_symbol(self) -> Option<Symbol> {
        self.payload(immediate::SYMBOL).map(Symbol)
    }

    fn payload(self, kind: u8) -> Option<u32> {
        (self.0 as u8 == kind).then_some((self.0 >> 8) as u32)
    }

    pub fn as_primitive(self) -> Option<PrimitiveRef> {
        self.is(Tag::Primitive).then_some(PrimitiveRef {
            row: (self.0 >> 16) as u16,
            counter: (self.0 >> 32) as u32,
            signature: (self.0 >> 8) as u8,
        })
    }

    /// Twice each, if both are small integers.
    #[inline(always)]
    pub fn fixnums(self, other: Value) -> Option<(i64, i64)> {
        if (self.0 | other.0) & 1 == 1 {
            seldom();
            return None;
        }
        Some((self.0 as i64, other.0 as i64))
    }

    /// This and its kin give `None` unless both operands and the result are small integers.
    #[inline(always)]
    pub fn fixnum_add(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        a.checked_add(b).map(|sum| Value(sum as u64))
    }

    #[inline(always)]
    pub fn fixnum_subtract(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        a.checked_sub(b).map(|difference| Value(difference as u64))
    }

    #[inline(always)]
    pub fn fixnum_multiply(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        (a >> 1).checked_mul(b).map(|product| Value(product as u64))
    }

    #[inline(always)]
    pub fn fixnum_quotient(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        Value::fixnum(a.checked_div(b)?)
    }

    /// Only where nothing remains.
    #[inline(always)]
    pub fn fixnum_divide(self, other: Value) -> Option<Value> {
        let is_exact = self.fixnum_remainder(other)? == Value::index(0);
        self.fixnum_quotient(other).filter(|_| is_exact)
    }

    #[inline(always)]
    pub fn fixnum_remainder(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        a.checked_rem(b).map(|remainder| Value(remainder as u64))
    }

    /// Only for a positive divisor.
    #[inline(always)]
    pub fn fixnum_modulo(self, other: Value) -> Option<Value> {
        let (a, b) = self.fixnums(other)?;
        (b > 0).then(|| Value(a.rem_euclid(b) as u64))
    }

    #[inline(always)]
    pub fn fixnum_compare(self, other: Value) -> Option<Ordering> {
        let (a, b) = self.fixnums(other)?;
        Some(a.cmp(&b))
    }
}

/// Marks a branch as the rare one, so that the common one runs straight on.
#[cold]
pub(crate) fn seldom() {}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::constant(truth.into())
    }
}

impl From<i32> for Value {
    #[inline(always)]
    fn from(n: i32) -> Value {
        Value((i64::from(n) << 1) as u64)
    }
}

impl From<char> for Value {
    fn from(character: char) -> Value {
        Value(u64::from(character) << 8 | u64::from(immediate::CHARACTER))
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Value {
        Value(u64::from(symbol.0) << 8 | u64::from(immediate::SYMBOL))
    }
}

impl From<PrimitiveRef> for Value {
    fn from(
        PrimitiveRef {
            row,
            counter,
            signature,
        }: PrimitiveRef,
    ) -> Value {
        Value(
            u64::from(counter) << 32
                | u64::from(row) << 16
                | u64::from(signature) << 8
                | Tag::Primitive as u64,
        )
    }
}
