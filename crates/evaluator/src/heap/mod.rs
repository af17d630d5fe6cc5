//! The heap: a vector of words, filled from the bottom.
//!
//! A pair is two words. Anything else starts with a header that gives its size.
//! Allocating never collects, so a primitive may hold values in Rust variables:
//! the machine collects between instructions, where it holds every root.

mod bindings;
mod code;
mod collector;
mod external;
mod location;
mod makers;
mod pairs;
mod port;
mod table;

use rustc_hash::FxHashMap;

pub(crate) use code::{FirstWords, Header};
pub(crate) use external::{Characters, Condition, External};
pub(crate) use location::Location;
pub(crate) use port::{Input, Medium, Port};
pub(crate) use table::{Keys, Table};

use crate::value::{Tag, Value, immediate};

pub(crate) const WORD: usize = size_of::<Value>();

/// Small enough to stay in the cache, which is worth more than collecting seldom.
const FIRST_SIZE: usize = 64 * 1024;

pub(crate) struct Heap {
    words: Vec<Value>,
    top: usize,
    /// The other half, kept between collections while it is small.
    spare: Vec<Value>,
    externals: Vec<External>,
    external_bytes: usize,
    /// Collect when `top` or `external_bytes` passes its mark.
    word_mark: usize,
    external_mark: usize,
    identities: FxHashMap<Value, u64>,
    next_identity: u64,
    makers: makers::Makers,
}

/// What the fields of an object are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Kind {
    Vector,
    /// A thunk, or the value given to `make-promise`.
    Promise,
    /// From `delay-force`: a thunk that gives a promise, or a promise that has taken over.
    ChainedPromise,
    /// Zero values, or two or more.
    Values,
    /// Its type, then its fields.
    Record,
    /// Its name, whether `equal?` looks inside its records, then the names of its fields.
    RecordType,
    /// A closure for each clause.
    CaseLambda,
    /// Frames that a continuation has moved off the stack.
    Frames,
    /// A node of the map that holds dynamically scoped variables.
    Bindings,
    /// A [`Location`] that has been passed. No program ever holds it as a value.
    Location,
}

const KINDS: [Kind; 10] = [
    Kind::Vector,
    Kind::Promise,
    Kind::ChainedPromise,
    Kind::Values,
    Kind::Record,
    Kind::RecordType,
    Kind::CaseLambda,
    Kind::Frames,
    Kind::Bindings,
    Kind::Location,
];

const FLOAT_HEADER: Value = Value::from_bits(1 << 16 | immediate::FLOAT_HEADER as u64);

fn object_header(kind: Kind, size: usize) -> Value {
    Value::from_bits((size as u64) << 16 | (kind as u64) << 8 | u64::from(immediate::HEADER))
}

#[inline(always)]
fn object_size(header: Value) -> usize {
    (header.bits() >> 16) as usize
}

#[inline(always)]
fn words_at<const N: usize>(words: &mut [Value], address: usize) -> Option<&mut [Value; N]> {
    // The mask shows the compiler that the sum cannot overflow, which leaves one check.
    let address = address & usize::MAX >> 4;
    words.get_mut(address..address + N)?.try_into().ok()
}

/// Zeroed by the allocator, so that pages never used are never resident.
pub(crate) fn zeroed(size: usize) -> Vec<Value> {
    vec![0; size].into_iter().map(Value::from_bits).collect()
}

impl Heap {
    pub fn new() -> Self {
        Self {
            words: zeroed(FIRST_SIZE),
            top: 0,
            spare: Vec::new(),
            externals: Vec::new(),
            external_bytes: 0,
            word_mark: FIRST_SIZE,
            external_mark: FIRST_SIZE * WORD,
            identities: FxHashMap::default(),
            next_identity: 0,
            makers: makers::Makers::default(),
        }
    }

    /// Bytes in use, garbage included.
    pub fn bytes(&self) -> usize {
        self.top * WORD + self.external_bytes
    }

    /// The bytes that collecting could need: words are copied, and externals are not.
    pub fn footprint(&self) -> usize {
        2 * self.top * WORD + self.external_bytes
    }

    /// The same, by the time that the next collection is due.
    pub fn planned_footprint(&self) -> usize {
        2 * self.word_mark * WORD + self.external_bytes
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.top > self.word_mark || self.external_bytes > self.external_mark
    }

