//! Continuations: the stack moves to the heap in pieces, which come back as they are returned to.
//!
//! A piece is never changed, so it can be returned to any number of times, and capturing
//! costs only the frames that are new since the last capture.

use smallvec::SmallVec;

use super::Machine;
use crate::Observer;
use crate::code::{Code, Link};
use crate::fault::Fault;
use crate::heap::{Kind, WORD};
use crate::value::Value;

/// A piece holds frames until it has about so many words. The top one is the smallest, because a
/// generator returns into it and captures it again.
const PIECES: [usize; 4] = [8, 16, 48, 128];

/// A piece's fields: the piece below, the link into its top frame, and from here on its words.
const WORDS: usize = 2;

impl Machine {
    /// Ends a call with the continuation of the frame that made it.
    pub(super) fn give_continuation(
        &mut self,
        link: Link,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let frames = self.capture(link.at().into())?;
        let captured = self.announce_capture(frames, observer)?;
        self.give(captured, link)
    }

    /// The continuation of the running frame, which has `size` registers in use.
    fn capture(&mut self, size: usize) -> Result<Value, Fault> {
        let top = self.registers.base;
        if self.runtime.reserve(top * WORD).is_err() {
            self.collect()?;
            self.runtime.reserve(top * WORD)?;
        }
        // From the top down: where each piece ends.
        let (mut ends, mut base) = (SmallVec::<[usize; 4]>::from_slice(&[top]), top);
        loop {
            let link = Link::unpack(self.stack[base]);
            if link.pc() == Code::UNDERFLOW {
                break;
            }
            let full = PIECES[ends.len().min(PIECES.len()) - 1];
            if ends.last().is_some_and(|end| end - base >= full) {
                ends.push(base);
            }
            base -= usize::from(link.at());
            // The collector reads every word of a piece, so dead registers are cleared.
            for &dead in self.compiler.liveness.dead(&self.compiler.code.ops, link) {
                self.stack[base + usize::from(dead)] = Value::default();
            }
        }
        for &end in ends.iter().rev().filter(|&&end| end > 1) {
            let link = self.stack[end];
            let (heap, words) = (&mut self.runtime.heap, &self.stack[base..end]);
            self.frames = heap.joined(Kind::Frames, &[self.frames, link], words);
            self.stack[end] = Link::bottom(Link::unpack(link).forces()).pack();
            base = end;
        }
        self.stack.copy_within(top..top + size, 1);
        self.registers.base = 1;
        Ok(self.frames)
    }

    /// Drops the stack, and makes the running frame return to `frames`.
    pub(super) fn reinstate(&mut self, frames: Value) {
        let piece = self.runtime.heap.fields(frames, Kind::Frames);
        let force = piece.is_some_and(|piece| Link::unpack(piece[1]).forces());
        self.frames = frames;
        self.registers.base = 1;
        self.stack[1] = Link::bottom(force).pack();
    }

    /// Returns a value that is no thunk to a continuation.
    pub(super) fn resume(
        &mut self,
        frames: Value,
        value: Value,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        self.escape(frames, observer)?;
        self.arguments.clear();
        self.stack[0] = value;
        (self.registers.pc, self.registers.base) = (Code::UNDERFLOW as usize, 0);
        self.underflow();
        Ok(())
    }

    /// Returns a value into the nearest piece.
    pub(super) fn underflow(&mut self) {
        let size = self
            .runtime
            .heap
            .fields(self.frames, Kind::Frames)
            .map_or(0, <[_]>::len);
        self.grow_stack(size);
        let Some(piece) = self.runtime.heap.fields(self.frames, Kind::Frames) else {
            self.frames = Value::NIL;
            return;
        };
        let (link, words) = (Link::unpack(piece[1]), &piece[WORDS..]);
        self.frames = piece[0];
        self.stack[1..=words.len()].copy_from_slice(words);
        self.registers.base = 1 + words.len() - usize::from(link.at());
        self.registers.pc = link.pc() as usize;
        self.set_register(link.to(), self.stack[0]);
    }

    /// From the running frame outwards: the instruction that each is at, and the closure or thunk that
    /// it runs. That may have moved since, so it is good only to compare with the others.
    pub(super) fn frames_outwards(&self) -> impl Iterator<Item = (usize, Value)> {
        let running = self.registers.base > 0;
        // `words` starts with the lowest frame, and `base` is the last frame seen.
        let (mut words, mut base, mut below) = (
            &self.stack[1..],
            self.registers.base.saturating_sub(1),
            self.frames,
        );
        let waiting = std::iter::from_fn(move || {
            let mut link = Link::unpack(words[base]);
            if link.pc() == Code::UNDERFLOW {
                let piece = self.runtime.heap.fields(below, Kind::Frames)?;
                (below, link, words) = (piece[0], Link::unpack(piece[1]), &piece[WORDS..]);
                base = words.len();
            }
            base -= usize::from(link.at());
            Some((
                link.pc() as usize - 1,
                words.get(base + 1).copied().unwrap_or_default(),
            ))
        });
        running
            .then(|| std::iter::once((self.registers.pc, self.register(1))).chain(waiting))
            .into_iter()
            .flatten()
    }
}
