//! The sentences on an operand that one run did not evaluate. They claim that of one call only,
//! unless it holds for all.

use thunklab_evaluator::{Binder, Object, Sequence};
use thunklab_run::FormStatus;
use thunklab_text::quote::{code, exact};
use thunklab_watch::{Kind, Role};

use super::{LONGEST_VALUE, Wording};
use crate::finding::{Fate, Side, other};
use crate::history::{NodeId, Site};

/// How many parameters name a call.
const NAMED: usize = 3;

impl Wording<'_> {
    /// `opening` says what the operand does, and when the run at `side` evaluates it.
    pub(super) fn unused(
        &mut self,
        opening: &str,
        side: Side,
        operand: NodeId,
        through: Option<NodeId>,
        fate: Fate,
    ) -> String {
        let (lazy, theirs) = (self.name(other(side)), self.replays[other(side)]);
        let thunk = self.thunk(side, operand);
        let dropped = self.dropped(other(side), thunk);
        if fate == Fate::Unseen {
            let reason = dropped.map_or(String::new(), |reason| format!(", because {reason}"));
            return format!(
                "{opening}; {lazy} delays it, and runs on without it until the limit{reason}."
            );
        }
        let span = self.run(side).expression(operand).span;
        let Site { made, forced } = theirs.history.sites.get(&span).copied().unwrap_or_default();
        let which = if forced == 0 { "this call of " } else { "" };
        let reason = dropped.unwrap_or_else(|| self.unneeded(side, operand, through, thunk, which));
        if forced == 0 {
            let never = if theirs.saw_all {
                "never does"
            } else {
                "does not"
            };
            return format!("{opening}; {lazy} {never}, because {reason}.");
        }
        let call = self
            .call_around(side, operand)
            .map_or("In one call".to_owned(), |it| {
                format!("In the call where {it}")
            });
        let others = match theirs.saw_all {
            true => format!("{forced} of the {made} calls"),
            false => "other calls".to_owned(),
        };
        let opening = opening.replacen("The", "the", 1);
        format!(
            "{call}, {opening}; {lazy} does not, because there {reason}. It does evaluate it in {others}."
        )
    }

    /// The thunk that the other run made of an operand.
    fn thunk(&self, side: Side, operand: NodeId) -> Option<Object> {
        let (mine, theirs) = (self.run(side), self.run(other(side)));
        let call = theirs.nearest(&mine.nodes[mine.nodes[operand].parent?])?;
        let part = theirs.expression(call).parts[mine.position(operand)?];
        Some(theirs.thunks[theirs.delayed(call, part)?].object)
    }

    /// The reason, if a thunk was the value of an expression before the last of a sequence.
    fn dropped(&mut self, side: Side, thunk: Option<Object>) -> Option<String> {
        let (run, thunk) = (self.run(side), thunk?);
        let is_dropped = |&node: &NodeId| {
            run.nodes[node].value() == Some(thunk)
                && matches!(run.expression(node).role, Role::Operand)
                && run.nodes[node]
                    .parent
                    .is_some_and(|it| run.expression(it).kind == Kind::Sequence)
        };
        (self.replays[side].strategy.strategy().sequence() == Sequence::Unforced).then_some(())?;
        let place = self.place(side, (0..run.nodes.len()).find(is_dropped)?);
        let (what, line) = (code(place.text()), self.line(&place));
        self.mark(place, "nothing forces this");
        Some(format!(
            "{what} on {line} is not the last expression of its sequence, and so is not forced. `sequence=forced` would force it"
        ))
    }

    fn unneeded(
        &self,
        side: Side,
        operand: NodeId,
        through: Option<NodeId>,
        thunk: Option<Object>,
        which: &str,
    ) -> String {
        let theirs = self.replays[other(side)];
        let is_read = thunk.is_some()
            && theirs
                .history
                .nodes
                .iter()
                .any(|node| node.value() == thunk);
        let stopped = match theirs.form.status {
            FormStatus::Error => "the form fails",
            FormStatus::Limit => "the limit",
            _ => "",
        };
        if let Some(name) = self.defined(side, operand) {
            return match stopped {
                "" => format!("nothing needs the value of {name}"),
                _ => format!("nothing needs {name} before {stopped}"),
            };
        }
        match self.parameter(side, operand) {
            parameter if !stopped.is_empty() => {
                format!(
                    "nothing needs {} before {stopped}",
                    parameter.as_deref().unwrap_or("it")
                )
            }
            Some(parameter) if is_read || through.is_some() => {
                format!("{parameter} is only passed along, and nothing needs its value")
            }
            Some(parameter) => match self.callee(side, operand) {
                Some(callee) => format!("{which}{callee} does not need its parameter {parameter}"),
                None => format!("{parameter} is not used"),
            },
            None => "nothing needs its value".to_owned(),
        }
    }

    /// The arguments of the nearest call around an operand that has any to show, as in "`n = 0`".
    fn call_around(&self, side: Side, operand: NodeId) -> Option<String> {
        let run = self.run(side);
        let bodies = run
            .ancestors(operand)
            .filter(|&it| run.expression(it).is_body());
        bodies.take(NAMED).find_map(|body| {
            let mut arguments = self.arguments(side, body)?;
            arguments.truncate(NAMED);
            let last = arguments.pop()?;
            Some(if arguments.is_empty() {
                last
            } else {
                format!("{} and {last}", arguments.join(", "))
            })
        })
    }

    fn arguments(&self, side: Side, body: NodeId) -> Option<Vec<String>> {
        let (run, view) = (self.run(side), self.replays[side].interpreter.view());
        let begun = run.nodes[body].begun;
        let frame = run.frames[..run.frames.partition_point(|it| it.made <= begun)].last();
        let frame = frame.filter(|it| Some(it.maker) == run.nodes[body].parent)?;
        let argument = |(binder, value): (&Binder, &Option<Object>)| {
            let value = run
                .forced((*value)?, begun)
                .filter(|_| !binder.introduced)?;
            let text = self
                .value(side, value)
                .filter(|it| it.starts_with('`'))
                .map(|_| view.text(value))?;
            (binder.name.len() + text.len() < LONGEST_VALUE - 3)
                .then(|| exact(&format!("{} = {text}", binder.name)))
        };
        Some(
            frame
                .variables
                .iter()
                .zip(&frame.values)
                .filter_map(argument)
                .collect(),
        )
    }
}
