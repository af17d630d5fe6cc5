//! Closures and thunks: a block of code, and the variables that it uses.
//!
//! A running thunk keeps those variables, because an assignment can lead the program
//! to force it again before it has finished. Its value then takes the place of the first.

use super::{Heap, words_at};
use crate::Memo;
use crate::code::BlockId;
use crate::value::{Tag, Value, immediate, seldom};

/// The first word of a closure or a thunk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header(u64);

/// A thunk's expression has begun at least once.
const STARTED: u64 = 1 << 8;
/// It was made, and not forced, before the counters were reset.
const INHERITED: u64 = 2 << 8;
const EVALUATED: u64 = 4 << 8;
/// Its expression does no more than give its one capture, and remember that or not.
const ALIAS_BY_NAME: u64 = 8 << 8;
const ALIAS_BY_NEED: u64 = 16 << 8;
/// As `STARTED`, but set by the thunk's own code, and only in Lazy Racket.
const ENTERED: u64 = 32 << 8;
/// It is that of a promise which is meant to run at every force.
const NEVER_KEPT: u64 = 128 << 8;

impl Header {
    /// The [histories](Self::history) of a thunk that is forced for the first time, and not.
    pub const FRESH: usize = 0;
    pub const AGAIN: [usize; 2] = [1, 3];

    pub fn thunk(block: BlockId, size: u16) -> Self {
        Self(u64::from(block.0) << 32 | u64::from(size) << 16 | u64::from(immediate::THUNK_HEADER))
    }

    /// The byte that a thunk has for its state holds one more than the signature, if that fits.
    pub fn closure(block: BlockId, size: u16, signature: u32) -> Self {
        let short = u8::try_from(signature + 1).unwrap_or(0);
        let kind = u64::from(short) << 8 | u64::from(immediate::HEADER);
        Self(u64::from(block.0) << 32 | u64::from(size) << 16 | kind)
    }

    pub fn alias(block: BlockId, memo: Memo) -> Self {
        let kind = if memo == Memo::Need {
            ALIAS_BY_NEED
        } else {
            ALIAS_BY_NAME
        };
        Self(Self::thunk(block, 1).0 | kind)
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
    pub fn is_evaluated(self) -> bool {
        self.0 & EVALUATED != 0
    }

    #[inline(always)]
    pub fn is_alias(self) -> bool {
        self.0 & (ALIAS_BY_NAME | ALIAS_BY_NEED) != 0
    }

    #[inline(always)]
    pub fn is_alias_by_need(self) -> bool {
        self.0 & ALIAS_BY_NEED != 0
    }

    /// A number below 4, which says whether a thunk has started and whether it is inherited.
    #[inline(always)]
    pub fn history(self) -> usize {
        ((self.0 & (STARTED | INHERITED)) >> 8) as usize
    }

    #[inline(always)]
    pub fn started(self) -> Self {
        Self(self.0 | STARTED)
    }

    pub fn has_started(self) -> bool {
        self.0 & STARTED != 0
    }

    pub fn entered(self) -> Self {
        Self(self.0 | ENTERED)
    }

    pub fn was_entered(self) -> bool {
        self.0 & ENTERED != 0
    }

    pub fn never_kept(self) -> Self {
        Self(self.0 | NEVER_KEPT)
    }

    pub fn is_never_kept(self) -> bool {
        self.0 & NEVER_KEPT != 0
    }

    pub(super) fn inherited(self) -> Self {
        Self(self.0 | INHERITED)
    }

    #[inline(always)]
    pub fn with_value(self) -> Self {
        Self(self.0 | EVALUATED)
    }

    #[inline(always)]
    pub(super) fn word(self) -> Value {
        Value::from_bits(self.0)
    }
}

/// The first words of a closure or a thunk, whether or not it has so many.
/// Reading them at once takes one bounds check.
pub(crate) struct FirstWords<'a>(&'a mut [Value; 5]);

impl FirstWords<'_> {
    #[inline(always)]
    pub fn header(&self) -> Header {
        Header::of(self.0[0])
    }

    #[inline(always)]
    pub fn set_header(&mut self, header: Header) {
        self.0[0] = header.word();
    }

    #[inline(always)]
    pub fn captured(&self, index: usize) -> Value {
        self.0[1 + index]
    }
}

impl Heap {
    /// A small closure or thunk, and room for the caller to fill in its captures.
    #[inline(always)]
    pub fn try_capture(&mut self, tag: Tag, header: Header) -> Option<(Value, &mut [Value; 4])> {
        let (address, [first, captures @ ..]) = self.take::<5>(header.size() + 1)?;
        *first = header.word();
        Some((Value::tagged(tag, address), captures))
    }

    #[inline(always)]
    pub fn try_thunk(&mut self, header: Header, value: Value) -> Option<Value> {
        let (address, room) = self.take(2)?;
        *room = [header.word(), value];
        Some(Value::tagged(Tag::Thunk, address))
    }

    /// A thunk needs one capture at least, as a place for its value.
    #[cold]
    pub fn capture(&mut self, header: Header, captures: &[Value]) -> Value {
        let (address, room) = self.allocate(captures.len() + 1);
        room[0] = header.word();
        room[1..].copy_from_slice(captures);
        Value::tagged(header.tag(), address)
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
        room[0] = header.word();
        room[1..=N].copy_from_slice(&own);
        room[1 + N..]
            .iter_mut()
            .zip(captures)
            .for_each(|(word, &value)| *word = value);
        Value::tagged(Tag::Thunk, address)
    }

    /// `None` at the very end of the heap, where it is time to collect anyway.
    #[inline(always)]
    pub fn first_words(&mut self, holder: Value) -> Option<FirstWords<'_>> {
        words_at(&mut self.words, holder.address()).map(FirstWords)
    }

    /// `None` for a value that is no thunk.
    #[inline(always)]
    pub fn thunk_header(&self, value: Value) -> Option<Header> {
        self.words
            .get(value.word_if(Tag::Thunk, 0))
            .copied()
            .map(Header::of)
    }

    /// `false` too for a signature that a header has no room for.
    #[inline(always)]
    pub fn is_closure_with(&self, value: Value, signature: u32) -> bool {
        let header = self.words.get(value.word_if(Tag::Closure, 0));
        header.is_some_and(|header| u32::from((header.bits() >> 8) as u8) == signature + 1)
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
    pub fn set_header(&mut self, thunk: Value, header: Header) {
        self.words[thunk.address()] = header.word();
    }

    /// Stores a thunk's value and gives it, or the one that it has got meanwhile if that wins.
    #[inline(always)]
    pub fn remember(
        &mut self,
        thunk: Value,
        evaluated: Header,
        value: Value,
        first_wins: bool,
    ) -> Value {
        let words = &mut self.words[thunk.address()..thunk.address() + 2];
        if Header::of(words[0]).is_evaluated() && first_wins {
            seldom();
            return words[1];
        }
        words.copy_from_slice(&[evaluated.word(), value]);
        value
    }

    /// What a value is known to be without forcing: `None` for a thunk that holds no value.
    #[inline(always)]
    pub fn peek(&self, value: Value) -> Option<Value> {
        match self.thunk_header(value) {
            Some(header) => header.is_evaluated().then(|| self.captured(value, 0)),
            None => Some(value),
        }
    }
}
