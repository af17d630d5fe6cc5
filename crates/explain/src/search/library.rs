//! Why a call of the library gave two values. What it does inside is not watched, so the suspects
//! are its operands, the procedures that it called, and changes to the data that it read.

use rustc_hash::FxHashMap;
use thunklab_evaluator::Object;
use thunklab_watch::Kind;

use super::Search;
use super::contrast::{Leaf, PARTS};
use super::values::Cursor;
use crate::finding::{Act, Effect, Finding, Reader, Side, both, other};
use crate::history::{NEVER, NodeId, Outcome, Time};

/// These look at no element of their data.
const SHAPES: [&str; 7] = [
    "null?",
    "pair?",
    "list?",
    "length",
    "vector-length",
    "eq?",
    "eqv?",
];
/// These hand elements on without looking at them, as `car` and its kin do.
const MOVERS: [&str; 7] = [
    "list-ref",
    "list-tail",
    "append",
    "reverse",
    "vector-ref",
    "stream-car",
    "stream-cdr",
];

/// Why an input is suspected, from the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suspicion {
    /// It is, or it holds, the very part that differs in the result.
    Source,
    /// It has a part that differs in the same way.
    Likeness,
    Whole,
    Length,
    Element,
}

impl Search<'_> {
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
            values: goal.map_or([None; 2], |goal| goal.values.map(Some)),
        };
        let held = |side: Side| {
            operands
                .iter()
                .filter_map(|&it| self.values(it)[side])
                .collect()
        };
        let held: [Vec<Object>; 2] = [0, 1].map(held);
        let changes = self.changes(reader, held.clone());
        if let Some(finding) = self.selected_through_parameter(reader, goal) {
            return Some(finding);
        }
        if let Some(finding) = goal.and_then(|goal| self.stored(reader, &changes, goal)) {
            return Some(finding);
        }
        let is_result =
            |goal: &Leaf| until[0] == NEVER && self.values(call) == goal.values.map(Some);
        let goal = match goal.filter(is_result) {
            Some(goal) => Some(Leaf {
                slot: self.selected(name, &operands),
                ..goal
            }),
            None => goal,
        };
        let inputs = operands.iter().chain(&bodies);
        let suspects =
            inputs.filter_map(|&input| Some((input, self.suspect(call, name, input, goal)?)));
        let mut suspects: Vec<_> = suspects.collect();
        suspects.sort_by_key(|(_, (suspicion, _))| *suspicion);
        (suspects.into_iter())
            .find_map(|(input, (_, leaf))| self.value(input, Some(leaf)))
            .or_else(|| bodies.iter().find_map(|&body| self.escape(body)))
            .or_else(|| self.stored_through_parameter(reader, &changes))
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
        // A promise that keeps no value enters its body again, so the last time is a suspect too.
        let by_path = |side: Side, bodies: &[NodeId]| {
            let mut ends: FxHashMap<u64, [NodeId; 2]> = FxHashMap::default();
            for &body in bodies {
                let (node, ends) = (
                    self.node(side, body),
                    ends.entry(self.node(side, body).path).or_insert([body; 2]),
                );
                if node.begun < self.replays[side].during.end {
                    ends[1] = body;
                }
            }
            ends
        };
        let (mine, theirs) = (by_path(0, a), by_path(1, b));
        let pairs = a.iter().flat_map(|&body| {
            let path = self.node(0, body).path;
            let ends = theirs
                .get(&path)
                .map(|theirs| [0, 1].map(|end| [mine[&path][end], theirs[end]]));
            ends.into_iter()
                .flatten()
                .filter(move |pair| pair[0] == body)
        });
        let mut pairs: Vec<[NodeId; 2]> = pairs.collect();
        pairs.dedup();
        pairs
            .into_iter()
            .filter(|pair| (0..2).all(|side| self.node(side, pair[side]).ended < until[side]))
            .map(|pair| self.step(call, pair))
            .collect()
    }

    /// The field that a selector took in the first run.
    fn selected(&self, name: &str, operands: &[Cursor]) -> Option<(Object, usize)> {
        let data = *operands.first()?;
        let index = || {
            let [a, b] = both(self.values(*operands.get(1)?)).filter(|&it| self.look_alike(it))?;
            (a == b).then(|| self.views[0].text(a).parse::<usize>().ok())?
        };
        let (steps, last) = match (name, path_of(name)) {
            ("vector-ref", _) => (Vec::new(), index()?),
            ("list-ref", _) => (vec![1; index().filter(|&index| index <= PARTS)?], 0),
            (_, Some(path)) => {
                let mut steps: Vec<usize> = path
                    .chars()
                    .rev()
                    .map(|it| usize::from(it == 'd'))
                    .collect();
                let last = steps.pop()?;
                (steps, last)
            }
            _ => return None,
        };
        let field =
            |holder, step| self.runs[0].forced(*self.fields(0, holder).get(step)?, data.when[0]);
        Some((
            steps.into_iter().try_fold(self.values(data)[0]?, field)?,
            last,
        ))
    }

    /// Which element of a list a field is.
    pub(super) fn element(
        &self,
        list: Object,
        (holder, field): (Object, usize),
        most: usize,
    ) -> Option<usize> {
        let pairs = std::iter::successors(Some(list), |&pair| self.fields(0, pair).get(1).copied());
        pairs
            .take(most)
            .position(|pair| pair == holder)
            .filter(|_| field == 0)
    }

    /// Why an operand or a body may have made the call's result differ, and in which of its parts.
    fn suspect(
        &mut self,
        call: Cursor,
        name: &str,
        input: Cursor,
        goal: Option<Leaf>,
    ) -> Option<(Suspicion, Leaf)> {
        let values = both(self.values(input))?;
        let goal = goal.filter(|_| !SHAPES.contains(&name));
        let leaves = self.leaves(values, input.when, goal);
        let first = *leaves.first()?;
        let slot = goal.and_then(|goal| goal.slot);
        if let Some(goal) = goal.filter(|goal| slot.is_some() && leaves.contains(goal)) {
            return Some((Suspicion::Source, goal));
        }
        if let (Some(slot), "cons" | "list" | "vector") = (slot, name) {
            let (built, operands) = (self.values(call)[0]?, self.expression(call).operands());
            let field = match name {
                "list" => self.element(built, slot, operands.len())?,
                _ => (built == slot.0).then_some(slot.1)?,
            };
            let is_it = operands.get(field) == Some(&self.node(0, input.nodes[0]).expression);
            return is_it.then_some((Suspicion::Source, first));
        }
        let is_selector = path_of(name).is_some();
        let is_like = |leaf: &&Leaf| goal.is_some_and(|goal| goal.values == leaf.values);
        let looks_inside = !(SHAPES.contains(&name) || (is_selector && slot.is_some()));
        if let Some(&like) = leaves.iter().find(is_like).filter(|_| looks_inside) {
            return Some((Suspicion::Likeness, like));
        }
        if first.slot.is_none() {
            return Some((Suspicion::Whole, first));
        }
        if let Some(&end) = leaves.iter().find(|&&leaf| self.is_end_of_list(leaf)) {
            return Some((Suspicion::Length, end));
        }
        let reads_elements = looks_inside && !is_selector && !MOVERS.contains(&name);
        reads_elements.then_some((Suspicion::Element, first))
    }

    /// Why a body that `guard` or `call/cc` ran was left in one way and not the other.
    fn escape(&mut self, body: Cursor) -> Option<Finding> {
        let nodes = [0, 1].map(|side| self.node(side, body.nodes[side]));
        let acts = [0, 1].map(|side| match nodes[side].ending {
            Outcome::Left(node) => Some(Act {
                side,
                node,
                time: nodes[side].ended,
                effect: Effect::Escapes,
            }),
            Outcome::Value(_) => None,
        });
        match both(acts).map(|acts| acts.map(|act| act.node)) {
            Some(nodes) if self.same_path(nodes) => self
                .outcome(nodes)
                .or_else(|| self.caught_elsewhere(acts[0]?)),
            _ => (acts.into_iter().flatten())
                .find_map(|act| self.act(act, nodes[other(act.side)].ended)),
        }
    }
}

/// The `ad` of `cadr`.
fn path_of(name: &str) -> Option<&str> {
    let path = name.strip_prefix('c')?.strip_suffix('r');
    path.filter(|path| path.chars().all(|step| "ad".contains(step)))
}
