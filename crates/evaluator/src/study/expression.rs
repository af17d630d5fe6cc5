//! A read-only view of core expressions, which can stay the same while they change.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use thunklab_syntax::{self as syntax, DatumKind, Expr, ExprKind, LambdaKind, Name, Surface};

use crate::sources::Sources;
use crate::{Parameter, Place};

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub sources: &'a Sources,
    /// The addresses of the names of private globals.
    pub private: &'a FxHashSet<usize>,
}

/// An expression or a definition.
#[derive(Clone, Copy)]
pub struct Expression<'a> {
    expr: &'a Expr,
    context: Context<'a>,
}

/// What an expression is. A derived form shows as what it means: `cond` and `and` as `If`, `do` as `Let`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Syntax<'a> {
    /// A number that is not quoted.
    Number,
    /// Any other constant, or a quotation.
    Constant,
    /// A use of a variable.
    Variable(Variable),
    /// A `set!`. Its expression is not forced.
    Set(Variable, Expression<'a>),
    /// A global or an inner definition, or a binding of `letrec`. Its expression is not forced.
    Define(Variable, Expression<'a>),
    /// The test, which is forced, and the two branches.
    If(Expression<'a>, Expression<'a>, Expression<'a>),
    /// The first is forced. The second is evaluated if that is false.
    Or(Expression<'a>, Expression<'a>),
    /// As in `case`: the first is forced and named, and then the second is evaluated.
    Case(Variable, Expression<'a>, Expression<'a>),
    /// One or more, in order. The last gives the result.
    Sequence(Vec<Expression<'a>>),
    /// A `lambda` or a `mu`.
    Lambda(Lambda<'a>),
    /// Its clauses.
    CaseLambda(Vec<Lambda<'a>>),
    /// The operator and the operands. A `let` is a call whose operator is a `Lambda`.
    Call(Expression<'a>, Vec<Expression<'a>>),
    /// The name, the procedure that it is bound to, and the operands of the first call.
    NamedLet(Variable, Lambda<'a>, Vec<Expression<'a>>),
    /// A `delay`, or the like.
    Delay(Expression<'a>),
    /// The first is forced, and the second delayed.
    ConsStream(Expression<'a>, Expression<'a>),
    /// The operator of a call that a derived form such as `guard` makes of the library.
    Library,
}

/// A variable. Two that are spelled alike are equal only if they are the same one under lexical scope.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    name: Arc<str>,
    home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Home {
    Local(u32),
    Global,
    Private(usize),
}

/// A procedure's text. Two are equal if they are the same piece of the expanded program.
#[derive(Clone, Copy)]
pub struct Lambda<'a> {
    lambda: &'a syntax::Lambda,
    context: Context<'a>,
}

impl<'a> Context<'a> {
    pub fn expression(self, expr: &'a Expr) -> Expression<'a> {
        let context = self;
        Expression { expr, context }
    }

    pub fn lambda(self, lambda: &'a syntax::Lambda) -> Lambda<'a> {
        let context = self;
        Lambda { lambda, context }
    }

    fn global(self, name: &Name) -> Variable {
        let address = name.as_ptr().addr();
        let is_private = self.private.contains(&address);
        Variable {
            name: Arc::from(&**name),
            home: if is_private {
                Home::Private(address)
            } else {
                Home::Global
            },
        }
    }

    pub fn variable(self, expr: &Expr) -> Option<Variable> {
        match &expr.kind {
            ExprKind::Local(variable) => Some(local(variable)),
            ExprKind::Free(name) => Some(self.global(name)),
            _ => None,
        }
    }
}

fn local(variable: &syntax::Variable) -> Variable {
    Variable {
        name: Arc::from(&*variable.name),
        home: Home::Local(variable.id),
    }
}

impl<'a> Expression<'a> {
    /// Where it is written. What a macro or a derived form makes has the place of that form.
    pub fn place(self) -> Place {
        self.context.sources.place(self.expr.span)
    }

    /// Whether it is the only part of a form such as `(begin x)`, and so stands for that form.
    pub fn is_enclosed(self) -> bool {
        self.expr.surface == Surface::Enclosed
    }

    /// The expressions directly inside it, in the order of the text. A procedure's body is one.
    pub fn children(self) -> Vec<Expression<'a>> {
        self.all(self.expr.children())
    }

    /// It and all that lie within it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Expression<'a>> {
        (self.expr.descendants()).map(move |expr| self.context.expression(expr))
    }

    /// The procedures whose bodies are among its children.
    pub fn lambdas(self) -> impl Iterator<Item = Lambda<'a>> {
        (self.expr.lambdas().iter()).map(move |lambda| self.context.lambda(lambda))
    }

    fn all(self, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Expression<'a>> {
        let exprs = exprs.into_iter();
        exprs.map(|expr| self.context.expression(expr)).collect()
    }

    /// What it is, with its parts.
    pub fn syntax(self) -> Syntax<'a> {
        let context = self.context;
        let part = |expr: &'a Expr| context.expression(expr);
        match &self.expr.kind {
            ExprKind::Constant(datum) => match (&datum.kind, self.expr.surface) {
                (DatumKind::Number(_), Surface::Other) => Syntax::Number,
                _ => Syntax::Constant,
            },
            ExprKind::Unspecified => Syntax::Constant,
            ExprKind::Local(variable) => Syntax::Variable(local(variable)),
            ExprKind::Free(name) => Syntax::Variable(context.global(name)),
            ExprKind::Library(_) => Syntax::Library,
            ExprKind::Set { target, value } => match context.variable(target) {
                Some(variable) => Syntax::Set(variable, part(value)),
                None => Syntax::Sequence(vec![part(value)]),
            },
            ExprKind::Define { name, value } => Syntax::Define(context.global(name), part(value)),
            ExprKind::Initialize { variable, value } => {
                Syntax::Define(local(variable), part(value))
            }
            ExprKind::Frame { body, .. } => Syntax::Sequence(vec![part(body)]),
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => Syntax::If(part(test), part(consequent), part(alternative)),
            ExprKind::Or(first, second) => Syntax::Or(part(first), part(second)),
            ExprKind::Sequence(exprs) => Syntax::Sequence(self.all(exprs)),
            ExprKind::Temporary {
                variable,
                value,
                body,
            } => Syntax::Case(local(variable), part(value), part(body)),
            ExprKind::Lambda(lambda) => Syntax::Lambda(context.lambda(lambda)),
            ExprKind::CaseLambda(clauses) => {
                Syntax::CaseLambda(clauses.iter().map(|it| context.lambda(it)).collect())
            }
            ExprKind::Call(call) => Syntax::Call(part(&call.operator), self.all(&call.operands)),
            ExprKind::NamedLet {
                variable,
                lambda,
                operands,
            } => Syntax::NamedLet(local(variable), context.lambda(lambda), self.all(operands)),
            ExprKind::Delay(delayed) | ExprKind::DelayForce(delayed) => {
                Syntax::Delay(part(delayed))
            }
            ExprKind::ConsStream(first, rest) => Syntax::ConsStream(part(first), part(rest)),
        }
    }
}

impl Variable {
    /// As it is written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether no text around it binds it.
    pub fn is_global(&self) -> bool {
        !matches!(self.home, Home::Local(_))
    }
}

impl<'a> Lambda<'a> {
    /// The name that it is defined under, if it has one.
    pub fn name(self) -> Option<&'a str> {
        self.lambda.name.as_deref()
    }

    /// Where it is written.
    pub fn place(self) -> Place {
        self.context.sources.place(self.lambda.span)
    }

    /// Each parameter but a rest parameter, as a strategy is asked about it.
    pub fn parameters(self) -> Vec<(Variable, Parameter<'a>)> {
        let all = self.lambda.parameters.iter().enumerate();
        all.map(|(position, it)| (local(&it.variable), self.parameter(position)))
            .collect()
    }

    /// Past the last, it is that of a surplus operand.
    pub(crate) fn parameter(self, position: usize) -> Parameter<'a> {
        let (lambda, parameter) = (self.lambda, self.lambda.parameters.get(position));
        let span = parameter.map_or(lambda.span, |parameter| parameter.span);
        Parameter {
            name: parameter.map_or("", |parameter| &parameter.variable.name),
            position,
            declaration: parameter.and_then(|parameter| parameter.declaration),
            is_let: lambda.kind == LambdaKind::Let,
            procedure: self.name(),
            place: self.context.sources.place(span),
        }
    }

    /// The parameter that takes any further operands, as a list.
    pub fn rest(self) -> Option<Variable> {
        self.lambda.rest.as_ref().map(|it| local(&it.variable))
    }

    /// Whether a call may have so many operands.
    pub fn accepts(self, operands: usize) -> bool {
        let (lambda, fixed) = (self.lambda, self.lambda.parameters.len());
        operands + lambda.optional >= fixed && (operands <= fixed || lambda.rest.is_some())
    }

    /// Its body, as one expression.
    pub fn body(self) -> Expression<'a> {
        self.context.expression(&self.lambda.body)
    }

    /// Whether it is written as a `mu`, and so sees its caller's variables.
    pub fn is_mu(self) -> bool {
        self.lambda.kind == LambdaKind::Mu
    }

    /// `false` for text that a derived form hands to the library, such as the body of a `guard`.
    /// A strategy is not asked about that.
    pub fn is_procedure(self) -> bool {
        self.lambda.kind != LambdaKind::Body
    }
}

impl fmt::Debug for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.place())
    }
}

impl PartialEq for Lambda<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.lambda, other.lambda)
    }
}

impl Eq for Lambda<'_> {}

impl Hash for Lambda<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.lambda, state);
    }
}

impl fmt::Debug for Lambda<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.place())
    }
}
