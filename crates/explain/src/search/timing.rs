//! Why one run did something that the other had not done by some time.
//!
//! Going inwards from the top-level form, there is a first evaluation that the other run had not
//! begun, although it had begun its parent. What kind of part that is tells why.

use thunklab_evaluator::{Memo, Order};
use thunklab_syntax::{ExprId, descend};
use thunklab_watch::Kind;

use super::{Question, Search};
use crate::finding::{Act, Effect, Fate, Finding, Side, other, sided};
use crate::history::{Demand, NEVER, NodeId, Outcome, Thunk, Time};

/// The outermost evaluation that the other run had not begun.
#[derive(Clone, Copy)]
struct Gap {
    act: Act,
    deadline: Time,
    node: NodeId,
    parent: NodeId,
    /// The parent in the other run.
    their_parent: NodeId,
}

impl Search<'_> {
    /// Why the other run had not begun `node` by `deadline`. `act` is in it, or was forced by it.
    pub(super) fn missing(&mut self, act: Act, node: NodeId, deadline: Time) -> Option<Finding> {
        self.ask(Question::Missing(act.side, node, deadline))?;
        let gap = self.gap(act, node, deadline)?;
        descend(|| self.cause(gap))
    }

    fn gap(&mut self, act: Act, node: NodeId, deadline: Time) -> Option<Gap> {
        let mut inner = None;
        for parent in self.runs[act.side].ancestors(node) {
            self.spend(1)?;
            if let Some(their_parent) = self.begun(act.side, parent, deadline) {
                return Some(Gap {
                    act,
                    deadline,
                    node: inner?,
                    parent,
                    their_parent,
                });
            }
            inner = Some(parent);
        }
        None
    }

    /// A node's counterpart, if that had begun by `deadline`.
    fn begun(&self, side: Side, node: NodeId, deadline: Time) -> Option<NodeId> {
        let counterpart = self.counterpart(side, node);
        counterpart.filter(|&it| self.node(other(side), it).begun <= deadline)
    }

    pub(super) fn memo(&self, side: Side, force: &Demand) -> Memo {
        self.runs[side].thunks[force.thunk].memo
    }

    fn cause(&mut self, gap: Gap) -> Option<Finding> {
        let (side, theirs) = (gap.act.side, self.runs[other(gap.act.side)]);
        let (mine, parents) = (self.runs[side], sided(side, gap.parent, gap.their_parent));
        if theirs.nodes[gap.their_parent].folded {
            return self.stopped_earlier(other(side), gap.their_parent);
        }
        let Some(position) = mine.position(gap.node) else {
            return self.body(gap).or_else(|| self.cut_short(gap));
        };
        if mine.expression(gap.parent).kind == Kind::Conditional && self.tests_differ(parents) {
            return self.test(parents);
        }
        // Another procedure may take its operands in another way.
        if let Some(finding) = self.operator(self.cursor(parents)) {
            return Some(finding);
        }
        let part = theirs.expression(gap.their_parent).parts[position];
        let thunk = theirs.delayed(gap.their_parent, part);
        let thunk = thunk.filter(|&thunk| theirs.thunks[thunk].made <= gap.deadline);
        let first = theirs.part(gap.their_parent, part);
        let is_evaluated = first.is_some_and(|first| theirs.nodes[first].begun <= gap.deadline);
        let is_by_name = |force: &Demand| self.memo(side, force) == Memo::Name;
        let shares = thunk.is_none_or(|thunk| theirs.thunks[thunk].memo == Memo::Need);
        if is_evaluated && shares && mine.force_of(gap.node).is_some_and(is_by_name) {
            let has_effect = !matches!(gap.act.effect, Effect::Reads(..) | Effect::Loops);
            return has_effect.then_some(Finding::Repeated {
                act: gap.act,
                operand: gap.node,
            });
        }
        match thunk {
            Some(thunk) => self.unforced(gap, &theirs.thunks[thunk]),
            None if is_evaluated => None,
            None => self.order(gap).or_else(|| self.cut_short(gap)),
        }
    }

    /// The other run had a thunk, and had not forced it as often.
    fn unforced(&mut self, gap: Gap, thunk: &Thunk) -> Option<Finding> {
        let (side, mine) = (gap.act.side, self.runs[gap.act.side]);
        let Some(force) = mine.force_of(gap.node) else {
            return self.delayed(gap, thunk, None);
        };
        // Any one of the forces so far may be the one that the other run lacks.
        let forces = mine
            .demands_of(force.thunk)
            .filter(|it| it.repeat.is_some());
        let forces: Vec<&Demand> = forces.take_while(|it| it.time <= force.time).collect();
        self.spend(forces.len() / 8)?;
        for force in forces.iter().rev() {
            match self.missing(gap.act, force.by, gap.deadline) {
                Some(Finding::Delayed {
                    act,
                    operand,
                    through,
                    ..
                }) if act == gap.act => {
                    return self.delayed(gap, thunk, through.or(Some(operand)));
                }
                Some(finding) => return Some(finding),
                None => {}
            }
        }
        // The other run came by the same place, and forced nothing or something else.
        let theirs = self.runs[other(side)];
        forces.iter().rev().find_map(|force| {
            let by = self.begun(side, force.by, gap.deadline)?;
            let given = theirs.nodes[by]
                .value()
                .filter(|_| theirs.nodes[by].ended <= gap.deadline)?;
            let cursor = self.cursor(sided(side, force.by, by));
            let is_same = theirs.thunk(given).is_some_and(|thunk| {
                let thunk = &theirs.thunks[thunk];
                let span = |part: ExprId| theirs.code[part].span;
                thunk.maker == gap.their_parent
                    && thunk.expression.map(span) == Some(mine.expression(gap.node).span)
            });
            if is_same {
                return self.delayed(gap, thunk, None);
            }
            self.value(cursor, None)
        })
    }

    fn delayed(&mut self, gap: Gap, thunk: &Thunk, through: Option<NodeId>) -> Option<Finding> {
        let (act, theirs) = (gap.act, self.replays[other(gap.act.side)]);
        let operand = gap.node;
        let fate = match self.counterpart(act.side, operand) {
            Some(later) => Fate::Later(later),
            // Both evaluate it, by name, and one of them once more than the other.
            None if theirs
                .history
                .nearest(self.node(act.side, operand))
                .is_some() =>
            {
                return (!matches!(act.effect, Effect::Reads(..) | Effect::Loops))
                    .then_some(Finding::Repeated { act, operand });
            }
            // A continuation led back into it.
            None if thunk.forces > 0 => return None,
            None if theirs.saw_the_last_of(thunk.made) => Fate::Never,
            None if theirs.reached_a_limit() => Fate::Unseen,
            None => return None,
        };
        let is_later = matches!(fate, Fate::Later(_));
        if matches!(act.effect, Effect::Reads(..)) && !is_later {
            return None;
        }
        // The operand's turn came and the act's never did, so there is more to it than the delay.
        let is_inside = self.runs[act.side]
            .ancestors(act.node)
            .any(|it| it == operand);
        if is_later
            && is_inside
            && self.counterpart(act.side, act.node).is_none()
            && let Some(finding @ Finding::Delayed { .. }) = self.missing(act, act.node, NEVER)
        {
            return Some(finding);
        }
        Some(Finding::Delayed {
            act,
            operand,
            through,
            fate,
        })
    }

    /// The other run's call had not entered this body.
    fn body(&mut self, gap: Gap) -> Option<Finding> {
        let calls = sided(gap.act.side, gap.parent, gap.their_parent);
        let cursor = self.cursor(calls);
        if let Some(finding) = self.operator(cursor) {
            return Some(finding);
        }
        if !self.is_of_library(calls) {
            return None;
        }
        let (act, deadline) = (gap.act, gap.deadline);
        if let Some(force) = self.runs[act.side].force_of(gap.node) {
            // A stream procedure's promise, which calls the same procedure each time that it is forced.
            let is_again = self.runs[act.side].repetition(force) != 0
                && self.runs[other(act.side)]
                    .nearest(self.node(act.side, gap.node))
                    .is_some()
                && !matches!(act.effect, Effect::Reads(..) | Effect::Loops);
            if is_again && self.runs[act.side].thunks[force.thunk].is_promise {
                return Some(Finding::Repeated {
                    act,
                    operand: gap.node,
                });
            }
            return self.missing(act, force.by, deadline);
        }
        let theirs = self.node(other(act.side), gap.their_parent);
        let has_moved_on = theirs.ended <= deadline && theirs.value().is_some();
        let is_other_body = self.counterpart(act.side, gap.node).is_none();
        self.left_to_the_library(act, gap.node, gap.their_parent, deadline)
            .or_else(|| {
                (has_moved_on || is_other_body).then(|| self.primitive(cursor, None, [NEVER; 2]))?
            })
    }

    /// With lazy pairs, `map` and its kin leave work in thunks. `work` is a call of theirs or a body
    /// that it entered, and `their_call` is that call in the other run.
    pub(super) fn left_to_the_library(
        &mut self,
        act: Act,
        work: NodeId,
        their_call: NodeId,
        deadline: Time,
    ) -> Option<Finding> {
        let (mine, theirs) = (self.runs[act.side], self.replays[other(act.side)]);
        let is_body = mine.expression(work).is_body() && mine.nodes[work].primitive.is_none()
            || self.counterpart(act.side, work) != Some(their_call);
        let call = if is_body {
            mine.nodes[work].parent?
        } else {
            work
        };
        self.spend(theirs.history.thunks.len() / 8)?;
        let mut thunks = theirs.history.thunks.iter().enumerate();
        let (_, waiting) = thunks.find(|&(at, thunk)| {
            let mut demands = theirs.history.demands_of(at);
            (thunk.maker == their_call && thunk.expression.is_none() && thunk.made <= deadline)
                && demands.next().is_none_or(|first| first.time > deadline)
        })?;
        let fate = match self.counterpart(act.side, work).filter(|_| is_body) {
            Some(later) => Fate::Later(later),
            None if matches!(act.effect, Effect::Reads(..)) => return None,
            None if theirs.saw_the_last_of(waiting.made) => Fate::Never,
            None => return None,
        };
        Some(Finding::Delayed {
            act,
            operand: call,
            through: None,
            fate,
        })
    }

    /// The other run was in, or had failed in, an operand that this run comes to later.
    fn order(&mut self, gap: Gap) -> Option<Finding> {
        let (side, them) = (gap.act.side, other(gap.act.side));
        let (mine, theirs) = (self.runs[side], self.runs[them]);
        let orders = self
            .replays
            .map(|replay| replay.strategy.strategy().order());
        let position = mine.position(gap.node)?;
        let call = theirs.expression(gap.their_parent);
        let first = call.parts.len() - call.operands().len();
        if orders[0] == orders[1] || position < first || mine.force_of(gap.node).is_some() {
            return None;
        }
        let theirs_first = match orders[them] {
            Order::LeftToRight => first..position,
            Order::RightToLeft => position + 1..call.parts.len(),
            _ => return None,
        };
        let evaluated = theirs_first.filter_map(|at| {
            let node = theirs.part(gap.their_parent, call.parts[at])?;
            let is_strict = theirs.nodes[node].demand.is_none();
            (is_strict && theirs.nodes[node].begun <= gap.deadline).then_some((node, at))
        });
        let (earlier, at) = evaluated.max()?;
        let is_delayed = mine
            .delayed(gap.parent, mine.expression(gap.parent).parts[at])
            .is_some();
        (!is_delayed).then_some(Finding::Order {
            act: gap.act,
            operand: gap.node,
            earlier,
        })
    }

    /// The other run never got that far, because something left the parent first.
    fn cut_short(&mut self, gap: Gap) -> Option<Finding> {
        let side = other(gap.act.side);
        let (parent, replay) = (self.node(side, gap.their_parent), self.replays[side]);
        let Outcome::Left(node) = parent.ending else {
            return None;
        };
        if let Some(finding) = self.stopped_earlier(side, gap.their_parent) {
            return Some(finding);
        }
        let is_last = parent.ended + 1 == replay.during.end;
        if parent.ended > gap.deadline || (is_last && replay.reached_a_limit()) {
            return None;
        }
        let act = Act {
            side,
            node,
            time: parent.ended,
            effect: if is_last {
                Effect::Fails
            } else {
                Effect::Escapes
            },
        };
        self.act(act, gap.act.time)
    }
}
