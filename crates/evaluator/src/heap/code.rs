//! Closures and thunks: a block of code, and the variables that it uses.
//!
//! A running thunk keeps those variables, because an assignment can lead the program
//! to force it again before it has finished. Its value then takes the place of the first.

use super::{Heap, words_at};
use crate::code::BlockId;
use crate::value::{Tag, Value, immediate};

/// The first word of a closure or a thunk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThunkState {
    Fresh = 0,
    /// Its expression has begun at least once.
    Started = 1,
    /// Never forced, but made before the counters were reset.
    Inherited = 2,
    Evaluated = 3,
}

const STATE: u64 = 3 << 8;

impl Header {
    pub fn new(tag: Tag, block: BlockId, size: u16) -> Self {
        let kind = if tag == Tag::Thunk {
            immediate::THUNK_HEADER
        } else {
            immediate::HEADER
        };
        Self(u64::from(block.0) << 32 | u64::from(size) << 16 | u64::from(kind))
    }

    /// For a thunk that holds its value, and has let go of all but its first `size` words.
    pub fn evaluated(block: BlockId, size: u16) -> Self {
        Self::of(Self::new(Tag::Thunk, block, size).with_state(ThunkState::Evaluated))
    }

    pub fn tag(self) -> Tag {
        if self.0 as u8 == immediate::THUNK_HEADER {
            Tag::Thunk
        } else {
            Tag::Closure
        }
    }

    #[inline(always)]
    pub(super) fn of(word: Value) -> Self {
        Self(word.bits())
    }

    #[inline(always)]
    pub fn block(self) -> BlockId {
        BlockId((self.0 >> 32) as u32)
    }

    /// How many words follow.
    #[inline(always)]
    pub fn size(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    #[inline(always)]
    pub fn state(self) -> ThunkState {
        match (self.0 & STATE) >> 8 {
            0 => ThunkState::Fresh,
            1 => ThunkState::Started,
            2 => ThunkState::Inherited,
            _ => ThunkState::Evaluated,
        }
    }

    #[inline(always)]
    pub(super) fn with_state(self, state: ThunkState) -> Value {
        Value::from_bits(self.0 & !STATE | (state as u64) << 8)
    }
}

/// The first words of a closure or a thunk, whether or not it has so many.
/// Seeing them at once takes one bounds check.
pub(crate) struct Start<'a>(&'a mut [Value; 1 + Start::CAPTURES]);

impl Start<'_> {
    pub const CAPTURES: usize = 4;

    #[inline(always)]
    pub fn header(&self) -> Header {
        Header::of(self.0[0])
    }

    #[inline(always)]
    pub fn captured(&self, index: usize) -> Value {
        self.0[1 + index]
    }

    #[inline(always)]
    pub fn set_captured(&mut self, index: usize, value: Value) {
        self.0[1 + index] = value;
    }

    #[inline(always)]
    pub fn mark_started(&mut self) {
        self.0[0] = self.header().with_state(ThunkState::Started);
    }
}

impl Heap {
    /// A small closure or thunk, whose captures the caller fills in.
    #[inline(always)]
    pub fn try_capture(&mut self, tag: Tag, header: Header) -> Option<(Value, Start<'_>)> {
        let (address, room) = self.take(header.size() + 1)?;
        room[0] = Value::from_bits(header.0);
        Some((Value::tagged(tag, address), Start(room)))
    }

    /// A thunk needs one capture at least, as a place for its value.
    pub fn capture(&mut self, tag: Tag, block: BlockId, captures: &[Value]) -> Value {
        let (address, room) = self.allocate(captures.len() + 1);
        room[0] = Value::from_bits(Header::new(tag, block, captures.len() as u16).0);
        room[1..].copy_from_slice(captures);
        Value::tagged(tag, address)
    }

    /// A thunk whose captures follow some words that are the observer's.
    #[inline(always)]
    pub fn watched_thunk<const N: usize>(
        &mut self,
        header: Header,
        own: [Value; N],
        captures: &[Value],
    ) -> Value {
        let (address, room) = self.allocate(1 + N + captures.len());
        room[0] = Value::from_bits(header.0);
        room[1..=N].copy_from_slice(&own);
        room[1 + N..]
            .iter_mut()
            .zip(captures)
            .for_each(|(word, &value)| *word = value);
        Value::tagged(Tag::Thunk, address)
    }

    /// `None` at the very end of the heap, where it is time to collect anyway.
    #[inline(always)]
    pub fn start(&mut self, holder: Value) -> Option<Start<'_>> {
        words_at(&mut self.words, holder.address()).map(Start)
    }

    /// This and the rest are for a value that is known to be a closure or a thunk.
    #[inline(always)]
    pub fn header(&self, value: Value) -> Header {
        Header::of(self.words[value.address()])
    }

    #[inline(always)]
    pub fn captured(&self, value: Value, index: usize) -> Value {
        self.words[value.address() + 1 + index]
    }

    pub fn set_captured(&mut self, value: Value, index: usize, captured: Value) {
        self.words[value.address() + 1 + index] = captured;
    }

    pub fn captures(&self, value: Value) -> &[Value] {
        &self.words[value.address() + 1..][..self.header(value).size()]
    }

    #[inline(always)]
    pub fn remember(&mut self, thunk: Value, evaluated: Header, value: Value) {
        self.words[thunk.address() + 1] = value;
        self.words[thunk.address()] = Value::from_bits(evaluated.0);
    }

    /// What a value is known to be without forcing: `None` for a thunk that holds no value.
    #[inline(always)]
    pub fn peek(&self, value: Value) -> Option<Value> {
        if !value.is_thunk() {
            return Some(value);
        }
        (self.header(value).state() == ThunkState::Evaluated).then(|| self.captured(value, 0))
    }
}
