//! The index of the code that has run: each expression, by its number.

use std::ops::Index;

use rustc_hash::FxHashSet;
use thunklab_syntax::{Expr, ExprId, ExprKind, LambdaKind, Name, Span, Surface, Variable};

#[derive(Default)]
pub struct CodeIndex {
    expressions: Vec<Expression>,
    /// Where rest parameters are bound.
    rests: FxHashSet<Span>,
    /// The numbers of the variables that some `set!` assigns.
    assigned: FxHashSet<u32>,
}

pub struct Expression {
    pub kind: Kind,
    pub role: Role,
    pub span: Span,
    pub surface: Surface,
    /// Those that it evaluates or delays, in order. A procedure's body is no part of its `lambda`.
    pub parts: Vec<ExprId>,
    /// Its number within its form. Unlike an [`ExprId`], that is the same in every run.
    pub position: u32,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Constant,
    Lambda,
    /// With the variable's number, if the text binds it.
    Variable(Name, Option<u32>),
    /// A `set!` or a definition, with the place of the name. Its part is the value.
    Assignment(Name, Span),
    /// An `if` or an `or`. Its first part is the test.
    Conditional,
    Sequence,
    /// It makes a frame for definitions, and runs its one part there.
    Frame,
    /// It gives its first part's value to this variable, which is in no frame, and runs the second.
    Temporary(u32),
    /// Its first part is the operator.
    Call,
    /// A call that a derived form makes of the library. Its parts are the operands.
    LibraryCall,
    /// Its parts are the operands. The `lambda` is none, since it is seldom evaluated.
    Let,
    /// `delay` or `cons-stream`.
    Promise,
}

/// What an expression is to the one around it.
#[derive(Clone)]
pub enum Role {
    Operator,
    /// Any other part whose value is waited for, or delayed.
    Operand,
    /// Its value is that of the whole, as a branch's is.
    Result,
    /// It runs when something calls it: a procedure's body with its parameters, or a whole form.
    Body(Box<[Variable]>),
}

impl Index<ExprId> for CodeIndex {
    type Output = Expression;

    fn index(&self, id: ExprId) -> &Expression {
        &self.expressions[id.0 as usize]
    }
}

impl CodeIndex {
    pub fn is_rest(&self, binder: Span) -> bool {
        self.rests.contains(&binder)
    }

    pub fn is_assigned(&self, variable: &Variable) -> bool {
        self.assigned.contains(&variable.id)
    }

    /// The evaluator numbers a form's expressions in the order of `descendants`, on from the last form's.
    pub(crate) fn add(&mut self, form: &Expr) {
        let indexed = form
            .descendants()
            .zip(0..)
            .map(|(expr, position)| Expression::new(expr, position));
        self.expressions.extend(indexed);
        self.set_role(form, Role::Body([].into()));
        for expr in form.descendants() {
            let children = expr.children();
            let results = match &expr.kind {
                ExprKind::If { .. } => 2,
                ExprKind::Or(..)
                | ExprKind::Sequence(_)
                | ExprKind::Frame { .. }
                | ExprKind::Temporary { .. } => 1,
                _ => 0,
            };
            for result in children.iter().rev().take(results) {
                self.set_role(result, Role::Result);
            }
            for lambda in expr.lambdas() {
                let parameters = lambda.parameters.iter().chain(&lambda.rest);
                let variables = parameters.map(|parameter| parameter.variable.clone());
                self.set_role(&lambda.body, Role::Body(variables.collect()));
                self.rests
                    .extend(lambda.rest.iter().map(|rest| rest.variable.span));
            }
            match (&expr.kind, children.first().map(|first| &first.kind)) {
                (ExprKind::Call(call), _) => self.set_role(&call.operator, Role::Operator),
                (ExprKind::Set { .. }, Some(ExprKind::Local(it))) => {
                    _ = self.assigned.insert(it.id)
                }
                _ => {}
            }
        }
    }

    fn set_role(&mut self, expr: &Expr, role: Role) {
        self.expressions[expr.id().0 as usize].role = role;
    }
}

impl Expression {
    fn new(expr: &Expr, position: u32) -> Self {
        let kind = Kind::of(expr);
        let mut parts: Vec<ExprId> = expr.children().into_iter().map(Expr::id).collect();
        parts.truncate(parts.len() - expr.lambdas().len());
        if matches!(expr.kind, ExprKind::Set { .. } | ExprKind::Call(_)) && kind != Kind::Call {
            parts.remove(0);
        }
        Self {
            kind,
            role: Role::Operand,
            span: expr.span,
            surface: expr.surface,
            parts,
            position,
        }
    }

    pub fn is_body(&self) -> bool {
        matches!(self.role, Role::Body(_))
    }

    pub fn is_call(&self) -> bool {
        matches!(self.kind, Kind::Call | Kind::LibraryCall | Kind::Let)
    }

    pub fn operator(&self) -> Option<ExprId> {
        (self.kind == Kind::Call).then(|| self.parts[0])
    }

    pub fn operands(&self) -> &[ExprId] {
        match self.kind {
            Kind::Call => &self.parts[1..],
            Kind::LibraryCall | Kind::Let | Kind::Promise => &self.parts,
            _ => &[],
        }
    }
}

impl Kind {
    fn of(expr: &Expr) -> Self {
        match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Unspecified | ExprKind::Library(_) => Self::Constant,
            ExprKind::Local(variable) => Self::Variable(variable.name.clone(), Some(variable.id)),
            ExprKind::Free(name) => Self::Variable(name.clone(), None),
            ExprKind::Set { target, .. } => match Self::of(target) {
                Self::Variable(name, _) => Self::Assignment(name, target.span),
                other => other,
            },
            ExprKind::Define { name, .. } => Self::Assignment(name.clone(), expr.span),
            ExprKind::Initialize { variable, .. } => {
                Self::Assignment(variable.name.clone(), variable.span)
            }
            ExprKind::Frame { .. } => Self::Frame,
            ExprKind::If { .. } | ExprKind::Or(..) => Self::Conditional,
            ExprKind::Sequence(_) => Self::Sequence,
            ExprKind::Temporary { variable, .. } => Self::Temporary(variable.id),
            ExprKind::Lambda(_) | ExprKind::CaseLambda(_) => Self::Lambda,
            ExprKind::Call(call) => match &call.operator.kind {
                ExprKind::Lambda(lambda)
                    if matches!(lambda.kind, LambdaKind::Let | LambdaKind::Body) =>
                {
                    Self::Let
                }
                ExprKind::Library(_) => Self::LibraryCall,
                _ => Self::Call,
            },
            ExprKind::NamedLet { .. } => Self::Let,
            ExprKind::Delay(_) | ExprKind::DelayForce(_) | ExprKind::ConsStream(..) => {
                Self::Promise
            }
        }
    }
}
