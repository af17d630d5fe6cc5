//! Why the same read saw two things: it found another binding, or another write came last.

use rustc_hash::FxHashSet;
use thunklab_evaluator::{Memo, Object, Scope};
use thunklab_syntax::Span;

use super::Search;
use super::contrast::Leaf;
use super::values::Cursor;
use crate::explanation::code::Kind;
use crate::explanation::finding::{Act, Effect, Fate, Finding, Reader, Side, both, other, sided};
use crate::explanation::history::{Frame, NEVER, NodeId, Write};

/// Primitives that tell a copy from the original.
const IDENTITIES: [&str; 6] = ["eq?", "eqv?", "memq", "memv", "assq", "assv"];

impl<'a> Search<'a> {
    pub(super) fn variable(&mut self, cursor: Cursor, goal: Option<Leaf>) -> Option<Finding> {
        let Kind::Variable(name) = &self.expression(cursor).kind else {
            return None;
        };
        let nodes = [0, 1].map(|side| self.node(side, cursor.nodes[side]));
        let Some(frames) = both(nodes.map(|node| node.frame)) else {
            return self.temporary(cursor, goal);
        };
        let values = self.values(cursor);
        if !self.same_binding(cursor.nodes) {
            return self.other_binding(cursor.nodes, values);
        }
        self.readers
            .entry((frames[0], name))
            .or_insert(cursor.nodes);
        let reader = Reader {
            nodes: cursor.nodes,
            times: nodes.map(|node| node.begun),
            values,
        };
        let writes =
            [0, 1].map(|side| self.runs[side].writes(frames[side], name, reader.times[side]));
        match writes.map(|writes| writes.last().copied()) {
            [None, None] => self.parameter(cursor, name, goal),
            [Some(a), Some(b)] if self.same_path([a.node, b.node]) => {
                self.value(self.part(cursor, [a.node, b.node], 0)?, goal)
            }
            last => self.other_write(reader, last, writes),
        }
    }

    /// The variable in which `case` or `=>` holds a value.
    fn temporary(&mut self, cursor: Cursor, goal: Option<Leaf>) -> Option<Finding> {
        let owners = [0, 1].map(|side| {
            let run = self.runs[side];
            let mut ancestors = run.ancestors(cursor.nodes[side]);
            ancestors.find(|&node| run.expression(node).kind == Kind::Temporary)
        });
        self.value(self.part(cursor, both(owners)?, 0)?, goal)
    }

