//! When, in each run, a cause is at work. A stepper goes there.

use thunklab_run::Instant;

use super::finding::{Fate, Finding, Side, other, sided};
use super::history::{History, NodeId, Time};
use super::replay::Replay;

/// `None` for a run that has nothing to match the other's evaluation.
pub(super) fn instants(replays: [&Replay; 2], finding: Finding) -> [Option<Instant>; 2] {
    let runs = replays.map(|it| it.history);
    let at = |side: Side, time: Time, about: Side, node: NodeId| {
        let ends = &runs[side].form_ends;
        let form = ends.partition_point(|&end| end < time);
        let start = form.checked_sub(1).map_or(0, |before| ends[before]);
        Instant {
            form,
            event: u64::from(time - start),
            place: replays[about].place(node),
        }
    };
    let begun = |side: Side, node: NodeId| Some(at(side, start(runs[side], node), side, node));
    // This side's evaluation, and in the other run `time`, or else the nearest evaluation around it.
    let matched = |side: Side, node: NodeId, time: Option<Time>| {
        let (mine, them) = (runs[side], other(side));
        let mut around =
            (mine.ancestors(node)).filter_map(|it| runs[them].nearest(&mine.nodes[it]));
        let time = time.or_else(|| Some(start(runs[them], around.next()?)));
        sided(
            side,
            begun(side, node),
            time.map(|time| at(them, time, side, node)),
        )
    };
    match finding {
        Finding::Delayed {
            act, operand, fate, ..
        } => {
            let (mine, theirs) = (runs[act.side], runs[other(act.side)]);
            let time = match fate {
                // Both delayed it, so they part over when they force it.
                Fate::Later(later) if mine.nodes[operand].demand.is_some() => {
                    Some(start(theirs, later))
                }
                _ => thunk_of(mine, operand, theirs).map(|thunk| theirs.thunks[thunk].made),
            };
            matched(act.side, operand, time)
        }
        Finding::Repeated { act, operand } => {
            let time = same_demand(runs[act.side], operand, runs[other(act.side)]);
            matched(act.side, operand, time)
        }
        Finding::SelfForcing { side, operand, .. } => matched(side, operand, None),
        Finding::Refused { side, node, .. } => matched(side, node, None),
        Finding::Order {
            act,
            operand,
            earlier,
        } => sided(
            act.side,
            begun(act.side, operand),
            begun(other(act.side), earlier),
        ),
        Finding::Binding { nodes, .. }
        | Finding::Captured { nodes, .. }
        | Finding::Alias { uses: nodes, .. }
        | Finding::Relocated {
            operands: nodes, ..
        } => [0, 1].map(|side| begun(side, nodes[side])),
        Finding::CopiedOut { side, copy, .. } => {
            let (mine, them) = (runs[side], other(side));
            let call = runs[them].nearest(&mine.nodes[copy.node]);
            let ended = call.map(|it| at(them, runs[them].nodes[it].ended, them, it));
            sided(side, Some(at(side, copy.time, side, copy.node)), ended)
        }
        Finding::Earlier(_) => [None, None],
    }
}

/// That of its force, if a force began it.
fn start(run: &History, node: NodeId) -> Time {
    let force = run.force_of(node).filter(|it| it.evaluation == Some(node));
    force.map_or(run.nodes[node].begun, |force| force.time)
}

/// The thunk that the other run made of an operand.
fn thunk_of(mine: &History, operand: NodeId, theirs: &History) -> Option<usize> {
    let call = theirs.nearest(&mine.nodes[mine.nodes[operand].parent?])?;
    let part = theirs.expression(call).parts.get(mine.position(operand)?)?;
    theirs.delayed(call, *part)
}

/// When the other run comes to the use that forced `operand` in this one.
fn same_demand(mine: &History, operand: NodeId, theirs: &History) -> Option<Time> {
    let force = mine.force_of(operand)?;
    let form = mine.form_ends.partition_point(|&end| end < force.time);
    let is_in_form = |time: Time| theirs.form_ends.partition_point(|&end| end < time) == form;
    let (by, thunk) = (
        theirs.nearest(&mine.nodes[force.by]),
        thunk_of(mine, operand, theirs)?,
    );
    let hits =
        || (theirs.demands_of(thunk)).filter(|it| it.repeat.is_none() && is_in_form(it.time));
    let same = hits().find(|it| Some(it.by) == by);
    same.or_else(|| hits().next()).map(|it| it.time)
}
