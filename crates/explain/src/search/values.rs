//! Why the same evaluation gave two values: follow the one that differs to where it came from.

use thunklab_evaluator::Object;
use thunklab_syntax::descend;
use thunklab_watch::{Expression, Kind};

use super::contrast::Leaf;
use super::{Question, Search};
use crate::finding::{Finding, Reader, both};
use crate::history::{NEVER, NodeId, Time};

/// An evaluation in each run.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub nodes: [NodeId; 2],
    /// When its value was needed. A thunk that is passed by name may give another at each force.
    pub when: [Time; 2],
}

impl<'a> Search<'a> {
    pub(super) fn printed_value(&mut self) -> Option<Finding> {
        let cursor = self.cursor(self.replays.map(|replay| replay.root));
        let values = both(self.values(cursor))?;
        let mut reader = Reader {
            nodes: cursor.nodes,
            times: self.replays.map(|replay| replay.during.end),
            values: [None; 2],
        };
        let changes = self.changes(reader, values.map(|value| vec![value]));
        if let Some(finding) = self.stored_through_parameter(reader, &changes) {
            return Some(finding);
        }
        let goal = *self.leaves(values, cursor.when, None).first()?;
        reader.values = goal.values.map(Some);
        self.stored(reader, &changes, goal)
            .or_else(|| self.value(cursor, Some(goal)))
            .or_else(|| self.unmatched(reader, [&changes[0], &changes[1]]))
    }

    /// Why a variable or a call failed, or printed, in one way and not the other.
    pub(super) fn outcome(&mut self, nodes: [NodeId; 2]) -> Option<Finding> {
        let cursor = self.cursor(nodes);
        match self.expression(cursor).kind {
            Kind::Variable(..) => self.variable(cursor, None),
            Kind::Assignment(..) => {
                (self.other_binding(nodes, [None; 2])).or_else(|| self.refused(nodes))
            }
            Kind::Call | Kind::LibraryCall => {
                (self.operator(cursor)).or_else(|| self.primitive(cursor, None, [NEVER; 2]))
            }
            _ => None,
        }
    }

    /// For a value that is used as soon as it is there.
    pub(super) fn cursor(&self, nodes: [NodeId; 2]) -> Cursor {
        let when = [0, 1].map(|side| self.node(side, nodes[side]).ended);
        Cursor { nodes, when }
    }

    pub(super) fn expression(&self, cursor: Cursor) -> &'a Expression {
        self.runs[0].expression(cursor.nodes[0])
    }

    /// Forced, if they ever were.
    pub(super) fn values(&self, cursor: Cursor) -> [Option<Object>; 2] {
        [0, 1].map(|side| {
            let held = self.node(side, cursor.nodes[side]).value()?;
            self.runs[side].forced(held, cursor.when[side])
        })
    }

    /// Moves to the nodes that the cursor's value came from.
    pub(super) fn step(&self, from: Cursor, nodes: [NodeId; 2]) -> Cursor {
        let when = [0, 1].map(|side| {
            let to = self.node(side, nodes[side]);
            let is_thunk = to
                .value()
                .is_some_and(|it| self.runs[side].thunk(it).is_some());
            let was_forced = is_thunk && to.value() != self.node(side, from.nodes[side]).value();
            if was_forced {
                to.ended
            } else {
                from.when[side]
            }
        });
        Cursor { nodes, when }
    }

    /// Moves to a part of `owners`, whether that was evaluated at once or delayed.
    pub(super) fn part(
        &self,
        from: Cursor,
        owners: [NodeId; 2],
        position: usize,
    ) -> Option<Cursor> {
        let nodes = [0, 1].map(|side| {
            let (run, owner) = (self.runs[side], owners[side]);
            let part = *run.expression(owner).parts.get(position)?;
            match run.delayed(owner, part) {
                Some(thunk) => run.demand(thunk, from.when[side])?.evaluation,
                None => run.part(owner, part),
            }
        });
        Some(self.step(from, both(nodes)?))
    }

    /// A test or an operator, which is forced at once.
    fn first_part(&self, cursor: Cursor) -> Option<Cursor> {
        Some(self.cursor(self.part(cursor, cursor.nodes, 0)?.nodes))
    }

    /// `goal` is the part of the values that matters. They are known to differ there.
    pub(super) fn value(&mut self, cursor: Cursor, goal: Option<Leaf>) -> Option<Finding> {
        self.ask(Question::Value(cursor.nodes, goal))?;
        let expression = self.expression(cursor);
        descend(|| match expression.kind {
            Kind::Constant | Kind::Lambda | Kind::Assignment(..) => None,
            Kind::Variable(..) => self.variable(cursor, goal),
            Kind::Conditional if self.tests_differ(cursor.nodes) => self.test(cursor.nodes),
            Kind::Conditional | Kind::Sequence | Kind::Frame | Kind::Temporary(_) => {
                let mut parts = (0..expression.parts.len()).rev();
                let last = parts.find_map(|at| self.part(cursor, cursor.nodes, at))?;
                self.value(last, goal)
            }
            Kind::Call | Kind::Let if !self.is_of_library(cursor.nodes) => self.call(cursor, goal),
            _ => (self.operator(cursor)).or_else(|| self.primitive(cursor, goal, [NEVER; 2])),
        })
    }

    pub(super) fn is_of_library(&self, calls: [NodeId; 2]) -> bool {
        self.runs[0].expression(calls[0]).kind == Kind::LibraryCall
            || (0..2).any(|side| self.node(side, calls[side]).primitive.is_some())
    }

    /// Whether two conditionals went different ways.
    pub(super) fn tests_differ(&self, nodes: [NodeId; 2]) -> bool {
        let values = self
            .first_part(self.cursor(nodes))
            .map(|it| self.values(it));
        (values.and_then(both)).is_some_and(|[a, b]| self.is_true(0, a) != self.is_true(1, b))
    }

    pub(super) fn test(&mut self, nodes: [NodeId; 2]) -> Option<Finding> {
        let test = self.first_part(self.cursor(nodes))?;
        self.value(test, both(self.values(test)).map(Leaf::whole))
    }

    /// Why two calls called different procedures, if they did.
    pub(super) fn operator(&mut self, call: Cursor) -> Option<Finding> {
        let (operator, procedures) = self.procedures(call)?;
        (!self.look_alike(procedures.values)).then(|| self.value(operator, Some(procedures)))?
    }

    fn procedures(&self, call: Cursor) -> Option<(Cursor, Leaf)> {
        self.expression(call).operator()?;
        let operator = self.first_part(call)?;
        Some((operator, Leaf::whole(both(self.values(operator))?)))
    }

    /// Why two calls of one `lambda` ran in the environments of different closures.
    pub(super) fn closure(&mut self, call: Cursor) -> Option<Finding> {
        let (operator, procedures) = self.procedures(call)?;
        self.value(operator, Some(procedures))
    }

    fn call(&mut self, call: Cursor, goal: Option<Leaf>) -> Option<Finding> {
        let bodies = [0, 1].map(|side| self.runs[side].bodies(call.nodes[side]).first().copied());
        match both(bodies).filter(|&bodies| self.same_path(bodies)) {
            Some(bodies) => self.value(self.step(call, bodies), goal),
            None => self.operator(call),
        }
    }
}
