//! The events of calls and thunks.

use std::ops::Range;

use crate::code::{Link, Op, Reg};
use crate::compiler::{Probe, ThunkProbe, watched};
use crate::fault::Fault;
use crate::machine::Machine;
use crate::value::Value;
use crate::{Demand, Event, Forcer, Observer, View};

impl Machine {
    /// `first` is where on the stack the probe's registers begin.
    #[inline(always)]
    pub(super) fn thunk_probe(
        &mut self,
        probe: ThunkProbe,
        to: Reg,
        first: usize,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let value = self.stack[first];
        match probe {
            ThunkProbe::Delay { header } => {
                self.watch.thunks += 1;
                self.counters.thunks += 1;
                let mut own = [Value::default(); watched::SIZE];
                own[watched::NUMBER] = Value::index(self.watch.thunks);
                let captures = &self.stack[first..][..header.size() - watched::SIZE];
                let made = self.runtime.heap.watched_thunk(header, own, captures);
                self.set_register(to, made);
                self.tell(
                    &Event::Delay {
                        thunk: View(self).thunk(made),
                    },
                    observer,
                )
            }
            ThunkProbe::Demand(by) => {
                self.count_demand(value);
                let view = View(self);
                let (thunk, value) = (
                    view.thunk(value),
                    view.object(self.runtime.heap.captured(value, 0)),
                );
                self.tell(&Event::MemoHit { thunk, by, value }, observer)
            }
            ThunkProbe::Force => {
                self.count_demand(value);
                self.tell(
                    &Event::Force {
                        thunk: View(self).thunk(value),
                        by: self.forcer(),
                    },
                    observer,
                )
            }
            ThunkProbe::Evaluated => {
                let (thunk, value) = (View(self).thunk(self.register(1)), View(self).object(value));
                self.tell(&Event::Evaluated { thunk, value }, observer)
            }
        }
    }

    #[inline(always)]
    fn count_demand(&mut self, thunk: Value) {
        let before = self.runtime.heap.captured(thunk, watched::DEMANDS);
        let demands = before.fixnum_add(1.into()).unwrap_or(before);
        self.runtime
            .heap
            .set_captured(thunk, watched::DEMANDS, demands);
    }

    /// Who forced the running thunk: the probe that its caller skipped, just before the force, says.
    #[inline(always)]
    fn forcer(&self) -> Forcer {
        let probe = (Link::unpack(self.register(0)).pc() as usize).wrapping_sub(2);
        if let Some(&Op::Probe { probe, .. }) = self.compiler.code.ops.get(probe)
            && let Probe::Thunk(ThunkProbe::Demand(forcer)) = self.compiler.probes[probe as usize]
        {
            return forcer;
        }
        Forcer {
            demand: Demand::Primitive,
            span: None,
        }
    }

    #[inline(always)]
    pub(super) fn call_probe(
        &mut self,
        probe: u32,
        read: Range<usize>,
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        let Probe::Call(procedure) = &self.compiler.probes[probe as usize] else {
            return Ok(());
        };
        self.watch.objects.clear();
        for &value in &self.stack[read] {
            let object = View(self).object(value);
            self.watch.objects.push(object);
        }
        self.tell(
            &Event::Call {
                procedure,
                arguments: &self.watch.objects,
            },
            observer,
        )
    }
}
