//! Which write a read got its value from, followed through parameters and copies.

use thunklab_evaluator::Passing;
use thunklab_watch::Kind;

use super::Search;
use crate::finding::Side;
use crate::history::{Location, NodeId, Time, Write};

#[derive(Default)]
pub(super) struct Provenance {
    /// The assignment, definition or change to data. With none, `reads` ends with what made the value.
    pub origin: Option<Write>,
    /// From the reader back, the evaluations that handed the value on, and the copyings out.
    pub reads: Vec<NodeId>,
    pub copies: Vec<Write>,
}

impl Search<'_> {
    /// `when` is the time at which the value was needed.
    pub(super) fn provenance(&mut self, side: Side, reader: NodeId, when: Time) -> Provenance {
        let reads = vec![reader];
        let mut found = Provenance {
            reads,
            ..Provenance::default()
        };
        self.follow(side, &mut found, self.read_by(side, reader), when);
        found
    }

    /// For a value that is known to come from this write.
    pub(super) fn provenance_of(&mut self, side: Side, write: Option<Write>) -> Provenance {
        let mut found = Provenance::default();
        let next = write.and_then(|write| self.pass_through(side, &mut found, write));
        self.follow(side, &mut found, next, write.map_or(0, |it| it.time));
        found
    }

    fn follow(
        &mut self,
        side: Side,
        found: &mut Provenance,
        mut next: Option<(Location, Time)>,
        when: Time,
    ) {
        let run = self.runs[side];
        while let Some((location, time)) = next.take().filter(|_| self.spend(4).is_some()) {
            if let Some(write) = self.last_write(side, &location, time) {
                next = self.pass_through(side, found, write);
            } else if let Location::Variable(frame, name) = &location
                && let Some(frame) = run.frame(*frame)
                && let Some(passing) = frame.binder(name).and_then(|it| it.1.passing)
            {
                let when = if passing.stands_for_operand() {
                    time
                } else {
                    when
                };
                let operand = run.operand(frame, name, when);
                let is_unread =
                    |&it: &NodeId| passing == Passing::Result && run.nodes[it].location.is_some();
                let operand = operand.filter(|it| !is_unread(it) && !found.reads.contains(it));
                found.reads.extend(operand);
                next = operand.and_then(|operand| self.read_by(side, operand));
            }
        }
    }

    /// Notes a write. A copying out leads on, to its parameter.
    fn pass_through(
        &self,
        side: Side,
        found: &mut Provenance,
        write: Write,
    ) -> Option<(Location, Time)> {
        let Some(copy) = self.runs[side].store(write).filter(|it| it.copies_out) else {
            found.origin = Some(write);
            return None;
        };
        found.copies.push(write);
        let parameter = Location::Variable(copy.frame, copy.parameter.clone());
        Some((parameter, write.time))
    }

    /// The location that a variable or a selector read, and when.
    fn read_by(&self, side: Side, id: NodeId) -> Option<(Location, Time)> {
        let (run, node) = (self.runs[side], self.node(side, id));
        match (&run.expression(id).kind, node.location.as_deref()) {
            // A parameter that stands for its operand has not located it yet when it begins.
            (_, Some(location)) => Some((location.clone(), node.ended)),
            (Kind::Variable(name, _), _) => {
                Some((Location::Variable(node.frame?, name.clone()), node.begun))
            }
            _ => Some((self.field(side, id)?, node.ended)),
        }
    }

    /// The element or field that a call of a selector or its modifier concerns.
    pub(super) fn field(&self, side: Side, call: NodeId) -> Option<Location> {
        let run = self.runs[side];
        let operand = |position: usize| {
            let node =
                &run.nodes[run.part(call, *run.expression(call).operands().get(position)?)?];
            run.forced(node.value()?, node.ended)
        };
        let index = match run.nodes[call].primitive.as_deref()? {
            "car" | "set-car!" => 0,
            "cdr" | "set-cdr!" => 1,
            "vector-ref" | "vector-set!" => self.views[side].text(operand(1)?).parse().ok()?,
            _ => return None,
        };
        Some(Location::Field(operand(0)?, index))
    }

    /// Where a write went, if that is one location.
    pub(super) fn target(&self, side: Side, write: Write) -> Option<Location> {
        let run = self.runs[side];
        match (run.store(write), &run.expression(write.node).kind) {
            (Some(store), _) => Some(store.location.clone()),
            (_, Kind::Assignment(name, _)) => Some(Location::Variable(
                run.nodes[write.node].frame?,
                name.clone(),
            )),
            _ => self.field(side, write.node),
        }
    }

    pub(super) fn last_write(&mut self, side: Side, to: &Location, before: Time) -> Option<Write> {
        let run = self.runs[side];
        let holder = match to {
            Location::Variable(frame, name) => {
                return run.writes(*frame, name, before).last().copied();
            }
            Location::Field(holder, _) => holder,
        };
        self.spend(run.mutations.len() / 8)?;
        let changes = run.mutations.iter().rev();
        let mut changes =
            changes.filter(|(operands, it)| it.time < before && operands.first() == Some(holder));
        let found = changes.find(|(_, it)| self.target(side, *it).is_none_or(|it| it == *to));
        found.map(|&(_, write)| write)
    }
}
