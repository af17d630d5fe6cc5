//! Emits operands that are evaluated at their call, though their parameter or field would delay them.

use super::{Dest, Emitter};
use crate::Holds;
use crate::code::{Op, Reg};
use crate::compiler::{Node, NodeKind, ThunkKind, Tree};
use crate::heap::External;
use crate::library::Function;
use crate::runtime::Runtime;
use crate::value::Value;

impl Emitter<'_> {
    pub(super) fn delay_unless_early(&mut self, node: &Tree, kind: ThunkKind, to: Reg) {
        let Some(early) = node.early.get() else {
            return self.delay(node, kind, to);
        };
        let (end, late) = (self.label(), self.label());
        let test = early.test.as_ref().filter(|it| !self.is_sure(it));
        if let Some(test) = test {
            self.emit(test, Dest::Branch(late, false));
        }
        self.emit(&early.value, Dest::Register(to, None));
        if early.makes_thunk {
            let var = self.compiler.new_var(Default::default());
            self.registers.insert(var, to);
            self.delay(&Node::new(NodeKind::Local(var), node.span), kind, to);
        }
        if test.is_some() {
            self.join(end, Dest::Effect);
            self.place(late);
            self.delay(node, kind, to);
            self.place(end);
        }
    }

    /// The register that holds an early operand without any code, if one does.
    pub(super) fn early_at_hand(&self, node: &Tree) -> Option<Reg> {
        let early = node.early.get().filter(|it| !it.makes_thunk)?;
        let is_sure = early.test.as_ref().is_none_or(|it| self.is_sure(it));
        self.at_hand(&early.value, None).filter(|_| is_sure)
    }

    /// A variable with no cell always holds something.
    fn is_sure(&self, test: &Tree) -> bool {
        matches!(&test.kind, NodeKind::Holds(Holds::Anything, _, held) if self.at_hand(held, None).is_some())
    }

    pub(super) fn holds(&mut self, holds: Holds, primitive: Value, held: &Tree, dest: Dest) {
        let to = self.target(dest);
        let a = match held.kind {
            // Unboxing would fail on a variable that is unassigned.
            NodeKind::Local(var) if self.compiler.var(var).boxed => {
                let (a, count, skip) = (self.registers[&var], 0, false);
                self.push(Op::Car { count, to, a, skip });
                to
            }
            _ => self.operand(held, None),
        };
        let test: Function = match holds {
            Holds::Anything => |_, it| Ok((it[0] != Value::ABSENT).into()),
            Holds::Number => |runtime, it| Ok(is_number(runtime, it[0]).into()),
            Holds::Pair => {
                |runtime, it| Ok(runtime.heap.peek(it[0]).is_some_and(Value::is_pair).into())
            }
            Holds::ItsPrimitive => |_, it| Ok((it[0] == it[1]).into()),
        };
        let mut operands = vec![a];
        if holds == Holds::ItsPrimitive {
            operands.push(self.temporary());
            self.immediate(primitive, Dest::Register(operands[1], None));
        }
        let op = self.primitive_op(test, 0, to, &operands);
        self.push(op);
        self.deliver(to, false, dest);
    }
}

fn is_number(runtime: &Runtime, held: Value) -> bool {
    let heap = &runtime.heap;
    heap.peek(held).is_some_and(|value| {
        value.as_fixnum().is_some()
            || heap.as_float(value).is_some()
            || matches!(
                heap.external(value),
                Some(External::Integer(_) | External::Rational(_))
            )
    })
}
