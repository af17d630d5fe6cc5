//! Emits each kind of node, and conditionals in full.

use thunklab_syntax::descend;

use super::{Dest, Emitter};
use crate::Demand;
use crate::code::{Op, Reg};
use crate::compiler::tree::ByName;
use crate::compiler::{NodeKind, Tree, VarId};
use crate::heap::Kind;
use crate::value::{Tag, Value};

impl Emitter<'_> {
    pub(super) fn emit(&mut self, node: &Tree, dest: Dest) {
        let (top, note) = (self.top, self.note);
        // An inlined body's errors belong to the call that it stands for.
        if self.inlining == 0 {
            (self.note.span, self.note.callee) = (node.span, 0);
        }
        descend(|| self.emit_kind(node, dest));
        (self.top, self.note) = (top, note);
    }

    fn emit_kind(&mut self, node: &Tree, dest: Dest) {
        match &node.kind {
            NodeKind::Immediate(value) => self.immediate(*value, dest),
            NodeKind::Constant(index) => match self.compiler.code.constants[*index as usize] {
                value if value.is_reference() => {
                    self.produce(dest, false, |to| Op::Constant { to, index: *index })
                }
                value => self.immediate(value, dest),
            },
            NodeKind::Local(var) if self.known.contains_key(var) => match self.known[var] {
                value if value.is_reference() => {
                    let index = self.compiler.code.add_constant(value);
                    self.produce(dest, false, |to| Op::Constant { to, index })
                }
                value => self.immediate(value, dest),
            },
            NodeKind::Local(var) if self.compiler.var(*var).boxed => {
                let (cell, variable, lazy) = (self.registers[var], var.0, self.may_be_thunk(*var));
                self.produce(dest, lazy, |to| Op::Unbox {
                    to,
                    cell,
                    variable,
                    skip: false,
                });
            }
            NodeKind::Local(var) => {
                self.deliver(self.registers[var], self.may_be_thunk(*var), dest)
            }
            NodeKind::Cell(var) => self.deliver(self.registers[var], false, dest),
            &NodeKind::Global(global) => self.produce(dest, true, |to| Op::Global {
                to,
                global,
                skip: false,
            }),
            &NodeKind::Lookup(ByName { env, slot, global }) => {
                let env = self.registers[&env];
                self.produce(dest, true, |to| Op::Lookup {
                    to,
                    env,
                    slot,
                    global,
                    skip: false,
                });
            }
            NodeKind::Initialize(var, value) if !self.compiler.var(*var).boxed => {
                self.emit(value, Dest::Register(self.registers[var], None));
                self.immediate(Value::UNSPECIFIED, dest);
            }
            NodeKind::SetLocal(var, value) | NodeKind::Initialize(var, value) => {
                let a = self.registers[var];
                self.store(value, dest, |b| Op::SetCar { count: 0, a, b });
            }
            &NodeKind::SetGlobal(global, ref value) => {
                self.store(value, dest, |from| Op::SetGlobal { from, global })
            }
            &NodeKind::Define(global, ref value) => {
                self.store(value, dest, |from| Op::Define { from, global })
            }
            &NodeKind::Assign(ByName { env, slot, global }, ref value) => {
                let env = self.registers[&env];
                self.store(value, dest, |from| Op::Assign {
                    from,
                    env,
                    slot,
                    global,
                });
            }
            NodeKind::Bind {
                inner,
                outer,
                cells,
                body,
            } => {
                let (to, mut env) = (self.temporary(), self.registers[outer]);
                for &(slot, var) in cells {
                    self.push(Op::Bind {
                        to,
                        env,
                        cell: self.registers[&var],
                        slot,
                    });
                    env = to;
                }
                self.registers.insert(*inner, to);
                self.emit(body, dest);
            }
            NodeKind::Frame(variables, body) => self.frame(variables, body, dest),
            NodeKind::Let(form) => self.bind(form, dest),
            NodeKind::If(test, consequent, alternative) => {
                self.conditional(test, consequent, alternative, dest)
            }
            NodeKind::Or(first, second) => self.or(first, second, dest),
            NodeKind::Sequence(nodes) => {
                for (index, node) in nodes.iter().enumerate() {
                    self.emit(
                        node,
                        if index + 1 == nodes.len() {
                            dest
                        } else {
                            Dest::Effect
                        },
                    );
                }
            }
            NodeKind::Force(demand, value) => {
                let to = self.target(dest);
                self.emit(value, Dest::Register(to, Some(*demand)));
                self.deliver(to, false, dest);
            }
            NodeKind::Delay(kind, delayed) => {
                let to = self.target(dest);
                self.delay_unless_early(delayed, *kind, to);
                self.deliver(to, true, dest);
            }
            NodeKind::Lambda(block, _) => {
                let to = self.target(dest);
                self.capture(Tag::Closure, *block, to);
                self.deliver(to, false, dest);
            }
            NodeKind::Build(Kind::Promise, parts) if parts.len() == 1 => {
                let from = self.operand(&parts[0], None);
                self.produce(dest, false, |to| Op::Promise { to, from });
            }
            &NodeKind::Build(kind, ref parts) => {
                let to = self.target(dest);
                let (from, size) = self.in_a_row(parts);
                self.push(Op::Build {
                    to,
                    kind,
                    from,
                    size,
                });
                self.deliver(to, false, dest);
            }
            NodeKind::Stream(car, cdr) => {
                let (a, b) = (self.operand(car, None), self.operand(cdr, None));
                self.produce(dest, false, |to| Op::Stream { to, a, b });
            }
            &NodeKind::Access(access, ref operands) => self.access_node(access, operands, dest),
            &NodeKind::Holds(holds, primitive, ref held) => {
                self.holds(holds, primitive, held, dest)
            }
            NodeKind::Call(call) => self.call(node, call, dest),
            &NodeKind::Probe(probe, ref operands) => self.probe_node(probe, operands, dest),
            NodeKind::Watch(..) => self.watch(node, dest),
        }
    }

    pub(super) fn may_be_thunk(&self, var: VarId) -> bool {
        let var = self.compiler.var(var);
        var.assigned || !var.forced
    }

    fn store(&mut self, value: &Tree, dest: Dest, op: impl FnOnce(Reg) -> Op) {
        let from = self.operand(value, None);
        self.push(op(from));
        self.immediate(Value::UNSPECIFIED, dest);
    }

    fn conditional(&mut self, test: &Tree, consequent: &Tree, alternative: &Tree, dest: Dest) {
        if let Some(truth) = self.decided(test).filter(|_| self.inlining > 0) {
            return self.emit(if truth { consequent } else { alternative }, dest);
        }
        let end = self.label();
        // As in `and`: an arm that decides a jump needs no code, since the test can make that jump.
        let decided = |arm: &Tree| match (&arm.kind, dest) {
            (NodeKind::Immediate(value), Dest::Branch(label, sense)) => {
                Some(if value.is_true() == sense { label } else { end })
            }
            _ => None,
        };
        if let Some(target) = decided(alternative) {
            self.emit(test, Dest::Branch(target, false));
            self.emit(consequent, dest);
        } else if let Some(target) = decided(consequent) {
            self.emit(test, Dest::Branch(target, true));
            self.emit(alternative, dest);
        } else {
            let otherwise = self.label();
            self.emit(test, Dest::Branch(otherwise, false));
            self.emit(consequent, dest);
            self.join(end, dest);
            self.place(otherwise);
            self.emit(alternative, dest);
        }
        self.place(end);
    }

    fn or(&mut self, first: &Tree, second: &Tree, dest: Dest) {
        let end = self.label();
        match dest {
            Dest::Branch(_, true) => self.emit(first, dest),
            Dest::Branch(_, false) | Dest::Effect => self.emit(first, Dest::Branch(end, true)),
            Dest::Register(a, _) => {
                self.emit(first, Dest::Register(a, Some(Demand::Test)));
                self.push(Op::Test {
                    a,
                    sense: true,
                    target: end.0,
                });
            }
            Dest::Tail => {
                let (a, otherwise) = (self.operand(first, Some(Demand::Test)), self.label());
                self.push(Op::Test {
                    a,
                    sense: false,
                    target: otherwise.0,
                });
                self.push(Op::ReturnValue { from: a });
                self.place(otherwise);
            }
        }
        self.emit(second, dest);
        self.place(end);
    }
}
