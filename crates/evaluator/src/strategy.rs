//! The questions that the compiler asks a strategy.
//!
//! [`Memo`] and [`Sequence`] answer yes or no, so they are closed. The other answers may grow.

use thunklab_syntax::Declaration;

use std::sync::Arc;

use crate::Place;
use crate::study::{Expression, Lambda, Variable, WholeProgram};

/// An evaluation strategy. Each default is what plain Scheme does.
///
/// Its questions are asked while code is compiled, so an answer costs nothing at run time. The
/// same question must always get the same answer. A later release may add questions with defaults.
pub trait Strategy: Send + Sync {
    /// How an operand reaches this parameter.
    fn passing(&self, parameter: &Parameter) -> Passing;

    /// Looks at the whole program, once, before it runs. A strategy that it gives answers all the
    /// other questions for that run, in the place of this one.
    fn study(&self, program: &WholeProgram) -> Option<Arc<dyn Strategy>> {
        let _ = program;
        None
    }

    /// When an operand is evaluated, should its parameter or field be by name or by need.
    fn timing(&self, operand: &Operand) -> Timing {
        let _ = operand;
        Timing::Delayed
    }

    /// Where a procedure finds its free variables.
    fn scope(&self) -> Scope {
        Scope::Lexical
    }

    /// The same, for one procedure. Deep binding holds for all or none, so only `scope` can ask for it.
    fn scope_of(&self, procedure: &Lambda) -> Scope {
        let _ = procedure;
        self.scope()
    }

    /// Whether `define` and `letrec` delay an expression that is no `lambda`.
    fn definitions(&self) -> Definitions {
        Definitions::Strict
    }

    /// Whether vectors, boxes, records, `list*` and `append` delay their operands as lazy pairs do.
    fn constructors(&self) -> Constructors {
        Constructors::Strict
    }

    /// Whether `cons` and `list` delay their operands.
    fn pairs(&self) -> Pairs {
        Pairs::Strict
    }

    /// The order in which a call's operands are evaluated.
    fn order(&self) -> Order {
        Order::LeftToRight
    }

    /// Whether a body forces the expressions before its last.
    fn sequence(&self) -> Sequence {
        Sequence::Unforced
    }

    /// Whether `delay` and `cons-stream` remember their result.
    fn promises(&self) -> Memo {
        Memo::Need
    }
}

/// A parameter of a `lambda`, or a variable of a `let`.
///
/// Surplus operands are passed before a call fails. For them a strategy is asked once,
/// about a parameter with an empty name just past the last one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter<'a> {
    /// As it is written.
    pub name: &'a str,
    /// From 0.
    pub position: usize,
    /// What the program asks for. The strategy may ignore it, or convert it to a [`Passing`].
    pub declaration: Option<Declaration>,
    /// It is a variable of a `let`. Unless it is declared, a way that
    /// [takes a location](Passing::takes_location) passes it by value.
    pub is_let: bool,
    /// The name that its procedure is defined under, if it has one.
    pub procedure: Option<&'a str>,
    /// The name with its declaration, as in `(x lazy)`.
    pub place: Place,
}

/// An operand of a call or of a `let`. Which procedure it is for may not be known until the run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Operand<'a> {
    /// What is written.
    pub expression: Expression<'a>,
    /// From 0.
    pub position: usize,
    /// That of its call. A `let` has none.
    pub operator: Option<Expression<'a>>,
}

/// When an operand is evaluated that would otherwise be delayed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// It becomes a thunk.
    Delayed,
    /// It is evaluated at the call, and its result is not forced. No thunk is made.
    Eager,
    /// The same, if each of these variables then holds such a thing. Looking forces and counts nothing.
    /// The variables must be ones that the operand uses.
    EagerIf(Vec<(Variable, Holds)>),
    /// It is evaluated at the call, and its result is forced.
    Strict,
}

