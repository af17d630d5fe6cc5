//! The clauses that sentences share: what an operand does, when it is evaluated, and why not.

use thunklab_evaluator::{Limit, Passing, Shape};
use thunklab_syntax::Surface;
use thunklab_text::quote::{code, output};
use thunklab_watch::{Demander, Kind};

use super::Wording;
use crate::finding::{Act, Effect, Side, other};
use crate::history::{NodeId, Time};

impl Wording<'_> {
    /// What an act does, to follow a subject.
    pub(super) fn effect(&mut self, act: Act) -> String {
        let (replay, run) = (self.replays[act.side], self.run(act.side));
        let node = &run.nodes[act.node];
        let primitive = || code(node.primitive.as_deref().unwrap_or("?"));
        let store = run.stores.iter().find(|it| it.write.time == act.time);
        match (act.effect, &run.expression(act.node).kind) {
            (Effect::Prints(at), _) => format!("prints {}", output(&run.outputs[at].0)),
            (Effect::Writes(reader), _) if store.is_some() => {
                let line = self.line(&self.place(act.side, reader));
                format!(
                    "changes, through {}, what {line} reads",
                    code(store.map_or("", |it| &it.parameter))
                )
            }
            (Effect::Writes(reader), Kind::Assignment(name, _)) => {
                let line = self.line(&self.place(act.side, reader));
                format!("assigns to {}, which {line} reads", code(name))
            }
            (Effect::Writes(_) | Effect::Reads(..), _)
                if run.draws.iter().any(|it| it.node == act.node) =>
            {
                format!("calls {}", primitive())
            }
            (Effect::Writes(reader), _) => {
                let line = self.line(&self.place(act.side, reader));
                format!("changes, with {}, data that {line} reads", primitive())
            }
            (Effect::Reads(..), Kind::Variable(name, _)) => {
                format!("reads the variable {}", code(name))
            }
            (Effect::Reads(..), _) => format!("reads data with {}", primitive()),
            (Effect::Makes, _) => {
                let made = node
                    .value()
                    .and_then(|it| run.forced(it, node.ended))
                    .filter(|it| !it.is_immediate());
                match made.map(|it| replay.interpreter.view().shape(it)) {
                    Some(Shape::Procedure(..)) => "makes a new procedure, with its own variables",
                    Some(_) => "makes a new object",
                    None => "makes new variables",
                }
                .to_owned()
            }
            (Effect::Fails, _) => match &replay.form.error {
                Some(error) => format!("fails ({})", error.kind.name()),
                None => "ends the program".to_owned(),
            },
            (Effect::Escapes, _) => "fails or jumps out".to_owned(),
            (Effect::Captures, _) => {
                "captures a continuation, which is re-entered later".to_owned()
            }
            (Effect::Loops, _) => match (replay.cut_after, replay.form.limit) {
                (Some(steps), _) => format!("is still running after {steps} steps"),
                (_, Some(Limit::Output)) => "runs until the output limit".to_owned(),
                _ => "runs until the step limit".to_owned(),
            },
        }
    }

    /// When the run that did not wait evaluated an operand.
    pub(super) fn eagerly(
        &mut self,
        side: Side,
        operand: NodeId,
        through: Option<NodeId>,
    ) -> String {
        let run = self.run(side);
        match through {
            _ if run.nodes[operand].demand.is_none() => {
                self.at_the_call(side, operand)
                    + &self.reason_for_haste(side, operand).unwrap_or_default()
            }
            Some(outer) if run.nodes[outer].demand.is_none() && run.position(outer).is_some() => {
                let place = self.place(side, outer);
                let (call, line) = (self.at_the_call(side, outer), self.line(&place));
                let part = match self.defined(side, outer) {
                    Some(_) => "expression",
                    None => "operand",
                };
                let text = format!("{call} on {line}, for its {part} {}", code(place.text()));
                self.mark(place, format!("{} delays this too", self.name(other(side))));
                text
            }
            _ => format!("when {}", self.forcing(side, operand)),
        }
    }

    /// Why a lazy strategy did not delay an operand, as a clause.
    pub(super) fn reason_for_haste(&self, side: Side, operand: NodeId) -> Option<String> {
        let run = self.run(side);
        let (call, text) = (run.nodes[operand].parent?, run.nodes[operand].expression);
        let position = run
            .expression(call)
            .operands()
            .iter()
            .position(|&it| it == text)?;
        let mut frames = run
            .frames
            .iter()
            .filter(|it| it.maker == call && it.variables[0].passing.is_some());
        let binder = match frames
            .next()
            .filter(|_| run.nodes[call].primitive.is_none())
        {
            Some(frame) => frame.variables.get(position)?,
            // The operand has failed, so only the other run shows which parameter it is for.
            None => return self.inferred_elsewhere(side, call, position),
        };
        match binder.passing? {
            Passing::Name | Passing::Need => {
                Some(" (it is evaluated eagerly, and gets no thunk)".into())
            }
            _ => binder
                .is_inferred
                .then(|| format!(" (it has inferred that {} is strict)", code(&binder.name))),
        }
    }

    fn inferred_elsewhere(&self, side: Side, call: NodeId, position: usize) -> Option<String> {
        let theirs = self.run(other(side));
        let call = theirs.nearest(&self.run(side).nodes[call])?;
        let mut frames = theirs.frames.iter().filter(|it| it.maker == call);
        let binder = frames
            .find(|it| it.variables[0].passing.is_some())?
            .variables
            .get(position)?;
        let mut inferred = self.replays[side].interpreter.inferred_parameters();
        (theirs.nodes[call].primitive.is_none() && inferred.any(|it| it.span == binder.span))
            .then(|| format!(" (it has inferred that {} is strict)", code(&binder.name)))
    }

    pub(super) fn at_the_call(&self, side: Side, operand: NodeId) -> String {
        let run = self.run(side);
        let Some(call) = run.nodes[operand].parent else {
            return "at once".to_owned();
        };
        match self.callee(side, operand) {
            _ if self.defined(side, operand).is_some() => "at the definition".to_owned(),
            _ if run.expression(call).kind == Kind::LibraryCall => "at once".to_owned(),
            Some(callee) => format!("before calling {callee}"),
            None if run.expression(call).kind == Kind::Let => match self.parameter(side, operand) {
                Some(variable) => format!("before binding {variable}"),
                None => "before it binds the variable".to_owned(),
            },
            _ => "before the call".to_owned(),
        }
    }

    /// The name that an expression defines, if it is that of a `define` or a `letrec`.
    pub(super) fn defined(&self, side: Side, node: NodeId) -> Option<String> {
        let run = self.run(side);
        let whole = run.expression(run.nodes[node].parent?);
        match &whole.kind {
            Kind::Assignment(name, _) if whole.surface == Surface::Definition => Some(code(name)),
            _ => None,
        }
    }

    /// The name by which an operand's procedure is called.
    pub(super) fn callee(&self, side: Side, operand: NodeId) -> Option<String> {
        let run = self.run(side);
        match &run.code[run.expression(run.nodes[operand].parent?).operator()?].kind {
            Kind::Variable(name, _) => Some(code(name)),
            _ => None,
        }
    }

    /// What forced an evaluation, as a clause.
    pub(super) fn forcing(&mut self, side: Side, evaluation: NodeId) -> String {
        let Some(force) = self.run(side).force_of(evaluation) else {
            return "it is needed".to_owned();
        };
        let (ref demander, by) = force.origin;
        let place = self.place(side, by);
        let (what, line) = (code(place.text()), self.line(&place));
        self.mark(place, format!("{} forces it here", self.name(side)));
        match demander {
            Demander::Printing => match self.run(side).expression(by).kind {
                Kind::Variable(..) => format!("{what} is printed on {line}"),
                _ => format!("the result of {line} is printed"),
            },
            Demander::Reading => format!("{what} is read on {line}"),
            Demander::Locating => format!("{what} needs its location on {line}"),
            _ if !self.has_ended(side, by, force.time) => format!("{what} needs it on {line}"),
            Demander::Sequence => format!("it forces {what} in a sequence on {line}"),
            Demander::Test => format!("{what} is tested on {line}"),
            Demander::Operator => format!("{what} is called on {line}"),
            Demander::Primitive(Some(name)) if !name.starts_with('%') => {
                format!("{} needs {what} on {line}", code(name))
            }
            Demander::Parameter(Some(name)) => {
                format!("{what} is passed by value to {} on {line}", code(name))
            }
            _ => format!("{what} is needed on {line}"),
        }
    }

    fn has_ended(&self, side: Side, node: NodeId, time: Time) -> bool {
        self.run(side).nodes[node].ended < time
    }

    /// The parameter that an operand is for, if either run got as far as binding it.
    pub(super) fn parameter(&self, side: Side, operand: NodeId) -> Option<String> {
        let mine = self.run(side);
        let call = mine.nodes[operand].parent?;
        let mut operands = mine.expression(call).operands().iter();
        let position = operands.position(|&it| it == mine.nodes[operand].expression)?;
        let theirs = self.run(other(side));
        let calls = [
            (mine, Some(call)),
            (theirs, theirs.nearest(&mine.nodes[call])),
        ];
        calls.into_iter().find_map(|(run, call)| {
            let call = call.filter(|&call| run.nodes[call].primitive.is_none())?;
            let mut frames = run.frames.iter().filter(|frame| frame.maker == call);
            let frame = frames.find(|frame| frame.variables[0].passing.is_some())?;
            let binder = frame.variables.get(position)?;
            let is_plain = !binder.introduced && !run.code.is_rest(binder.span);
            is_plain.then(|| code(&binder.name))
        })
    }
}
