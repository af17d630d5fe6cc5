//! Why the same read of data saw two things: it was changed, copied or drawn at another time.

use thunklab_evaluator::Object;

use super::Search;
use super::contrast::Leaf;
use crate::finding::{Act, Effect, Finding, Reader, Side, both};
use crate::history::{NEVER, NodeId, Write};

/// Primitives that tell a copy from the original.
const IDENTITIES: [&str; 6] = ["eq?", "eqv?", "memq", "memv", "assq", "assv"];

impl<'a> Search<'a> {
    /// The changes to data that a reader of `roots` could see.
    pub(super) fn changes(&mut self, reader: Reader, roots: [Vec<Object>; 2]) -> [Vec<Write>; 2] {
        let mut sides = 0..;
        roots.map(|roots| {
            let side = sides.next().unwrap_or(0);
            let (mutations, time) = (&self.runs[side].mutations, reader.times[side]);
            if mutations.is_empty() || self.spend(mutations.len() / 8).is_none() {
                return Vec::new();
            }
            let reachable = self.reachable(side, roots, time);
            let seen = |(operands, write): &&(Vec<Object>, Write)| {
                write.time < time
                    && write.node != reader.nodes[side]
                    && reachable.contains(&operands[0])
            };
            mutations
                .iter()
                .filter(seen)
                .map(|&(_, write)| write)
                .collect()
        })
    }

    pub(super) fn operands_of(&self, side: Side, write: Write) -> &'a [Object] {
        let mutations = &self.runs[side].mutations;
        let at = mutations.binary_search_by_key(&write.time, |(_, write)| write.time);
        at.map_or(&[], |at| &mutations[at].0)
    }

    /// Why a value that was read from data differs, if a change put it there.
    pub(super) fn stored(
        &mut self,
        reader: Reader,
        changes: &[Vec<Write>; 2],
        goal: Leaf,
    ) -> Option<Finding> {
        let last = [0, 1].map(|side| {
            let mut changes = changes[side].iter().rev().copied();
            changes.find(|&write| {
                self.operands_of(side, write)[1..].last() == Some(&goal.values[side])
            })
        });
        match last {
            [None, None] => None,
            [Some(a), Some(b)] if self.same_path([a.node, b.node]) => {
                let calls = self.cursor([a.node, b.node]);
                let value = self.expression(calls).parts.len().checked_sub(1)?;
                self.value(
                    self.part(calls, calls.nodes, value)?,
                    Some(Leaf::whole(goal.values)),
                )
            }
            _ => self.other_write(reader, last, [&changes[0], &changes[1]]),
        }
    }

    /// Why a call of `random` or `read` was at another place in its sequence.
    pub(super) fn drawn(&mut self, reader: Reader) -> Option<Finding> {
        let draws = both([0, 1].map(|side| {
            let draws = &self.runs[side].draws;
            let time = self.runs[side].effect_of(reader.nodes[side])?.time;
            let own = draws.binary_search_by_key(&time, |it| it.time).ok()?;
            Some((&draws[..own], draws[own].time))
        }))?;
        let times = draws.map(|(_, time)| time);
        self.unmatched(Reader { times, ..reader }, draws.map(|(before, _)| before))
    }

    /// Why `eq?` told two objects apart in one run.
    pub(super) fn compared_copies(
        &mut self,
        name: &str,
        held: [Vec<Object>; 2],
    ) -> Option<Finding> {
        IDENTITIES.contains(&name).then_some(())?;
        (0..2).find_map(|side| {
            let mut objects = held[side].iter();
            objects.find_map(|&object| self.copy_of(side, object))
        })
    }

    /// As [`Search::copy`], for the evaluation that first gave an object.
    pub(super) fn copy_of(&mut self, side: Side, object: Object) -> Option<Finding> {
        let maker = self.maker(side, object)?;
        self.copy(side, maker)
    }

    pub(super) fn maker(&mut self, side: Side, object: Object) -> Option<NodeId> {
        (!object.is_immediate()).then_some(())?;
        self.spend(self.runs[side].nodes.len() / 8)?;
        let nodes = self.runs[side].nodes.iter().enumerate();
        let gave_it = nodes.filter(|(_, node)| node.value() == Some(object));
        let first = gave_it.min_by_key(|(_, node)| node.ended);
        first.map(|(at, _)| at)
    }

    /// The repeated operand that made a second frame or object, where the other run has one.
    pub(super) fn copy(&mut self, side: Side, maker: NodeId) -> Option<Finding> {
        let act = Act {
            side,
            node: maker,
            time: self.node(side, maker).begun,
            effect: Effect::Makes,
        };
        let finding = self.missing(act, maker, NEVER);
        finding.filter(|finding| matches!(finding, Finding::Repeated { .. }))
    }
}
