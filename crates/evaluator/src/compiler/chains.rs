//! Halves the stack that a long chain of thunks takes.
//!
//! A thunk that waits for another has its captures twice: in itself, and in its frame. Once the stack is
//! deep, its force is changed to leave only the link and the thunk there, and to fetch the captures again.

use super::{BlockKind, Compiler};
use crate::Memo;
use crate::code::{FIRST, Link, Op, Reg};

impl Compiler {
    /// Does nothing unless the instruction is such a force.
    pub fn shrink_frames(&mut self, pc: usize) {
        let (op, note) = (self.code.ops[pc], self.code.notes[pc]);
        let Op::Force { from, link } = op else {
            return;
        };
        let block = self.block(note.block);
        let is_by_need = matches!(block.kind, BlockKind::Thunk(kind) if kind.memo == Memo::Need);
        if !is_by_need || !self.rules.is_unobserved() || link.at() == FIRST {
            return;
        }
        let end = FIRST + self.captures(block).len() as Reg;
        let live = self.liveness.at(&self.code.ops, link.pc());
        let needs_only_captures = live.iter().all(|&it| it < end || it == link.to());
        // With state, a thunk could be forced again and finish meanwhile, which drops its captures.
        if !needs_only_captures || link.to() < end || !self.changing.is_stateless() {
            return;
        }
        let (target, next) = (link.pc(), self.code.next_pc() + 1);
        let link = Link::new(next, FIRST, link.to(), false);
        let op = Op::Force { from, link };
        self.code.ops[pc] = op;
        // The first never runs. A report takes it for the place where the frame waits.
        self.code
            .ops
            .extend([op, Op::Recapture, Op::Jump { target }]);
        self.code.notes.extend([note; 3]);
    }
}
