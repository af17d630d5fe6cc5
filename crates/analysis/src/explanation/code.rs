//! The expressions of a run, under keys that are the same in every run of the program.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use thunklab_evaluator::ExprId;
use thunklab_syntax::{Expr, ExprKind, Lambda, LambdaKind, Span, Surface, descend};

#[derive(Default)]
pub(super) struct Code {
    pub expressions: Vec<Expression>,
    numbers: FxHashMap<ExprId, usize>,
    /// Where rest parameters are bound.
    pub rests: FxHashSet<Span>,
    /// An [`ExprId`] is an address, which must not be used again.
    kept: Vec<Rc<Expr>>,
}

pub(super) struct Expression {
    pub key: u64,
    pub span: Span,
    pub kind: Kind,
    /// Those that it evaluates or delays. A procedure's body is no part of its `lambda`.
    pub parts: Vec<usize>,
    /// It runs when something calls it: a procedure's body, or a whole form.
    pub is_body: bool,
    pub is_definition: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// A constant or a `lambda`.
    Fixed,
    Variable(Rc<str>),
    /// A `set!` or a definition, with the place of the name. Its part is the value.
    Assignment(Rc<str>, Span),
    /// An `if` or an `or`. Its first part is the test.
    Conditional,
    /// Its value is that of its last part.
    Sequence,
    /// A sequence that gives its first part a name that no observer sees.
    Temporary,
    /// Its first part is the operator.
    Call,
    /// A call that a derived form makes of the library. Its parts are the operands.
    LibraryCall,
    /// Its parts are the operands. The `lambda` is none, since it is seldom evaluated.
    Let,
    /// `delay` or `cons-stream`.
    Promise,
}

impl Expression {
    pub fn operator(&self) -> Option<usize> {
        (self.kind == Kind::Call).then(|| self.parts[0])
    }

    pub fn operands(&self) -> &[usize] {
        match self.kind {
            Kind::Call => &self.parts[1..],
            Kind::LibraryCall | Kind::Let | Kind::Promise => &self.parts,
            _ => &[],
        }
    }
}

impl Code {
    pub fn add_form(&mut self, form: &Rc<Expr>) {
        self.kept.push(form.clone());
        self.add(form, self.expressions.len(), true);
    }

    pub fn number(&self, expr: ExprId) -> Option<usize> {
        self.numbers.get(&expr).copied()
    }

    /// `first` is the number of the form's outermost expression.
    fn add(&mut self, expr: &Expr, first: usize, is_body: bool) -> usize {
        let number = self.expressions.len();
        let (kind, parts, lambdas) = take_apart(expr);
        self.numbers.insert(ExprId::of(expr), number);
        self.expressions.push(Expression {
            // At one place, `eval` may be given other code in each run.
            key: mix((expr.span, number - first, discriminant(&kind), parts.len())),
            span: expr.span,
            kind,
            parts: Vec::new(),
            is_body,
            is_definition: expr.surface == Surface::Definition,
        });
        descend(|| {
            let parts = parts.iter().map(|part| self.add(part, first, false));
            self.expressions[number].parts = parts.collect();
            if let (ExprKind::Call(call), false) =
                (&expr.kind, self.expressions[number].kind == Kind::Call)
            {
                self.add(&call.operator, first, false);
            }
            for lambda in lambdas {
                let rest = lambda.rest.as_ref();
                self.rests.extend(rest.map(|rest| rest.variable.span));
                self.add(&lambda.body, first, true);
            }
        });
        number
    }
}

fn take_apart(expr: &Expr) -> (Kind, Vec<&Expr>, Vec<&Lambda>) {
    let assignment = |name: &Rc<str>, span| Kind::Assignment(name.clone(), span);
    let (kind, parts): (Kind, Vec<&Expr>) = match &expr.kind {
        ExprKind::Constant(_) | ExprKind::Unspecified | ExprKind::Library(_) => {
            (Kind::Fixed, vec![])
        }
        ExprKind::Local(variable) => (Kind::Variable(variable.name.clone()), vec![]),
        ExprKind::Free(name) => (Kind::Variable(name.clone()), vec![]),
        ExprKind::Set { target, value } => match take_apart(target).0 {
            Kind::Variable(name) => (assignment(&name, target.span), vec![value]),
            _ => (Kind::Fixed, vec![value]),
        },
        ExprKind::Define { name, value } => (assignment(name, expr.span), vec![value]),
        ExprKind::Initialize { variable, value } => {
            (assignment(&variable.name, variable.span), vec![value])
        }
        ExprKind::Frame { body, .. } => (Kind::Sequence, vec![body]),
        ExprKind::If {
            test,
            consequent,
            alternative,
        } => (Kind::Conditional, vec![test, consequent, alternative]),
        ExprKind::Or(first, second) => (Kind::Conditional, vec![first, second]),
        ExprKind::Sequence(exprs) => (Kind::Sequence, exprs.iter().collect()),
        ExprKind::Temporary { value, body, .. } => (Kind::Temporary, vec![value, body]),
        ExprKind::Lambda(lambda) => return (Kind::Fixed, vec![], vec![lambda]),
        ExprKind::CaseLambda(clauses) => return (Kind::Fixed, vec![], clauses.iter().collect()),
        ExprKind::Call(call) => {
            let operands = call.operands.iter();
            match &call.operator.kind {
                ExprKind::Lambda(lambda) if lambda.kind != LambdaKind::Procedure => {
                    (Kind::Let, operands.collect())
                }
                ExprKind::Library(_) => (Kind::LibraryCall, operands.collect()),
                _ => {
                    let parts = std::iter::once(&*call.operator).chain(operands);
                    (Kind::Call, parts.collect())
                }
            }
        }
        ExprKind::NamedLet {
            lambda, operands, ..
        } => return (Kind::Let, operands.iter().collect(), vec![lambda]),
        ExprKind::Delay(delayed) | ExprKind::DelayForce(delayed) => (Kind::Promise, vec![delayed]),
        ExprKind::ConsStream(head, rest) => (Kind::Promise, vec![head, rest]),
    };
    (kind, parts, Vec::new())
}

/// A hash that is safe to feed to itself: the quick hasher alone is nearly linear.
pub(super) fn mix(parts: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    parts.hash(&mut hasher);
    let hash = hasher.finish();
    let hash = (hash ^ (hash >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash ^ (hash >> 29)
}
