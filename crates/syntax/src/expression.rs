//! Core expressions: what is left when keywords and macros are settled.
//!
//! The forms here are those that the counting rules name. A derived form becomes
//! the calls that the rules give it, and no others.

use std::cell::Cell;
use std::rc::Rc;

use crate::{Datum, Name, Span, descend};

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub surface: Surface,
    pub(crate) id: Cell<ExprId>,
}

/// The number that [`Expr::number_from`] gave an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

/// The form that an expression stands for, where its kind does not tell. It changes no meaning.
/// The text at its span cannot tell either: that may be in capitals, or the use of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    Other,
    /// The `If` or `Or` of a clause of `cond`, `case` or `guard`.
    Clause,
    And,
    When,
    Unless,
    /// A `Frame`.
    Letrec,
    /// A `Constant` that is quoted.
    Quote,
    /// The only part of a form such as `begin`. A variable there is no location and no atom.
    Enclosed,
    /// The call that makes a record type, or one of its procedures.
    Record,
    /// What gives a defined name, or one of `letrec`, its value, even if that is a `Set`.
    Definition,
    /// A `Set` that the program wrote as `set!`.
    Assignment,
    /// A whole form such as `do` or `for`, which Lazy Racket has from strict Racket as it is.
    Strict,
    /// The `Sequence` of a `begin` in Lazy Racket, where that is one expression.
    Begin,
}

#[derive(Debug)]
pub enum ExprKind {
    Constant(Datum),
    Unspecified,
    Local(Variable),
    /// A name that no enclosing text binds.
    Free(Name),
    /// The library's own procedure, whatever the program has redefined.
    /// A call of it is part of a derived form, and so is not counted.
    Library(&'static str),
    /// The target is a `Local` or a `Free`.
    Set {
        target: Box<Expr>,
        value: Box<Expr>,
    },
    /// A global definition.
    Define {
        name: Name,
        value: Box<Expr>,
    },
    /// Binds unassigned names, which `Initialize` fills: `letrec`, or a body's definitions.
    Frame {
        variables: Vec<Variable>,
        body: Box<Expr>,
    },
    Initialize {
        variable: Variable,
        value: Box<Expr>,
    },
    If {
        test: Box<Expr>,
        consequent: Box<Expr>,
        alternative: Box<Expr>,
    },
    /// The forced value of the first if that is true, and else the second.
    Or(Box<Expr>, Box<Expr>),
    /// Two or more expressions.
    Sequence(Vec<Expr>),
    /// Names a forced value without making a call, as `case` and `=>` must.
    Temporary {
        variable: Variable,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    Lambda(Box<Lambda>),
    /// The first clause that takes the number of operands is the procedure called.
    CaseLambda(Vec<Lambda>),
    /// `let` is a call whose operator is a `Lambda`.
    Call(Call),
    /// Passes its operands from outside, and is called from a new frame that binds `variable`.
    NamedLet {
        variable: Variable,
        lambda: Box<Lambda>,
        operands: Vec<Expr>,
    },
    Delay(Box<Expr>),
    DelayForce(Box<Expr>),
    ConsStream(Box<Expr>, Box<Expr>),
}

#[derive(Debug)]
pub struct Call {
    pub operator: Box<Expr>,
    pub operands: Vec<Expr>,
}

#[derive(Debug)]
pub struct Lambda {
    pub kind: LambdaKind,
    /// The name that it is defined under, if it has one.
    pub name: Option<Name>,
    pub parameters: Vec<Parameter>,
    /// How many of the last `parameters` follow `#!optional`.
    pub optional: usize,
    pub rest: Option<Parameter>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LambdaKind {
    /// Written as a `lambda` or a `define`.
    Procedure,
    /// Written as a `mu`: its calls extend the caller's environment.
    Mu,
    /// Stands for a `let`, named or not.
    Let,
    /// Text that a derived form hands to the library to run, like the body of `guard`.
    /// It is no procedure to the program: entering it is no call, its parameters take
    /// values, and under either scope it sees the variables around it.
    Body,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub variable: Variable,
    pub declaration: Option<Declaration>,
    /// The name with its declaration, as in `(x lazy)`.
    pub span: Span,
}

/// How a program asks for a parameter to be passed, as in `(x lazy)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Declaration {
    /// `strict` or `by-value`
    Strict,
    /// `lazy` or `by-name`
    Lazy,
    /// `lazy-memo` or `by-need`
    LazyMemo,
    /// `by-reference`
    ByReference,
    /// `by-value-result`
    ByValueResult,
    /// `by-result`
    ByResult,
    /// `by-algol-name`
    ByAlgolName,
    /// `by-text`
    ByText,
}

/// One binding in the text. Every use of it holds a copy.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Tells it from every other variable that its expander has made.
    pub id: u32,
    pub name: Rc<str>,
    /// A macro or a derived form made it up, so no other text can refer to it by name.
    pub introduced: bool,
    /// The name where it is bound.
    pub span: Span,
}

impl Expr {
    pub fn id(&self) -> ExprId {
        self.id.get()
    }

