//! The questions that the compiler asks a strategy.
//!
//! They are asked while code is compiled, so an answer costs nothing at run time.
//! The same question must always get the same answer.

use thunklab_syntax::Declaration;

use crate::Place;

/// An evaluation strategy. Each default is what plain Scheme does.
pub trait Strategy: Send + Sync {
    /// How an operand reaches this parameter.
    fn passing(&self, parameter: &Parameter) -> Passing;

    fn scope(&self) -> Scope {
        Scope::Lexical
    }

    fn pairs(&self) -> Pairs {
        Pairs::Strict
    }

    fn order(&self) -> Order {
        Order::LeftToRight
    }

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
    pub name: &'a str,
    /// From 0.
    pub position: usize,
    pub declaration: Option<Declaration>,
    /// The name that its procedure is defined under, if it has one.
    pub procedure: Option<&'a str>,
    /// The name with its declaration, as in `(x lazy)`.
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    /// Evaluate the operand and force the result.
    Value,
    /// Make a thunk that is evaluated at every force.
    Name,
    /// Make a thunk that remembers its value.
    Need,
    /// Evaluate the operand, but let a thunk pass through unforced.
    EvalOnly,
}

/// Which environment the frame of a call extends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The procedure's.
    Lexical,
    /// The caller's.
    Dynamic,
}

/// Whether `cons` and `list` delay their operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pairs {
    Strict,
    Lazy(Memo),
}

/// Whether a thunk remembers its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memo {
    Need,
    Name,
}

/// The order of the operands that are evaluated at a call. The operator always comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    LeftToRight,
    RightToLeft,
}

/// Whether the non-final expressions of a body, `begin` or clause are forced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sequence {
    Unforced,
    Forced,
}

impl From<Declaration> for Passing {
    fn from(declaration: Declaration) -> Self {
        match declaration {
            Declaration::Strict => Passing::Value,
            Declaration::Lazy => Passing::Name,
            Declaration::LazyMemo => Passing::Need,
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
