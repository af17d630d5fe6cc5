//! Which procedures are small enough to be inlined, and what is known of their results.
//!
//! A small procedure calls no other of the program's, unless that is small too. So none is
//! recursive, and the stack is as deep as it would have been, give or take a few frames.

use super::Emitter;
use crate::Pairs;
use crate::compiler::tree::Call;
use crate::compiler::{Block, NodeKind, Tree, VarId};
use crate::library::{self, Body};
use crate::value::{Tag, Value};

/// The most nodes in a body, with those of the program's procedures that it calls.
pub(super) const SMALL_BODY: usize = 32;

impl Emitter<'_> {
    /// The procedure that a call would be compiled for.
    fn expected_callee(&self, call: &Call) -> Option<Value> {
        let callee = match call.operator.kind {
            NodeKind::Global(global) => self.compiler.globals.stable_value(global)?,
            NodeKind::Local(_) => return None,
            _ => self.constant(&call.operator)?,
        };
        self.runtime.is_procedure(callee).then_some(callee)
    }

    fn block_of(&self, callee: Value) -> Option<&Block> {
        let block = || {
            self.compiler
                .block(self.runtime.heap.header(callee).block())
        };
        callee.is(Tag::Closure).then(block)
    }

    pub(super) fn has_cell(&self, variables: &[VarId]) -> bool {
        variables.iter().any(|&var| self.compiler.var(var).boxed)
    }

    pub(super) fn is_small_block(&self, block: &Block, budget: &mut usize) -> bool {
        (block.uses.is_empty() || (block.span.is_none() && block.own.is_none()))
            && !self.has_cell(&block.parameters)
            && !self.has_cell(&block.uses)
            && self.is_small(&block.body, budget)
    }

    fn is_small(&self, node: &Tree, budget: &mut usize) -> bool {
        *budget = budget.saturating_sub(1);
        if *budget == 0 {
            return false;
        }
        let in_program = node.span.is_some();
        let simple = match &node.kind {
            NodeKind::Call(call) => self.expected_callee(call).is_some_and(|callee| {
                match (callee.as_primitive(), self.block_of(callee)) {
                    (Some(primitive), _) => library::row(primitive.row).function().is_some(),
                    (_, Some(block)) if block.span.is_some() => self.is_small_block(block, budget),
                    (_, block) => block.is_some() || !in_program,
                }
            }),
            NodeKind::Let(form) => in_program || !form.counts_as_call,
            NodeKind::Immediate(_)
            | NodeKind::Constant(_)
            | NodeKind::Local(_)
            | NodeKind::If(..)
            | NodeKind::Or(..)
            | NodeKind::Force(..) => true,
            NodeKind::Global(_)
            | NodeKind::SetGlobal(..)
            | NodeKind::Lambda(..)
            | NodeKind::Sequence(_) => in_program,
            _ => false,
        };
        let mut children = node.kind.children().into_iter();
        simple && children.all(|child| self.is_small(child, budget))
    }

    /// Whether a result is sure to need no forcing, as long as nothing is redefined.
    pub(super) fn gives_no_thunk(&self, node: &Tree, budget: &mut usize) -> bool {
        *budget = budget.saturating_sub(1);
        let has_budget = *budget > 0;
        let mut nor = |node: &Tree| has_budget && self.gives_no_thunk(node, budget);
        match &node.kind {
            NodeKind::Immediate(_)
            | NodeKind::Constant(_)
            | NodeKind::Lambda(..)
            | NodeKind::SetGlobal(..)
            | NodeKind::Force(..) => true,
            NodeKind::Local(var) => !self.may_be_thunk(*var),
            NodeKind::If(_, consequent, alternative) => nor(consequent) && nor(alternative),
            NodeKind::Or(_, last) => nor(last),
            NodeKind::Let(form) => nor(&form.body),
            NodeKind::Sequence(nodes) => nodes.last().is_some_and(nor),
            NodeKind::Call(call) => self.expected_callee(call).is_some_and(|callee| {
                match callee
                    .as_primitive()
                    .map(|primitive| library::row(primitive.row).body)
                {
                    Some(Body::Selector(_)) => self.compiler.rules.pairs == Pairs::Strict,
                    Some(body) => matches!(body, Body::Strict(_)),
                    None => self.block_of(callee).is_some_and(|block| nor(&block.body)),
                }
            }),
            _ => false,
        }
    }
}

/// Whether the code of a test can both jump and run on. That of a call must, since its operator
/// may be redefined, and so the registers of both arms have to stay live.
pub(super) fn goes_either_way(node: &Tree) -> bool {
    match &node.kind {
        NodeKind::Call(_) | NodeKind::Local(_) => true,
        NodeKind::If(test, a, b) => {
            goes_either_way(test) && (goes_either_way(a) || goes_either_way(b))
        }
        NodeKind::Or(a, b) => goes_either_way(a) && goes_either_way(b),
        _ => false,
    }
}
