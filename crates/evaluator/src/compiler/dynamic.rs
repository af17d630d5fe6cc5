//! Which names need dynamic storage under dynamic scope.
//!
//! Only one that some `lambda` binds and another uses does. A use inside the `lambda` that
//! binds it finds the same variable under either scope, and any other name is global.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::{
    Dialect, Expander, Expr, ExprKind, Lambda, LambdaKind, Name, Variable, descend,
};

use super::reentry::mentions;
use crate::Effect;

/// The slot that holds the number of the caller's frame, for an observer.
pub(super) const FRAME_SLOT: u32 = 0;

#[derive(Default)]
pub(crate) struct DynamicNames {
    slots: FxHashMap<Name, u32>,
    /// Code is yet to come, so any name may be one.
    open: bool,
    assigned: FxHashSet<Name>,
}

impl DynamicNames {
    pub fn all() -> Self {
        Self {
            slots: [("".into(), FRAME_SLOT)].into_iter().collect(),
            open: true,
            assigned: FxHashSet::default(),
        }
    }

    /// For a program that is known in full.
    pub fn of(forms: impl Iterator<Item = Expr>, dialect: Dialect) -> Self {
        let mut survey = Survey::default();
        for form in forms {
            survey.open |= mentions(&form, Effect::Evaluates);
            survey.visit(&form);
        }
        // Should the definition of a keyword's name fail, later forms would expand otherwise.
        let keywords = Expander::new(dialect);
        if survey.open || survey.defined.iter().any(|name| keywords.is_keyword(name)) {
            return Self::all();
        }
        let mut slots = FxHashMap::default();
        for name in survey.used {
            let next = slots.len() as u32;
            if survey.bound.contains(&name) {
                slots.entry(name).or_insert(next);
            }
        }
        Self {
            slots,
            open: false,
            assigned: survey.assigned,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub(super) fn slot(&mut self, name: &Name) -> Option<u32> {
        let next = self.slots.len() as u32;
        if self.open {
            return Some(*self.slots.entry(name.clone()).or_insert(next));
        }
        self.slots.get(name).copied()
    }

    pub(super) fn may_be_assigned(&self, name: &str) -> bool {
        self.open || self.assigned.contains(name)
    }
}

/// The `lambda` of a call that is compiled as a `let`, with no closure.
pub(super) fn applied_lambda(call: &thunklab_syntax::Call) -> Option<&Lambda> {
    let ExprKind::Lambda(lambda) = &call.operator.kind else {
        return None;
    };
    let fits = lambda.parameters.len() == call.operands.len();
    (fits && lambda.optional == 0 && lambda.rest.is_none()).then_some(lambda)
}

/// Whether a `lambda` can be called from where the variables around its text are out of sight.
pub(super) fn can_escape(lambda: &Lambda) -> bool {
    lambda.kind != LambdaKind::Body
}

#[derive(Default)]
struct Survey {
    bound: FxHashSet<Name>,
    /// Outside the procedure that binds them, in order.
    used: Vec<Name>,
    assigned: FxHashSet<Name>,
    /// By a definition that could fail.
    defined: Vec<Name>,
    open: bool,
    /// How many procedures enclose the text here, and each variable.
    level: u32,
    levels: FxHashMap<u32, u32>,
}

impl Survey {
    fn bind(&mut self, variable: &Variable) {
        self.levels.insert(variable.id, self.level);
        if !variable.introduced {
            self.bound.insert(variable.name.clone());
        }
    }

    fn lambda(&mut self, lambda: &Lambda, escapes: bool) {
        self.level += u32::from(escapes);
        for parameter in lambda.parameters.iter().chain(&lambda.rest) {
            self.bind(&parameter.variable);
        }
        self.visit(&lambda.body);
        self.level -= u32::from(escapes);
    }

    fn visit(&mut self, expr: &Expr) {
        let mut parts = expr.children();
        match &expr.kind {
            ExprKind::Free(name) => self.used.push(name.clone()),
            ExprKind::Local(it)
                if !it.introduced && self.levels.get(&it.id) != Some(&self.level) =>
            {
                self.used.push(it.name.clone());
            }
            ExprKind::Set { target, .. } => {
                if let ExprKind::Free(name) | ExprKind::Local(Variable { name, .. }) = &target.kind
                {
                    self.assigned.insert(name.clone());
                }
            }
            ExprKind::Define { name, value } if !matches!(value.kind, ExprKind::Lambda(_)) => {
                self.defined.push(name.clone())
            }
            ExprKind::Frame { variables, .. } => variables.iter().for_each(|it| self.bind(it)),
            ExprKind::Temporary { variable, .. } | ExprKind::NamedLet { variable, .. } => {
                self.bind(variable)
            }
            ExprKind::Call(call) => {
                if let Some(lambda) = applied_lambda(call) {
                    descend(|| self.lambda(lambda, false));
                    parts.remove(0);
                }
            }
            _ => {}
        }
        parts.truncate(parts.len() - expr.lambdas().len());
        descend(|| {
            expr.lambdas()
                .iter()
                .for_each(|it| self.lambda(it, can_escape(it)));
            parts.into_iter().for_each(|part| self.visit(part));
        });
    }
}
