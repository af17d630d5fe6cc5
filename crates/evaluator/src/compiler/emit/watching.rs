//! Emits what tells an observer of a run, or tallies it for a profile.

use super::{Dest, Emitter};
use crate::Detail;
use crate::code::{Op, Reg, Tally};
use crate::compiler::{Home, Node, NodeKind, Probe, Tree, VarId};
use crate::value::Value;

impl Emitter<'_> {
    pub(super) fn is_watched(&self) -> bool {
        self.compiler.rules.detail >= Detail::Thunks
    }

    pub(super) fn is_tallied(&self) -> bool {
        self.compiler.rules.detail == Detail::Tallies
    }

    pub(super) fn tally(&mut self, what: Tally, a: Reg) {
        if self.is_tallied() {
            self.push(Op::Tally { what, a });
        }
    }

    /// Where the heap is sampled: says that what is allocated next is made here.
    pub(super) fn note_allocation(&mut self) {
        if self.compiler.rules.samples_heap {
            let what = Tally::Allocates {
                pc: self.compiler.code.next_pc(),
            };
            self.push(Op::Tally { what, a: 0 });
        }
    }

    /// Before an instruction that makes data, or waits while variables keep data alive.
    pub(super) fn prepare_for_samples(&mut self, op: Op) {
        match op {
            Op::Cons { .. }
            | Op::Stream { .. }
            | Op::Build { .. }
            | Op::Primitive { .. }
            | Op::WidePrimitive { .. }
            | Op::TailCallValue { .. }
            | Op::Access { .. } => self.note_allocation(),
            Op::Force { link, .. }
            | Op::Call { link, .. }
            | Op::Enter { link, .. }
            | Op::CallValue { link, .. } => {
                // A register is given to another variable only after the first has gone out of scope.
                let here = self.note.span;
                let is_in_scope = |var: VarId| {
                    let both = self.compiler.var(var).scope.zip(here);
                    both.is_some_and(|(scope, here)| (scope.start..scope.end).contains(&here.start))
                };
                let all = self
                    .registers
                    .iter()
                    .map(|(&var, &register)| (register, var));
                let mut named: Vec<_> = all.filter(|&(_, var)| is_in_scope(var)).collect();
                named.sort_unstable_by(|a, b| b.cmp(a));
                self.compiler.waiting.insert(link.pc(), named);
            }
            _ => {}
        }
    }

    pub(super) fn probe(&mut self, probe: Probe, from: Reg, size: u16) {
        let (probe, to) = (
            self.compiler.add_probe(probe),
            self.register(self.top.max(usize::from(from + size))),
        );
        self.push(Op::Probe {
            probe,
            to,
            from,
            size,
        });
    }

    pub(super) fn probe_node(&mut self, probe: u32, operands: &[Tree], dest: Dest) {
        if let (Probe::Read(Home::Cell), [cell]) = (&self.compiler.probes[probe as usize], operands)
        {
            let lazy = !matches!(cell.kind, NodeKind::Cell(var) if !self.may_be_thunk(var));
            let cell = self.operand(cell, None);
            return self.produce(dest, lazy, |to| Op::Read { to, cell });
        }
        if let (&Probe::Tally(what), [operand]) = (&self.compiler.probes[probe as usize], operands)
        {
            let a = self.operand(operand, None);
            self.tally(what, a);
            return self.immediate(Value::UNSPECIFIED, dest);
        }
        let (from, size) = self.in_a_row(operands);
        self.produce(dest, true, |to| Op::Probe {
            probe,
            to,
            from,
            size,
        });
    }

    pub(super) fn watch(&mut self, node: &Node, dest: Dest) {
        let (&NodeKind::Watch(expr, ref frame, ref body), Some(span)) = (&node.kind, node.span)
        else {
            return;
        };
        let (top, tail) = (self.top, matches!(dest, Dest::Tail));
        let frame = self.operand(frame, None);
        self.probe(Probe::Begin { expr, span, tail }, frame, 1);
        self.top = top;
        if tail {
            return self.emit(body, dest);
        }
        let to = self.target(dest);
        self.emit(body, Dest::Register(to, None));
        self.probe(Probe::End { expr, span }, to, 1);
        self.deliver(to, true, dest);
    }
}
