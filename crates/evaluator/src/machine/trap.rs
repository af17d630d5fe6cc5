//! Why the loop has stopped, and what is done about it.

use super::Machine;
use crate::Collection;
use crate::Observer;
use crate::code::{BlockId, Op, Reg};
use crate::fault::Fault;
use crate::heap::Heap;
use crate::value::Value;

/// It has no fields, so that the loop can pass it about in one register. The instruction tells the rest.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Trap {
    /// The instruction is one that the loop does not do, or these operands are.
    Slow,
    /// It is a call that has to go the general way.
    Call,
    /// It tells the observer something.
    Probe,
    /// Its primitive has failed, and has left the reason in `Registers::fault`.
    Failed,
    Fuel,
    Heap,
    Stack,
    /// The last instruction is done, and has used up some heap or work.
    Review,
}

impl Machine {
    #[inline]
    pub(super) fn handle(&mut self, trap: Trap, observer: &mut dyn Observer) -> Result<(), Fault> {
        match trap {
            Trap::Probe => self.probe(observer),
            Trap::Slow => self.finish_slowly(),
            Trap::Call => self.call_slowly(observer),
            Trap::Failed => match (self.registers.fault.take(), self.op()) {
                (Some(fault), Op::CallValue { callee, .. } | Op::TailCallValue { callee, .. }) => {
                    self.refused(self.register(callee), fault, observer)
                }
                (Some(fault), _) if !fault.lacks_memory() => Err(fault),
                _ => self.finish_primitive(),
            },
            Trap::Fuel => {
                self.sample_if_due();
                self.refuel(self.takes_step())?;
                if self.runtime.options.collection == Collection::Always {
                    self.collect()?;
                }
                Ok(())
            }
            Trap::Heap => {
                self.collect()?;
                self.runtime.heap.make_room(Heap::BINDING_SIZE);
                Ok(())
            }
            Trap::Stack => self.make_stack_room(match self.op() {
                Op::Call { link, .. }
                | Op::Enter { link, .. }
                | Op::CallValue { link, .. }
                | Op::Force { link, .. } => link.at().into(),
                _ => 0,
            }),
            Trap::Review => self.review(),
        }
    }

    /// Whether the instruction that lacks fuel is a step. Entering the library is none.
    fn takes_step(&self) -> bool {
        let block = match self.op() {
            Op::Call { block, .. } | Op::Enter { block, .. } | Op::TailCall { block, .. } => block,
            Op::CallValue { callee, .. } | Op::TailCallValue { callee, .. } => {
                self.runtime.heap.header(self.register(callee)).block()
            }
            Op::Loop { .. } => self.compiler.code.notes[self.registers.pc].block,
            Op::Repeat { .. } => return false,
            _ => return true,
        };
        self.compiler.block(block).is_step()
    }

    /// Does whatever the loop could not of the present instruction.
    fn finish_slowly(&mut self) -> Result<(), Fault> {
        match self.op() {
            Op::Compile => {
                let running = self.register(1);
                let block = match running.as_fixnum() {
                    Some(number) => BlockId(number as u32),
                    None => self.runtime.heap.header(running).block(),
                };
                self.registers.pc = self.compiler.entry(&mut self.runtime, block)? as usize;
                Ok(())
            }
            Op::Underflow => {
                self.underflow();
                Ok(())
            }
            Op::Miss { callee, resume } => {
                let (pc, callee) = (self.registers.pc as u32, self.register(callee));
                if self
                    .compiler
                    .add_variant(&mut self.runtime, pc, resume, callee)?
                {
                    return Ok(());
                }
                Err(self.not_a_procedure(callee))
            }
            Op::Stale { resume } => {
                self.compiler
                    .renew(&mut self.runtime, self.registers.pc as u32, resume)
            }
            Op::Define { from, global } => {
                let value = self.register(from);
                self.compiler.define(&mut self.runtime, global, value);
                self.registers.pc += 1;
                Ok(())
            }
            Op::Build {
                to,
                kind,
                from,
                size,
            } => {
                let parts = &self.stack[self.registers.base + usize::from(from)..][..size.into()];
                let made = self.runtime.heap.object(kind, parts);
                self.finish_with(to, made)
            }
            Op::Global { global, .. } | Op::SetGlobal { global, .. } => Err(self.unbound(global)),
            Op::Lookup {
                env, slot, global, ..
            }
            | Op::Assign {
                env, slot, global, ..
            } => Err(
                match self.runtime.heap.binding(self.register(env), slot as usize) {
                    Some(_) => self.unassigned(self.compiler.globals.name(global)),
                    None => self.unbound(global),
                },
            ),
            Op::Access {
                access,
                first,
                operands,
                ..
            } => {
                let values = first.map(|register| self.register(register));
                self.overcome(access as usize, &values[..operands.into()])
            }
            Op::Unbox { variable, .. } => {
                Err(self.unassigned(self.compiler.variable_name(variable)))
            }
            _ => self.finish_primitive(),
        }
    }

    fn finish_with(&mut self, to: Reg, value: Value) -> Result<(), Fault> {
        self.set_register(to, value);
        self.registers.pc += 1;
        self.review()
    }
}
