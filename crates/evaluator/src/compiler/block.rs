//! Blocks: the code of a procedure or a thunk, and how it is entered.

use std::rc::Rc;

use thunklab_syntax::{Name, Span};

use super::tree::ByName;
use super::{Access, Assignable, Compiler, Node, NodeKind, Tree, VarId};
use crate::code::{BlockId, Code, Entry, MAX_REGISTERS};
use crate::heap::{Header, Heap};
use crate::library::Arity;
use crate::runtime::{ProcedureName, Runtime};
use crate::value::Value;
use crate::{Demand, Detail, Effect, Memo, OperandKind};

#[derive(Clone)]
pub(crate) struct Block {
    pub kind: BlockKind,
    pub name: Option<Name>,
    /// `None` in the library.
    pub span: Option<Span>,
    /// Under dynamic scope the environment comes first. A rest parameter comes last.
    pub parameters: Vec<VarId>,
    /// In operands, which the environment is not one of.
    pub arity: Arity,
    /// Equal for procedures that take their operands in the same ways.
    pub signature: u32,
    /// The variable that holds this very closure, if one does.
    pub own: Option<VarId>,
    /// Its free variables, `own` among them.
    pub uses: Rc<[VarId]>,
    /// What a library procedure declares.
    pub effect: Option<Effect>,
    /// It is a `mu` or a macro, which deep binding leaves alone.
    pub extends_caller: bool,
    /// It keeps no environment, for that reason or because of its scope.
    pub is_dynamic: bool,
    pub assignable: Option<Box<Assignable>>,
    /// In a copy of a library loop: the parameter that holds a closure of this other block, whose `uses` it has.
    pub callback: Option<(VarId, BlockId)>,
    pub body: Tree,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BlockKind {
    /// The program's: entering it is a call.
    Procedure,
    /// A top-level form, or text that a derived form hands to the library.
    Body,
    /// Entering it adds to a counter, which is 0 when the library itself is the caller.
    Library {
        counter: u32,
        tail: bool,
    },
    Thunk(ThunkKind),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ThunkKind {
    pub memo: Memo,
    pub is_promise: bool,
    pub is_definition: bool,
}

impl ThunkKind {
    pub fn operand(memo: Memo) -> Self {
        Self {
            memo,
            is_promise: false,
            is_definition: false,
        }
    }
}

/// The words that a watched thunk has before its captures. The first is for its value.
pub(crate) mod watched {
    pub const NUMBER: usize = 1;
    pub const DEMANDS: usize = 2;
    pub const SIZE: usize = 3;
}

/// The same for a tallied thunk, whose value takes the place of its number.
pub(crate) mod tallied {
    pub const NUMBER: usize = 0;
    pub const MARK: usize = 1;
    /// The step at which it was made.
    pub const MADE: usize = 2;
    pub const SIZE: usize = 3;
}

impl Block {
    pub fn is_step(&self) -> bool {
        matches!(self.kind, BlockKind::Procedure | BlockKind::Thunk(_))
    }

    /// A program's frame stays while such a block runs, so that its errors have a place.
    pub fn keeps_caller(&self) -> bool {
        matches!(self.kind, BlockKind::Library { tail: false, .. })
    }

    /// Whether it is the thunk of a bare variable, which may be forced without a frame.
    pub fn hands_on(&self) -> bool {
        // A probe alone is a read that is tallied.
        let is_variable = matches!(
            self.body.unwatched().kind,
            NodeKind::Local(_) | NodeKind::Probe(..)
        );
        matches!(self.kind, BlockKind::Thunk(_)) && is_variable
    }

    pub fn counter(&self) -> u32 {
        match self.kind {
            BlockKind::Library { counter, .. } => counter,
            _ => 0,
        }
    }

    pub fn has_fixed_arity(&self) -> bool {
        self.arity.most == Some(self.arity.least)
    }
}

impl Compiler {
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    pub fn operand_kind(&self, runtime: &Runtime, node: &Node) -> OperandKind {
        let is_built_in = |value| runtime.procedure_name(value).is_some_and(|it| !it.compound);
        match &node.unwatched().kind {
            _ if node.span.is_none() => OperandKind::Other,
            NodeKind::Immediate(_) | NodeKind::Constant(_) => OperandKind::Constant,
            NodeKind::Local(_)
            | NodeKind::Global(_)
            | NodeKind::Lookup(_)
            | NodeKind::Probe(..) => OperandKind::Variable,
            NodeKind::Lambda(..) => OperandKind::Lambda,
            NodeKind::Call(call) => match call.operator.unwatched().kind {
                NodeKind::Global(global) | NodeKind::Lookup(ByName { global, .. })
                    if is_built_in(self.globals.values[global as usize].get()) =>
                {
                    OperandKind::PrimitiveCall
                }
                // A derived form has called the library.
                NodeKind::Constant(_) => OperandKind::Other,
                _ => OperandKind::ProcedureCall,
            },
            NodeKind::Access(number, operands) => match self.accesses[*number as usize] {
                Access::Read(_) => OperandKind::Variable,
                Access::Bind => self.operand_kind(runtime, &operands[0]),
                _ => OperandKind::Other,
            },
            NodeKind::Force(Demand::Thunk, inner) => self.operand_kind(runtime, inner),
            NodeKind::If(test, _, value) if self.chooses_location(test) => {
                self.operand_kind(runtime, value)
            }
            _ => OperandKind::Other,
        }
    }

    /// Whether it is the test with which an operand's thunk decides to locate it.
    fn chooses_location(&self, test: &Node) -> bool {
        matches!(test.kind, NodeKind::Local(var) if self.var(var).name.is_none())
            && self.rules.passes_locations()
    }

    /// Otherwise the general way tells an observer of a library call, or keeps its caller's frame.
    fn is_entered_at_once(&self, block: &Block, tail: bool) -> bool {
        block.counter() == 0 || (!tail && self.rules.detail != Detail::Everything)
    }

    /// The block, if the loop can enter it with so many operands, of which any environment is one.
    #[cold]
    #[inline(never)]
    pub fn taking(&self, id: BlockId, operands: u16, tail: bool) -> Option<&Block> {
        let given = usize::from(operands).checked_sub(self.rules.passes_env.into())?;
        let block = self.block(id);
        let fits = block.arity.accepts(given) && block.parameters.len() < MAX_REGISTERS;
        (fits && self.is_entered_at_once(block, tail)).then_some(block)
    }

    pub(super) fn add_block(&mut self, runtime: &mut Runtime, block: Block) -> BlockId {
        let operands = |tail| {
            let is_plain = block.has_fixed_arity() && self.is_entered_at_once(&block, tail);
            let operands = u16::try_from(block.parameters.len()).ok();
            operands.filter(|_| is_plain).unwrap_or(Entry::SLOW)
        };
        let entry = Entry {
            pc: Code::COMPILE,
            operands: operands(false),
            tail_operands: operands(true),
            leaf: None,
        };
        self.code.entries.push(entry);
        runtime.block_names.push(ProcedureName {
            name: block.name.clone(),
            compound: block.span.is_some(),
            origin: None,
        });
        self.blocks.push(Rc::new(block));
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub(super) fn closure(&self, heap: &mut Heap, id: BlockId, captures: &[Value]) -> Value {
        let header = Header::closure(id, captures.len() as u16, self.block(id).signature);
        heap.capture(header, captures)
    }

    /// A closure finds itself in its frame, so it need not capture itself.
    pub(super) fn captures(&self, block: &Block) -> Vec<VarId> {
        let own = self.own_register(block);
        let uses = block.uses.iter().copied();
        uses.filter(|&var| Some(var) != own).collect()
    }

    /// The variable that register 1 stands for.
    pub(super) fn own_register(&self, block: &Block) -> Option<VarId> {
        block.own.filter(|&var| !self.var(var).boxed)
    }
}
