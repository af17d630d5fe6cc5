//! From the first difference that shows, back to its cause.
//!
//! Three questions call on each other: why a value differs (`values`), why a read saw another
//! write (`writes`), and why one run did something that the other had not done by then (`timing`).
//! Each answers `None` unless the histories bear it out.

mod contrast;
mod data;
mod elsewhere;
mod library;
mod locations;
mod provenance;
mod timing;
mod values;
mod variables;
mod writes;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::{FrameId, View};
use thunklab_run::{FormStatus, Verdict, outputs};

use super::finding::{Act, Effect, Finding, Side, both, other, sided};
use super::history::{History, NEVER, Node, NodeId, Outcome, Time};
use super::replay::Replay;
use contrast::Leaf;

/// How many evaluations and cells of data one search may look at.
const FUEL: usize = 5_000_000;
/// What one question costs of that. It also bounds the depth of the recursion.
const QUESTION: usize = 50;

pub(super) struct Search<'a> {
    replays: [&'a Replay<'a>; 2],
    runs: [&'a History; 2],
    views: [View<'a>; 2],
    fuel: usize,
    asked: FxHashSet<Question>,
    /// For each variable of the first run, the read of it that is nearest to what the user sees.
    readers: FxHashMap<(FrameId, &'a str), [NodeId; 2]>,
}

#[derive(PartialEq, Eq, Hash)]
enum Question {
    Value([NodeId; 2], Option<Leaf>),
    Missing(Side, NodeId, Time),
}

impl<'a> Search<'a> {
    pub fn new(replays: [&'a Replay<'a>; 2]) -> Self {
        Self {
            replays,
            runs: replays.map(|replay| replay.history),
            views: replays.map(|replay| replay.interpreter.view()),
            fuel: FUEL,
            asked: FxHashSet::default(),
            readers: FxHashMap::default(),
        }
    }

    pub fn run(&mut self) -> Option<Finding> {
        let [a, b] = self.replays.map(|replay| replay.form);
        if outputs(a, b) == Verdict::Differ {
            return self.outputs();
        }
        let seen_out = |replay: &&Replay| replay.cut_after.is_none() || replay.reached_a_limit();
        if !self.replays.iter().all(seen_out) {
            return None;
        }
        if let Some(finding) = (0..2).find_map(|side| self.self_forcing(side)) {
            return Some(finding);
        }
        match [0, 1].map(|side| self.ending(side)) {
            [None, None] => self.printed_value(),
            endings => self.acts(endings),
        }
    }

    fn node(&self, side: Side, node: NodeId) -> &'a Node {
        &self.runs[side].nodes[node]
    }

    fn same_path(&self, [a, b]: [NodeId; 2]) -> bool {
        self.node(0, a).path == self.node(1, b).path
    }

    /// The other run's node for the same evaluation.
    fn counterpart(&self, side: Side, node: NodeId) -> Option<NodeId> {
        self.runs[other(side)].counterpart(self.node(side, node))
    }

    fn spend(&mut self, amount: usize) -> Option<()> {
        let left = self.fuel.checked_sub(amount);
        self.fuel = left.unwrap_or(0);
        left.map(|_| ())
    }

    /// A question that was asked before is either still open or had no answer.
    fn ask(&mut self, question: Question) -> Option<()> {
        self.spend(QUESTION)?;
        self.asked.insert(question).then_some(())
    }

    /// What the form printed, piece by piece, each with its length.
    fn prints(&self, side: Side) -> impl Iterator<Item = (Act, usize)> + use<'a> {
        let during = &self.replays[side].during;
        let outputs = self.runs[side].outputs.iter().enumerate();
        let outputs = outputs.filter(move |(_, (_, write))| during.contains(&write.time));
        outputs.map(move |(at, (text, write))| {
            let act = Act {
                side,
                node: write.node,
                time: write.time,
                effect: Effect::Prints(at),
            };
            (act, text.len())
        })
    }

    fn outputs(&mut self) -> Option<Finding> {
        let texts = self.replays.map(|replay| replay.form.output.as_bytes());
        let alike = texts[0].iter().zip(texts[1]).take_while(|(a, b)| a == b);
        let alike = alike.count();
        let next = |side: Side| {
            let replay = self.replays[side];
            if texts[side].len() == alike {
                let seen_out = replay.cut_after.is_none() || replay.reached_a_limit();
                return seen_out.then(|| self.ending(side));
            }
            let mut length = 0;
            let holds_it = |&(_, more): &(Act, usize)| {
                length += more;
                length > alike
            };
            Some(Some(self.prints(side).find(holds_it)?.0))
        };
        self.acts(both([0, 1].map(next))?).or_else(|| {
            // The same text may have come from other places, and hidden where the runs parted.
            let mut pairs = self.prints(0).zip(self.prints(1));
            let ((a, _), (b, _)) =
                pairs.find(|(a, b)| self.counterpart(0, a.0.node) != Some(b.0.node))?;
            self.acts([Some(a), Some(b)])
        })
    }

    /// The error, exit or limit that ended the form.
    fn ending(&self, side: Side) -> Option<Act> {
        let (replay, run) = (self.replays[side], self.runs[side]);
        let effect = match replay.form.status {
            FormStatus::Ok => return None,
            FormStatus::Error | FormStatus::Exit => Effect::Fails,
            _ => Effect::Loops,
        };
        let time = replay.during.end - 1;
        let left = replay
            .nodes
            .clone()
            .filter(|&node| run.nodes[node].ended == time);
        let mut left = left.peekable();
        let node = match left.peek().map(|&node| run.nodes[node].ending) {
            Some(Outcome::Left(_)) if effect == Effect::Loops => {
                self.endless(side, left).unwrap_or(replay.root)
            }
            Some(Outcome::Left(node)) => node,
            _ => self.last_library_thunk(side).unwrap_or(replay.root),
        };
        Some(Act {
            side,
            node,
            time,
            effect,
        })
    }

    /// The call that made the library's thunk in which printing a value failed.
    fn last_library_thunk(&self, side: Side) -> Option<NodeId> {
        let (during, run) = (&self.replays[side].during, self.runs[side]);
        let mut demands = run.demands.iter().rev();
        let failed = demands.find(|it| during.contains(&it.time) && it.value.is_none())?;
        Some(run.thunks[failed.thunk].maker)
    }

    /// The outermost of the `running` nodes that the other run did without, if most of the form's
    /// time went there. A form that is merely slow has none.
    fn endless(&self, side: Side, mut running: impl Iterator<Item = NodeId>) -> Option<NodeId> {
        let (during, theirs) = (&self.replays[side].during, self.replays[other(side)]);
        let node = running.find(|&node| {
            let nearest = theirs.history.nearest(self.node(side, node));
            let nearest = nearest.map(|node| &theirs.history.nodes[node]);
            nearest.is_none_or(|it| it.begun >= theirs.during.end && it.value().is_none())
        })?;
        let before = self.node(side, node).begun - during.start;
        let is_most = before <= (during.end - during.start) / 2;
        (is_most
            || self.replays[side]
                .cut_after
                .is_some_and(|_| self.fills_history(side, node)))
        .then_some(node)
    }

    /// Whether most of what is kept of the form is inside a node, long work before it being folded.
    fn fills_history(&self, side: Side, node: NodeId) -> bool {
        let Range { start, end } = self.replays[side].nodes;
        node - start <= (end - start) / 2
    }

    /// Why each run did its own act next. `None` stands for ending the form as usual.
    fn acts(&mut self, acts: [Option<Act>; 2]) -> Option<Finding> {
        if let Some(nodes) = both(acts.map(|act| Some(act?.node)))
            && self.same_path(nodes)
            && let Some(finding) = self.outcome(nodes)
        {
            return Some(finding);
        }
        let deadline = |side: Side| acts[side].map_or(self.replays[side].during.end, |it| it.time);
        let deadlines = [0, 1].map(deadline);
        let mut acts: Vec<Act> = acts.into_iter().flatten().collect();
        acts.sort_by_key(|act| !matches!(act.effect, Effect::Prints(_)));
        let mut findings = acts
            .into_iter()
            .filter_map(|act| self.act(act, deadlines[other(act.side)]));
        match findings.next()? {
            // An operand may come late only because the other run is busy repeating an earlier one.
            late @ Finding::Delayed { .. } => findings
                .find(|it| matches!(it, Finding::Repeated { .. }))
                .or(Some(late)),
            finding => Some(finding),
        }
    }

    /// Why the other run had not done as much by `deadline`.
    fn act(&mut self, act: Act, deadline: Time) -> Option<Finding> {
        let theirs = self.runs[other(act.side)];
        let went_well = |&node: &NodeId| theirs.nodes[node].value().is_some();
        let nearest = theirs.nearest(self.node(act.side, act.node));
        if let (Effect::Fails | Effect::Escapes, Some(node)) =
            (act.effect, nearest.filter(went_well))
        {
            let nodes = sided(act.side, act.node, node);
            return (self.outcome(nodes))
                .or_else(|| self.left_to_the_library(act, act.node, node, NEVER));
        }
        self.missing(act, act.node, deadline)
            .or_else(|| self.done_earlier(act))
            .or_else(|| self.caught_elsewhere(act))
            .or_else(|| self.captured_elsewhere(act))
    }
}
