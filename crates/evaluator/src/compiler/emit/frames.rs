//! Emits what gives variables their registers: a block's start and end, a body and a `let`.

use super::{Dest, Emitter};
use crate::code::{BlockId, FIRST, Op, Reg, Tally};
use crate::compiler::tree::Let;
use crate::compiler::{BlockKind, Probe, ThunkProbe, Tree, VarId, tallied};
use crate::heap::Header;
use crate::value::Value;
use crate::{Demand, Memo};

impl Emitter<'_> {
    pub(super) fn block(&mut self, id: BlockId) {
        let block = self.compiler.blocks[id.index()].clone();
        if !block.is_step() {
            self.push(Op::Work {
                counter: block.counter(),
            });
        }
        self.registers
            .extend(self.compiler.own_register(&block).map(|own| (own, 1)));
        if matches!(block.kind, BlockKind::Thunk(_)) {
            self.top += self.compiler.rules.own_words();
        }
        for var in block
            .parameters
            .iter()
            .copied()
            .chain(self.compiler.captures(&block))
        {
            let register = self.temporary();
            self.registers.insert(var, register);
        }
        for parameter in &block.parameters {
            if self.compiler.var(*parameter).boxed {
                let register = self.registers[parameter];
                self.make_cell(*parameter, register, register);
            }
        }
        if let Some((var, lambda)) = block.callback {
            self.fetch_captures(var, lambda);
        }
        if block.keeps_caller() && block.counter() != 0 {
            // It keeps its own frame too, so that an error names the procedure that the program called.
            let from = self.operand(&block.body, None);
            return self.push(Op::Return { from });
        }
        let BlockKind::Thunk(kind) = block.kind else {
            return self.emit(&block.body, Dest::Tail);
        };
        if self.is_watched() {
            self.probe(Probe::Thunk(ThunkProbe::Force), 1, 1);
        }
        self.tally(Tally::Force, 1);
        if self.compiler.rules.needs.lazy_racket && kind.memo == Memo::Need {
            self.refuse_second_try();
        }
        let from = self.operand(&block.body, Some(Demand::Thunk));
        self.tally(Tally::Evaluated, FIRST + tallied::NUMBER as Reg);
        if self.is_watched() {
            self.compiler
                .liveness
                .pin(self.compiler.code.next_pc(), [1]);
            self.probe(Probe::Thunk(ThunkProbe::Evaluated), from, 1);
        }
        let keep = self.compiler.rules.own_words().max(1) as u16;
        self.push(match kind.memo {
            Memo::Need => Op::Remember {
                from,
                header: Header::thunk(id, keep).with_value(),
                first_wins: kind.is_promise,
            },
            Memo::Name => Op::ReturnValue { from },
        });
    }

    fn make_cell(&mut self, var: VarId, to: Reg, a: Reg) {
        if self.is_tallied() && self.compiler.var(var).tallied {
            let parameter = var.0;
            return self.push(Op::Hold { to, a, parameter });
        }
        self.push(Op::Cons {
            count: 0,
            to,
            a,
            b: 0,
        });
    }

    pub(super) fn frame(&mut self, variables: &[VarId], body: &Tree, dest: Dest) {
        for &var in variables {
            let to = self.temporary();
            self.registers.insert(var, to);
            if self.compiler.var(var).boxed {
                self.push(Op::Load {
                    to,
                    value: Value::ABSENT,
                });
                self.make_cell(var, to, to);
            }
        }
        self.emit(body, dest);
    }

    pub(super) fn bind(&mut self, form: &Let, dest: Dest) {
        let demand = if self.note.span.is_some() && self.inlining == 0 {
            Demand::Parameter
        } else {
            Demand::Primitive
        };
        for (var, passing, operand) in &form.bindings {
            let register = self.pass(operand, *passing, demand);
            self.registers.insert(*var, register);
        }
        if form.counts_as_call {
            self.push(Op::Step);
        }
        for (var, ..) in &form.bindings {
            if self.compiler.var(*var).boxed {
                let cell = self.temporary();
                self.make_cell(*var, cell, self.registers[var]);
                self.registers.insert(*var, cell);
            }
        }
        self.emit(&form.body, dest);
    }
}
