//! Why a write reached a reader in one run alone, where parameters take locations.

use thunklab_evaluator::{ErrorKind, Passing};
use thunklab_syntax::descend;
use thunklab_watch::Kind;

use super::Search;
use super::contrast::Leaf;
use super::provenance::Provenance;
use super::values::Cursor;
use crate::finding::{Effect, Fate, Finding, Reader, Side, both, other, sided};
use crate::history::{Frame, Location, NodeId, Outcome, Write};

/// A write that reached the reader on this side, and not on the other.
#[derive(Clone, Copy)]
struct Reach {
    side: Side,
    write: Write,
    reader: NodeId,
    /// It is the reader's way to the location that is looked at, and not the write's.
    is_read: bool,
}

impl<'a> Search<'a> {
    pub(super) fn has_locations(&self) -> bool {
        self.runs.iter().any(|run| run.has_locations)
    }

    /// Whether a value came by way of a location that had been passed.
    pub(super) fn is_indirect(&self, side: Side, found: &Provenance) -> bool {
        let run = self.runs[side];
        // A parameter that stands for its operand and is only read is as one by name.
        let leads_on = |&read: &NodeId| {
            run.parameter(read).is_some_and(|(frame, binder)| {
                let mut stores = run.stores.iter();
                binder.passing == Some(Passing::Reference)
                    || stores.any(|it| it.frame == frame.id && it.parameter == binder.name)
            })
        };
        !found.copies.is_empty()
            || found.origin.is_some_and(|it| run.store(it).is_some())
            || found.reads.iter().any(leads_on)
    }

    fn passing(&self, side: Side, node: NodeId) -> Option<Passing> {
        self.runs[side].parameter(node)?.1.passing
    }

    /// Why `vector-ref`, `car` or `cdr` found two values in the same place.
    pub(super) fn selected_through_parameter(
        &mut self,
        reader: Reader,
        goal: Option<Leaf>,
    ) -> Option<Finding> {
        self.has_locations().then_some(())?;
        let fields = both([0, 1].map(|side| self.field(side, reader.nodes[side])))?;
        matches!(fields, [Location::Field(_, a), Location::Field(_, b)] if a == b).then_some(())?;
        let found =
            [0, 1].map(|side| self.provenance(side, reader.nodes[side], reader.times[side]));
        let is_indirect = (0..2).any(|side| self.is_indirect(side, &found[side]));
        is_indirect.then(|| self.through_locations(reader, found, goal))?
    }

    /// Why data differ, if the last change to one of their fields went through a parameter.
    pub(super) fn stored_through_parameter(
        &mut self,
        reader: Reader,
        changes: &[Vec<Write>; 2],
    ) -> Option<Finding> {
        let stores = (0..2).flat_map(|side| changes[side].iter().rev().map(move |&it| (side, it)));
        stores.into_iter().find_map(|(side, write)| {
            let (them, field) = (other(side), &self.runs[side].store(write)?.location);
            let &Location::Field(holder, index) = field else {
                return None;
            };
            (self.last_write(side, field, reader.times[side]) == Some(write)).then_some(())?;
            let maker = self.maker(side, holder)?;
            let same = self.node(them, self.runs[them].nearest(self.node(side, maker))?);
            let same = Location::Field(self.runs[them].forced(same.value()?, same.ended)?, index);
            let last = sided(
                side,
                Some(write),
                self.last_write(them, &same, reader.times[them]),
            );
            let values = [0, 1].map(|side| self.operands_of(side, last[side]?).last().copied());
            if both(values).is_some_and(|it| self.look_alike(it)) {
                return None;
            }
            let found = [0, 1].map(|side| self.provenance_of(side, last[side]));
            // A parameter that was never assigned copies out what was there.
            (found[side].origin.is_some() || last[them].is_some()).then_some(())?;
            self.through_locations(reader, found, both(values).map(Leaf::whole))
        })
    }

    pub(super) fn through_locations(
        &mut self,
        reader: Reader,
        found: [Provenance; 2],
        goal: Option<Leaf>,
    ) -> Option<Finding> {
        let from = self.cursor(reader.nodes);
        let origins = [0, 1].map(|side| found[side].origin);
        if let Some(nodes) = both(origins.map(|it| Some(it?.node))).filter(|&it| self.same_path(it))
        {
            let value = self.runs[0]
                .expression(nodes[0])
                .parts
                .len()
                .checked_sub(1)?;
            return self.value(self.part(from, nodes, value)?, goal);
        }
        // The other run's own doing of each write, if that came in time.
        let same = [0, 1].map(|side| {
            let run = self.runs[other(side)];
            let write = run.effect_of(run.nearest(self.node(side, origins[side]?.node))?)?;
            let end = self.node(other(side), reader.nodes[other(side)]).ended;
            (write.time < end.max(reader.times[other(side)])).then_some(write)
        });
        let later_first = usize::from(origins[1].map(|it| it.time) > same[0].map(|it| it.time));
        for side in [later_first, other(later_first)] {
            let finding = match (origins[side], same[side]) {
                (Some(write), Some(same)) => {
                    let reader = reader.nodes[side];
                    self.lost(
                        Reach {
                            side,
                            write,
                            reader,
                            is_read: false,
                        },
                        same,
                        &found,
                    )
                }
                (Some(write), None) => {
                    let act = self.write(reader, side, write);
                    self.missing(act, write.node, reader.times[other(side)])
                }
                _ => None,
            };
            if finding.is_some() {
                return finding;
            }
        }
        let ends = both([0, 1].map(|side| found[side].reads.last().copied()));
        let ends =
            ends.filter(|&it| origins == [None; 2] && it != reader.nodes && self.same_path(it));
        let unchanged = |side: Side| {
            let mut copies = found[side].copies.iter();
            copies.find_map(|&copy| self.copied_out(side, copy, None))
        };
        match ends {
            Some(ends) => self.value(self.step(from, ends), goal),
            None => (0..2).find_map(unchanged),
        }
    }

