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
use crate::value::Value;

/// How many library procedures may be inlined, one within another.
const DEEPEST: usize = 3;

impl Emitter<'_> {
    /// `false` if the procedure is not one to inline, and nothing was emitted.
    pub(super) fn inline(
        &mut self,
        (id, closure): (BlockId, Value),
        call: &Call,
        convention: Convention,
        dest: Dest,
    ) -> bool {
        let block = self.compiler.blocks[id.index()].clone();
        let may = match block.kind {
            BlockKind::Procedure => self.compiler.rules.detail == Detail::Nothing,
            _ => block.keeps_caller() && self.inlining < DEEPEST && id != self.note.block,
        };
        let captures = self.runtime.heap.captures(closure).to_vec();
        let may = may && !captures.iter().any(|value| value.is_thunk());
        if !may || !self.is_small_block(&block, &mut { SMALL_BODY }) {
            return false;
        }
        match block.kind {
            BlockKind::Procedure => self.inline_procedure((id, &block), call, convention, dest),
            _ => self.inline_library((id, &block), captures, call, convention, dest),
        }
        true
    }

    /// Makes the parameters the only variables in sight, and gives those that were.
    fn bring_in(
        &mut self,
        block: &Block,
        call: &Call,
        operands: Vec<Reg>,
    ) -> FxHashMap<VarId, Reg> {
        let env = call.env.map(|env| self.registers[&env]);
        let parameters = block.parameters.iter().copied();
        let arguments = parameters.zip(env.into_iter().chain(operands));
        std::mem::replace(&mut self.registers, arguments.collect())
    }

    /// Its captures, if it has any, are in sight.
    pub(super) fn inline_procedure(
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
        let operands = self.lay_out_for(callee.0, call, self.top, usize::MAX, convention);
        let outer = self.bring_in(callee.1, call, operands);
        let captures = callee.1.uses.iter().map(|var| (*var, outer[var]));
        self.registers.extend(captures);
        self.push(Op::Step);
        self.emit(body, result.map_or(dest, |to| Dest::Register(to, None)));
        self.registers = outer;
        if let Some(to) = result {
            self.top = self.top.max(usize::from(to) + 1);
            self.deliver_fresh(to, true, dest);
        }
    }

    /// The values of its captures are known, as are those of the parameters that get no operand.
    fn inline_library(
        &mut self,
        (id, block): (BlockId, &Block),
        captures: Vec<Value>,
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
        let mut known: FxHashMap<_, _> = block.uses.iter().copied().zip(captures).collect();
        let given = usize::from(call.env.is_some()) + call.operands.len();
        let fixed = block.parameters.len() - usize::from(block.arity.most.is_none());
        let handed = block.parameters[..fixed].iter().zip(&call.operands);
        let lambdas = handed
            .filter_map(|(&var, operand)| Some((var, self.lambda_of(operand)?)))
            .collect();
        let operands = if given <= fixed {
            let value = |position| {
                if position < fixed {
                    Value::DEFAULT
                } else {
                    Value::NIL
                }
            };
            let left_out = block.parameters.iter().enumerate().skip(given);
            known.extend(left_out.map(|(position, &var)| (var, value(position))));
            self.lay_out(call, self.top, usize::MAX, convention)
        } else {
            self.lay_out_for(id, call, self.top, usize::MAX, convention)
        };
        let outer = self.bring_in(block, call, operands);
        let outer_known = std::mem::replace(&mut self.known, known);
        let outer_lambdas = std::mem::replace(&mut self.lambdas, lambdas);
        let counter = block.counter();
        self.name_callee(counter);
        if counter != 0 {
            self.push(Op::Count { counter });
        }
        self.inlining += 1;
        self.emit(&block.body, inner);
        self.inlining -= 1;
        (self.registers, self.known, self.lambdas) = (outer, outer_known, outer_lambdas);
        if let (Dest::Tail, Dest::Register(from, _)) = (dest, inner) {
            self.push(Op::Return { from });
        }
    }
}
