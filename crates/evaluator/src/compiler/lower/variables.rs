//! Lowers frames, and the uses of their variables, under either scope.
//!
//! A variable lives in a register, and closures copy it. It gets a cell only if it is
//! assigned, may be used before its definition has run or be defined twice, or can be found by name.

use thunklab_syntax::{Expr, ExprKind, Name, Surface, Variable};

use super::Lowerer;
use crate::compiler::dynamic::FRAME_SLOT;
use crate::compiler::forms::is_inert;
use crate::compiler::tree::{ByName, Let};
use crate::compiler::{Access, Home, NodeKind, Probe, Tree, Var, VarId};
use crate::value::Value;
use crate::{Binder, Demand, Detail, Passing};

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub var: VarId,
    pub passing: Option<Passing>,
    level: u32,
    /// Any use from here on runs after it has been given its value.
    ready: bool,
    /// An observer knows its frame.
    watched: bool,
}

/// Where a name leads.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Local(Binding),
    Global(u32),
    ByName(ByName),
}

impl Lowerer<'_> {
    pub(super) fn plain_var(&mut self) -> VarId {
        self.compiler.plain_var()
    }

    pub(super) fn var_mut(&mut self, var: VarId) -> &mut Var {
        &mut self.compiler.vars[var.0 as usize]
    }

    /// `passing` is `None` for a variable that a definition fills.
    pub(super) fn declare(&mut self, variable: &Variable, passing: Option<Passing>) -> Binder {
        let watched = self.watches_everything();
        let by_name = self.slot(&variable.name, variable.introduced).is_some();
        let may_be_assigned = self.compiler.rules.passes_locations()
            || self.compiler.dynamic_names.may_be_assigned(&variable.name);
        let assigned = (by_name && may_be_assigned) || passing.is_some_and(Passing::takes_location);
        let var = self.compiler.new_var(Var {
            is_set: false,
            name: Some(variable.name.clone()),
            scope: self
                .program_span(self.span)
                .filter(|_| !variable.introduced),
            boxed: watched || by_name || assigned,
            tallied: false,
            assigned: watched || assigned,
            forced: passing == Some(Passing::Value),
            lambda: None,
        });
        let binding = Binding {
            var,
            passing,
            level: self.level,
            ready: passing.is_some(),
            watched,
        };
        self.bindings.insert(variable.id, binding);
        Binder {
            id: var.0 as usize,
            name: variable.name.clone(),
            span: variable.span,
            passing,
            is_inferred: false,
            introduced: variable.introduced,
        }
    }

    /// Puts a parameter in a cell, which has room to count its reads.
    pub(super) fn tally(&mut self, variable: &Variable) {
        let binding = Binding {
            watched: true,
            ..self.bindings[&variable.id]
        };
        self.bindings.insert(variable.id, binding);
        let var = self.var_mut(binding.var);
        (var.boxed, var.tallied) = (true, true);
    }

    /// A variable that is in no frame.
    pub(super) fn declare_hidden(&mut self, variable: &Variable) -> VarId {
        let binding = Binding {
            var: self.plain_var(),
            passing: None,
            level: self.level,
            ready: true,
            watched: false,
        };
        self.bindings.insert(variable.id, binding);
        binding.var
    }

    pub(super) fn slot(&mut self, name: &Name, introduced: bool) -> Option<u32> {
        let can_be_named = self.library.is_none() && !introduced;
        can_be_named.then(|| self.compiler.dynamic_names.slot(name))?
    }

    pub(super) fn frame_number(&mut self) -> Tree {
        if let Some(env) = self.env.filter(|_| self.compiler.rules.needs.macros) {
            return self.frame_of(env);
        }
        match self.frame {
            Some(frame) => self.node(NodeKind::Local(frame)),
            None => self.immediate(Value::index(0)),
        }
    }

    /// Lowers `body` in a new frame of variables that are already declared.
    /// Under dynamic scope, the frame of a procedure that `escapes` extends its caller's.
    pub(super) fn within(
        &mut self,
        binders: &[Binder],
        escapes: bool,
        body: impl FnOnce(&mut Self) -> Tree,
    ) -> Tree {
        let (outer_env, outer_frame) = (self.env, self.frame);
        let slot_of =
            |binder: &Binder| Some((self.slot(&binder.name, binder.introduced)?, var_of(binder)));
        let is_text = |binder: &&Binder| binder.passing == Some(Passing::Text);
        let (texts, others): (Vec<_>, Vec<_>) = binders.iter().partition(is_text);
        let mut cells: Vec<_> = others.into_iter().filter_map(slot_of).collect();
        let body = |this: &mut Self| this.with_texts(&texts, body);
        let announcement = self.watches_everything().then(|| {
            let probe = self.frame_probe(binders, escapes);
            let frame = self.plain_var();
            self.var_mut(frame).boxed = outer_env.is_some();
            cells.push((FRAME_SLOT, frame));
            self.frame = Some(frame);
            (frame, Passing::EvalOnly, probe)
        });
        let mut tree = match outer_env {
            Some(outer) if !cells.is_empty() => {
                let inner = self.plain_var();
                self.env = Some(inner);
                let body = body(self);
                self.node(NodeKind::Bind {
                    inner,
                    outer,
                    cells,
                    body,
                })
            }
            _ => body(self),
        };
        if let Some(binding) = announcement {
            tree = self.node(NodeKind::Let(Let {
                bindings: vec![binding],
                counts_as_call: false,
                body: tree,
            }));
        }
        (self.env, self.frame) = (outer_env, outer_frame);
        tree
    }

    /// The number of an environment's innermost frame.
    fn frame_of(&mut self, env: VarId) -> Tree {
        let global = self.compiler.global(self.runtime, "global frame");
        self.compiler.globals.values[global as usize].set(Value::index(0));
        self.node(NodeKind::Lookup(ByName {
            env,
            slot: FRAME_SLOT,
            global,
        }))
    }

    fn frame_probe(&mut self, binders: &[Binder], escapes: bool) -> Tree {
        let parent = match self.env {
            Some(env) if escapes => self.frame_of(env),
            _ => self.frame_number(),
        };
        let cells = binders
            .iter()
            .map(|binder| self.node(NodeKind::Cell(var_of(binder))));
        let operands = [parent].into_iter().chain(cells).collect();
        self.probe(Probe::Frame(binders.to_vec()), operands)
    }

    fn local(&mut self, variable: &Variable) -> Binding {
        let binding = self.bindings[&variable.id];
        self.var_mut(binding.var).boxed |= !binding.ready;
        binding
    }

    pub(super) fn target(&mut self, expr: &Expr) -> Option<(Name, Target)> {
        let name = match &expr.kind {
            ExprKind::Free(name) => name,
            ExprKind::Local(variable) => {
                let elsewhere = self.bindings[&variable.id].level != self.level
                    || self.compiler.rules.needs.macros;
                if !elsewhere || self.slot(&variable.name, variable.introduced).is_none() {
                    return Some((variable.name.clone(), Target::Local(self.local(variable))));
                }
                self.compiler
                    .lexical_binders
                    .insert(expr.span, variable.span);
                &variable.name
            }
            _ => return None,
        };
        let global = self.compiler.global(self.runtime, name);
        let target = match self.env.zip(self.slot(name, false)) {
            Some((env, slot)) => Target::ByName(ByName { env, slot, global }),
            None => Target::Global(global),
        };
        Some((name.clone(), target))
    }

    /// What a probe needs to find a variable. `None` if nobody watches it.
    fn home(&mut self, target: Target) -> Option<(Home, Tree)> {
        let (home, operand) = match target {
            _ if matches!(self.compiler.rules.detail, Detail::Nothing | Detail::Thunks) => {
                return None;
            }
            Target::Global(_) if !self.watches_everything() => return None,
            Target::Local(Binding { watched: false, .. }) => return None,
            Target::Local(binding) => (Home::Cell, NodeKind::Cell(binding.var)),
            Target::Global(global) => (Home::Global(global), NodeKind::Immediate(Value::NIL)),
            Target::ByName(ByName { env, slot, global }) => {
                (Home::ByName { slot, global }, NodeKind::Local(env))
            }
        };
        Some((home, self.node(operand)))
    }

    pub(super) fn reference(&mut self, expr: &Expr) -> Tree {
        if let (ExprKind::Free(name), Some(_)) = (&expr.kind, &self.library) {
            let kind = self.library_name(name);
            return self.node(kind);
        }
        if let Some(variable) = self.indirect(expr) {
            return self.access(Access::Read(variable), &[]);
        }
        let Some((name, target)) = self.target(expr) else {
            return self.lower(expr);
        };
        let read = self.node(match target {
            Target::Local(binding) => NodeKind::Local(binding.var),
            Target::Global(global) => NodeKind::Global(global),
            Target::ByName(name) => NodeKind::Lookup(name),
        });
        let Some((home, operand)) = self.home(target) else {
            return read;
        };
        let span = expr.span;
        let probe = if self.watches_everything() {
            Probe::Lookup { name, span, home }
        } else {
            Probe::Read(home)
        };
        let gives_value = matches!(probe, Probe::Read(Home::Cell));
        let probe = self.probe(probe, vec![operand]);
        if gives_value {
            return probe;
        }
        self.node(NodeKind::Sequence(vec![probe, read]))
    }

    /// `value`, passed by the observer on its way to a variable.
    fn stored(&mut self, name: &Name, target: Target, value: Tree, defines: bool) -> Tree {
        let Some((home, operand)) = self.home(target) else {
            return value;
        };
        if !self.watches_everything() {
            return self.probe(Probe::Overwrite(home), vec![operand, value]);
        }
        let (name, span) = (name.clone(), self.span);
        self.probe(
            Probe::Assign {
                name,
                span,
                home,
                defines,
            },
            vec![operand, value],
        )
    }

    pub(super) fn assignment(&mut self, target: &Expr, value: &Expr, surface: Surface) -> Tree {
        let is_written = surface == Surface::Assignment && self.library.is_none();
        let value = match self.is_lazy_racket() && is_written {
            true => self.forced(Demand::Storing, value),
            false => self.lower(value),
        };
        if let Some(variable) = self.indirect(target) {
            return self.assignment_through(variable, value);
        }
        let Some((name, target)) = self.target(target) else {
            return value;
        };
        let value = self.stored(&name, target, value, false);
        let kind = match target {
            Target::Local(binding) => {
                self.var_mut(binding.var).is_set |= is_written;
                self.set_local(binding.var, value)
            }
            Target::Global(global) => {
                self.compiler.unsettle(global);
                NodeKind::SetGlobal(global, value)
            }
            Target::ByName(name) => {
                self.compiler.unsettle(name.global);
                NodeKind::Assign(name, value)
            }
        };
        self.node(kind)
    }

    fn set_local(&mut self, var: VarId, value: Tree) -> NodeKind {
        let facts = self.var_mut(var);
        (facts.boxed, facts.assigned) = (true, true);
        NodeKind::SetLocal(var, value)
    }

    pub(super) fn definition(&mut self, name: &Name, value: &Expr) -> Tree {
        // Only `define-values` gives a global a local's value, which it has received already.
        let value = self.defined_value(value, !matches!(value.kind, ExprKind::Local(_)));
        let global = self.compiler.global_to_define(name);
        let value = self.stored(name, Target::Global(global), value, true);
        self.node(NodeKind::Define(global, value))
    }

    pub(super) fn frame(&mut self, variables: &[Variable], body: &Expr) -> Tree {
        let binders: Vec<_> = variables
            .iter()
            .map(|variable| self.declare(variable, None))
            .collect();
        let body = self.within(&binders, false, |this| this.frame_body(body, &mut false));
        self.node(NodeKind::Frame(binders.iter().map(var_of).collect(), body))
    }

    /// What a frame runs straight through, so that a definition in it has run before all later text.
    /// `has_called` says whether anything in it so far could have captured a continuation.
    fn frame_body(&mut self, expr: &Expr, has_called: &mut bool) -> Tree {
        *has_called |= !matches!(expr.kind, ExprKind::Sequence(_)) && !is_inert(expr);
        self.lower_with(expr, |this| match &expr.kind {
            ExprKind::Sequence(exprs) => {
                let trees = exprs
                    .iter()
                    .map(|expr| this.frame_body(expr, has_called))
                    .collect();
                this.steps(expr, trees)
            }
            ExprKind::Initialize { variable, value } => {
                let may_run_again =
                    *has_called && this.library.is_none() && this.compiler.rules.needs.reentry;
                this.var_mut(this.bindings[&variable.id].var).boxed |= may_run_again;
                this.initialize(variable, value, expr.surface, true)
            }
            _ => this.lower_kind(expr),
        })
    }

    pub(super) fn initialize(
        &mut self,
        variable: &Variable,
        value: &Expr,
        surface: Surface,
        straight: bool,
    ) -> Tree {
        let is_written = surface == Surface::Definition;
        let binding = self.bindings[&variable.id];
        if !straight || binding.ready {
            let value = self.defined_value(value, is_written);
            let value = self.stored(&variable.name, Target::Local(binding), value, true);
            let kind = self.set_local(binding.var, value);
            return self.node(kind);
        }
        let value = match &value.kind {
            ExprKind::Lambda(lambda) => {
                self.lower_with(value, |this| this.lambda(lambda, Some(variable), false))
            }
            _ => self.defined_value(value, is_written),
        };
        self.initialized(variable, value)
    }

    pub(super) fn initialized(&mut self, variable: &Variable, value: Tree) -> Tree {
        let binding = self.make_ready(variable);
        if let NodeKind::Lambda(block, _) = value.kind {
            let var = self.var_mut(binding.var);
            (var.lambda, var.forced) = (Some(block), true);
        }
        let value = self.stored(&variable.name, Target::Local(binding), value, true);
        self.node(NodeKind::Initialize(binding.var, value))
    }

    /// The variable that a `lambda` is about to be stored in. Its body cannot run before that.
    pub(super) fn own_variable(&mut self, variable: &Variable) -> VarId {
        self.make_ready(variable).var
    }

    fn make_ready(&mut self, variable: &Variable) -> Binding {
        let binding = Binding {
            ready: true,
            ..self.bindings[&variable.id]
        };
        self.bindings.insert(variable.id, binding);
        binding
    }
}

pub(super) fn var_of(binder: &Binder) -> VarId {
    VarId(binder.id as u32)
}