    /// Why the `same` write in the other run did not reach its reader.
    fn lost(&mut self, reach: Reach, same: Write, found: &[Provenance; 2]) -> Option<Finding> {
        let (side, them) = (reach.side, other(reach.side));
        for &copy in &found[them].copies {
            let store = self.runs[them].store(copy)?;
            let (called, mut time) = (self.runs[them].frame(store.frame)?.made, copy.time);
            while let Some(before) = self
                .last_write(them, &store.location, time)
                .filter(|it| it.time > called)
            {
                if self.provenance_of(them, Some(before)).origin == Some(same) {
                    return self.copied_out(them, copy, Some(before));
                }
                time = before.time;
            }
        }
        let writes = sided(side, reach.write.node, same.node);
        if let Some(finding) = self.other_location(reach, writes) {
            return Some(finding);
        }
        for &copy in &found[side].copies {
            let failed = || self.stopped_earlier(them, self.counterpart(side, copy.node)?);
            if let Some(finding) = self.copied_out(side, copy, None).or_else(failed) {
                return Some(finding);
            }
        }
        let mut pairs = Vec::new();
        for side in [side, them] {
            let run = self.runs[side];
            let copied = found[side].copies.iter().filter_map(|&copy| {
                let store = run.store(copy)?;
                run.operand(run.frame(store.frame)?, &store.parameter, copy.time)
            });
            pairs.extend(
                found[side]
                    .reads
                    .iter()
                    .copied()
                    .chain(copied)
                    .filter_map(|node| {
                        Some(sided(
                            side,
                            node,
                            self.runs[other(side)].nearest(&run.nodes[node])?,
                        ))
                    }),
            );
        }
        let reach = Reach {
            is_read: true,
            ..reach
        };
        pairs
            .into_iter()
            .find_map(|nodes| self.other_location(reach, nodes))
    }

    /// If the other run had no such copy to make, or made its copies in another order.
    fn copied_out(&self, side: Side, copy: Write, overwritten: Option<Write>) -> Option<Finding> {
        let (mine, run) = (self.runs[side], self.runs[other(side)]);
        let store = mine.store(copy)?;
        let frame = self.same_frame(side, mine.frame(store.frame)?)?;
        let theirs = frame.binder(&store.parameter)?.1.passing?;
        let mut copies = run.stores.iter().filter(|it| it.copies_out);
        let copied = copies.any(|it| it.frame == frame.id && it.parameter == store.parameter);
        let [a, b] = self.replays.map(|it| it.strategy.strategy().order());
        let is_reordered = a != b && overwritten.is_some_and(|earlier| earlier.node == copy.node);
        let returned = run.nodes[frame.maker].value().is_some();
        let differs = match theirs {
            Passing::ValueResult | Passing::Result if copied => is_reordered,
            Passing::ValueResult => false,
            Passing::Result => {
                returned && run.writes(frame.id, &store.parameter, u32::MAX).is_empty()
            }
            _ => overwritten.is_some() || !theirs.takes_location(),
        };
        differs.then_some(Finding::CopiedOut {
            side,
            copy,
            overwritten,
            theirs,
        })
    }

