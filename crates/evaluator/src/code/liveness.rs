//! Which registers are still needed at an instruction.
//!
//! Only those are roots: a dead one would keep the head of a stream alive. They are worked
//! out from the code when the collector first asks, since most instructions never see it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::descend;

use super::{Link, Op, Pc, Reg};

#[derive(Default)]
pub(crate) struct Liveness {
    known: FxHashMap<Pc, Rc<[Reg]>>,
    /// Registers that an instruction needs beyond those it names, such as the ones
    /// that another compilation of the call starting there would use.
    pinned: FxHashMap<Pc, Vec<Reg>>,
    dead: FxHashMap<Pc, Box<[Reg]>>,
}

impl Liveness {
    pub fn pin(&mut self, pc: Pc, registers: impl IntoIterator<Item = Reg>) {
        self.pinned.entry(pc).or_default().extend(registers);
    }

    /// The registers that a frame does not need while it waits with this link, but for its own link.
    #[inline]
    pub fn dead(&mut self, ops: &[Op], link: Link) -> &[Reg] {
        if !self.dead.contains_key(&link.pc()) {
            let live = self.at(ops, link.pc());
            let is_dead = |it: &Reg| *it == link.to() || live.binary_search(it).is_err();
            self.dead
                .insert(link.pc(), (1..link.at()).filter(is_dead).collect());
        }
        &self.dead[&link.pc()]
    }

    /// The registers that are read from `pc` on before they are written, in rising order.
    pub fn at(&mut self, ops: &[Op], pc: Pc) -> Rc<[Reg]> {
        if let Some(known) = self.known.get(&pc) {
            return known.clone();
        }
        let mut last = pc;
        while ops[last as usize].falls_through() && !self.known.contains_key(&(last + 1)) {
            last += 1;
        }
        let mut live = FxHashSet::default();
        if ops[last as usize].falls_through() {
            live.extend(self.at(ops, last + 1).iter());
        }
        // Every jump but a `Loop` or `Repeat` goes onwards, so one pass backwards is enough.
        for here in (pc..=last).rev() {
            let mut op = ops[here as usize];
            if let Some(&mut target) = op.target_mut() {
                live.extend(descend(|| self.at(ops, target)).iter());
            }
            if let Some(result) = op.result() {
                live.remove(&result);
            }
            op.reads(|register| {
                live.insert(register);
            });
            live.extend(self.pinned.get(&here).into_iter().flatten());
        }
        let mut live: Vec<Reg> = live.into_iter().collect();
        live.sort_unstable();
        self.known.entry(pc).or_insert(live.into()).clone()
    }
}
