//! Lowers operands, asking the strategy whether each may be evaluated at its call.

use thunklab_syntax::{Expr, ExprKind, Surface};

use super::Lowerer;
use super::lazy_racket::evaluate_early;
use super::variables::Target;
use crate::compiler::tree::Early;
use crate::compiler::{Access, Node, NodeKind, ThunkKind, Tree};
use crate::study::Variable;
use crate::value::Value;
use crate::{Definitions, Demand, Holds, Operand, Timing};

impl Lowerer<'_> {
    /// The callee may not be known yet, so each is made ready for any way of passing it.
    pub(super) fn operands(&mut self, operator: Option<&Expr>, exprs: &[Expr]) -> Vec<Tree> {
        let operand = |(position, expr)| {
            let tree = self.operand(operator, position, expr);
            self.make_locatable(expr, &tree);
            tree
        };
        exprs.iter().enumerate().map(operand).collect()
    }

    pub(super) fn operand(
        &mut self,
        operator: Option<&Expr>,
        position: usize,
        expr: &Expr,
    ) -> Tree {
        let first_own = self.compiler.vars.len() as u32;
        let is_begun = self.begin_at_once(expr);
        let tree = self.lower_operand(expr);
        if self.library.is_some() {
            return tree;
        }
        let context = self.compiler.sources.context();
        let timing = match self.compiler.rules.in_strict_module {
            true => Timing::Strict,
            false => self.compiler.strategy.timing(&Operand {
                expression: context.expression(expr),
                position,
                operator: operator.map(|it| context.expression(it)),
            }),
        };
        let value = || Node::new(tree.kind.clone(), tree.span);
        let early = match timing {
            Timing::Eager => Some((None, value())),
            Timing::EagerIf(tests) => self
                .all_hold(expr, &tests, first_own)
                .map(|test| (test, value())),
            Timing::Strict => {
                let forced = NodeKind::Force(Demand::Parameter, value());
                Some((None, Node::new(forced, tree.span)))
            }
            Timing::Delayed => None,
        };
        if let Some((test, value)) = early {
            let makes_thunk = false;
            tree.early.get_or_init(|| {
                Box::new(Early {
                    test,
                    value,
                    makes_thunk,
                })
            });
        }
        if is_begun {
            evaluate_early(&tree, tree.kind.clone());
        }
        tree
    }

    /// What a definition gives its name. `is_written` is false for a derived form's own variable.
    pub(super) fn defined_value(&mut self, value: &Expr, is_written: bool) -> Tree {
        let is_begun = is_written && self.begin_at_once(value);
        let tree = self.lower(value);
        let is_made = !is_written
            || self.compiler.rules.in_strict_module
            || matches!(value.kind, ExprKind::Lambda(_) | ExprKind::CaseLambda(_))
            || value.surface == Surface::Record;
        match self.compiler.rules.definitions {
            Definitions::Lazy(memo) if self.library.is_none() && !is_made => {
                if is_begun {
                    evaluate_early(&tree, tree.kind.clone());
                }
                let kind = ThunkKind {
                    is_definition: true,
                    ..ThunkKind::operand(memo)
                };
                self.node(NodeKind::Delay(kind, tree))
            }
            _ => tree,
        }
    }

    /// A test, or none if all are sure to hold. `None` if one cannot.
    fn all_hold(
        &mut self,
        operand: &Expr,
        tests: &[(Variable, Holds)],
        first_own: u32,
    ) -> Option<Option<Tree>> {
        let mut all = None;
        for (variable, holds) in tests.iter().rev() {
            let context = self.compiler.sources.context();
            let is_it = |it: &&Expr| context.variable(it).as_ref() == Some(variable);
            let found = operand.descendants().find(is_it)?;
            // One that the operand itself binds holds nothing yet.
            if let ExprKind::Local(it) = &found.kind
                && self.bindings[&it.id].var.0 >= first_own
            {
                return None;
            }
            if let Some(test) = self.holds(found, *holds)? {
                let otherwise = self.immediate(Value::FALSE);
                all = Some(match all {
                    Some(rest) => self.node(NodeKind::If(test, rest, otherwise)),
                    None => test,
                });
            }
        }
        Some(all)
    }

    fn holds(&mut self, variable: &Expr, holds: Holds) -> Option<Option<Tree>> {
        let (name, target) = self.target(variable)?;
        let mut primitive = Value::ABSENT;
        if holds == Holds::ItsPrimitive {
            primitive = self.compiler.public_value(self.runtime, &name)?;
            primitive.as_primitive()?;
        }
        let is_indirect = self.indirect(variable).is_some();
        let held = match target {
            Target::Local(binding) if !is_indirect => self.node(NodeKind::Local(binding.var)),
            Target::Global(global) if self.is_settled(&name, global, holds, primitive) => {
                return Some(None);
            }
            _ => {
                let mention = self.mention(variable)?;
                self.access(Access::Peek(mention), &[])
            }
        };
        Some(Some(self.node(NodeKind::Holds(holds, primitive, held))))
    }

    /// Whether a global holds such a thing now, and always will.
    fn is_settled(&self, name: &str, global: u32, holds: Holds, primitive: Value) -> bool {
        let value = self.compiler.globals.values[global as usize].get();
        match holds {
            Holds::Anything => value != Value::ABSENT,
            Holds::ItsPrimitive => {
                value == primitive
                    && !self.compiler.changing.may_be_defined(name)
                    && !self.compiler.rules.passes_locations()
            }
            Holds::Number | Holds::Pair => false,
        }
    }
}