    fn same_frame(&self, side: Side, frame: &Frame) -> Option<&'a Frame> {
        let run = self.runs[other(side)];
        let maker = run.nearest(self.node(side, frame.maker))?;
        let mut frames = run.frames.iter().filter(|it| it.maker == maker);
        frames.find(|it| it.variables[0].span == frame.variables[0].span)
    }

    /// Why the same variable, assignment or selector means another location in each run.
    fn other_location(&mut self, reach: Reach, nodes: [NodeId; 2]) -> Option<Finding> {
        self.spend(super::QUESTION)?;
        let name = match &self.runs[0].expression(nodes[0]).kind {
            Kind::Variable(name, _) | Kind::Assignment(name, _) => name,
            Kind::Call => return self.other_field(nodes),
            _ => return None,
        };
        if !self.same_binding(nodes) {
            return self.other_binding(nodes, [None; 2]);
        }
        let ways = both([0, 1].map(|side| self.passing(side, nodes[side])))?;
        let frames = both([0, 1].map(|side| self.frame(side, nodes[side])))?;
        let operands = [0, 1].map(|side| {
            self.runs[side].operand(frames[side], name, self.node(side, nodes[side]).begun)
        });
        let leads = [0, 1].map(|side| match ways[side] {
            Passing::Reference => {
                operands[side].is_some_and(|it| self.node(side, it).location.is_some())
            }
            way => way.stands_for_operand() && operands[side].is_some(),
        });
        let (side, them) = (reach.side, other(reach.side));
        let is_read = reach.is_read;
        // A parameter by name reads its operand's location too.
        let sees_as_much = is_read
            && ways[them] == Passing::Name
            && self.runs[them]
                .writes(frames[them].id, name, u32::MAX)
                .is_empty();
        if leads[side] && !leads[them] && !sees_as_much && reach.write.time > frames[side].made {
            if ways[them] != ways[side] {
                return Some(Finding::Alias {
                    side,
                    uses: nodes,
                    operand: operands[side]?,
                    write: reach.write,
                    reader: (!is_read).then_some(reach.reader),
                });
            }
        } else if leads == [false; 2] && !is_read {
            return None;
        }
        if leads[them] && !leads[side] && !is_read && self.is_own(side, reach, frames[side]) {
            // This run's write stayed in the parameter, and the other's went where it was not read.
            let write = self.runs[them].effect_of(nodes[them])?;
            return Some(Finding::Alias {
                side: them,
                uses: nodes,
                operand: operands[them]?,
                write,
                reader: Some(nodes[them]),
            });
        }
        descend(|| self.other_location(reach, both(operands)?))
    }

    /// Whether the reader is the very parameter that was assigned.
    fn is_own(&self, side: Side, reach: Reach, frame: &Frame) -> bool {
        self.node(side, reach.reader).frame == Some(frame.id)
    }

    /// Why two calls of a selector chose different elements, or different vectors or pairs.
    fn other_field(&mut self, nodes: [NodeId; 2]) -> Option<Finding> {
        both([0, 1].map(|side| self.field(side, nodes[side])))?;
        let call = self.cursor(nodes);
        let parts = (1..self.expression(call).parts.len()).rev();
        let parts: Vec<Cursor> = parts.filter_map(|at| self.part(call, nodes, at)).collect();
        let finding = parts.into_iter().find_map(|part| {
            let part = self.cursor(part.nodes);
            let values = both(self.values(part))?;
            let is_alike = self.look_alike(values);
            if is_alike && values[0].is_immediate() {
                return None;
            }
            self.value(part, (!is_alike).then(|| Leaf::whole(values)))
        })?;
        Some(self.as_relocation(finding))
    }

    /// An operand that was read late is better said to be located again, if that is what was done.
    fn as_relocation(&self, finding: Finding) -> Finding {
        let Finding::Delayed {
            act,
            operand,
            fate: Fate::Later(later),
            ..
        } = finding
        else {
            return finding;
        };
        let (early, side) = (act.side, other(act.side));
        let is_located = |side, node| self.node(side, node).location.is_some();
        match act.effect {
            Effect::Reads(reader, write) if is_located(early, operand) => {
                let run = self.runs[side];
                let mut around = run.ancestors(reader.nodes[side]);
                let later = around.find(|&it| run.nodes[it].path == run.nodes[later].path);
                later.map_or(finding, |later| Finding::Relocated {
                    side,
                    operands: sided(side, later, operand),
                    reader,
                    write,
                })
            }
            _ => finding,
        }
    }

    /// Why one run failed to read or to assign a parameter.
    pub(super) fn refused(&self, nodes: [NodeId; 2]) -> Option<Finding> {
        (0..2).find_map(|side| {
            let (node, mine) = (nodes[side], self.passing(side, nodes[side])?);
            let theirs = self.passing(other(side), nodes[other(side)])?;
            let fits = match self.replays[side].form.error.as_ref()?.kind {
                ErrorKind::UnassignedVariable => mine == Passing::Result && theirs != mine,
                ErrorKind::NotAssignable => {
                    mine.stands_for_operand() && !theirs.stands_for_operand()
                }
                _ => false,
            };
            let is_last = self.node(side, node).ending == Outcome::Left(node);
            (fits && is_last).then_some(Finding::Refused { side, node, theirs })
        })
    }

    /// Whether the name was in a macro's operand, and found a variable that the macro had bound since.
    pub(super) fn captured(&self, side: Side, node: NodeId) -> Option<NodeId> {
        let (run, found) = (self.runs[side], self.frame(side, node)?);
        run.ancestors(node).find(|&operand| {
            run.force_of(operand).is_some_and(|force| {
                self.passing(side, force.by) == Some(Passing::Text)
                    && (run.thunks[force.thunk].made..force.time).contains(&found.made)
            })
        })
    }
}
