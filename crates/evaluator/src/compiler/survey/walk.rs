//! Gathers a survey's facts from one top-level form.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::{Expr, ExprKind, Lambda, LambdaKind, Name, Variable, descend};

use super::Survey;
use crate::compiler::forms::{applied_lambda, is_dynamic, is_inert, name_of, passing, selector};
use crate::sources::Sources;
use crate::{Passing, library};

pub(super) struct Walk<'a, 's> {
    survey: &'a mut Survey<'s>,
    sources: &'a Sources,
    /// How many procedures that extend their caller's environment enclose the text here, and each variable.
    level: u32,
    levels: FxHashMap<u32, u32>,
    /// The variables whose definition may not have run when this text does.
    unready: FxHashSet<u32>,
}

impl<'a, 's> Walk<'a, 's> {
    pub fn new(survey: &'a mut Survey<'s>, sources: &'a Sources) -> Self {
        Self {
            survey,
            sources,
            level: 0,
            levels: FxHashMap::default(),
            unready: FxHashSet::default(),
        }
    }

    pub fn visit(&mut self, expr: &Expr) {
        descend(|| self.visit_kind(expr));
    }

    fn visit_kind(&mut self, expr: &Expr) {
        let mut parts = expr.children();
        match &expr.kind {
            ExprKind::Free(name) => {
                self.survey.mentioned.insert(name.clone());
                self.note_use(name, self.level > 0);
            }
            ExprKind::Library(name) => _ = self.survey.mentioned.insert((*name).into()),
            ExprKind::Local(it) if !it.introduced => {
                self.note_use(&it.name, self.levels.get(&it.id) != Some(&self.level));
            }
            ExprKind::Set { target, .. } => self.survey.assigned.extend(name_of(target).cloned()),
            ExprKind::Define { name, value } => return self.definition(name, value),
            ExprKind::Frame { variables, body } => return self.frame(variables, body),
            // It is not one that its frame runs straight through.
            ExprKind::Initialize { variable, .. } => {
                self.survey.assigned.insert(variable.name.clone());
            }
            ExprKind::Temporary { variable, .. } => self.bind(variable),
            ExprKind::NamedLet {
                variable, operands, ..
            } => {
                self.bind(variable);
                self.pass(None, operands);
            }
            ExprKind::Call(call) => match (applied_lambda(call), &call.operator.kind) {
                (Some(lambda), _) => {
                    if self.lambda(lambda, true) {
                        self.pass(None, &call.operands);
                    }
                    parts.remove(0);
                }
                (_, ExprKind::Library(_)) => {}
                (_, ExprKind::Free(name)) => self.pass(Some(name), &call.operands),
                _ => self.pass(None, &call.operands),
            },
            _ => {}
        }
        parts.truncate(parts.len() - expr.lambdas().len());
        for lambda in expr.lambdas() {
            self.lambda(lambda, false);
        }
        parts.into_iter().for_each(|part| self.visit(part));
    }

    fn note_use(&mut self, name: &Name, is_outside: bool) {
        if self.survey.seen.insert(name.clone()) {
            self.survey.used.push(name.clone());
        }
        if is_outside {
            self.survey.used_outside.insert(name.clone());
        }
    }

    fn bind(&mut self, variable: &Variable) {
        self.levels.insert(variable.id, self.level);
        if !variable.introduced {
            self.survey.bound.insert(variable.name.clone());
        }
    }

    /// Says whether any parameter takes a location.
    fn lambda(&mut self, lambda: &Lambda, is_applied: bool) -> bool {
        let survey = &mut *self.survey;
        let is_procedure = lambda.kind != LambdaKind::Body;
        let mut extends_caller = is_dynamic(survey.strategy, self.sources, lambda);
        survey.has_dynamic |= extends_caller;
        let mut takes_location = false;
        let asked = lambda.parameters.len() + usize::from(lambda.rest.is_none() && !is_applied);
        for position in (0..asked).filter(|_| is_procedure) {
            let way = passing(survey.strategy, self.sources, lambda, position);
            survey.ways.insert(way);
            if let Some(parameter) = lambda.parameters.get(position)
                && way.takes_location()
            {
                let name = parameter.variable.name.clone();
                survey.changes.parameters.insert(name);
                takes_location = true;
                extends_caller |= way == Passing::Text;
            }
        }
        let levels = u32::from(extends_caller && is_procedure && !is_applied);
        self.level += levels;
        for parameter in lambda.parameters.iter().chain(&lambda.rest) {
            self.bind(&parameter.variable);
        }
        self.visit(&lambda.body);
        self.level -= levels;
        takes_location
    }

    fn pass(&mut self, operator: Option<&Name>, operands: &[Expr]) {
        let changes = &mut self.survey.changes;
        for operand in operands {
            match &operand.kind {
                ExprKind::Free(name) => changes.pass(operator, Some(name)),
                ExprKind::Local(variable) => {
                    changes.pass(operator, Some(&variable.name));
                    if self.unready.contains(&variable.id) {
                        changes.defined_late.insert(variable.name.clone());
                    }
                }
                ExprKind::Call(call) if selector(call).is_some() => changes.pass(operator, None),
                _ => {}
            }
        }
    }

    fn definition(&mut self, name: &Name, value: &Expr) {
        self.visit(value);
        let survey = &mut *self.survey;
        let is_procedure = matches!(value.kind, ExprKind::Lambda(_));
        if !is_procedure {
            survey.defined.push(name.clone());
            survey.changes.computed.insert(name.clone());
        }
        // An experiment binds the numbers that it sweeps over.
        let may_be_bound = !is_procedure || library::has(name, survey.dialect);
        survey.changes.define(name, may_be_bound);
    }

    fn frame(&mut self, variables: &[Variable], body: &Expr) {
        variables.iter().for_each(|it| self.bind(it));
        let (mut pending, mut steps) = (vec![body], Vec::new());
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Sequence(exprs) => pending.extend(exprs.iter().rev()),
                _ => steps.push(expr),
            }
        }
        // Nothing runs before the first of these have.
        let inert = steps.iter().take_while(|step| is_inert(step)).count();
        for step in &steps[inert..] {
            if let ExprKind::Initialize { variable, .. } = &step.kind {
                self.unready.insert(variable.id);
                self.survey.changes.computed.insert(variable.name.clone());
            }
        }
        let mut defined = FxHashSet::default();
        for step in steps {
            let ExprKind::Initialize { variable, value } = &step.kind else {
                self.visit(step);
                continue;
            };
            if !defined.insert(variable.id) {
                self.survey.assigned.insert(variable.name.clone());
            }
            if is_inert(step) {
                self.unready.remove(&variable.id);
            }
            self.visit(value);
            self.unready.remove(&variable.id);
        }
    }
}
