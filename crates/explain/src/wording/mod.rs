//! A finding in one or two sentences, with the program's own names and values.

mod binding;
mod phrases;
mod unknown;

use thunklab_evaluator::{Diagnostic, Label, Memo, Object, Place, Shape};
use thunklab_text::escape;
use thunklab_text::quote::{code, exact};
use thunklab_watch::Kind;

use super::Cause;
use super::finding::{Act, Effect, Fate, Finding, Reader, Side, other};
use super::history::{History, NodeId};
use super::replay::Replay;
pub(super) use unknown::unknown;

/// Longer data is left out: its start may not be where it differs.
const LONGEST_VALUE: usize = 40;

pub(super) fn say(replays: [&Replay; 2], finding: Finding) -> (Cause, Diagnostic) {
    let mut wording = Wording {
        replays,
        labels: Vec::new(),
    };
    let (cause, place, text) = match finding {
        Finding::Delayed {
            act,
            operand,
            through,
            fate,
        } => wording.delayed(act, operand, through, fate),
        Finding::Repeated { act, operand } => wording.repeated(act, operand),
        Finding::Order {
            act,
            operand,
            earlier,
        } => wording.order(act, operand, earlier),
        Finding::Binding { nodes, values } => wording.binding(nodes, values),
    };
    let mut said = Diagnostic::new(text, place);
    said.labels = wording.labels;
    said.labels.retain(|label| label.place != said.place);
    said.labels.dedup_by(|a, b| a.place == b.place);
    (cause, said)
}

struct Wording<'a> {
    replays: [&'a Replay<'a>; 2],
    labels: Vec<Label>,
}

type Said = (Cause, Place, String);

