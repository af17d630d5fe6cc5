//! Operands that both runs evaluate, and that matter through where or in which form they do.

use rustc_hash::FxHashMap;

use super::Search;
use crate::finding::{Act, Effect, Fate, Finding, Side, other};
use crate::history::NodeId;

/// A thunk may be forced within itself once or twice, and still end.
const NESTED_FORCES: usize = 10;

impl Search<'_> {
    /// The first thunk that is being forced within itself, over and over, when a limit stops the form.
    pub(super) fn self_forcing(&self, side: Side) -> Option<Finding> {
        let (replay, run) = (self.replays[side], self.runs[side]);
        (replay.reached_a_limit() && !self.replays[other(side)].reached_a_limit()).then_some(())?;
        let running = run
            .demands
            .iter()
            .enumerate()
            .filter(|(_, it)| it.ended + 1 == replay.during.end);
        let mut forces: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        running
            .filter(|(_, it)| run.thunks[it.thunk].expression.is_some())
            .find_map(|(at, force)| {
                let nested = forces.entry(force.thunk).or_default();
                nested.push(at);
                let operand = run.demands[nested[0]].evaluation?;
                (nested.len() == NESTED_FORCES).then(|| Finding::SelfForcing {
                    side,
                    operand,
                    again: nested[1],
                })
            })
    }

    /// If the error or limit that ended an earlier form also ended this evaluation.
    pub(super) fn stopped_earlier(&self, side: Side, node: NodeId) -> Option<Finding> {
        let node = self.node(side, node);
        (node.value().is_none() && node.ended <= self.replays[side].during.start).then_some(())?;
        self.runs[side]
            .form_ends
            .binary_search(&node.ended)
            .ok()
            .map(Finding::Earlier)
    }

    /// The act comes after a continuation was re-entered. Both runs captured that in the same operand,
    /// but one had delayed the operand, and so had less left to do.
    pub(super) fn captured_elsewhere(&self, act: Act) -> Option<Finding> {
        let (side, run) = (act.side, self.runs[act.side]);
        let resumed = run
            .ancestors(act.node)
            .find(|&it| run.nodes[it].resumes.is_some())?;
        let (capture, _) = run.nodes[resumed..]
            .iter()
            .map_while(|it| it.resumes)
            .last()?;
        self.delayed_in_one(
            Act {
                node: capture,
                effect: Effect::Captures,
                ..act
            },
            self.counterpart(side, capture)?,
        )
    }

    /// Both runs failed in the same operand, but one had delayed it to where another handler was in force.
    pub(super) fn caught_elsewhere(&self, act: Act) -> Option<Finding> {
        let (side, them) = (act.side, other(act.side));
        let failed = self
            .counterpart(side, act.node)
            .filter(|&it| self.node(them, it).value().is_none())?;
        matches!(act.effect, Effect::Fails | Effect::Escapes).then_some(())?;
        self.delayed_in_one(act, failed)
    }

    /// The innermost operand around an act, and around the `same` one in the other run, that only one of them delayed.
    fn delayed_in_one(&self, act: Act, same: NodeId) -> Option<Finding> {
        let (side, them) = (act.side, other(act.side));
        let mut both = self.runs[side]
            .ancestors(act.node)
            .zip(self.runs[them].ancestors(same));
        let is_forced = |side, node| self.node(side, node).demand.is_some();
        let (mine, theirs) = both.find(|&(a, b)| is_forced(side, a) != is_forced(them, b))?;
        let (act, operand, later) = match is_forced(side, mine) {
            false => (act, mine, theirs),
            true => (self.mirrored(act, same)?, theirs, mine),
        };
        Some(Finding::Delayed {
            act,
            operand,
            through: None,
            fate: Fate::Later(later),
        })
    }

    /// The other run did the same in an earlier form, so it is this one that was late.
    pub(super) fn done_earlier(&mut self, act: Act) -> Option<Finding> {
        let [mine, theirs] =
            [act.side, other(act.side)].map(|side| self.replays[side].during.start);
        let same = self.mirrored(act, self.counterpart(act.side, act.node)?)?;
        (same.time <= theirs).then(|| self.missing(same, same.node, mine))?
    }

    /// What the `same` evaluation did in the other run, if it did the like.
    fn mirrored(&self, act: Act, same: NodeId) -> Option<Act> {
        let (side, run) = (other(act.side), self.runs[other(act.side)]);
        let effect = match act.effect {
            Effect::Prints(_) => {
                Effect::Prints(run.outputs.iter().position(|(_, it)| it.node == same)?)
            }
            Effect::Captures => Effect::Captures,
            _ if run.nodes[same].value().is_none() => Effect::Escapes,
            _ => return None,
        };
        Some(Act {
            side,
            node: same,
            time: run.nodes[same].ended,
            effect,
        })
    }
}
