//! A finding in a few sentences, with the program's own names and values.

mod binding;
mod locations;
mod phrases;
mod unknown;
mod unused;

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

/// `None` if the cause is that of an earlier form.
pub(super) fn say(replays: [&Replay; 2], finding: Finding) -> Option<(Cause, Diagnostic)> {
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
        Finding::SelfForcing {
            side,
            operand,
            again,
        } => wording.self_forcing(side, operand, again),
        Finding::Binding { nodes, values } => wording.binding(nodes, values),
        Finding::Captured {
            side,
            nodes,
            values,
            operand,
        } => wording.captured(side, nodes, values, operand),
        Finding::Alias {
            side,
            uses,
            operand,
            write,
            reader,
        } => wording.alias(side, uses, operand, write, reader)?,
        Finding::CopiedOut {
            side,
            copy,
            overwritten,
            theirs,
        } => wording.copied_out(side, copy, overwritten, theirs)?,
        Finding::Relocated {
            side,
            operands,
            reader,
            write,
        } => wording.relocated(side, operands, reader, write),
        Finding::Refused { side, node, theirs } => wording.refused(side, node, theirs)?,
        Finding::Earlier(_) => return None,
    };
    let mut said = Diagnostic::new(text, place);
    said.labels = wording.labels;
    said.labels.retain(|label| label.place != said.place);
    said.labels.dedup_by(|a, b| a.place == b.place);
    Some((cause, said))
}

struct Wording<'a> {
    replays: [&'a Replay<'a>; 2],
    labels: Vec<Label>,
}

type Said = (Cause, Place, String);

impl<'a> Wording<'a> {
    fn run(&self, side: Side) -> &'a History {
        self.replays[side].history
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

    /// As [`Wording::value`] for each run, but two procedures that would read alike are told apart.
    fn values(&self, values: [Option<Object>; 2]) -> [Option<String>; 2] {
        let said = [0, 1].map(|side| self.value(side, values[side]?));
        let place = |side: Side| match self.replays[side].interpreter.view().shape(values[side]?) {
            Shape::Procedure(_, span) => Some(self.replays[side].interpreter.place(span?)),
            _ => None,
        };
        let [a, b] = [0, 1].map(place);
        let which = |side: Side, own: &Option<Place>, other: &Option<Place>| match (own, other) {
            _ if said[0] != said[1] => String::new(),
            (Some(own), Some(other)) if own.range() == other.range() => {
                [" that one call made", " that another call made"][side].to_owned()
            }
            (Some(own), Some(other)) if own.line() == other.line() => {
                format!(" from {}, column {}", self.line(own), own.column())
            }
            (Some(own), _) => format!(" from {}", self.line(own)),
            (None, Some(_)) => " that is built in".to_owned(),
            _ => String::new(),
        };
        let endings = [which(0, &a, &b), which(1, &b, &a)];
        [0, 1].map(|side| Some(said[side].clone()? + &endings[side]))
    }

