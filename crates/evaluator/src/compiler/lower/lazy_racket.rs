//! Gives the expressions of `#lang lazy` the timing that they have in Racket.
//!
//! There an expression delays itself, wherever it stands. Here its operand or definition does. The two
//! differ for an expression that does something before it delays the rest, and where nothing forces it.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::{
    Call, Expr, ExprKind, FORCERS, Lambda, LambdaKind, Surface, descend, is_delayed,
};

use super::Lowerer;
use crate::code::BlockId;
use crate::compiler::forms::{applied_lambda, name_of};
use crate::compiler::tree::{Early, Let};
use crate::compiler::{Node, NodeKind, ThunkKind, Tree, VarId};
use crate::{Demand, Memo, Passing};

type Bindings = Vec<(VarId, Passing, Tree)>;

#[derive(Default)]
pub(super) struct Marks {
    /// What is left of each `let` that is begun at once.
    rests: FxHashMap<*const Expr, Rest>,
    /// The variables of named `let`s.
    loops: FxHashSet<u32>,
}

/// The part of an expression that is to be a thunk.
#[derive(Clone, Copy, PartialEq)]
enum Rest {
    Whole,
    /// A sequence's steps from this one on.
    From(usize),
    /// A named `let`, but for those of its operands that are begun at once.
    Loop,
}

/// `value` is evaluated in the place of an operand, and what it gives is put in the thunk.
pub(super) fn evaluate_early(operand: &Tree, value: NodeKind) {
    operand.early.get_or_init(|| {
        Box::new(Early {
            test: None,
            value: Node::new(value, operand.span),
            makes_thunk: true,
        })
    });
}