    /// Numbers its [descendants](Expr::descendants) in order, and gives the first number left over.
    pub fn number_from(&self, first: ExprId) -> ExprId {
        self.descendants().fold(first, |id, expr| {
            expr.id.set(id);
            ExprId(id.0 + 1)
        })
    }

    /// The expressions directly inside it, in the order of the text. A procedure's body is one.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Constant(_)
            | ExprKind::Unspecified
            | ExprKind::Local(_)
            | ExprKind::Free(_)
            | ExprKind::Library(_) => Vec::new(),
            ExprKind::Define { value: only, .. }
            | ExprKind::Initialize { value: only, .. }
            | ExprKind::Frame { body: only, .. }
            | ExprKind::Delay(only)
            | ExprKind::DelayForce(only) => vec![only],
            ExprKind::Set {
                target: first,
                value: second,
            }
            | ExprKind::Temporary {
                value: first,
                body: second,
                ..
            }
            | ExprKind::Or(first, second)
            | ExprKind::ConsStream(first, second) => vec![first, second],
            ExprKind::If {
                test,
                consequent,
                alternative,
            } => vec![test, consequent, alternative],
            ExprKind::Sequence(exprs) => exprs.iter().collect(),
            ExprKind::Lambda(lambda) => vec![&lambda.body],
            ExprKind::CaseLambda(clauses) => clauses.iter().map(|clause| &clause.body).collect(),
            ExprKind::Call(call) => [&*call.operator]
                .into_iter()
                .chain(&call.operands)
                .collect(),
            ExprKind::NamedLet {
                lambda, operands, ..
            } => operands.iter().chain([&lambda.body]).collect(),
        }
    }

    /// It and all that lie within it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            pending.extend(expr.children().into_iter().rev());
            Some(expr)
        })
    }

    /// The procedures whose bodies are among its children.
    pub fn lambdas(&self) -> &[Lambda] {
        match &self.kind {
            ExprKind::Lambda(lambda) | ExprKind::NamedLet { lambda, .. } => {
                std::slice::from_ref(lambda)
            }
            ExprKind::CaseLambda(clauses) => clauses,
            _ => &[],
        }
    }

    pub(crate) fn standing_for(mut self, surface: Surface) -> Expr {
        self.surface = surface;
        self
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, ExprKind::Unspecified);
        descend(|| drop(kind));
    }
}

impl Declaration {
    /// Each word that declares something. A declaration's first word is its name.
    #[doc(hidden)]
    pub const WORDS: [(&str, Declaration); 11] = [
        ("strict", Self::Strict),
        ("lazy", Self::Lazy),
        ("lazy-memo", Self::LazyMemo),
        ("by-value", Self::Strict),
        ("by-name", Self::Lazy),
        ("by-need", Self::LazyMemo),
        ("by-reference", Self::ByReference),
        ("by-value-result", Self::ByValueResult),
        ("by-result", Self::ByResult),
        ("by-algol-name", Self::ByAlgolName),
        ("by-text", Self::ByText),
    ];

    /// As a program writes it.
    pub fn name(self) -> &'static str {
        let word = Self::WORDS.into_iter().find(|&(_, it)| it == self);
        word.map_or("", |(word, _)| word)
    }
}