    /// The frame in which a variable or an assignment found its name, unless it is the global one.
    fn frame(&self, side: Side, node: NodeId) -> Option<&'a Frame> {
        self.runs[side].frame(self.node(side, node).frame?)
    }

    fn same_binding(&self, nodes: [NodeId; 2]) -> bool {
        let name = |side: Side| -> Option<(u64, u32, Span)> {
            let frame = self.frame(side, nodes[side])?;
            let maker = self.node(side, frame.maker);
            Some((maker.path, frame.body, frame.variables.first()?.span))
        };
        name(0) == name(1)
    }

    pub(super) fn other_binding(
        &mut self,
        nodes: [NodeId; 2],
        values: [Option<Object>; 2],
    ) -> Option<Finding> {
        if self.same_binding(nodes) {
            return None;
        }
        let scopes: [Scope; 2] = self
            .replays
            .map(|replay| replay.strategy.strategy().scope());
        if scopes[0] != scopes[1] {
            return Some(Finding::Binding { nodes, values });
        }
        // Under one rule of scope, a call further out must have had another closure to call.
        let [a, b] = self.runs;
        let mut ancestors = a.ancestors(nodes[0]).zip(b.ancestors(nodes[1]));
        let (body_a, body_b) = ancestors.find(|&(body, _)| {
            let call = a.nodes[body].parent.filter(|_| a.expression(body).is_body);
            call.is_some_and(|call| a.expression(call).kind == Kind::Call)
        })?;
        let calls = [a.nodes[body_a].parent?, b.nodes[body_b].parent?];
        self.closure(self.cursor(calls))
    }

    /// A variable that still holds what its call gave it.
    fn parameter(&mut self, cursor: Cursor, name: &str, goal: Option<Leaf>) -> Option<Finding> {
        let frames = both([0, 1].map(|side| self.frame(side, cursor.nodes[side])))?;
        let (position, binder) = frames[0].binder(name)?;
        binder.passing?;
        let calls = frames.map(|frame| frame.maker);
        let call = Cursor {
            nodes: calls,
            ..cursor
        };
        if self.is_of_library(calls) {
            return self.primitive(call, goal, frames.map(|frame| frame.made));
        }
        let expression = self.expression(call);
        let position = position + expression.parts.len() - expression.operands().len();
        if !self.runs[0].code.rests.contains(&binder.span) {
            return self.value(self.part(cursor, calls, position)?, goal);
        }
        let (goal, rest) = (goal?, position..expression.parts.len());
        let element = self.element(self.values(cursor)[0]?, goal.slot?, rest.len());
        if let Some(element) = element {
            let operand = self.part(cursor, calls, position + element)?;
            return self.value(operand, Some(Leaf::whole(goal.values)));
        }
        rest.into_iter().find_map(|position| {
            let operand = self.part(cursor, calls, position)?;
            let leaves = self.leaves(both(self.values(operand))?, operand.when, Some(goal));
            leaves
                .contains(&goal)
                .then(|| self.value(operand, Some(goal)))?
        })
    }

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

    fn operands_of(&self, side: Side, write: Write) -> &'a [Object] {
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
            let own = draws.iter().position(|it| it.node == reader.nodes[side])?;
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
            objects.find_map(|&object| self.copy(side, self.maker(side, object)?))
        })
    }

    fn maker(&self, side: Side, object: Object) -> Option<NodeId> {
        let nodes = self.runs[side].nodes.iter().enumerate();
        let gave_it = nodes.filter(|(_, node)| node.value() == Some(object));
        let first = gave_it.min_by_key(|(_, node)| node.ended);
        first.filter(|_| !object.is_immediate()).map(|(at, _)| at)
    }

    /// The repeated operand that made a second frame or object, where the other run has one.
    fn copy(&mut self, side: Side, maker: NodeId) -> Option<Finding> {
        let act = Act {
            side,
            node: maker,
            time: self.node(side, maker).begun,
            effect: Effect::Makes,
        };
        let finding = self.missing(act, maker, NEVER);
        finding.filter(|finding| matches!(finding, Finding::Repeated { .. }))
    }

    /// `last` holds the write that each reader got its value from, and `seen` all that it could see.
    fn other_write(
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
            return unseen.find_map(|(side, write)| self.unseen(reader, side, write));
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
            matches!(&run.expression(node).kind, Kind::Variable(read) if read == name)
                && run.nodes[node].frame == assignment.frame
        })
    }

    /// Why one reader saw a write that the other did not, if one did.
    pub(super) fn unmatched(&mut self, reader: Reader, seen: [&[Write]; 2]) -> Option<Finding> {
        self.spend(seen[0].len() + seen[1].len())?;
        (0..2).find_map(|side| {
            let theirs: FxHashSet<NodeId> = seen[other(side)].iter().map(|it| it.node).collect();
            let write = seen[side].iter().rfind(|write| {
                let counterpart = self.counterpart(side, write.node);
                counterpart.is_none_or(|node| !theirs.contains(&node))
            })?;
            self.unseen(reader, side, *write)
        })
    }

    fn write(&self, reader: Reader, side: Side, write: Write) -> Act {
        let nearest = match (
            &self.runs[0].expression(reader.nodes[0]).kind,
            self.node(0, reader.nodes[0]).frame,
        ) {
            (Kind::Variable(name), Some(frame)) => self.readers.get(&(frame, &**name)),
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
            .or_else(|| self.missing(read, read.node, write.time))
            .or_else(|| self.missing(write, write.node, read.time))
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
                .find_map(|object| self.copy(side, self.maker(side, object)?))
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