impl Lowerer<'_> {
    pub(super) fn is_lazy_racket(&self) -> bool {
        let rules = self.compiler.rules;
        rules.needs.lazy_racket && !rules.in_strict_module && self.library.is_none()
    }

    pub(super) fn lazy_forms(&self) -> Option<Memo> {
        (self.compiler.rules.lazy_forms()).filter(|_| self.library.is_none())
    }

    fn thunk(&mut self, tree: Tree) -> Tree {
        match self.lazy_forms() {
            Some(memo) => self.node(NodeKind::Delay(ThunkKind::operand(memo), tree)),
            None => tree,
        }
    }

    fn call_library(&mut self, name: &str, operand: Tree) -> Tree {
        let operator = self.library_name(name);
        let operator = self.node(operator);
        self.call_node(operator, vec![operand])
    }

    /// Racket does not delay a form of strict Racket or a call that forces. Nor does it delay
    /// reading a variable, which shows if that is assigned.
    fn is_immediate(&self, expr: &Expr) -> bool {
        let (changing, globals) = (&self.compiler.changing, &self.compiler.globals);
        match &expr.kind {
            _ if expr.surface == Surface::Strict => true,
            ExprKind::Call(call) => matches!(&call.operator.kind, ExprKind::Free(name)
                if FORCERS.contains(&&**name) && !changing.is_defined(name) && !globals.is_defined(name)),
            _ => name_of(expr).is_some_and(|name| changing.is_assigned(name)),
        }
    }

    fn is_begun(&self, expr: &Expr) -> bool {
        descend(|| self.beginning(expr).0)
    }

    /// Whether Racket does some of an expression where it stands, and the part that it delays then.
    fn beginning<'e>(&self, mut expr: &'e Expr) -> (bool, Option<(&'e Expr, Rest)>) {
        let mut is_begun = false;
        let any_begun = |exprs: &[Expr]| exprs.iter().any(|it| self.is_begun(it));
        loop {
            expr = match &expr.kind {
                _ if self.is_immediate(expr) => return (true, None),
                ExprKind::Call(call) if let_lambda(call).is_some() || receiver(call).is_some() => {
                    is_begun = is_begun || receiver(call).is_some() || any_begun(&call.operands);
                    let Some(lambda) = let_lambda(call).or(receiver(call)) else {
                        break;
                    };
                    &lambda.body
                }
                ExprKind::NamedLet {
                    lambda, operands, ..
                } => match self.is_begun(&lambda.body) {
                    true => return (true, None),
                    false => return (is_begun || any_begun(operands), Some((expr, Rest::Loop))),
                },
                ExprKind::Frame { body, .. } if body.children().into_iter().any(defines) => body,
                ExprKind::Sequence(steps) if defines(&steps[0]) => {
                    let count = steps.iter().take_while(|it| defines(it)).count();
                    is_begun = is_begun || any_begun(&steps[..count]);
                    match &steps[count..] {
                        [] => return (is_begun, None),
                        [only] => only,
                        _ => return (is_begun, Some((expr, Rest::From(count)))),
                    }
                }
                ExprKind::Initialize { value, .. } => {
                    return (is_begun || self.is_begun(value), None);
                }
                _ => break,
            };
        }
        (is_begun, is_delayed(expr).then_some((expr, Rest::Whole)))
    }

    /// Whether an expression that would be delayed is to be evaluated. It then delays its own rest.
    pub(super) fn begin_at_once(&mut self, expr: &Expr) -> bool {
        if !self.is_lazy_racket() {
            return false;
        }
        let (is_begun, rest) = self.beginning(expr);
        if let Some((rest, part)) = rest.filter(|_| is_begun) {
            self.lazy.rests.insert(rest, part);
        }
        is_begun || name_of(expr).is_some_and(|it| self.compiler.changing.may_be_assigned(it))
    }

    fn rest_of(&self, expr: &Expr) -> Option<Rest> {
        self.lazy.rests.get(&std::ptr::from_ref(expr)).copied()
    }

    pub(super) fn delayed_if_marked(&mut self, expr: &Expr, tree: Tree) -> Tree {
        match self.rest_of(expr) {
            Some(Rest::Whole) => self.thunk(tree),
            _ => tree,
        }
    }

    /// The sequence `expr`, whose steps have become `trees`.
    pub(super) fn steps(&mut self, expr: &Expr, mut trees: Vec<Tree>) -> Tree {
        if let Some(Rest::From(first)) = self.rest_of(expr) {
            let rest = self.sequence(trees.split_off(first));
            trees.push(self.thunk(rest));
        }
        self.sequence(trees)
    }

    pub(super) fn entering_loop(
        &mut self,
        expr: &Expr,
        mut trees: Vec<Tree>,
        lower: impl FnOnce(&mut Self, Vec<Tree>) -> Tree,
    ) -> Tree {
        let ExprKind::NamedLet {
            variable, operands, ..
        } = &expr.kind
        else {
            return lower(self, trees);
        };
        if self.lazy_forms().is_some() && expr.surface != Surface::Strict {
            self.lazy.loops.insert(variable.id);
        }
        if self.rest_of(expr) != Some(Rest::Loop) {
            return lower(self, trees);
        }
        let bindings = self.take_out_begun(operands, &mut trees);
        let call = lower(self, trees);
        let call = self.thunk(call);
        self.after(bindings, call)
    }

    /// In Racket the procedure of a named `let` is strict, for all but its first call.
    fn is_loop(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Local(it) if self.lazy.loops.contains(&it.id))
    }

    pub(super) fn lower_operand(&mut self, expr: &Expr) -> Tree {
        let tree = self.lower(expr);
        match self.is_loop(expr) {
            true => self.call_library("%strict-procedure", tree),
            false => tree,
        }
    }

    /// Leaves a new variable in the place of each operand that is begun at once.
    fn take_out_begun(&mut self, operands: &[Expr], trees: &mut [Tree]) -> Bindings {
        let mut bindings = Vec::new();
        for (operand, tree) in operands.iter().zip(trees) {
            if self.is_begun(operand) && !self.compiler.rules.passes_locations() {
                bindings.push(self.take_out(tree, Passing::EvalOnly));
            }
        }
        bindings
    }

    fn take_out(&mut self, tree: &mut Tree, passing: Passing) -> (VarId, Passing, Tree) {
        let var = self.compiler.new_var(Default::default());
        let held = Node::new(NodeKind::Local(var), tree.span);
        (var, passing, std::mem::replace(tree, held))
    }

    fn after(&mut self, bindings: Bindings, body: Tree) -> Tree {
        if bindings.is_empty() {
            return body;
        }
        self.node(NodeKind::Let(Let {
            bindings,
            counts_as_call: false,
            body,
        }))
    }

    /// Any call in a program of Lazy Racket. Racket begins all the operands before it forces one.
    pub(super) fn racket_call(
        &mut self,
        call: &Call,
        mut operator: Tree,
        mut trees: Vec<Tree>,
    ) -> Tree {
        let is_global = matches!(call.operator.kind, ExprKind::Free(_) | ExprKind::Library(_));
        if self.compiler.rules.in_strict_module && !is_global {
            operator = self.call_library("%strict-callee", operator);
        }
        if self.lazy_forms().is_none() || matches!(call.operator.kind, ExprKind::Library(_)) {
            return self.call_node(operator, trees);
        }
        let is_constant =
            |it: &&Expr| matches!(it.kind, ExprKind::Constant(_) | ExprKind::Lambda(_));
        let mut later = call.operands.iter().skip_while(is_constant).skip(1);
        let mut bindings = Vec::new();
        if later.any(|it| self.is_begun(it)) {
            bindings.extend((!is_global).then(|| self.take_out(&mut operator, Passing::Value)));
            bindings.extend(self.take_out_begun(&call.operands, &mut trees));
        }
        if self.is_loop(&call.operator) && !self.compiler.rules.passes_locations() {
            for tree in &mut trees {
                let forced = NodeKind::Force(Demand::Parameter, tree.clone());
                *tree = Node::new(tree.kind.clone(), tree.span);
                evaluate_early(tree, forced);
            }
        }
        let call = self.call_node(operator, trees);
        self.after(bindings, call)
    }

    pub(super) fn note_body(&mut self, lambda: &Lambda, block: BlockId) {
        let is_written = self.lazy_forms().is_some() && lambda.kind == LambdaKind::Procedure;
        if is_written && matches!(self.beginning(&lambda.body), (false, Some(_))) {
            self.compiler.delayed_bodies.insert(block);
        }
    }

    /// At a module's top level Racket forces only a call. Printing may force the rest.
    /// `is_next` says that nothing will run between now and the expression.
    pub(super) fn top_level(&mut self, expr: &Expr, is_next: bool) -> Tree {
        let is_call = |call: &Call| {
            let_lambda(call).is_none() && !matches!(call.operator.kind, ExprKind::Library(_))
        };
        match &expr.kind {
            ExprKind::Sequence(steps)
                if !matches!(
                    expr.surface,
                    Surface::Begin | Surface::Strict | Surface::Enclosed
                ) =>
            {
                self.lower_with(expr, |this| {
                    let (first, last) = steps.split_at(steps.len() - 1);
                    let mut trees = this.lower_all(first);
                    trees.push(this.top_level(&last[0], false));
                    this.sequence(trees)
                })
            }
            ExprKind::Call(call) if is_call(call) => self.forced(Demand::Printing, expr),
            _ if self.begin_at_once(expr) || !is_delayed(expr) => self.lower(expr),
            _ => {
                let tree = self.lower(expr);
                match is_next && !self.compiler.running_shows(&self.runtime.heap, &tree) {
                    true => self.node(NodeKind::Force(Demand::Printing, tree)),
                    false => self.thunk(tree),
                }
            }
        }
    }

    /// A top-level expression whose value the driver does not write.
    pub(super) fn printing(&mut self, expr: &Expr) -> Tree {
        let value = self.top_level(expr, false);
        self.call_library("%print-lazily", value)
    }
}

fn let_lambda(call: &Call) -> Option<&Lambda> {
    applied_lambda(call).filter(|it| it.kind == LambdaKind::Let)
}

/// What takes the values in `let-values` and its kin.
fn receiver(call: &Call) -> Option<&Lambda> {
    match (&call.operator.kind, &call.operands[..]) {
        (ExprKind::Library("call-with-values"), [_, consumer]) => consumer.lambdas().first(),
        _ => None,
    }
}

fn defines(step: &Expr) -> bool {
    match &step.kind {
        _ if step.surface == Surface::Definition => true,
        ExprKind::Sequence(steps) => steps.iter().all(defines),
        ExprKind::Call(call) => receiver(call).is_some_and(|it| defines(&it.body)),
        kind => matches!(kind, ExprKind::Unspecified),
    }
}