    /// Makes sure that the `try_` allocators find `size` words.
    #[inline(always)]
    pub fn make_room(&mut self, size: usize) {
        let needed = self.top + size;
        if needed > self.words.len() {
            self.grow(needed);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, size: usize) {
        self.words.resize(size, Value::default());
    }

    /// Takes `used` of the next `N` words. `None` when it is time to collect.
    #[inline(always)]
    fn take<const N: usize>(&mut self, used: usize) -> Option<(usize, &mut [Value; N])> {
        let address = self.top;
        let room = words_at(&mut self.words, address)?;
        self.top = address + used;
        Some((address, room))
    }

    #[inline(always)]
    fn allocate(&mut self, size: usize) -> (usize, &mut [Value]) {
        self.make_room(size);
        let address = self.top;
        self.top += size;
        (address, &mut self.words[address..self.top])
    }

    #[inline(always)]
    pub fn try_float(&mut self, number: f64) -> Option<Value> {
        let (address, room) = self.take(2)?;
        *room = [FLOAT_HEADER, Value::from_bits(number.to_bits())];
        Some(Value::tagged(Tag::Float, address))
    }

    pub fn float(&mut self, number: f64) -> Value {
        let (address, room) = self.allocate(2);
        room.copy_from_slice(&[FLOAT_HEADER, Value::from_bits(number.to_bits())]);
        Value::tagged(Tag::Float, address)
    }

    #[inline(always)]
    pub fn as_float(&self, value: Value) -> Option<f64> {
        let word = self.words.get(value.word_if(Tag::Float, 1))?;
        Some(f64::from_bits(word.bits()))
    }

    #[inline(always)]
    pub fn try_promise(&mut self, thunk: Value) -> Option<Value> {
        let (address, room) = self.take(2)?;
        *room = [object_header(Kind::Promise, 1), thunk];
        Some(Value::tagged(Tag::Object, address))
    }

    /// A pair whose cdr is the promise of a thunk.
    #[inline(always)]
    pub fn try_stream(&mut self, car: Value, thunk: Value) -> Option<Value> {
        let (address, room) = self.take(4)?;
        let promise = Value::tagged(Tag::Object, address + 2);
        *room = [car, promise, object_header(Kind::Promise, 1), thunk];
        Some(Value::tagged(Tag::Pair, address))
    }

    #[inline(always)]
    pub fn is_promise(&self, value: Value) -> bool {
        value.is(Tag::Object) && self.words[value.address()] == object_header(Kind::Promise, 1)
    }

    pub fn object(&mut self, kind: Kind, fields: &[Value]) -> Value {
        self.joined(kind, &[], fields)
    }

    /// An object whose fields come in two runs.
    #[inline]
    pub fn joined(&mut self, kind: Kind, first: &[Value], more: &[Value]) -> Value {
        let size = first.len() + more.len();
        let (address, room) = self.allocate(size + 1);
        room[0] = object_header(kind, size);
        room[1..=first.len()].copy_from_slice(first);
        room[1 + first.len()..].copy_from_slice(more);
        Value::tagged(Tag::Object, address)
    }

    pub fn filled(&mut self, kind: Kind, size: usize, fill: Value) -> Value {
        let (address, room) = self.allocate(size + 1);
        room.fill(fill);
        room[0] = object_header(kind, size);
        Value::tagged(Tag::Object, address)
    }

    pub fn kind(&self, value: Value) -> Option<Kind> {
        let header = || self.words[value.address()].bits();
        let kind = || KINDS[usize::from((header() >> 8) as u8)];
        value.is(Tag::Object).then(kind)
    }

    #[inline(always)]
    fn field_range(&self, value: Value, kind: Kind) -> Option<std::ops::Range<usize>> {
        if !value.is(Tag::Object) {
            return None;
        }
        let header = self.words[value.address()].bits();
        let first = value.address() + 1;
        ((header >> 8) as u8 == kind as u8).then_some(first..first + (header >> 16) as usize)
    }

    /// `None` unless the value is an object of this kind.
    #[inline(always)]
    pub fn fields(&self, value: Value, kind: Kind) -> Option<&[Value]> {
        self.words.get(self.field_range(value, kind)?)
    }

    #[inline(always)]
    pub fn fields_mut(&mut self, value: Value, kind: Kind) -> Option<&mut [Value]> {
        let range = self.field_range(value, kind)?;
        self.words.get_mut(range)
    }

    /// A field of a record of this type. The type itself is at 0.
    #[inline(always)]
    pub fn record_field(
        &mut self,
        record: Value,
        kind: Value,
        position: u16,
    ) -> Option<&mut Value> {
        let header = self.words.get(record.word_if(Tag::Object, 0))?.bits();
        let first = record.address() + 1;
        let fits = (header >> 8) as u8 == Kind::Record as u8 && *self.words.get(first)? == kind;
        self.words
            .get_mut(first + usize::from(position))
            .filter(|_| fits)
    }

    /// What a pair, an object or a hash table holds.
    pub fn parts(&self, value: Value) -> impl Iterator<Item = Value> {
        let fields = self.kind(value).and_then(|kind| self.fields(value, kind));
        let entries = self.as_table(value).into_iter().flat_map(Table::entries);
        let pairs = self.pair(value).into_iter().chain(entries);
        pairs
            .flat_map(|(a, b)| [a, b])
            .chain(fields.into_iter().flatten().copied())
    }

    pub fn change_kind(&mut self, object: Value, kind: Kind) {
        let header = &mut self.words[object.address()];
        *header = object_header(kind, object_size(*header));
    }

    /// Those of the values that the last collection kept, and of later ones.
    pub fn identities(&self) -> impl Iterator<Item = u64> {
        self.identities.values().copied()
    }

    /// A number for a value that collecting does not change. They are given out in
    /// order, so that what is printed or hashed never depends on an address.
    pub fn identity(&mut self, value: Value) -> u64 {
        *self.identities.entry(value).or_insert_with(|| {
            self.next_identity += 1;
            self.next_identity
        })
    }
}