/// What a variable holds. One that is unbound or unassigned, or stands for an operand, holds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Holds {
    /// A value or a thunk.
    Anything,
    /// A number, or a thunk that remembers one.
    Number,
    /// A pair, or a thunk that remembers one.
    Pair,
    /// The primitive that the library has under the variable's name.
    ItsPrimitive,
}

/// Whether `define` and `letrec` delay their expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Definitions {
    /// Each is evaluated in its turn, and not forced.
    Strict,
    /// Each becomes a thunk, so it may use a later one.
    Lazy(Memo),
}

/// Which constructors delay their operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constructors {
    /// At most `cons` and `list`, as [`Pairs`] says.
    Strict,
    /// All of them. Pairs are then lazy too: by need, unless [`Pairs`] says by name.
    Lazy,
}

/// How an operand reaches a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Passing {
    /// Evaluate the operand and force the result.
    Value,
    /// Make a thunk that is evaluated at every force.
    Name,
    /// Make a thunk that remembers its value.
    Need,
    /// Evaluate the operand, but let a thunk pass through unforced.
    EvalOnly,
    /// The parameter is another name for the operand's location.
    Reference,
    /// Copy the location's value in at the call, and the parameter's out at a normal return.
    ValueResult,
    /// Start unassigned, and copy the parameter's value out at a normal return.
    Result,
    /// Evaluate the operand at each read, and locate it afresh at each `set!`.
    AlgolName,
    /// The same, but the operand's variables are looked up where the parameter is used.
    Text,
}

/// Which environment the frame of a call extends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scope {
    /// The procedure's.
    Lexical,
    /// The caller's.
    Dynamic,
    /// The one from which the procedure was first passed to a parameter, and else the caller's.
    Deep,
}

/// Whether `cons` and `list` delay their operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pairs {
    /// They are evaluated, as by any primitive.
    Strict,
    /// Each becomes a thunk.
    Lazy(Memo),
}

/// Whether a thunk remembers its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memo {
    /// It is evaluated once.
    Need,
    /// It is evaluated at every force.
    Name,
}

/// The order of the operands that are evaluated at a call. The operator always comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// As they are written.
    LeftToRight,
    /// As MIT Scheme does.
    RightToLeft,
}

/// Whether the non-final expressions of a body, `begin` or clause are forced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sequence {
    /// A thunk that one of them gives is dropped.
    Unforced,
    /// As in SICP exercise 4.30.
    Forced,
}

impl Passing {
    /// As the `passing` setting spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Name => "name",
            Self::Need => "need",
            Self::EvalOnly => "eval-only",
            Self::Reference => "reference",
            Self::ValueResult => "value-result",
            Self::Result => "result",
            Self::AlgolName => "algol-name",
            Self::Text => "text",
        }
    }

    /// Whether assigning to the parameter can change the caller's variable, element or field.
    pub fn takes_location(self) -> bool {
        self == Self::Reference || self.copies_out() || self.stands_for_operand()
    }

    /// By value-result or by result.
    pub fn copies_out(self) -> bool {
        matches!(self, Self::ValueResult | Self::Result)
    }

    /// By Algol's name or as text.
    pub fn stands_for_operand(self) -> bool {
        matches!(self, Self::AlgolName | Self::Text)
    }
}

impl From<Declaration> for Passing {
    fn from(declaration: Declaration) -> Self {
        match declaration {
            Declaration::Lazy => Passing::Name,
            Declaration::LazyMemo => Passing::Need,
            Declaration::ByReference => Passing::Reference,
            Declaration::ByValueResult => Passing::ValueResult,
            Declaration::ByResult => Passing::Result,
            Declaration::ByAlgolName => Passing::AlgolName,
            Declaration::ByText => Passing::Text,
            _ => Passing::Value,
        }
    }
}

impl From<Memo> for Passing {
    fn from(memo: Memo) -> Self {
        match memo {
            Memo::Need => Passing::Need,
            Memo::Name => Passing::Name,
        }
    }
}
