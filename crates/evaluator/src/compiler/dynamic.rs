//! Which names need dynamic storage under dynamic scope.
//!
//! Only one that some `lambda` binds and another uses does. A use inside the `lambda` that
//! binds it finds the same variable under either scope, and any other name is global.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::{
    Dialect, Expander, Expr, ExprKind, Lambda, LambdaKind, Name, Variable, descend,
};

use super::reentry::runs_more_code;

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
        forms.for_each(|form| survey.visit(&form));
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

    fn visit_all<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.visit(expr));
    }

    fn visit(&mut self, expr: &Expr) {
        descend(|| match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Unspecified => {}
            ExprKind::Library(name) => self.open |= runs_more_code(name),
            ExprKind::Free(name) => {
                self.open |= runs_more_code(name);
                self.used.push(name.clone());
            }
            ExprKind::Local(variable) => {
                if !variable.introduced && self.levels.get(&variable.id) != Some(&self.level) {
                    self.used.push(variable.name.clone());
                }
            }
            ExprKind::Set { target, value } => {
                if let ExprKind::Free(name) | ExprKind::Local(Variable { name, .. }) = &target.kind
                {
                    self.assigned.insert(name.clone());
                }
                self.visit_all([&**target, value]);
            }
            ExprKind::Define { name, value } => {
                self.defined.push(name.clone());
                self.visit(value);
            }
            ExprKind::Initialize { value, .. }
            | ExprKind::Delay(value)
            | ExprKind::DelayForce(value) => self.visit(value),
            ExprKind::Frame { variables, body } => {
                variables.iter().for_each(|variable| self.bind(variable));
                self.visit(body);
            }
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => self.visit_all([&**test, consequent, alternative]),
            ExprKind::Or(a, b) | ExprKind::ConsStream(a, b) => self.visit_all([&**a, b]),
            ExprKind::Sequence(exprs) => self.visit_all(exprs),
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => {
                self.bind(variable);
                self.visit_all([&**value, body]);
            }
            ExprKind::Lambda(lambda) => self.lambda(lambda, can_escape(lambda)),
            ExprKind::CaseLambda(clauses) => {
                clauses.iter().for_each(|clause| self.lambda(clause, true))
            }
            ExprKind::Call(call) => {
                match applied_lambda(call) {
                    Some(lambda) => self.lambda(lambda, false),
                    None => self.visit(&call.operator),
                }
                self.visit_all(&call.operands);
            }
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => {
                self.bind(variable);
                self.lambda(lambda, can_escape(lambda));
                self.visit_all(operands);
            }
        });
    }
}
