//! Closures and thunks: a block of code, and the variables that it uses.
//!
//! A running thunk keeps those variables, because an assignment can lead the program
//! to force it again before it has finished. Its value then takes the place of the first.

use super::Heap;
use crate::code::BlockId;
use crate::value::{Tag, Value, immediate};

/// The first word of a closure or a thunk.
#[derive(Clone, Copy)]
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
    #[inline(always)]
    fn new(kind: u8, block: BlockId, size: u16) -> Self {
        Self(u64::from(block.0) << 32 | u64::from(size) << 16 | u64::from(kind))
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

fn header_kind(tag: Tag) -> u8 {
    match tag {
        Tag::Thunk => immediate::THUNK_HEADER,
        _ => immediate::HEADER,
    }
}

impl Heap {
    /// A closure or thunk of the first `size` captures. A thunk needs one at least, for its value.
    #[inline(always)]
    pub fn try_capture<const N: usize>(
        &mut self,
        tag: Tag,
        block: BlockId,
        size: u16,
        captures: [Value; N],
    ) -> Option<Value> {
        let (address, room) = self.take::<5>(usize::from(size) + 1)?;
        room[0] = Value::from_bits(Header::new(header_kind(tag), block, size).0);
        room[1..=N].copy_from_slice(&captures);
        Some(Value::tagged(tag, address))
    }

    pub fn capture(&mut self, tag: Tag, block: BlockId, captures: &[Value]) -> Value {
        let (address, room) = self.allocate(captures.len() + 1);
        room[0] = Value::from_bits(Header::new(header_kind(tag), block, captures.len() as u16).0);
        room[1..].copy_from_slice(captures);
        Value::tagged(tag, address)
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
    pub fn start(&mut self, thunk: Value, header: Header) {
        self.words[thunk.address()] = header.with_state(ThunkState::Started);
    }

    /// Stores a thunk's value, and lets go of all but its first `keep` words.
    #[inline(always)]
    pub fn remember(&mut self, thunk: Value, value: Value, keep: u16) {
        let address = thunk.address();
        self.words[address + 1] = value;
        let block = Header::of(self.words[address]).block();
        self.words[address] =
            Header::new(immediate::THUNK_HEADER, block, keep).with_state(ThunkState::Evaluated);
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
