//! Why the loop has stopped, and what is done about it.

use super::Machine;
use crate::Collection;
use crate::Observer;
use crate::code::{BlockId, Op, Reg};
use crate::fault::Fault;
use crate::heap::Heap;
use crate::value::Value;

pub(super) enum Trap {
    /// The instruction is one that the loop does not do, or these operands are.
    Slow,
    /// It is a call that has to go the general way.
    Call,
    /// The primitive in this register has failed, and has not been counted.
    Refused {
        callee: Reg,
        fault: Fault,
    },
    Fuel {
        is_step: bool,
    },
    Heap,
    Probe {
        probe: u32,
        to: Reg,
        from: Reg,
        size: u16,
    },
    /// There is no room for a frame that begins at this register.
    Stack {
        at: Reg,
    },
    /// The last instruction is done, and has used up some heap or work.
    Review,
    Failed(Fault),
    /// The same, when trying again cannot help.
    Raised(Fault),
}

impl Machine {
    #[inline]
    pub(super) fn handle(&mut self, trap: Trap, observer: &mut dyn Observer) -> Result<(), Fault> {
        match trap {
            Trap::Probe {
                probe,
                to,
                from,
                size,
            } => self.probe(probe, to, from, size, observer),
            Trap::Slow => self.finish_slowly(),
            Trap::Call => self.call_slowly(observer),
            Trap::Refused { callee, fault } => self.refused(self.register(callee), fault, observer),
            Trap::Fuel { is_step } => {
                self.refuel(is_step)?;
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
            Trap::Stack { at } => self.make_stack_room(at.into()),
            Trap::Review => self.review(),
            Trap::Failed(fault) if fault.lacks_memory() => self.finish_primitive(),
            Trap::Failed(fault) | Trap::Raised(fault) => Err(fault),
        }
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
