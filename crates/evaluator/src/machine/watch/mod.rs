//! Turns probes into events for the observer.

mod chain;
mod locations;
mod tallier;
mod thunks;

use std::ops::Range;

pub(super) use tallier::Tallier;

use super::Machine;
use crate::code::Op;
use crate::compiler::{Home, Probe};
use crate::fault::{Cause, Fault};
use crate::heap::Heap;
use crate::value::Value;
use crate::{Binder, Detail, Effect, Event, FrameId, Limit, Object, Observer, Tallies, View};

#[derive(Default)]
pub(super) struct Watch {
    thunks: usize,
    frames: usize,
    /// The arguments of a call. Keeping the vector spares an allocation.
    objects: Vec<Object>,
    pub tallier: Tallier,
}

fn frame_id(number: Value) -> FrameId {
    FrameId(number.as_fixnum().unwrap_or(0) as u64)
}

#[inline]
fn cell_of(heap: &Heap, home: Home, holder: Value) -> Option<Value> {
    match home {
        Home::Cell => Some(holder),
        Home::Global(_) => None,
        Home::ByName { slot, .. } => heap.binding(holder, slot as usize),
    }
}

impl Machine {
    pub fn tallies(&self) -> Tallies<'_> {
        self.watch.tallier.totals(&self.compiler, &self.runtime)
    }

    #[inline]
    pub(super) fn tell(&self, event: &Event, observer: &mut dyn Observer) -> Result<(), Fault> {
        if self.compiler.rules.detail < Detail::Thunks {
            Ok(())
        } else if observer.event(event, &View(self)).is_break() {
            Err(Cause::Interrupted.into())
        } else if observer.is_full() {
            Err(Limit::Memory.into())
        } else {
            Ok(())
        }
    }

    /// Tells of the call in `arguments`, if it is one that counts as a primitive's.
    #[inline(always)]
    pub(super) fn announce_primitive(
        &self,
        counter: u32,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        if counter == 0 || self.compiler.rules.detail != Detail::Everything {
            return Ok(());
        }
        self.tell_of_primitive(counter, observer)
    }

    #[inline(never)]
    fn tell_of_primitive(&self, counter: u32, observer: &mut dyn Observer) -> Result<(), Fault> {
        let operands = self.arguments[self.first_operand()..].iter();
        let arguments: Vec<_> = operands.map(|&value| View(self).object(value)).collect();
        let name = &self.runtime.counter_names[counter as usize];
        let effect = self
            .compiler
            .effect_of(&self.runtime.heap, self.arguments[0]);
        // A parameter object writes only when it is given a value.
        let effect = effect.filter(|&it| it != Effect::Writes || !arguments.is_empty());
        self.tell(
            &Event::Primitive {
                name,
                arguments: &arguments,
                effect,
            },
            observer,
        )
    }

    /// Tells of a capture. The frames are then put in a pair, whose identity numbers the continuation.
    pub(super) fn announce_capture(
        &mut self,
        frames: Value,
        observer: &mut dyn Observer,
    ) -> Result<Value, Fault> {
        if self.compiler.rules.detail != Detail::Everything {
            return Ok(frames);
        }
        let captured = self.runtime.heap.cons(frames, Value::NIL);
        let continuation = self.runtime.heap.identity(captured);
        self.tell(&Event::Capture { continuation }, observer)?;
        Ok(captured)
    }

    /// Goes back to what [`Machine::announce_capture`] gave.
    #[inline]
    pub(super) fn escape(
        &mut self,
        captured: Value,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let heap = &mut self.runtime.heap;
        let (frames, continuation) = match heap.pair(captured) {
            Some((frames, _)) => (frames, heap.identity(captured)),
            None => (captured, 0),
        };
        self.reinstate(frames);
        self.watch.tallier.chains.abandon();
        self.tell(&Event::Escape { continuation }, observer)
    }

    /// Output is told of after the primitive that wrote it, or before the next probe.
    #[inline]
    pub(super) fn announce_output(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
        match self.runtime.echo.as_mut().map(std::mem::take) {
            Some(text) if !text.is_empty() => self.tell(&Event::Output { text: &text }, observer),
            _ => Ok(()),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn probe(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
        let Op::Probe {
            probe,
            to,
            from,
            size,
        } = self.op()
        else {
            return Ok(());
        };
        if self.runtime.echo.is_some() {
            self.announce_output(observer)?;
        }
        let first = self.registers.base + usize::from(from);
        let read = first..first + usize::from(size);
        match self.compiler.probes[probe as usize] {
            Probe::Thunk(probe) => self.thunk_probe(probe, to, first, observer)?,
            Probe::Call(_) => self.call_probe(probe, read, observer)?,
            Probe::Access(access) => self.access_probe(access as usize, read, observer)?,
            _ => {
                let result = self.mark(probe, read.clone());
                self.report(probe, &self.stack[read], observer)?;
                self.set_register(to, result);
            }
        }
        self.registers.pc += 1;
        Ok(())
    }

    /// Numbers and tallies what a probe reads, in words that only watched code has. Gives its result.
    #[inline(never)]
    fn mark(&mut self, probe: u32, read: Range<usize>) -> Value {
        let (heap, values) = (&mut self.runtime.heap, &self.stack[read]);
        match &self.compiler.probes[probe as usize] {
            &Probe::Read(home) => {
                if let Some(cell) = cell_of(heap, home, values[0]) {
                    self.watch.tallier.read(heap, cell);
                }
            }
            &Probe::Overwrite(home) => {
                if let Some(cell) = cell_of(heap, home, values[0]) {
                    Tallier::overwrite(heap, cell);
                }
                return values[1];
            }
            Probe::Frame(_) => {
                self.watch.frames += 1;
                let number = Value::index(self.watch.frames);
                values[1..]
                    .iter()
                    .for_each(|&cell| heap.set_cdr(cell, number));
                return number;
            }
            Probe::Assign { .. } => return values[1],
            _ => {}
        }
        Value::UNSPECIFIED
    }

    #[inline(never)]
    fn report(
        &self,
        probe: u32,
        values: &[Value],
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let view = View(self);
        let event = match &self.compiler.probes[probe as usize] {
            Probe::Read(_)
            | Probe::Overwrite(_)
            | Probe::Call(_)
            | Probe::Access(_)
            | Probe::Thunk(_)
            | Probe::Tally(_) => {
                return Ok(());
            }
            &Probe::Begin { expr, span, tail } => Event::Begin {
                expr,
                span,
                frame: frame_id(values[0]),
                tail,
            },
            &Probe::End { expr, span } => Event::End {
                expr,
                span,
                value: view.object(values[0]),
            },
            Probe::Callback => Event::Callback,
            Probe::CallbackEnd => Event::CallbackEnd {
                value: view.object(values[0]),
            },
            Probe::Frame(variables) => return self.report_frame(variables, values, observer),
            Probe::Lookup { name, span, home } => {
                let (frame, value) = self.find(*home, values[0]);
                Event::Lookup {
                    name,
                    span: *span,
                    frame,
                    location: None,
                    value,
                }
            }
            Probe::Assign {
                name,
                span,
                home,
                defines,
            } => Event::Assign {
                name,
                span: *span,
                frame: self
                    .find(*home, values[0])
                    .0
                    .or(defines.then_some(FrameId::GLOBAL)),
                value: view.object(values[1]),
                defines: *defines,
            },
        };
        self.tell(&event, observer)
    }

    fn report_frame(
        &self,
        variables: &[Binder],
        read: &[Value],
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let values: Vec<_> = read[1..]
            .iter()
            .map(|&cell| self.find(Home::Cell, cell).1)
            .collect();
        let (frame, parent) = (FrameId(self.watch.frames as u64), frame_id(read[0]));
        self.tell(
            &Event::Frame {
                frame,
                parent,
                variables,
                values: &values,
            },
            observer,
        )
    }

    /// A variable's frame and value.
    fn find(&self, home: Home, holder: Value) -> (Option<FrameId>, Option<Object>) {
        let heap = &self.runtime.heap;
        let present = |value| (value != Value::ABSENT).then(|| View(self).object(value));
        match home {
            Home::Cell => (Some(frame_id(heap.cdr(holder))), present(heap.car(holder))),
            Home::Global(global) => {
                let value = present(self.compiler.globals.values[global as usize].get());
                (value.map(|_| FrameId::GLOBAL), value)
            }
            Home::ByName { slot, global } => match heap.binding(holder, slot as usize) {
                Some(cell) => self.find(Home::Cell, cell),
                None => self.find(Home::Global(global), holder),
            },
        }
    }
}
