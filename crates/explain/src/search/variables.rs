//! Why the same variable gave two values: it found another binding, or that held something else.

use thunklab_evaluator::{Object, Scope};
use thunklab_syntax::Span;
use thunklab_watch::Kind;

use super::Search;
use super::contrast::Leaf;
use super::values::Cursor;
use crate::finding::{Finding, Reader, Side, both, other};
use crate::history::{Frame, NodeId};

impl<'a> Search<'a> {
    pub(super) fn variable(&mut self, cursor: Cursor, goal: Option<Leaf>) -> Option<Finding> {
        let Kind::Variable(name, _) = &self.expression(cursor).kind else {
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
        if self.has_locations() {
            let found =
                [0, 1].map(|side| self.provenance(side, cursor.nodes[side], cursor.when[side]));
            let is_indirect = (0..2).any(|side| self.is_indirect(side, &found[side]));
            let finding = (self.refused(cursor.nodes))
                .or_else(|| is_indirect.then(|| self.through_locations(reader, found, goal))?);
            if finding.is_some() {
                return finding;
            }
        }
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
            ancestors.find(|&node| matches!(run.expression(node).kind, Kind::Temporary(_)))
        });
        self.value(self.part(cursor, both(owners)?, 0)?, goal)
    }

    /// The frame in which a variable or an assignment found its name, unless it is the global one.
    pub(super) fn frame(&self, side: Side, node: NodeId) -> Option<&'a Frame> {
        self.runs[side].frame(self.node(side, node).frame?)
    }

    pub(super) fn same_binding(&self, nodes: [NodeId; 2]) -> bool {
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
        if let Some((side, operand)) =
            (0..2).find_map(|side| Some((side, self.captured(side, nodes[side])?)))
            && self.captured(other(side), nodes[other(side)]).is_none()
        {
            return Some(Finding::Captured {
                side,
                nodes,
                values,
                operand,
            });
        }
        if scopes[0] != scopes[1]
            || self.runs[0].is_in_macro(nodes[0]) != self.runs[1].is_in_macro(nodes[1])
        {
            return Some(Finding::Binding { nodes, values });
        }
        // Under one rule of scope, a call further out must have had another closure to call.
        let [a, b] = self.runs;
        let mut ancestors = a.ancestors(nodes[0]).zip(b.ancestors(nodes[1]));
        let (body_a, body_b) = ancestors.find(|&(body, _)| {
            let call = a.nodes[body]
                .parent
                .filter(|_| a.expression(body).is_body());
            call.is_some_and(|call| a.expression(call).kind == Kind::Call)
        })?;
        let calls = [a.nodes[body_a].parent?, b.nodes[body_b].parent?];
        self.closure(self.cursor(calls))
    }

    /// A variable that still holds what its call gave it.
    fn parameter(&mut self, mut cursor: Cursor, name: &str, goal: Option<Leaf>) -> Option<Finding> {
        let frames = both([0, 1].map(|side| self.frame(side, cursor.nodes[side])))?;
        let (position, binder) = frames[0].binder(name)?;
        binder.passing?;
        for (side, frame) in frames.iter().enumerate() {
            // Such a parameter is forced while it is read, and not afterwards.
            if frame.binder(name)?.1.passing?.stands_for_operand() {
                cursor.when[side] = self.node(side, cursor.nodes[side]).begun;
            }
        }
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
        if !self.runs[0].code.is_rest(binder.span) {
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
}
