//! Why the same evaluation gave two values: follow the one that differs to where it came from.

use thunklab_evaluator::Object;
use thunklab_syntax::descend;

use super::contrast::Leaf;
use super::{Question, Search};
use crate::explanation::code::{Expression, Kind};
use crate::explanation::finding::{Act, Effect, Finding, Reader, Side, both};
use crate::explanation::history::{Ending, NEVER, NodeId, Time};

/// An evaluation in each run.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub nodes: [NodeId; 2],
    /// When its value was needed. A thunk that is passed by name may give another at each force.
    pub when: [Time; 2],
}

/// What a primitive was given, and where the two runs' versions of that differ.
struct Input {
    cursor: Cursor,
    leaves: Vec<Leaf>,
    /// They differ as a whole, and not only in something that they hold.
    outright: bool,
}

impl<'a> Search<'a> {
    pub(super) fn printed_value(&mut self) -> Option<Finding> {
        let cursor = self.cursor(self.replays.map(|replay| replay.root));
        let values = both(self.values(cursor))?;
        let goal = *self.leaves(values, cursor.when, None).first()?;
        let reader = Reader {
            nodes: cursor.nodes,
            times: self.replays.map(|replay| replay.during.end),
            values: goal.map(Some),
        };
        let changes = self.changes(reader, values.map(|value| vec![value]));
        self.stored(reader, &changes, goal)
            .or_else(|| self.value(cursor, Some(goal)))
            .or_else(|| self.unmatched(reader, [&changes[0], &changes[1]]))
    }