impl<'a> Wording<'a> {
    fn run(&self, side: Side) -> &'a History {
        &self.replays[side].history
    }

    fn name(&self, side: Side) -> &'a str {
        self.replays[side].strategy.name()
    }

    fn place(&self, side: Side, node: NodeId) -> Place {
        self.replays[side].place(node)
    }

    fn code(&self, side: Side, node: NodeId) -> String {
        code(self.place(side, node).text())
    }

    /// `None` for data in a run that changes data, which may no longer be as it was.
    fn value(&self, side: Side, value: Object) -> Option<String> {
        let view = self.replays[side].interpreter.view();
        match view.shape(value) {
            Shape::Procedure(Some(name), _) | Shape::Primitive(Some(name)) => {
                Some(format!("the procedure {}", code(&name)))
            }
            Shape::Procedure(..) | Shape::Primitive(_) => Some("a procedure".to_owned()),
            _ if !value.is_immediate() && !self.run(side).mutations.is_empty() => None,
            _ => match view.text(value) {
                text if text.chars().count() > LONGEST_VALUE && !value.is_immediate() => None,
                text => Some(exact(&text)),
            },
        }
    }

    /// An operand, to begin a sentence with.
    fn subject(&self, side: Side, operand: NodeId) -> String {
        let run = self.run(side);
        let call = run.nodes[operand]
            .parent
            .map(|call| &run.expression(call).kind);
        let noun = match call {
            Some(Kind::Promise) => "promised expression",
            _ => "operand",
        };
        format!("The {noun} {}", self.code(side, operand))
    }

    fn line(&self, place: &Place) -> String {
        if place.file() == self.replays[0].form.file {
            return format!("line {}", place.line());
        }
        format!("line {} of {}", place.line(), escape::visible(place.file()))
    }

    fn mark(&mut self, place: Place, text: impl Into<String>) {
        let text = text.into();
        self.labels.push(Label { place, text });
    }

    fn delayed(&mut self, act: Act, operand: NodeId, through: Option<NodeId>, fate: Fate) -> Said {
        let (side, them) = (act.side, other(act.side));
        let (eager, lazy, place) = (self.name(side), self.name(them), self.place(side, operand));
        let by_library = self.is_library_work(act, operand, fate);
        let is_variable = matches!(self.run(side).expression(operand).kind, Kind::Variable(..));
        let (subject, effect) = (self.subject(side, operand), self.effect(act));
        let opening = if by_library {
            let call = self.code(side, operand);
            format!("Computing an element of {call} {effect}. {eager} computes them all at once")
        } else if is_variable && act.node == operand && matches!(act.effect, Effect::Reads(..)) {
            let when = self.eagerly(side, operand, through);
            format!("{subject} is a variable. {eager} reads it {when}")
        } else {
            let when = self.eagerly(side, operand, through);
            format!("{subject} {effect}. {eager} evaluates it {when}")
        };
        let (cause, rest) = match (fate, act.effect) {
            (Fate::Later(later), Effect::Reads(reader, write)) => (
                Cause::AssignedBeforeForce,
                self.read_late(them, later, reader, write),
            ),
            (Fate::Later(later), _) => {
                let until = self.forcing(them, later);
                (Cause::MovedEffect, format!("; {lazy} waits until {until}"))
            }
            (Fate::Never, _) if by_library => (
                Cause::UnusedOperand,
                format!("; {lazy} computes only those that are needed, and this one never is"),
            ),
            (Fate::Never, _) => {
                let reason = self.unneeded(side, operand, through);
                (
                    Cause::UnusedOperand,
                    format!("; {lazy} never does, because {reason}"),
                )
            }
            (Fate::Unseen, _) => (
                Cause::UnusedOperand,
                format!("; {lazy} delays it, and runs on without it"),
            ),
        };
        (cause, place, format!("{opening}{rest}."))
    }

    /// Whether `operand` is a call like that of `map`, whose own work the other run delayed.
    fn is_library_work(&self, act: Act, operand: NodeId, fate: Fate) -> bool {
        let theirs = self.run(other(act.side));
        match fate {
            Fate::Later(later) => theirs.expression(later).is_body(),
            _ => theirs
                .counterpart(&self.run(act.side).nodes[operand])
                .is_some(),
        }
    }

    /// The end of the sentence on an operand that `late` evaluated after `write`.
    fn read_late(&mut self, late: Side, later: NodeId, reader: Reader, write: NodeId) -> String {
        let (early, run) = (other(late), self.run(late));
        let is_variable = matches!(run.expression(reader.nodes[late]).kind, Kind::Variable(..));
        let finds = |side: Side| {
            let value = self.value(side, reader.values[side]?)?;
            Some(format!(", and finds {value}"))
        };
        let failed = self.run(early).nodes[reader.nodes[early]].value().is_none();
        let undefined = (is_variable && failed).then(|| ", when it has no value yet".to_owned());
        let (before, after) = (finds(early).or(undefined).unwrap_or_default(), finds(late));
        let is_repeat = run
            .force_of(later)
            .is_some_and(|force| force.repeat > Some(0));
        let verb = if is_repeat {
            "does it again when"
        } else {
            "waits until"
        };
        let (until, place) = (self.forcing(late, later), self.place(late, write));
        let change = if run.expression(write).surface == thunklab_syntax::Surface::Definition {
            self.mark(place.clone(), "defined here");
            format!("the definition on {}", self.line(&place))
        } else {
            self.mark(place.clone(), "changed here");
            code(place.text())
        };
        let (name, after) = (self.name(late), after.unwrap_or_default());
        format!("{before}; {name} {verb} {until}, after {change}{after}")
    }

    fn repeated(&mut self, act: Act, operand: NodeId) -> Said {
        let (side, them) = (act.side, other(act.side));
        let theirs = self.run(them);
        let shared = theirs.nearest(&self.run(side).nodes[operand]);
        let (forgets, other_way) = match shared {
            Some(shared) if theirs.nodes[shared].demand.is_none() => {
                (true, format!("once, {}", self.at_the_call(them, shared)))
            }
            Some(shared) if self.remembers(them, shared) && !self.remembers(side, operand) => {
                (true, "once, and remembers its value".to_owned())
            }
            _ => (false, "less often".to_owned()),
        };
        let forgets = if forgets { "keeps no value, and " } else { "" };
        let (subject, effect) = (self.subject(side, operand), self.effect(act));
        let (often, once, again) = (
            self.name(side),
            self.name(them),
            self.forcing(side, operand),
        );
        let text = format!(
            "{subject} {effect}. {often} {forgets}evaluates it again when {again}; \
             {once} evaluates it {other_way}."
        );
        (Cause::RepeatedOperand, self.place(side, operand), text)
    }

    fn remembers(&self, side: Side, node: NodeId) -> bool {
        let run = self.run(side);
        let memo = run.force_of(node).map(|force| run.thunks[force.thunk].memo);
        memo == Some(Memo::Need)
    }

    fn order(&mut self, act: Act, operand: NodeId, earlier: NodeId) -> Said {
        let (side, them) = (act.side, other(act.side));
        let call = self.run(side).nodes[operand].parent.unwrap_or(operand);
        let (mine, theirs) = (self.place(side, operand), self.place(them, earlier));
        let (subject, effect) = (self.subject(side, operand), self.effect(act));
        let is_inside = self.run(side).ancestors(act.node).any(|it| it == operand);
        let subject = match is_inside {
            true => subject,
            false => format!("Forcing the operand {}", code(mine.text())),
        };
        let effect = match act.effect {
            Effect::Reads(_, write) => {
                format!("{effect}, which {} changes", self.code(them, write))
            }
            _ => effect,
        };
        let way = |first: &Place, second: &Place| match first.range().start < second.range().start {
            true => "left to right",
            false => "right to left",
        };
        let earlier = match mine.text() == theirs.text() {
            true => "the other".to_owned(),
            false => code(theirs.text()),
        };
        let text = format!(
            "{subject} {effect}. {} goes {}, and so evaluates it before {}; \
             {} goes {}.",
            self.name(side),
            way(&mine, &theirs),
            earlier,
            self.name(them),
            way(&theirs, &mine),
        );
        (Cause::OperandOrder, self.place(side, call), text)
    }
}
