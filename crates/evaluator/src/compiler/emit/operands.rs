//! Gets values into registers, forced or delayed, and from there to where they are wanted.

use super::{Dest, Emitter};
use crate::code::{BlockId, Link, Op, Reg, Tally};
use crate::compiler::{Block, BlockKind, NodeKind, Probe, ThunkKind, ThunkProbe, Tree, watched};
use crate::heap::Header;
use crate::library::Arity;
use crate::value::{Tag, Value};
use crate::{Demand, Detail, Forcer, Memo, Passing};

impl Emitter<'_> {
    /// A register to compute a value in.
    pub(super) fn target(&mut self, dest: Dest) -> Reg {
        match dest {
            Dest::Register(to, _) => to,
            _ => self.temporary(),
        }
    }

    /// Emits one instruction that computes the value. `lazy` says that this may be a thunk.
    pub(super) fn produce(&mut self, dest: Dest, lazy: bool, op: impl FnOnce(Reg) -> Op) {
        let to = self.target(dest);
        self.push(op(to));
        self.deliver_fresh(to, lazy, dest);
    }

    /// For a register that is no variable's, so that a test can force it in place.
    pub(super) fn deliver_fresh(&mut self, to: Reg, lazy: bool, dest: Dest) {
        match dest {
            Dest::Branch(..) if lazy => {
                self.force(to, to, Demand::Test);
                self.deliver(to, false, dest);
            }
            _ => self.deliver(to, lazy, dest),
        }
    }

    pub(super) fn deliver(&mut self, from: Reg, lazy: bool, dest: Dest) {
        match dest {
            Dest::Register(to, Some(demand)) if lazy => self.force(to, from, demand),
            Dest::Register(to, _) if to != from => self.push(Op::Move { to, from }),
            Dest::Register(..) | Dest::Effect => {}
            Dest::Tail if lazy => self.push(Op::Return { from }),
            Dest::Tail => self.push(Op::ReturnValue { from }),
            Dest::Branch(..) if lazy => {
                let to = self.temporary();
                self.force(to, from, Demand::Test);
                self.deliver(to, false, dest);
            }
            Dest::Branch(label, sense) => self.push(Op::Test {
                a: from,
                sense,
                target: label.0,
            }),
        }
    }

    pub(super) fn immediate(&mut self, value: Value, dest: Dest) {
        match dest {
            // A redefined primitive may take the other way, whose registers must stay live.
            Dest::Branch(..) if self.note.callee != 0 => {
                self.produce(dest, false, |to| Op::Load { to, value })
            }
            Dest::Branch(label, sense) if value.is_true() == sense => {
                self.push(Op::Jump { target: label.0 })
            }
            Dest::Branch(..) | Dest::Effect => {}
            Dest::Tail => self.push(Op::ReturnConstant { value }),
            _ => self.produce(dest, false, |to| Op::Load { to, value }),
        }
    }

    /// Where a frame can begin whose result goes to `to`. Deep recursion is cheaper if that is `to` itself.
    pub(super) fn frame_start(&mut self, to: Reg) -> Reg {
        if usize::from(to) + 1 == self.top {
            return to;
        }
        self.register(self.top)
    }

    /// For a call in the next instruction.
    pub(super) fn link(&self, at: Reg, to: Reg, force: bool) -> Link {
        Link::new(self.compiler.code.next_pc() + 1, at, to, force)
    }

    pub(super) fn force(&mut self, to: Reg, from: Reg, demand: Demand) {
        if self.is_watched() {
            let in_program = self.note.span.is_some() && self.inlining == 0;
            let demand = if in_program || demand == Demand::Thunk {
                demand
            } else {
                Demand::Primitive
            };
            let span = self.note.span;
            self.push(Op::IfEvaluated { a: from });
            self.probe(
                Probe::Thunk(ThunkProbe::Demand(Forcer { demand, span })),
                from,
                1,
            );
        } else if self.is_tallied() {
            self.tally(Tally::Demand, from);
        } else if to == from && self.barrier != self.compiler.code.next_pc() {
            self.skip_unless_thunk(from);
        }
        let at = self.frame_start(to);
        let link = self.link(at, to, false);
        self.push(Op::Force { from, link });
    }

    /// Most values that are forced are no thunks, and this saves them a dispatch.
    fn skip_unless_thunk(&mut self, register: Reg) {
        if let Some(
            Op::Global { to, skip, .. }
            | Op::Unbox { to, skip, .. }
            | Op::Lookup { to, skip, .. }
            | Op::Car { to, skip, .. }
            | Op::Cdr { to, skip, .. },
        ) = self.compiler.code.ops.last_mut()
        {
            *skip = *to == register;
        }
    }

    /// The register that already holds what is asked for, if one does.
    pub(super) fn at_hand(&self, node: &Tree, demand: Option<Demand>) -> Option<Reg> {
        let var = match node.kind {
            NodeKind::Cell(var) => return Some(self.registers[&var]),
            NodeKind::Local(var) => var,
            _ => return None,
        };
        let ready = !self.compiler.var(var).boxed && (demand.is_none() || !self.may_be_thunk(var));
        self.registers.get(&var).copied().filter(|_| ready)
    }

    pub(super) fn operand(&mut self, node: &Tree, demand: Option<Demand>) -> Reg {
        self.at_hand(node, demand).unwrap_or_else(|| {
            let to = self.temporary();
            self.emit(node, Dest::Register(to, demand));
            to
        })
    }

    /// The library hands an operand on as it holds it, and never delays one.
    fn effective(node: &Tree, passing: Passing) -> Passing {
        match passing {
            Passing::Name | Passing::Need if node.span.is_none() => Passing::EvalOnly,
            _ if passing.takes_location() && node.span.is_none() => Passing::Value,
            _ => passing,
        }
    }

    /// The register that holds an operand without any code, if one does.
    pub(super) fn passed_as_is(&self, node: &Tree, passing: Passing) -> Option<Reg> {
        match Self::effective(node, passing) {
            Passing::Value => self.at_hand(node, Some(Demand::Parameter)),
            Passing::EvalOnly => self.at_hand(node, None),
            Passing::Name | Passing::Need => self.early_at_hand(node),
            _ => None,
        }
    }

    pub(super) fn pass(&mut self, node: &Tree, passing: Passing, demand: Demand) -> Reg {
        self.passed_as_is(node, passing).unwrap_or_else(|| {
            let to = self.temporary();
            self.pass_to(to, node, passing, demand);
            to
        })
    }

    pub(super) fn pass_to(&mut self, to: Reg, node: &Tree, passing: Passing, demand: Demand) {
        match Self::effective(node, passing) {
            Passing::Value => self.emit(node, Dest::Register(to, Some(demand))),
            Passing::EvalOnly => self.emit(node, Dest::Register(to, None)),
            Passing::Name => self.delay_unless_early(node, ThunkKind::operand(Memo::Name), to),
            Passing::Need => self.delay_unless_early(node, ThunkKind::operand(Memo::Need), to),
            Passing::Reference | Passing::ValueResult | Passing::Result => {
                self.pass_location(to, node, passing)
            }
            Passing::AlgolName | Passing::Text => self.pass_assignable(to, node, passing),
        }
    }

    /// Evaluates nodes, unforced, into a run of registers. Gives its start and length.
    pub(super) fn in_a_row(&mut self, nodes: &[Tree]) -> (Reg, u16) {
        if let Some(registers) = nodes
            .iter()
            .map(|node| self.at_hand(node, None))
            .collect::<Option<Vec<_>>>()
        {
            return (self.contiguous(&registers), self.register(registers.len()));
        }
        let from = self.register(self.top);
        for node in nodes {
            let to = self.temporary();
            self.emit(node, Dest::Register(to, None));
        }
        (from, self.register(self.top) - from)
    }

    /// Where some registers are in a run, copied to new ones if need be.
    pub(super) fn contiguous(&mut self, registers: &[Reg]) -> Reg {
        if let Some(&first) = registers.first()
            && registers
                .iter()
                .copied()
                .eq((first..).take(registers.len()))
        {
            return first;
        }
        let start = self.register(self.top);
        for &from in registers {
            let to = self.temporary();
            self.push(Op::Move { to, from });
        }
        start
    }

    pub(super) fn thunk_block(&self, body: &Tree, kind: ThunkKind) -> Block {
        Block {
            kind: BlockKind::Thunk(kind),
            name: self.compiler.block(self.note.block).name.clone(),
            span: body.span,
            parameters: Vec::new(),
            arity: Arity::exactly(0),
            signature: 0,
            own: None,
            effect: None,
            extends_caller: false,
            is_dynamic: false,
            assignable: None,
            callback: None,
            uses: body.free.as_ref().into(),
            body: body.clone(),
        }
    }

    pub(super) fn delay(&mut self, node: &Tree, kind: ThunkKind, to: Reg) {
        let known = node.delayed.get().filter(|&(known, _)| known == kind);
        let block = known.map(|(_, block)| block).unwrap_or_else(|| {
            let block = self.thunk_block(node, kind);
            self.compiler.add_block(self.runtime, block)
        });
        node.delayed.set(Some((kind, block)));
        if let Some(op) = self.alias(node, Header::alias(block, kind.memo), to) {
            return self.push(op);
        }
        self.capture(Tag::Thunk, block, to);
        self.tally(Tally::Made, to);
    }

    /// Delays a variable or a constant so that the machine can force it without running its block.
    fn alias(&self, node: &Tree, header: Header, to: Reg) -> Option<Op> {
        if self.compiler.rules.detail != Detail::Nothing {
            return None;
        }
        if let NodeKind::Immediate(value) = node.kind {
            return Some(Op::DelayConstant { to, header, value });
        }
        let from = self.at_hand(node, None)?;
        Some(Op::DelayOne { to, header, from })
    }

    fn watched_delay(&mut self, block: BlockId, captures: &[Reg], to: Reg) {
        let top = self.top;
        let (from, size) = (self.contiguous(captures), self.register(captures.len()));
        let header = Header::thunk(block, size + watched::SIZE as u16);
        let probe = self
            .compiler
            .add_probe(Probe::Thunk(ThunkProbe::Delay { header }));
        self.push(Op::Probe {
            probe,
            to,
            from,
            size,
        });
        self.top = top;
    }

    pub(super) fn capture(&mut self, tag: Tag, block: BlockId, to: Reg) {
        let variables = self.compiler.captures(self.compiler.block(block));
        let mut registers: Vec<Reg> = variables.iter().map(|var| self.registers[var]).collect();
        if tag == Tag::Thunk && self.is_watched() {
            return self.watched_delay(block, &registers, to);
        }
        if tag == Tag::Thunk {
            registers.splice(..0, std::iter::repeat_n(0, self.compiler.rules.own_words()));
        }
        if tag == Tag::Thunk && registers.is_empty() {
            // It needs a word for its value, and the collector passes over a link.
            registers.push(0);
        }
        let size = self.register(registers.len());
        let header = match tag {
            Tag::Thunk => Header::thunk(block, size),
            _ => Header::closure(block, size, self.compiler.block(block).signature),
        };
        let mut captures = [0; 4];
        if let Some(used) = captures.get_mut(..registers.len()) {
            used.copy_from_slice(&registers);
            return self.push(match tag {
                Tag::Thunk if size == 1 => Op::DelayOne {
                    to,
                    header,
                    from: captures[0],
                },
                Tag::Thunk => Op::Delay {
                    to,
                    header,
                    captures,
                },
                _ => Op::Closure {
                    to,
                    header,
                    captures,
                },
            });
        }
        let top = self.top;
        let from = self.contiguous(&registers);
        self.push(Op::Capture { to, header, from });
        self.top = top;
    }
}
