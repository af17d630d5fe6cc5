//! What the library of Lazy Racket asks the machine.

use thunklab_syntax::{Dialect, Source};

use super::Machine;
use crate::compiler::BlockKind;
use crate::fault::Fault;
use crate::value::{Tag, Value};
use crate::{ErrorKind, Memo};

impl Machine {
    /// The identities of the thunks that wait for a value to remember, innermost first.
    pub(super) fn running_thunks(&mut self) -> Value {
        let remembers = |&(pc, running): &(usize, Value)| {
            let block = self.compiler.block(self.compiler.code.notes[pc].block);
            running.is_thunk()
                && matches!(block.kind, BlockKind::Thunk(it) if it.memo == Memo::Need)
        };
        let thunks: Vec<_> = self.frames_outwards().filter(remembers).collect();
        let heap = &mut self.runtime.heap;
        let key = |(_, thunk)| Value::index(heap.identity(thunk) as usize);
        let keys: Vec<Value> = thunks.into_iter().map(key).collect();
        heap.list(&keys)
    }

    pub(super) fn delays_body(&self, procedure: Value) -> bool {
        let block = || self.runtime.heap.header(procedure).block();
        procedure.is(Tag::Closure) && self.compiler.delayed_bodies.contains(&block())
    }

    pub(super) fn warn(&mut self, message: Value) -> Result<Value, Fault> {
        let message = self.runtime.expect_text(message)?;
        self.expander.warn(message, self.program_span());
        Ok(Value::UNSPECIFIED)
    }

    /// A lazy module needs the strategy, which the program's own files have settled.
    pub(super) fn check_laziness(
        &self,
        file: &Source,
        path: &str,
        required: bool,
    ) -> Result<(), Fault> {
        let from = self.program_span().file;
        let from_lazy =
            self.compiler.rules.needs.lazy_racket && !self.expander.is_strict_module(from);
        let message = match (from_lazy, Dialect::is_lazy_racket(file.text())) {
            (false, true) => format!(
                "\"{path}\" is in `#lang lazy`, and using that from a strict module is left out; write this file in `#lang lazy` too"
            ),
            (true, false) if !required && Dialect::of(file.text()).is_some() => {
                format!("\"{path}\" is a strict module, so `#lang lazy` has to `require` it")
            }
            _ => return Ok(()),
        };
        Err(self.placed(ErrorKind::Unsupported, message))
    }
}
