//! Why another write came last before the same read.

use rustc_hash::FxHashSet;
use thunklab_evaluator::Memo;
use thunklab_watch::Kind;

use super::Search;
use crate::finding::{Act, Effect, Fate, Finding, Reader, Side, both, other, sided};
use crate::history::{NodeId, Write};

impl Search<'_> {
    /// `last` holds the write that each reader got its value from, and `seen` all that it could see.
    pub(super) fn other_write(
        &mut self,
        reader: Reader,
        last: [Option<Write>; 2],
        seen: [&[Write]; 2],
    ) -> Option<Finding> {
        let in_other = [0, 1].map(|side| {
            let counterpart = self.counterpart(side, last[side]?.node)?;
            seen[other(side)]
                .iter()
                .rfind(|it| it.node == counterpart)
                .copied()
        });
        let unseen = (0..2).filter(|&side| in_other[side].is_none());
        let mut unseen = unseen
            .filter_map(|side| Some((side, last[side]?)))
            .peekable();
        if unseen.peek().is_some() {
            // Where each write builds on the last, any that one of them missed is a cause.
            let builds =
                (0..2).all(|side| last[side].is_none_or(|it| self.builds_on_itself(side, it)));
            return (unseen.find_map(|(side, write)| self.unseen(reader, side, write)))
                .or_else(|| builds.then(|| self.unmatched(reader, seen))?);
        }
        // Both saw both. Where each write builds on the last, as in a counter, their order may
        // not matter, and a write that one of them missed is the likelier cause.
        let (Some(last), Some(in_other)) = (both(last), both(in_other)) else {
            return self.unmatched(reader, seen);
        };
        let builds = (0..2).all(|side| self.builds_on_itself(side, last[side]));
        builds
            .then(|| self.unmatched(reader, seen))
            .flatten()
            .or_else(|| {
                (0..2).find_map(|side| {
                    let earlier = self.write(reader, side, in_other[other(side)]);
                    self.missing(earlier, earlier.node, in_other[side].time)
                })
            })
    }

    /// Whether an assignment read its own variable.
    fn builds_on_itself(&self, side: Side, write: Write) -> bool {
        let (run, assignment) = (self.runs[side], self.node(side, write.node));
        let Kind::Assignment(name, _) = &run.expression(write.node).kind else {
            return false;
        };
        let mut inside =
            (write.node..run.nodes.len()).take_while(|&it| run.nodes[it].begun < write.time);
        inside.any(|node| {
            matches!(&run.expression(node).kind, Kind::Variable(read, _) if read == name)
                && run.nodes[node].frame == assignment.frame
        })
    }

    /// Why one reader saw a write that the other did not, if one did.
    pub(super) fn unmatched(&mut self, reader: Reader, seen: [&[Write]; 2]) -> Option<Finding> {
        self.spend(seen[0].len() + seen[1].len())?;
        (0..2).find_map(|side| {
            let theirs: FxHashSet<NodeId> = seen[other(side)].iter().map(|it| it.node).collect();
            let is_unmatched = |write: &&Write| {
                let counterpart = self.counterpart(side, write.node);
                counterpart.is_none_or(|node| !theirs.contains(&node))
            };
            let (last, first) = (
                seen[side].iter().rfind(is_unmatched)?,
                seen[side].iter().find(is_unmatched)?,
            );
            self.unseen(reader, side, *last)
                .or_else(|| self.unseen(reader, side, *first))
        })
    }

    pub(super) fn write(&self, reader: Reader, side: Side, write: Write) -> Act {
        let nearest = match (
            &self.runs[0].expression(reader.nodes[0]).kind,
            self.node(0, reader.nodes[0]).frame,
        ) {
            (Kind::Variable(name, _), Some(frame)) => self.readers.get(&(frame, &**name)),
            _ => None,
        };
        Act {
            side,
            node: write.node,
            time: write.time,
            effect: Effect::Writes(nearest.unwrap_or(&reader.nodes)[side]),
        }
    }

    /// Why the other run's reader did not see a write: it went elsewhere, or it came too late, or
    /// this run's reader did.
    fn unseen(&mut self, reader: Reader, side: Side, write: Write) -> Option<Finding> {
        let them = other(side);
        let theirs = self.counterpart(side, write.node);
        let theirs = theirs.and_then(|node| self.runs[them].effect_of(node));
        if let Some(theirs) = theirs.filter(|theirs| theirs.time < reader.times[them]) {
            return self.went_elsewhere(reader, them, sided(side, write, theirs));
        }
        let read = Act {
            side: them,
            node: reader.nodes[them],
            time: reader.times[them],
            effect: Effect::Reads(reader, write.node),
        };
        let write = self.write(reader, side, write);
        self.read_again(read, write)
            // It does not matter when a run read, if it never wrote.
            .or_else(|| {
                theirs
                    .is_none()
                    .then(|| self.missing(write, write.node, read.time))?
            })
            .or_else(|| self.missing(read, read.node, write.time))
            .or_else(|| self.missing(write, write.node, read.time))
            .or_else(|| self.stopped_earlier(them, self.counterpart(side, write.node)?))
    }

    /// Both runs made a write in time, but `side` made it to something that its reader did not read.
    fn went_elsewhere(
        &mut self,
        reader: Reader,
        side: Side,
        writes: [Write; 2],
    ) -> Option<Finding> {
        let nodes = writes.map(|write| write.node);
        if let Some(&target) = self.operands_of(side, writes[side]).first() {
            let (run, call) = (self.runs[side], reader.nodes[side]);
            let operands = run.expression(call).operands().iter();
            let read = operands
                .filter_map(|&part| run.part(call, part))
                .chain([call]);
            let read =
                read.filter_map(|node| run.forced(run.nodes[node].value()?, run.nodes[node].ended));
            return (read.chain([target]))
                .find_map(|object| self.copy_of(side, object))
                .or_else(|| self.outcome(nodes));
        }
        self.other_binding(nodes, [None; 2]).or_else(|| {
            let mut users = [reader.nodes[side], nodes[side]].into_iter();
            users.find_map(|node| self.copy(side, self.frame(side, node)?.maker))
        })
    }

    /// The reader that saw `write` is in a further evaluation of an operand, begun after the write,
    /// and the other run shares an earlier one.
    fn read_again(&mut self, read: Act, write: Act) -> Option<Finding> {
        let Effect::Reads(reader, _) = read.effect else {
            return None;
        };
        let (again, once) = (self.runs[write.side], self.runs[read.side]);
        let mut pairs = (again.ancestors(reader.nodes[write.side])).zip(once.ancestors(read.node));
        let (repeated, shared) = pairs.find(|&(repeated, shared)| {
            let is_shared = |force: &_| self.memo(read.side, force) == Memo::Need;
            again.force_of(repeated).is_some_and(|force| {
                let made = again.thunks[force.thunk].made;
                force.repeat > Some(0)
                    && self.memo(write.side, force) == Memo::Name
                    && (made..force.time).contains(&write.time)
            }) && once.force_of(shared).is_none_or(is_shared)
        })?;
        let thunk = |node| again.force_of(node).map(|force| force.thunk);
        if again
            .ancestors(write.node)
            .any(|node| thunk(node) == thunk(repeated))
        {
            return Some(Finding::Repeated {
                act: write,
                operand: repeated,
            });
        }
        Some(Finding::Delayed {
            act: read,
            operand: shared,
            through: None,
            fate: Fate::Later(repeated),
        })
    }
}
