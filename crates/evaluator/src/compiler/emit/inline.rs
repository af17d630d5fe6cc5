//! Emits small library procedures in place of their calls, such as `cadr` and `stream-cdr`.

use super::calls::Manner;
use super::{Dest, Emitter};
use crate::code::{BlockId, Op};
use crate::compiler::tree::Call;
use crate::compiler::{NodeKind, Tree};
use crate::library::{self, Body};
use crate::value::PrimitiveRef;

/// The most nodes in a body that is inlined, and how deep that goes.
const SMALL_BODY: usize = 24;
const DEEPEST: usize = 3;

impl Emitter<'_> {
    /// `false` if the procedure is not one to inline, and nothing was emitted.
    pub(super) fn inline_library(
        &mut self,
        id: BlockId,
        call: &Call,
        manner: Manner,
        dest: Dest,
    ) -> bool {
        let block = self.compiler.blocks[id.index()].clone();
        let mut budget = SMALL_BODY;
        if !block.keeps_caller()
            || self.inlining == DEEPEST
            || id == self.note.block
            || !self.is_small(&block.body, &mut budget)
        {
            return false;
        }
        // Within the library a tail call stays one, for the sake of loops.
        let in_library = self.note.span.is_none();
        let inner = match dest {
            Dest::Tail if !in_library => Dest::Register(self.temporary(), None),
            _ => dest,
        };
        let env = call.env.map(|env| self.registers[&env]);
        let operands = self.lay_out_for(id, call, self.top, usize::MAX, manner);
        let arguments = block
            .parameters
            .iter()
            .copied()
            .zip(env.into_iter().chain(operands));
        let outer = std::mem::replace(&mut self.registers, arguments.collect());
        self.name_callee(block.counter());
        if block.counter() != 0 {
            self.push(Op::Count {
                counter: block.counter(),
            });
        }
        self.inlining += 1;
        self.emit(&block.body, inner);
        self.inlining -= 1;
        self.registers = outer;
        if let (Dest::Tail, Dest::Register(from, _)) = (dest, inner) {
            self.push(Op::Return { from });
        }
        true
    }

    /// Whether a body is short, and calls only the library.
    fn is_small(&self, node: &Tree, budget: &mut usize) -> bool {
        let simple = match &node.kind {
            NodeKind::Call(call) => self.constant(&call.operator).is_some_and(|callee| {
                let is_control = |primitive: PrimitiveRef| {
                    matches!(library::row(primitive.row).body, Body::Control(_))
                };
                !callee.as_primitive().is_some_and(is_control)
                    && self.runtime.procedure_name(callee).is_some()
            }),
            NodeKind::Let(form) => !form.counts_as_call,
            kind => matches!(
                kind,
                NodeKind::Immediate(_)
                    | NodeKind::Constant(_)
                    | NodeKind::Local(_)
                    | NodeKind::If(..)
                    | NodeKind::Or(..)
                    | NodeKind::Force(..)
            ),
        };
        *budget = budget.saturating_sub(1);
        simple
            && *budget > 0
            && node
                .kind
                .children()
                .into_iter()
                .all(|child| self.is_small(child, budget))
    }
}