    /// An operand, to begin a sentence with.
    fn subject(&self, side: Side, operand: NodeId) -> String {
        let run = self.run(side);
        if let Some(call) = run.nodes[operand]
            .parent
            .filter(|_| run.expression(operand).is_body())
        {
            return format!("A promise that {} made", self.code(side, call));
        }
        let call = run.nodes[operand]
            .parent
            .map(|call| &run.expression(call).kind);
        if let Some(name) = self.defined(side, operand) {
            return format!(
                "The expression {} that defines {name}",
                self.code(side, operand)
            );
        }
        let noun = match call {
            Some(Kind::Promise) => "promised expression",
            Some(Kind::LibraryCall) => "expression",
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
        let (eager, lazy, place) = (
            self.name(side),
            self.name(them),
            self.operand_place(side, operand),
        );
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
                self.read_late(operand, later, them, reader, write),
            ),
            (Fate::Later(later), _) => {
                let (until, handler) = (self.forcing(them, later), self.handler(act));
                (
                    Cause::MovedEffect,
                    format!("; {lazy} waits until {until}{handler}"),
                )
            }
            (Fate::Never, _) if by_library => (
                Cause::UnusedOperand,
                format!("; {lazy} computes only those that are needed, and this one is not"),
            ),
            _ => {
                return (
                    Cause::UnusedOperand,
                    place,
                    self.unused(&opening, side, operand, through, fate),
                );
            }
        };
        (cause, place, format!("{opening}{rest}."))
    }

    /// If an operand fails in both runs and only one of them catches that, a clause that says so.
    fn handler(&self, act: Act) -> &'static str {
        let (mine, theirs) = (self.run(act.side), self.replays[other(act.side)]);
        let failed = theirs
            .history
            .counterpart(&mine.nodes[act.node])
            .map(|it| &theirs.history.nodes[it]);
        let ends_form = failed
            .filter(|it| it.value().is_none())
            .map(|it| it.ended + 1 == theirs.during.end);
        match (act.effect, ends_form) {
            (Effect::Captures, _) => ", and so the continuation leads back to there",
            (Effect::Fails, Some(false)) => ", and there a handler catches the error",
            (Effect::Escapes, Some(true)) => {
                ", and by then it has left the form that would catch that"
            }
            _ => "",
        }
    }

    fn self_forcing(&mut self, side: Side, operand: NodeId, again: usize) -> Said {
        let (run, name, them) = (self.run(side), self.name(side), other(side));
        let by = run.demands[again].by;
        let reader = &run.nodes[by];
        let stored = match (&run.expression(by).kind, reader.frame) {
            (Kind::Variable(name, _), Some(frame)) => run.writes(frame, name, reader.begun).last(),
            _ => None,
        };
        let stored = stored.filter(|it| Some(it.node) != run.nodes[operand].parent);
        let stored = stored.map_or(String::new(), |write| {
            self.mark(self.place(side, write.node), "its thunk is stored here");
            format!(
                ", and {} stores its thunk unforced",
                self.code(side, write.node)
            )
        });
        let place = self.place(side, by);
        let (what, line) = (code(place.text()), self.line(&place));
        self.mark(place, "this is the same thunk");
        let eager = self.run(them).counterpart(&run.nodes[operand]);
        let eager = eager.filter(|&it| self.run(them).nodes[it].demand.is_none());
        let eager = eager.map_or(String::new(), |it| {
            format!(
                " {} evaluates it {}.",
                self.name(them),
                self.at_the_call(them, it)
            )
        });
        let text = format!(
            "{} needs its own value. {name} delays it{stored}. Forcing it leads to {what} on {line}, which is that same thunk, and so round and round until the limit.{eager}",
            self.subject(side, operand)
        );
        (Cause::SelfForcing, self.place(side, operand), text)
    }

    /// Whether `operand` is a call like that of `map`, whose own work the other run delayed.
    fn is_library_work(&self, act: Act, operand: NodeId, fate: Fate) -> bool {
        let theirs = self.run(other(act.side));
        match fate {
            _ if self.run(act.side).expression(operand).is_body() => false,
            Fate::Later(later) => theirs.expression(later).is_body(),
            _ => theirs
                .counterpart(&self.run(act.side).nodes[operand])
                .is_some(),
        }
    }

    /// The end of the sentence on an operand that `late` evaluated after `write`.
    fn read_late(
        &mut self,
        operand: NodeId,
        later: NodeId,
        late: Side,
        reader: Reader,
        write: NodeId,
    ) -> String {
        let (early, run) = (other(late), self.run(late));
        let is_variable = matches!(run.expression(reader.nodes[late]).kind, Kind::Variable(..));
        let values = self.values(reader.values);
        let finds = |side: Side| Some(format!(", and finds {}", values[side].as_ref()?));
        let failed = self.run(early).nodes[reader.nodes[early]].value().is_none();
        let undefined = (is_variable && failed).then(|| {
            format!(
                ", when {} has no value yet",
                self.code(late, reader.nodes[late])
            )
        });
        let (before, after) = (finds(early).or(undefined).unwrap_or_default(), finds(late));
        let is_repeat = run
            .force_of(later)
            .is_some_and(|force| force.repeat > Some(0));
        let (kept, verb) = match is_repeat {
            true if self.remembers(early, operand) => (
                ". It remembers that first value",
                "keeps no value, and evaluates it again when",
            ),
            true => ("", "keeps no value, and evaluates it again when"),
            false => ("", "waits until"),
        };
        let (until, place) = (self.forcing(late, later), self.place(late, write));
        let change = if run.expression(write).surface == thunklab_syntax::Surface::Definition {
            self.mark(place.clone(), "defined here");
            format!("the definition on {}", self.line(&place))
        } else {
            self.mark(place.clone(), "changed here");
            code(place.text()) + &self.changing(late, write)
        };
        let (name, after) = (self.name(late), after.unwrap_or_default());
        format!("{before}{kept}; {name} {verb} {until}, after {change}{after}")
    }

    fn repeated(&mut self, act: Act, operand: NodeId) -> Said {
        let (side, them) = (act.side, other(act.side));
        let theirs = self.run(them);
        let shared = theirs.nearest(&self.run(side).nodes[operand]);
        let (forgets, other_way) = match shared {
            Some(shared) if theirs.nodes[shared].demand.is_none() => {
                let reason = self.reason_for_haste(them, shared).unwrap_or_default();
                (
                    true,
                    format!("once, {}{reason}", self.at_the_call(them, shared)),
                )
            }
            Some(shared) if self.remembers(them, shared) && !self.remembers(side, operand) => {
                (true, "once, and remembers that first value".to_owned())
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
        (
            Cause::RepeatedOperand,
            self.operand_place(side, operand),
            text,
        )
    }

    /// A promise that the library made has no text, so the call that made it stands for it.
    fn operand_place(&self, side: Side, operand: NodeId) -> Place {
        let call = self.run(side).nodes[operand]
            .parent
            .filter(|_| self.run(side).expression(operand).is_body());
        self.place(side, call.unwrap_or(operand))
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
