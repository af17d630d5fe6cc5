//! Emits small procedures in place of their calls: the library's, such as `cadr` and `stream-cdr`,
//! and the selectors and constructors of a program.

use rustc_hash::FxHashMap;

use super::calls::Convention;
use super::small::{SMALL_BODY, goes_either_way};
use super::{Dest, Emitter};
use crate::Detail;
use crate::code::{BlockId, Op, Reg};
use crate::compiler::tree::Call;
use crate::compiler::{Block, BlockKind, VarId};

/// How many library procedures may be inlined, one within another.
const DEEPEST: usize = 3;

impl Emitter<'_> {
    /// `false` if the procedure is not one to inline, and nothing was emitted.
    pub(super) fn inline(
        &mut self,
        id: BlockId,
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) -> bool {
        let block = self.compiler.blocks[id.index()].clone();
        let may = match block.kind {
            BlockKind::Procedure => self.compiler.rules.detail == Detail::Nothing,
            _ => block.keeps_caller() && self.inlining < DEEPEST && id != self.note.block,
        };
        if !may || !self.is_small_block(&block, &mut { SMALL_BODY }) {
            return false;
        }
        match block.kind {
            BlockKind::Procedure => self.inline_procedure((id, &block), call, convention, dest),
            _ => self.inline_library((id, &block), call, convention, dest),
        }
        true
    }

    /// Passes the operands, and makes them the only variables in sight. Gives those that were.
    fn take_operands(
        &mut self,
        (id, block): (BlockId, &Block),
        call: &Call,
        convention: Convention,
    ) -> FxHashMap<VarId, Reg> {
        let env = call.env.map(|env| self.registers[&env]);
        let operands = self.lay_out_for(id, call, self.top, usize::MAX, convention);
        let parameters = block.parameters.iter().copied();
        let arguments = parameters.zip(env.into_iter().chain(operands));
        std::mem::replace(&mut self.registers, arguments.collect())
    }

    fn inline_procedure(
        &mut self,
        callee: (BlockId, &Block),
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) {
        let body = &callee.1.body;
        // It is the caller that forces a result, and an error has to say so.
        let is_forced = self.gives_no_thunk(body, &mut { SMALL_BODY });
        let is_direct = match dest {
            Dest::Register(_, Some(_)) => is_forced,
            Dest::Branch(..) => is_forced && goes_either_way(body),
            _ => true,
        };
        let result = (!is_direct).then(|| self.target(dest));
        let outer = self.take_operands(callee, call, convention);
        self.push(Op::Step);
        self.emit(body, result.map_or(dest, |to| Dest::Register(to, None)));
        self.registers = outer;
        if let Some(to) = result {
            self.top = self.top.max(usize::from(to) + 1);
            self.deliver_fresh(to, true, dest);
        }
    }

    fn inline_library(
        &mut self,
        callee: (BlockId, &Block),
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) {
        // Within the library a tail call stays one, for the sake of loops.
        let in_library = self.note.span.is_none();
        let inner = match dest {
            Dest::Tail if !in_library => Dest::Register(self.temporary(), None),
            _ => dest,
        };
        let outer = self.take_operands(callee, call, convention);
        let counter = callee.1.counter();
        self.name_callee(counter);
        if counter != 0 {
            self.push(Op::Count { counter });
        }
        self.inlining += 1;
        self.emit(&callee.1.body, inner);
        self.inlining -= 1;
        self.registers = outer;
        if let (Dest::Tail, Dest::Register(from, _)) = (dest, inner) {
            self.push(Op::Return { from });
        }
    }
}
