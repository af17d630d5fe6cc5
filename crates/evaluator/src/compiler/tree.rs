//! The tree that code is emitted from: an expression with the strategy's answers built in.
//!
//! It outlives emission, because blocks are compiled when first entered, and a call is
//! compiled again when its callee turns out to take operands in another way.

use std::cell::{Cell, OnceCell};
use std::mem;
use std::rc::Rc;

use thunklab_syntax::{Name, Span, descend};

use super::ThunkKind;
use super::access::Operand;
use crate::code::BlockId;
use crate::heap::Kind;
use crate::value::Value;
use crate::{Demand, ExprId, Holds, Passing};

pub(crate) type Tree = Rc<Node>;

pub(crate) struct Node {
    pub kind: NodeKind,
    /// `None` in the library.
    pub span: Option<Span>,
    /// Sorted.
    pub free: Box<[VarId]>,
    /// The block that evaluates it in a thunk, once one has been needed.
    pub delayed: Cell<Option<(ThunkKind, BlockId)>>,
    pub operand: OnceCell<Box<Operand>>,
    pub early: OnceCell<Box<Early>>,
}

/// How an operand is evaluated at the call, though its parameter or field would delay it.
#[derive(Clone)]
pub(crate) struct Early {
    /// With none, it always is.
    pub test: Option<Tree>,
    /// It is another node than the operand's, so that no node holds itself.
    pub value: Tree,
    /// What it gives is put in a thunk all the same, so the counts do not change.
    pub makes_thunk: bool,
}

#[derive(Clone)]
pub(crate) enum NodeKind {
    Immediate(Value),
    Constant(u32),
    Local(VarId),
    /// A boxed variable's cell itself.
    Cell(VarId),
    SetLocal(VarId, Tree),
    Global(u32),
    SetGlobal(u32, Tree),
    Define(u32, Tree),
    Lookup(ByName),
    Assign(ByName, Tree),
    /// Names an environment that adds some cells, each at its slot, to another.
    Bind {
        inner: VarId,
        outer: VarId,
        cells: Vec<(u32, VarId)>,
        body: Tree,
    },
    Frame(Vec<VarId>, Tree),
    Initialize(VarId, Tree),
    Let(Let),
    If(Tree, Tree, Tree),
    Or(Tree, Tree),
    Sequence(Vec<Tree>),
    Force(Demand, Tree),
    Delay(ThunkKind, Tree),
    /// With the variables that the block uses.
    Lambda(BlockId, Rc<[VarId]>),
    Build(Kind, Vec<Tree>),
    /// A pair of a value and a promise of a thunk.
    Stream(Tree, Tree),
    Call(Call),
    Access(u32, Vec<Tree>),
    /// Looks at what a variable holds, which may be nothing. The value is its primitive, if that is asked.
    Holds(Holds, Value, Tree),
    Probe(u32, Vec<Tree>),
    /// Tells the observer when an expression begins, in which frame, and when it ends.
    Watch(ExprId, Tree, Tree),
}

/// A variable that is found by its name, under dynamic scope.
#[derive(Clone, Copy)]
pub(crate) struct ByName {
    pub env: VarId,
    pub slot: u32,
    pub global: u32,
}

/// A `lambda` applied on the spot, which needs no closure.
#[derive(Clone)]
pub(crate) struct Let {
    /// In the order in which they are passed.
    pub bindings: Vec<(VarId, Passing, Tree)>,
    pub counts_as_call: bool,
    pub body: Tree,
}

#[derive(Clone)]
pub(crate) struct Call {
    pub operator: Tree,
    /// Under dynamic scope the caller's environment, passed before the operands.
    pub env: Option<VarId>,
    pub operands: Vec<Tree>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct VarId(pub u32);

/// What is known of a variable once its whole form has been lowered.
#[derive(Default)]
pub(crate) struct Var {
    pub name: Option<Name>,
    /// The program's text that binds it, for suggesting its name.
    pub scope: Option<Span>,
    /// Its register holds a cell, a pair whose car is the value.
    pub boxed: bool,
    /// It is a parameter whose cell counts its reads.
    pub tallied: bool,
    pub assigned: bool,
    /// By a `set!` that the program wrote.
    pub is_set: bool,
    /// Its first value is no thunk.
    pub forced: bool,
    /// Its first value is a closure of this block.
    pub lambda: Option<BlockId>,
}

impl Node {
    pub fn new(kind: NodeKind, span: Option<Span>) -> Tree {
        Rc::new(Self {
            free: kind.free(),
            kind,
            span,
            delayed: Cell::new(None),
            operand: OnceCell::new(),
            early: OnceCell::new(),
        })
    }

