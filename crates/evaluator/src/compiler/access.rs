//! Accesses: what compiled code does with locations, and with parameters that stand for operands.
//!
//! A parameter that takes a location has a cell, as an assigned variable has. By reference the cell
//! holds the operand's [`Location`](crate::heap::Location). By Algol's name or as text it holds the
//! operand's thunk, which can give either the operand's value or its location. If the library made
//! the call, or the operand is no location, it holds a value, and is an ordinary variable.

use thunklab_syntax::{Name, Span};

use super::tree::{ByName, Early};
use super::{Compiler, Node, NodeKind, Tree, VarId};
use crate::value::Value;
use crate::{Demand, Passing};

/// One that has a [`Mention`] reads its cell and the environment first. Comments give any other operands.
#[derive(Clone)]
pub(crate) enum Access {
    /// Gives the value, wherever the variable leads.
    Read(Mention),
    /// Gives the location, or else the value of an operand that is none.
    /// `is_checked` says that it is known to be one, which spares walking a chain of parameters again.
    Locate { variable: Mention, is_checked: bool },
    /// Before a `set!`: locates the operand if the variable stands for one, and else gives `#f`.
    Target(Mention),
    /// That target, and the value. Gives `#f` and does nothing if the value has to be forced first.
    Store(Mention),
    /// The same, for the argument and the parameter's value, which may be left out.
    CopyOut(Mention),
    /// Gives what the variable holds, or [`Value::ABSENT`]. It never fails.
    Peek(Mention),
    /// Whether it stands for its operand, and so is in no frame if that is text.
    StandsFor(Mention),
    /// A location or a value. Gives the forced value.
    Content,
    /// The same, and what the parameter is to start with. Gives the argument.
    Pass(Passing, Span),
    /// That argument. Gives what the parameter starts with.
    CopyIn,
    /// The same. Says whether it is a location.
    IsLocation,
    /// A value and an environment. Binds the value deeply if it is a procedure.
    Bind,
    /// Fails, for a procedure that the program was not compiled for.
    Unforeseen,
}

/// A variable's name in the text, and where to look for it.
#[derive(Clone)]
pub(crate) struct Mention {
    pub name: Name,
    pub span: Span,
    /// Of the parameter that the text around binds, if that decides.
    pub passing: Option<Passing>,
    /// A variable that has a cell and a slot is a macro's parameter, unless its cell holds a value.
    pub cell: Option<VarId>,
    pub by_name: Option<ByName>,
    pub global: Option<u32>,
    /// The environment here, in which text is evaluated.
    pub env: Option<VarId>,
}

/// What is known of an operand, in a program where some parameter takes a location.
pub(crate) struct Operand {
    pub env: Option<VarId>,
    /// `None` if it cannot be a location.
    pub head: Option<Head>,
    /// For a call: the same call, but one that gives a location if its operator is the selector.
    pub locating: Option<Tree>,
}

/// The variable that an operand is, or that must hold this selector for the operand to be a location.
#[derive(Clone)]
pub(crate) struct Head {
    pub variable: Mention,
    pub selector: Option<Value>,
}

/// What a thunk's block knows if a parameter stands for it.
#[derive(Clone)]
pub(crate) struct Assignable {
    /// If there is one, the first capture says whether the thunk is forced to locate its operand.
    pub head: Option<Head>,
    /// Text takes the environment of each use, in the place of this capture.
    pub env: Option<VarId>,
    pub is_text: bool,
}

impl Access {
    pub fn mention(&self) -> Option<&Mention> {
        match self {
            Self::Read(it)
            | Self::Locate { variable: it, .. }
            | Self::Target(it)
            | Self::Store(it)
            | Self::CopyOut(it)
            | Self::Peek(it)
            | Self::StandsFor(it) => Some(it),
            _ => None,
        }
    }
}

impl Compiler {
    /// `operands` are those that follow a mention's.
    pub(super) fn access(&mut self, access: Access, operands: &[Tree], span: Option<Span>) -> Tree {
        let nothing = || NodeKind::Immediate(Value::NIL);
        let holders = access.mention().map(|it| {
            let env = it
                .env
                .filter(|_| it.by_name.is_some() || it.passing == Some(Passing::Text));
            let env = env.map(NodeKind::Local);
            [it.cell.map(NodeKind::Cell), env].map(|it| Node::new(it.unwrap_or_else(nothing), span))
        });
        let operands = holders.into_iter().flatten().chain(operands.to_vec());
        self.nodes += 3;
        self.accesses.push(access);
        let number = self.accesses.len() as u32 - 1;
        Node::new(NodeKind::Access(number, operands.collect()), span)
    }

    /// An operand whose value, if it is a procedure, keeps `env`.
    pub(super) fn deeply_bound(
        &mut self,
        operand: Tree,
        passing: Passing,
        env: Option<VarId>,
    ) -> Tree {
        // The library binds nothing that it hands on.
        let (Some(env), Some(_), false) = (env, operand.span, passing.takes_location()) else {
            return operand;
        };
        let (span, early) = (operand.span, operand.early.get().cloned());
        let value = match passing {
            Passing::EvalOnly => operand,
            Passing::Value => Node::new(NodeKind::Force(Demand::Parameter, operand), span),
            _ => Node::new(NodeKind::Force(Demand::Thunk, operand), span),
        };
        let env = Node::new(NodeKind::Local(env), span);
        let bound = self.access(Access::Bind, &[value, env.clone()], span);
        if let Some(early) = early {
            let value = self.access(Access::Bind, &[early.value.clone(), env], span);
            bound
                .early
                .get_or_init(|| Box::new(Early { value, ..*early }));
        }
        bound
    }
}
