//! Emits what keeps a thunk of Lazy Racket from running twice.

use super::{Dest, Emitter};
use crate::code::Op;
use crate::compiler::tree::Call;
use crate::compiler::{Node, NodeKind};
use crate::library::Function;
use crate::value::Value;

impl Emitter<'_> {
    /// Hands a thunk that has begun before to the library, which knows whether it failed.
    pub(super) fn refuse_second_try(&mut self) {
        let enter: Function = |runtime, operands| {
            let (heap, thunk) = (&mut runtime.heap, operands[0]);
            let header = heap.header(thunk);
            heap.set_header(thunk, header.entered());
            Ok(match header.was_entered() {
                true => Value::index(heap.identity(thunk) as usize),
                false => Value::FALSE,
            })
        };
        let (top, first_try, to) = (self.top, self.label(), self.temporary());
        let op = self.primitive_op(enter, 0, to, &[1]);
        self.push(op);
        self.push(Op::Test {
            a: to,
            sense: false,
            target: first_try.0,
        });
        let key = self.compiler.plain_var();
        self.registers.insert(key, to);
        if let Some(constant) = self.compiler.link(self.runtime, "%second-try") {
            let node = |kind| Node::new(kind, None);
            let env = self
                .compiler
                .rules
                .passes_env
                .then(|| self.compiler.plain_var());
            if let Some(env) = env {
                let register = self.temporary();
                self.immediate(Value::NIL, Dest::Register(register, None));
                self.registers.insert(env, register);
            }
            let call = Call {
                operator: node(NodeKind::Constant(constant)),
                env,
                operands: vec![node(NodeKind::Local(key))],
            };
            self.emit(&node(NodeKind::Call(call)), Dest::Effect);
        }
        self.place(first_try);
        self.top = top;
    }
}
