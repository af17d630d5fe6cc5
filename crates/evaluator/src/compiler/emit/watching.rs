//! Emits what tells an observer of a run, or tallies it for a profile.

use super::{Dest, Emitter};
use crate::Detail;
use crate::code::{Op, Reg, Tally};
use crate::compiler::{Home, Node, NodeKind, Probe, Tree};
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
