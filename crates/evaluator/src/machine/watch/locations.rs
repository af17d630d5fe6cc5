//! The events and tallies of locations.

use std::ops::Range;

use super::{Tallier, frame_id};
use crate::compiler::Access;
use crate::fault::Fault;
use crate::heap::Location;
use crate::machine::Machine;
use crate::value::Value;
use crate::{Detail, Event, FrameId, Observer, View};

impl Machine {
    pub(super) fn access_probe(
        &mut self,
        number: usize,
        read: Range<usize>,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let (access, operands) = (&self.compiler.accesses[number], &self.stack[read]);
        let variables = self.variables();
        let found =
            (access.mention()).map(|it| variables.find(number, it, operands[0], operands[1]));
        if self.compiler.rules.detail == Detail::Tallies {
            let heap = &self.runtime.heap;
            let Some(Location::Cell(cell, _)) = found else {
                return Ok(());
            };
            let is_own = heap.as_location(heap.car(cell)).is_none();
            match access {
                Access::Store(_) if is_own => Tallier::overwrite(&mut self.runtime.heap, cell),
                Access::CopyOut(_) | Access::Target(_) => {}
                _ => _ = self.watch.tallier.read(&mut self.runtime.heap, cell),
            }
            return Ok(());
        }
        match self.event_of(access, found, operands) {
            Some(event) => self.tell(&event, observer),
            None => Ok(()),
        }
    }

    fn event_of<'a>(
        &'a self,
        access: &'a Access,
        variable: Option<Location>,
        operands: &[Value],
    ) -> Option<Event<'a>> {
        let (view, variables, heap) = (View(self), self.variables(), &self.runtime.heap);
        let present = |value| (value != Value::ABSENT).then(|| view.object(value));
        if let &Access::Pass(passing, span) = access {
            return Some(Event::Locate {
                span,
                passing,
                location: view.location(heap.as_location(operands[0])?),
                copied: present(operands[1]),
            });
        }
        let (variable, mention) = variable.zip(access.mention())?;
        let (name, span, held) = (&*mention.name, mention.span, variables.content(variable));
        let frame = match variable {
            Location::Cell(cell, _) => Some(frame_id(heap.cdr(cell))),
            _ => present(held).map(|_| FrameId::GLOBAL),
        };
        let leads_to = heap.as_location(held);
        if let Access::Read(_) | Access::Locate { .. } | Access::Target(_) = access {
            let is_read = matches!(access, Access::Read(_));
            if matches!(access, Access::Target(_)) {
                variables.assignable(held)?;
            }
            return Some(Event::Lookup {
                name,
                span,
                frame,
                location: leads_to.map(|it| view.location(it)),
                value: present(variables.content(variables.follow(variable))).filter(|_| is_read),
            });
        }
        let (location, value) = variables.storing(access, variable, operands)?;
        if location.is_in_data() && value.is_thunk() {
            return None;
        }
        let value = view.object(value);
        Some(match leads_to.or(heap.as_location(operands[2])) {
            Some(_) => Event::Store {
                name,
                span,
                frame: frame?,
                location: view.location(location),
                value,
                copies_out: matches!(access, Access::CopyOut(_)),
            },
            None => Event::Assign {
                name,
                span,
                frame,
                value,
                defines: false,
            },
        })
    }
}
