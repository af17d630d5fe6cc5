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
        let identity: Function =
            |runtime, operands| Ok(Value::index(runtime.heap.identity(operands[0]) as usize));
        let (top, first_try, to) = (self.top, self.label(), self.temporary());
        self.push(Op::FirstTry {
            target: first_try.0,
        });
        let op = self.primitive_op(identity, 0, to, &[1]);
        self.push(op);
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
