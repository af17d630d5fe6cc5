//! Emits accesses, and passes the operands of parameters that take a location.

use super::{Dest, Emitter};
use crate::code::{Op, Reg, Tally};
use crate::compiler::tree::Let;
use crate::compiler::{Access, Assignable, Node, NodeKind, Probe, ThunkKind, Tree};
use crate::value::{Tag, Value};
use crate::{Demand, Detail, Memo, Passing};

impl Emitter<'_> {
    pub(super) fn access_node(&mut self, access: u32, operands: &[Tree], dest: Dest) {
        let (to, end) = (self.target(dest), self.label());
        let mut first = [0; 4];
        let holders = self.compiler.accesses[access as usize]
            .mention()
            .map_or(0, |_| 2);
        for (position, operand) in operands.iter().enumerate() {
            first[position] = match operand.kind {
                // What a mention lacks is never read, so any register will do.
                NodeKind::Immediate(Value::NIL) if position < holders => 0,
                _ => self.operand(operand, None),
            };
        }
        let (demand, is_told) = match self.compiler.accesses[access as usize] {
            Access::Read(_) => (Some(Demand::Reading), true),
            Access::Locate { .. } | Access::Target(_) => (Some(Demand::Locating), true),
            Access::Content => (Some(Demand::Parameter), false),
            Access::Store(_) | Access::CopyOut(_) | Access::Pass(..) => (None, true),
            _ => (None, false),
        };
        if is_told
            && matches!(
                self.compiler.rules.detail,
                Detail::Tallies | Detail::Everything
            )
        {
            let from = self.contiguous(&first[..operands.len()]);
            self.probe(Probe::Access(access), from, operands.len() as u16);
        }
        self.push(Op::Access {
            access,
            to,
            first,
            operands: operands.len() as u8,
            target: end.0,
        });
        if let Some(demand) = demand {
            self.force(to, to, demand);
        }
        self.place(end);
        self.deliver_fresh(to, true, dest);
    }

    /// Gives the operand's location, or its value if it turns out to be none.
    fn locating(&mut self, node: &Tree, is_checked: bool) -> Option<Tree> {
        let operand = node.operand.get()?;
        operand.locating.clone().or_else(|| {
            let variable = operand.head.as_ref()?.variable.clone();
            let locate = Access::Locate {
                variable,
                is_checked,
            };
            let locate = self.compiler.access(locate, &[], node.span);
            Some(match node.kind {
                NodeKind::Watch(expr, ref frame, _) => {
                    Node::new(NodeKind::Watch(expr, frame.clone(), locate), node.span)
                }
                _ => locate,
            })
        })
    }

    /// By reference, by value-result or by result.
    pub(super) fn pass_location(&mut self, to: Reg, node: &Tree, passing: Passing) {
        let forced = Dest::Register(to, Some(Demand::Parameter));
        let (Some(locating), Some(span)) = (self.locating(node, false), node.span) else {
            return self.emit(node, forced);
        };
        if passing == Passing::Reference && !self.is_watched() {
            return self.emit(&locating, forced);
        }
        let var = self.compiler.plain_var();
        let location = Node::new(NodeKind::Local(var), node.span);
        let first = match passing {
            Passing::ValueResult => {
                let operands = std::slice::from_ref(&location);
                self.compiler.access(Access::Content, operands, node.span)
            }
            _ => Node::new(NodeKind::Immediate(Value::ABSENT), node.span),
        };
        let pass = Access::Pass(passing, span);
        let form = Let {
            bindings: vec![(var, Passing::Value, locating)],
            counts_as_call: false,
            body: self.compiler.access(pass, &[location, first], node.span),
        };
        let passed = Node::new(NodeKind::Let(form), node.span);
        self.emit(&passed, Dest::Register(to, None));
    }

    /// By Algol's name or as text: one thunk, which can be asked for the value or for the location.
    pub(super) fn pass_assignable(&mut self, to: Reg, node: &Tree, passing: Passing) {
        let top = self.top;
        let kind = ThunkKind::operand(Memo::Name);
        let mut block = self.thunk_block(node, kind);
        if let Some(locating) = self.locating(node, true) {
            let (locates, register) = (self.compiler.plain_var(), self.temporary());
            self.immediate(Value::FALSE, Dest::Register(register, None));
            self.registers.insert(locates, register);
            let test = Node::new(NodeKind::Local(locates), node.span);
            block.body = Node::new(NodeKind::If(test, locating, node.clone()), node.span);
            let others = block.body.free.iter().filter(|&&var| var != locates);
            block.uses = [locates].iter().chain(others).copied().collect();
        }
        let operand = node.operand.get();
        block.assignable = Some(Box::new(Assignable {
            head: operand.and_then(|it| it.head.clone()),
            env: operand.and_then(|it| it.env),
            is_text: passing == Passing::Text,
        }));
        let block = self.compiler.add_block(self.runtime, block);
        self.capture(Tag::Thunk, block, to);
        self.tally(Tally::Made, to);
        self.top = top;
    }
}
