//! Lowers what takes a location: operands, the uses of their parameters, and copying in and out.

use thunklab_syntax::{Expr, ExprKind, Surface};

use super::Lowerer;
use super::variables::{Target, var_of};
use crate::compiler::access::{Head, Operand};
use crate::compiler::forms::selector;
use crate::compiler::tree::Let;
use crate::compiler::{Access, Mention, NodeKind, Tree, Var, VarId};
use crate::value::Value;
use crate::{Binder, Demand, Holds, Order, Passing};

impl Lowerer<'_> {
    pub(super) fn access(&mut self, access: Access, operands: &[Tree]) -> Tree {
        self.compiler.access(access, operands, Some(self.span))
    }

    fn passes_locations(&self) -> bool {
        self.compiler.rules.passes_locations() && self.library.is_none()
    }

    /// `body`, with a variable for the unforced value of `value`.
    fn naming(&mut self, value: Tree, body: impl FnOnce(&mut Self, Tree) -> Tree) -> Tree {
        let var = self.compiler.new_var(Var::default());
        let named = self.node(NodeKind::Local(var));
        let body = body(self, named);
        self.binding(vec![(var, Passing::EvalOnly, value)], body)
    }

    fn binding(&mut self, bindings: Vec<(VarId, Passing, Tree)>, body: Tree) -> Tree {
        self.node(NodeKind::Let(Let {
            bindings,
            counts_as_call: false,
            body,
        }))
    }

    /// Notes how an operand, which has been lowered as `tree`, is passed as a location.
    pub(super) fn make_locatable(&mut self, expr: &Expr, tree: &Tree) {
        if !self.passes_locations() {
            return;
        }
        let (head, locating) = if expr.surface == Surface::Enclosed {
            (None, None)
        } else if let Some(variable) = self.mention(expr) {
            let selector = None;
            (Some(Head { variable, selector }), None)
        } else {
            self.selection(expr, tree).unzip()
        };
        let env = self.env;
        tree.operand.get_or_init(|| {
            Box::new(Operand {
                env,
                head,
                locating,
            })
        });
    }

    /// For the call of a selector, which has been lowered as `tree`.
    fn selection(&mut self, expr: &Expr, tree: &Tree) -> Option<(Head, Tree)> {
        let (ExprKind::Call(call), NodeKind::Call(lowered)) = (&expr.kind, &tree.unwatched().kind)
        else {
            return None;
        };
        let name = selector(call)?;
        let primitive = self.compiler.public_value(self.runtime, name)?;
        primitive.as_primitive()?;
        let locator = (self.compiler).library_value(self.runtime, &format!("%locate-{name}"));
        let locator = self.compiler.export(self.runtime, name, locator);
        let variable = self.mention(&call.operator)?;
        let locating = self.lower_with(expr, |this| {
            let held = this.access(Access::Peek(variable.clone()), &[]);
            let holds = this.node(NodeKind::Holds(Holds::ItsPrimitive, primitive, held));
            let (operator, locator) = (lowered.operator.clone(), this.immediate(locator));
            // An observer still sees the operator looked up.
            let locator = this.node(NodeKind::Sequence(vec![operator.clone(), locator]));
            let operator = this.node(NodeKind::If(holds, locator, operator));
            this.call_node(operator, lowered.operands.clone())
        });
        let selector = Some(primitive);
        Some((Head { variable, selector }, locating))
    }

    /// `None` for what is no variable. A local one gets a cell, and may from now on be assigned.
    pub(super) fn mention(&mut self, expr: &Expr) -> Option<Mention> {
        let (name, target) = self.target(expr)?;
        let binding = match (&expr.kind, target) {
            (_, Target::Local(binding)) => Some(binding),
            (ExprKind::Local(variable), _) => {
                Some(self.bindings[&variable.id]).filter(|it| it.passing == Some(Passing::Text))
            }
            _ => None,
        };
        if let Some(binding) = binding {
            let var = self.var_mut(binding.var);
            (var.boxed, var.assigned) = (true, true);
        }
        let (by_name, global) = match target {
            Target::Local(_) => (None, None),
            Target::Global(global) => (None, Some(global)),
            Target::ByName(name) => (Some(name), Some(name.global)),
        };
        Some(Mention {
            name,
            span: expr.span,
            passing: binding.and_then(|it| it.passing),
            cell: binding.map(|it| it.var),
            by_name,
            env: self.env,
            global,
        })
    }

    /// A variable whose cell may not hold its value.
    pub(super) fn indirect(&mut self, expr: &Expr) -> Option<Mention> {
        self.passes_locations().then_some(())?;
        let is_indirect = match self.target(expr)?.1 {
            Target::Local(binding) => (binding.passing)
                .is_some_and(|it| it.takes_location() && it != Passing::ValueResult),
            Target::Global(_) => false,
            Target::ByName(_) => true,
        };
        is_indirect.then(|| self.mention(expr))?
    }

    /// An operand that a parameter stands for is located before the value is evaluated.
    pub(super) fn assignment_through(&mut self, variable: Mention, value: Tree) -> Tree {
        let target = self.access(Access::Target(variable.clone()), &[]);
        let store = Access::Store(Mention {
            span: self.span,
            ..variable
        });
        self.naming(target, |this, target| {
            this.naming(value, |this, value| {
                this.store(store, target, Some(value.clone()), value)
            })
        })
    }

    /// Tries to store what is `held`, and then, if the location is in data, the forced `value`.
    fn store(&mut self, access: Access, target: Tree, held: Option<Tree>, value: Tree) -> Tree {
        let operands: Vec<Tree> = [target.clone()].into_iter().chain(held).collect();
        let first = self.access(access.clone(), &operands);
        let forced = self.node(NodeKind::Force(Demand::Storing, value));
        let second = self.access(access, &[target, forced]);
        let steps = vec![
            self.node(NodeKind::Or(first, second)),
            self.immediate(Value::UNSPECIFIED),
        ];
        self.node(NodeKind::Sequence(steps))
    }

    fn parameter(&self, binder: &Binder) -> Mention {
        Mention {
            name: binder.name.clone(),
            span: binder.span,
            passing: binder.passing,
            cell: Some(var_of(binder)),
            by_name: None,
            env: None,
            global: None,
        }
    }

    /// A macro's parameter is in the environment only if the library has handed it a value.
    pub(super) fn with_texts(
        &mut self,
        texts: &[&Binder],
        body: impl FnOnce(&mut Self) -> Tree,
    ) -> Tree {
        let mut bindings = Vec::new();
        for binder in texts {
            let Some((outer, slot)) = self.env.zip(self.slot(&binder.name, binder.introduced))
            else {
                continue;
            };
            let (inner, env) = (self.plain_var(), self.plain_var());
            let bind = NodeKind::Bind {
                inner,
                outer,
                cells: vec![(slot, var_of(binder))],
                body: self.node(NodeKind::Local(inner)),
            };
            let choice = NodeKind::If(
                self.access(Access::StandsFor(self.parameter(binder)), &[]),
                self.node(NodeKind::Local(outer)),
                self.node(bind),
            );
            bindings.push((env, Passing::EvalOnly, self.node(choice)));
            self.env = Some(env);
        }
        let body = body(self);
        // Each binding uses the one before, so each needs a `let` of its own.
        (bindings.into_iter().rev()).fold(body, |body, binding| self.binding(vec![binding], body))
    }

    /// The variable in which a parameter's argument arrives.
    pub(super) fn argument(&self, binder: &Binder) -> VarId {
        let var = var_of(binder);
        self.arguments.get(&var).copied().unwrap_or(var)
    }

    fn copies<'b>(&self, binders: &'b [Binder]) -> Vec<(&'b Binder, VarId)> {
        let argument = |binder| Some((binder, *self.arguments.get(&var_of(binder))?));
        let mut copies: Vec<_> = binders.iter().filter_map(argument).collect();
        if self.compiler.rules.order == Order::RightToLeft {
            copies.reverse();
        }
        copies
    }

    pub(super) fn copying_in(&mut self, binders: &[Binder], body: Tree) -> Tree {
        let copies = self.copies(binders).into_iter();
        let bindings: Vec<_> = copies
            .map(|(binder, argument)| {
                let argument = self.node(NodeKind::Local(argument));
                let first = self.access(Access::CopyIn, &[argument]);
                (var_of(binder), Passing::EvalOnly, first)
            })
            .collect();
        if bindings.is_empty() {
            return body;
        }
        self.binding(bindings, body)
    }

    /// The body stands twice, because it is in tail position when there is nothing to copy out.
    pub(super) fn copying_out(&mut self, binders: &[Binder], body: Tree) -> Tree {
        let (mut tests, mut steps) = (Vec::new(), Vec::new());
        for (binder, argument) in self.copies(binders) {
            let argument = self.node(NodeKind::Local(argument));
            tests.push(self.access(Access::IsLocation, std::slice::from_ref(&argument)));
            let value = self.node(NodeKind::Local(var_of(binder)));
            steps.push(self.store(
                Access::CopyOut(self.parameter(binder)),
                argument,
                None,
                value,
            ));
        }
        let any = (tests.into_iter()).reduce(|any, test| self.node(NodeKind::Or(any, test)));
        let Some(any) = any else { return body };
        let copying = self.naming(body.clone(), |this, result| {
            steps.push(result);
            this.node(NodeKind::Sequence(steps))
        });
        self.node(NodeKind::If(any, copying, body))
    }
}