    /// Why a variable or a call failed, or printed, in one way and not the other.
    pub(super) fn outcome(&mut self, nodes: [NodeId; 2]) -> Option<Finding> {
        let cursor = self.cursor(nodes);
        match self.expression(cursor).kind {
            Kind::Variable(_) => self.variable(cursor, None),
            Kind::Assignment(..) => self.other_binding(nodes, [None; 2]),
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
            Kind::Fixed | Kind::Assignment(..) => None,
            Kind::Variable(_) => self.variable(cursor, goal),
            Kind::Conditional if self.tests_differ(cursor.nodes) => self.test(cursor.nodes),
            Kind::Conditional | Kind::Sequence | Kind::Temporary => {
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
        self.value(test, both(self.values(test)))
    }

    /// Why two calls called different procedures, if they did.
    pub(super) fn operator(&mut self, call: Cursor) -> Option<Finding> {
        let (operator, procedures) = self.procedures(call)?;
        (!self.look_alike(procedures)).then(|| self.value(operator, Some(procedures)))?
    }

    fn procedures(&self, call: Cursor) -> Option<(Cursor, Leaf)> {
        self.expression(call).operator()?;
        let operator = self.first_part(call)?;
        Some((operator, both(self.values(operator))?))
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

    /// Why a call of the library gave, or handed to a procedure before `until`, different values.
    pub(super) fn primitive(
        &mut self,
        call: Cursor,
        goal: Option<Leaf>,
        until: [Time; 2],
    ) -> Option<Finding> {
        let name = self
            .node(0, call.nodes[0])
            .primitive
            .as_deref()
            .unwrap_or("");
        let operands = self.operands(call, name);
        let bodies = self.bodies(call, until);
        let nodes = call.nodes;
        let reader = Reader {
            nodes,
            times: [0, 1].map(|side| self.node(side, nodes[side]).ended),
            values: goal.map_or([None; 2], |goal| goal.map(Some)),
        };
        let held = |side: Side| {
            operands
                .iter()
                .filter_map(|&it| self.values(it)[side])
                .collect()
        };
        let held: [Vec<Object>; 2] = [0, 1].map(held);
        let changes = self.changes(reader, held.clone());
        if let Some(finding) = goal.and_then(|goal| self.stored(reader, &changes, goal)) {
            return Some(finding);
        }
        let inputs = operands.iter().chain(&bodies);
        let inputs: Vec<Input> = inputs.filter_map(|&it| self.input(it, goal)).collect();
        self.inputs(&inputs, goal, name)
            .or_else(|| bodies.iter().find_map(|&body| self.escape(body)))
            .or_else(|| self.unmatched(reader, [&changes[0], &changes[1]]))
            .or_else(|| self.drawn(reader))
            .or_else(|| self.compared_copies(name, held))
    }

    fn operands(&self, call: Cursor, name: &str) -> Vec<Cursor> {
        let expression = self.expression(call);
        let gives_thunk = |side: Side| {
            let value = self.node(side, call.nodes[side]).value();
            value.is_some_and(|value| self.runs[side].thunk(value).is_some())
        };
        let builds = expression.kind == Kind::Promise || matches!(name, "cons" | "list" | "");
        let operand = |position| {
            let mut operand = self.part(call, call.nodes, position)?;
            // What it forced, it forced there and then.
            for side in (0..2).filter(|&side| !builds && !gives_thunk(side)) {
                operand.when[side] = self.node(side, operand.nodes[side]).ended;
            }
            Some(operand)
        };
        let first = expression.parts.len() - expression.operands().len();
        (first..expression.parts.len())
            .filter_map(operand)
            .collect()
    }

    /// The bodies that a library call entered in both runs.
    fn bodies(&mut self, call: Cursor, until: [Time; 2]) -> Vec<Cursor> {
        let [a, b] = [0, 1].map(|side| self.runs[side].bodies(call.nodes[side]));
        if self.spend(a.len() + b.len()).is_none() {
            return Vec::new();
        }
        let paths = b.iter().rev().map(|&body| (self.node(1, body).path, body));
        let paths: rustc_hash::FxHashMap<u64, NodeId> = paths.collect();
        let pairs = a
            .iter()
            .filter_map(|&body| Some([body, *paths.get(&self.node(0, body).path)?]));
        pairs
            .filter(|pair| (0..2).all(|side| self.node(side, pair[side]).ended < until[side]))
            .map(|pair| self.step(call, pair))
            .collect()
    }

    fn input(&mut self, cursor: Cursor, goal: Option<Leaf>) -> Option<Input> {
        let values = both(self.values(cursor))?;
        let leaves = self.leaves(values, cursor.when, goal);
        let outright = *leaves.first()? == values;
        Some(Input {
            cursor,
            leaves,
            outright,
        })
    }

    /// Data that differs may do so in parts that the primitive never looks at, so it comes last.
    fn inputs(&mut self, inputs: &[Input], goal: Option<Leaf>, name: &str) -> Option<Finding> {
        let mut suspects: Vec<(u8, Cursor, Leaf)> = Vec::new();
        for input in inputs {
            let mut leaves = input.leaves.iter().copied();
            let suspect = match goal.filter(|goal| input.leaves.contains(goal)) {
                Some(goal) => Some((0, goal)),
                None if matches!(name, "cons" | "list") => None,
                None if input.outright => Some((1, input.leaves[0])),
                None => match leaves.find(|&leaf| self.is_end_of_list(leaf)) {
                    Some(end) => Some((2, end)),
                    None => (!ignores_elements(name)).then(|| (3, input.leaves[0])),
                },
            };
            suspects.extend(suspect.map(|(rank, leaf)| (rank, input.cursor, leaf)));
        }
        suspects.sort_by_key(|&(rank, ..)| rank);
        let mut suspects = suspects.into_iter();
        suspects.find_map(|(_, cursor, leaf)| self.value(cursor, Some(leaf)))
    }

    /// Why a body that `guard` or `call/cc` ran was left in one way and not the other.
    fn escape(&mut self, body: Cursor) -> Option<Finding> {
        let nodes = [0, 1].map(|side| self.node(side, body.nodes[side]));
        let acts = [0, 1].map(|side| match nodes[side].ending {
            Ending::Left(node) => Some(Act {
                side,
                node,
                time: nodes[side].ended,
                effect: Effect::Escapes,
            }),
            Ending::Value(_) => None,
        });
        match both(acts).map(|acts| acts.map(|act| act.node)) {
            Some(nodes) if self.same_path(nodes) => self.outcome(nodes),
            _ => (acts.into_iter().flatten())
                .find_map(|act| self.act(act, nodes[1 - act.side].ended)),
        }
    }
}

/// Whether a primitive's result owes nothing to an element that is not itself in the result.
fn ignores_elements(name: &str) -> bool {
    let path = name
        .strip_prefix('c')
        .and_then(|rest| rest.strip_suffix('r'));
    path.is_some_and(|path| path.chars().all(|step| "ad".contains(step)))
        || matches!(
            name,
            "null?"
                | "pair?"
                | "list?"
                | "length"
                | "list-ref"
                | "list-tail"
                | "append"
                | "reverse"
                | "vector-ref"
                | "vector-length"
                | "stream-car"
                | "stream-cdr"
                | "eq?"
                | "eqv?"
        )
}