    /// The node without what tells an observer that it begins, or looks up a variable.
    pub fn unwatched(&self) -> &Node {
        match &self.kind {
            NodeKind::Watch(_, _, node) => node.unwatched(),
            NodeKind::Sequence(nodes) => match &nodes[..] {
                [probe, read] if matches!(probe.kind, NodeKind::Probe(..)) => read,
                _ => self,
            },
            _ => self,
        }
    }

    pub fn is_variable(&self, var: VarId) -> bool {
        matches!(self.kind, NodeKind::Local(it) if it == var)
    }

    pub fn watched_expr(&self) -> Option<ExprId> {
        match &self.kind {
            &NodeKind::Watch(expr, ..) => Some(expr),
            // What a thunk may have around its operand, to locate it or to bind it deeply.
            NodeKind::If(_, _, inner) | NodeKind::Force(_, inner) => inner.watched_expr(),
            NodeKind::Access(_, operands) => operands.first()?.watched_expr(),
            _ => None,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let kind = mem::replace(&mut self.kind, NodeKind::Constant(0));
        let operand = (self.operand.take(), self.early.take());
        descend(|| drop((kind, operand)));
    }
}

impl NodeKind {
    pub fn children(&self) -> Vec<&Tree> {
        match self {
            Self::Immediate(_)
            | Self::Constant(_)
            | Self::Local(_)
            | Self::Cell(_)
            | Self::Global(_)
            | Self::Lookup(_)
            | Self::Lambda(..) => Vec::new(),
            Self::SetLocal(_, child)
            | Self::SetGlobal(_, child)
            | Self::Define(_, child)
            | Self::Assign(_, child)
            | Self::Bind { body: child, .. }
            | Self::Frame(_, child)
            | Self::Initialize(_, child)
            | Self::Force(_, child)
            | Self::Holds(_, _, child)
            | Self::Delay(_, child) => vec![child],
            Self::Or(a, b) | Self::Stream(a, b) | Self::Watch(_, a, b) => vec![a, b],
            Self::If(test, consequent, alternative) => vec![test, consequent, alternative],
            Self::Sequence(children)
            | Self::Build(_, children)
            | Self::Probe(_, children)
            | Self::Access(_, children) => children.iter().collect(),
            Self::Let(Let { bindings, body, .. }) => bindings
                .iter()
                .map(|(.., value)| value)
                .chain([body])
                .collect(),
            Self::Call(call) => call.operands.iter().chain([&call.operator]).collect(),
        }
    }

    fn free(&self) -> Box<[VarId]> {
        let children = self.children().into_iter();
        let mut free: Vec<VarId> = children.flat_map(|child| &child.free).copied().collect();
        let mut bound = Vec::new();
        match self {
            Self::Local(var)
            | Self::Cell(var)
            | Self::SetLocal(var, _)
            | Self::Initialize(var, _) => free.push(*var),
            Self::Lookup(name) | Self::Assign(name, _) => free.push(name.env),
            Self::Bind {
                inner,
                outer,
                cells,
                ..
            } => {
                free.extend(cells.iter().map(|&(_, var)| var).chain([*outer]));
                bound.push(*inner);
            }
            Self::Frame(variables, _) => bound.extend(variables),
            Self::Let(Let { bindings, .. }) => bound.extend(bindings.iter().map(|&(var, ..)| var)),
            Self::Lambda(_, uses) => free.extend(uses.iter()),
            Self::Call(call) => free.extend(call.env),
            _ => {}
        }
        bound.sort_unstable();
        free.sort_unstable();
        free.dedup();
        free.retain(|var| bound.binary_search(var).is_err());
        free.into()
    }
}
