//! Compiles a loop of the library again for a `lambda` that it is handed, with that body in place of its calls.
//!
//! So `(filter (lambda (x) (< x pivot)) items)` calls no closure. Each call still takes its step.

use super::{Dest, Emitter};
use crate::code::{BlockId, Op};
use crate::compiler::tree::Call;
use crate::compiler::{Block, BlockKind, NodeKind, Tree, VarId};
use crate::value::Value;

/// With more captures, fetching them costs a short list more than it saves.
const MOST_CAPTURES: usize = 6;

impl Emitter<'_> {
    /// The block of the closure that an operand is sure to give.
    pub(super) fn lambda_of(&self, operand: &Tree) -> Option<BlockId> {
        match operand.kind {
            NodeKind::Lambda(block, _) => Some(block),
            NodeKind::Local(var) if !self.compiler.var(var).assigned => {
                (self.lambdas.get(&var).copied()).or(self.compiler.var(var).lambda)
            }
            _ => None,
        }
    }

    /// The copy of a library procedure that is made for the `lambda` in this call, if it is worth one.
    pub(super) fn specialise(
        &mut self,
        (id, closure): (BlockId, Value),
        call: &Call,
    ) -> Option<BlockId> {
        let (rules, block) = (self.compiler.rules, self.compiler.block(id));
        let is_plain = rules.is_unobserved() && !rules.passes_env && !rules.passes_locations();
        if !is_plain || !matches!(block.kind, BlockKind::Library { counter: 0, .. }) {
            return None;
        }
        let mut operands = block.parameters.iter().zip(&call.operands);
        let (var, lambda) = operands.find_map(|(&var, it)| Some((var, self.lambda_of(it)?)))?;
        if let Some(&copy) = self.compiler.specialised.get(&(id, var, lambda)) {
            return Some(copy);
        }
        let callback = self.compiler.block(lambda);
        let calls_itself = calls(&block.body, &|it| self.constant(it) == Some(closure));
        let calls_back = calls(&block.body, &|it| it.is_variable(var));
        let holds_closure = block.has_fixed_arity() && !self.may_be_thunk(var);
        if !(calls_itself && calls_back && holds_closure && self.can_be_inlined(callback)) {
            return None;
        }
        let copy = Block {
            callback: Some((var, lambda)),
            uses: callback.uses.clone(),
            ..block.clone()
        };
        let copy = self.compiler.add_block(self.runtime, copy);
        self.compiler.specialised.insert((id, var, lambda), copy);
        Some(copy)
    }

    fn can_be_inlined(&self, lambda: &Block) -> bool {
        lambda.kind == BlockKind::Procedure
            && lambda.has_fixed_arity()
            && lambda.uses.len() <= MOST_CAPTURES
            && !lambda.own.is_some_and(|own| lambda.uses.contains(&own))
            && !self.has_cell(&lambda.parameters)
    }

    /// Begins such a copy. The captures stay in their registers while it loops.
    pub(super) fn fetch_captures(&mut self, var: VarId, lambda: BlockId) {
        self.lambdas.insert(var, lambda);
        let (a, captures) = (self.registers[&var], &self.compiler.block(lambda).uses);
        for (index, capture) in (0..).zip(captures.clone().iter()) {
            let to = self.registers[capture];
            self.push(Op::Captured { to, a, index });
        }
        self.entry = self.compiler.code.next_pc() - 1;
    }

    /// `false` if the variable is not the callback of the block being emitted, and nothing was emitted.
    pub(super) fn inline_callback(&mut self, var: VarId, call: &Call, dest: Dest) -> bool {
        let Some(&id) = self.lambdas.get(&var).filter(|_| self.inlining == 0) else {
            return false;
        };
        let lambda = self.compiler.blocks[id.index()].clone();
        if !lambda.arity.accepts(call.operands.len()) {
            return false;
        }
        let convention = self.convention_for(lambda.signature);
        self.inline_procedure((id, &lambda), call, convention, dest);
        true
    }
}

/// Whether it calls such an operator, other than in a thunk or a closure.
fn calls(node: &Tree, is_operator: &impl Fn(&Tree) -> bool) -> bool {
    match &node.kind {
        NodeKind::Call(call) if is_operator(&call.operator) => true,
        NodeKind::Delay(..) => false,
        kind => (kind.children().into_iter()).any(|child| calls(child, is_operator)),
    }
}
