//! A finding in one or two sentences, with the program's own names and values.

use thunklab_evaluator::{Demand, Diagnostic, FrameId, Label, Limit, Object, Place, Scope};

use super::code::Kind;
use super::finding::{Act, Effect, Fate, Finding, Reader, Side, other};
use super::history::{History, NodeId};
use super::replay::{Obstacle, Replay};
use super::{Cause, Rival};
use crate::table::escape;
use crate::{FormRecord, FormStatus};

/// How many characters of source text or of a value are quoted.
const QUOTED: usize = 40;

pub(super) fn say(replays: [&Replay; 2], finding: Finding) -> (Cause, Diagnostic) {
    let mut speaker = Speaker {
        replays,
        labels: Vec::new(),
    };
    let (cause, place, text) = match finding {
        Finding::Delayed {
            act,
            operand,
            through,
            fate,
        } => speaker.delayed(act, operand, through, fate),
        Finding::Repeated { act, operand } => speaker.repeated(act, operand),
        Finding::Order {
            act,
            operand,
            rival,
        } => speaker.order(act, operand, rival),
        Finding::Binding { nodes, values } => speaker.binding(nodes, values),
    };
    let mut said = Diagnostic::new(text, place);
    said.labels = speaker.labels;
    said.labels.retain(|label| label.place != said.place);
    said.labels.dedup_by(|a, b| a.place == b.place);
    (cause, said)
}

/// `None` for records that were read from JSON, which have no source to point at.
pub(super) fn unknown(
    rivals: [Rival; 2],
    form: usize,
    replays: &[Result<Replay, Obstacle>; 2],
) -> Option<Diagnostic> {
    let forms = rivals.map(|rival| &rival.forms[form]);
    let [a, b] = rivals.map(|rival| rival.strategy.name());
    let place = forms[0].place()?;
    let met = |obstacle| {
        replays
            .iter()
            .any(|it| it.as_ref().err() == Some(&obstacle))
    };
    let is_cut = |replay: &Replay| replay.cut_after.is_some();
    let reason = if forms.iter().any(|form| form.status == FormStatus::Limit) {
        "No cause was found, and a higher limit may be all that it needs"
    } else if met(Obstacle::TooLong) || replays.iter().flatten().any(is_cut) {
        "The runs are too long to follow; a smaller input may show the cause"
    } else if met(Obstacle::Continuation) {
        "The cause could not be followed through a continuation"
    } else {
        "No cause could be shown"
    };
    let prints = !crate::comparison::outputs_agree(forms[0], forms[1]);
    let [one, two] = forms.map(|form| outcome(form, prints));
    let text = format!(
        "{} {one} under {a}, and {two} under {b}. {reason}.",
        code(place.text())
    );
    Some(Diagnostic::new(text, place.clone()))
}

fn outcome(form: &FormRecord, prints: bool) -> String {
    match (&form.error, &form.value) {
        _ if form.status == FormStatus::Limit => "does not finish".to_owned(),
        _ if prints && form.output.is_empty() => "prints nothing".to_owned(),
        _ if prints => format!("prints {}", string(&form.output)),
        (Some(error), _) => format!("fails ({})", error.kind.name()),
        (_, Some(value)) => format!("gives {}", code(value)),
        _ if form.status == FormStatus::Exit => "exits".to_owned(),
        _ => "gives no value".to_owned(),
    }
}

fn brief(text: &str) -> String {
    let mut chars = text.chars();
    let start: String = chars.by_ref().take(QUOTED).collect();
    let cut = if chars.next().is_some() { "…" } else { "" };
    format!("{}{cut}", escape::visible(&start))
}

fn code(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().take(QUOTED).collect();
    format!("`{}`", brief(&words.join(" ")))
}

fn string(text: &str) -> String {
    let text = text
        .strip_suffix('\n')
        .filter(|it| !it.is_empty())
        .unwrap_or(text);
    match text {
        "\n" => "a new line".to_owned(),
        _ if text.trim() != text => format!("\"{}\"", brief(text)),
        _ => format!("`{}`", brief(text)),
    }
}

struct Speaker<'a> {
    replays: [&'a Replay<'a>; 2],
    labels: Vec<Label>,
}

type Said = (Cause, Place, String);

impl<'a> Speaker<'a> {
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

    fn value(&self, side: Side, value: Object) -> String {
        let text = self.replays[side].interpreter.view().text(value);
        if text.starts_with("#[compound") || text.starts_with("#<procedure") {
            return "a procedure".to_owned();
        }
        code(&text)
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
        let (subject, it) = match self.code(side, operand) {
            call if by_library => (format!("Computing the elements of {call}"), "computes them"),
            operand => (format!("Evaluating {operand}"), "does that"),
        };
        let when = if by_library {
            "at once".to_owned()
        } else {
            self.eagerly(side, operand, through)
        };
        let opening = format!("{subject} {}. {eager} {it} {when}", self.effect(act));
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
            Fate::Later(later) => theirs.expression(later).is_body,
            _ => theirs
                .counterpart(&self.run(act.side).nodes[operand])
                .is_some(),
        }
    }

    /// The end of the sentence on an operand that `late` evaluated after `write`.
    fn read_late(&mut self, late: Side, later: NodeId, reader: Reader, write: NodeId) -> String {
        let (early, run) = (other(late), self.run(late));
        let is_variable = matches!(run.expression(reader.nodes[late]).kind, Kind::Variable(_));
        let before = match reader.values[early] {
            Some(value) => format!(", and finds {}", self.value(early, value)),
            None if is_variable && self.run(early).nodes[reader.nodes[early]].value().is_none() => {
                ", when it is not yet defined".to_owned()
            }
            None => String::new(),
        };
        let is_repeat = run
            .force_of(later)
            .is_some_and(|force| force.repeat > Some(0));
        let verb = if is_repeat {
            "does it again when"
        } else {
            "waits until"
        };
        let after = reader.values[late].map(|it| format!(", and finds {}", self.value(late, it)));
        let (until, place) = (self.forcing(late, later), self.place(late, write));
        let change = if place.text().starts_with("(define") {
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
        let (mine, theirs) = (self.run(side), self.run(them));
        let shared = theirs.nearest(&mine.nodes[operand]);
        let forces =
            |run: &History, node: NodeId| Some(run.thunks[run.force_of(node)?.thunk].forces);
        let other_way = match shared.map(|shared| (shared, forces(theirs, shared))) {
            Some((shared, None)) => format!("once, {}", self.at_the_call(them, shared)),
            Some((shared, Some(_))) if self.remembers(them, shared) => {
                "once, and remembers the value".to_owned()
            }
            _ => "less often".to_owned(),
        };
        let need = match self.parameter(side, operand) {
            Some(parameter) => format!("{parameter} is needed"),
            None => "it is forced".to_owned(),
        };
        let (subject, effect) = (self.code(side, operand), self.effect(act));
        let (often, once, again) = (
            self.name(side),
            self.name(them),
            self.forcing(side, operand),
        );
        let text = format!(
            "Evaluating {subject} {effect}. {often} does that each time {need}, and so again \
             when {again}; {once} does it {other_way}."
        );
        (Cause::RepeatedOperand, self.place(side, operand), text)
    }

    fn remembers(&self, side: Side, node: NodeId) -> bool {
        let run = self.run(side);
        let memo = run.force_of(node).map(|force| run.thunks[force.thunk].memo);
        memo == Some(thunklab_evaluator::Memo::Need)
    }

    fn order(&mut self, act: Act, operand: NodeId, rival: NodeId) -> Said {
        let (side, them) = (act.side, other(act.side));
        let call = self.run(side).nodes[operand].parent.unwrap_or(operand);
        let (mine, theirs) = (self.place(side, operand), self.place(them, rival));
        let (subject, effect) = (code(mine.text()), self.effect(act));
        let way = |first: &Place, second: &Place| match first.range().start < second.range().start {
            true => "left to right",
            false => "right to left",
        };
        let text = format!(
            "Evaluating {subject} {effect}. {} takes the operands {}, and so does that before {}; \
             {} goes {}.",
            self.name(side),
            way(&mine, &theirs),
            code(theirs.text()),
            self.name(them),
            way(&theirs, &mine),
        );
        (Cause::OperandOrder, self.place(side, call), text)
    }

    fn binding(&mut self, nodes: [NodeId; 2], values: [Option<Object>; 2]) -> Said {
        let expression = self.run(0).expression(nodes[0]);
        let (name, span) = match &expression.kind {
            Kind::Assignment(name, span) => (name.clone(), *span),
            Kind::Variable(name) => (name.clone(), expression.span),
            _ => ("".into(), expression.span),
        };
        let sentences = [0, 1].map(|side| {
            let looks = match self.replays[side].strategy.strategy().scope() {
                Scope::Lexical => "where the procedure was made",
                Scope::Dynamic => "in the frames of the callers",
            };
            let subject = match (side, &expression.kind) {
                (0, Kind::Assignment(..)) => format!("for the {} to assign ", code(&name)),
                (0, _) => format!("for {} ", code(&name)),
                _ => String::new(),
            };
            let found = self.binder(side, nodes[side], &name);
            let value = values[side].map(|value| format!(", which is {}", self.value(side, value)));
            let (strategy, value) = (self.name(side), value.unwrap_or_default());
            format!("{strategy} looks {subject}{looks}, and finds {found}{value}.")
        });
        if let [a, b] = &mut self.labels[..]
            && a.place == b.place
        {
            a.text = "each finds this, in the frame of another call".to_owned();
        }
        let place = self.replays[0].interpreter.place(span);
        (Cause::DifferentBinding, place, sentences.join(" "))
    }

    /// The binding that a variable or an assignment found.
    fn binder(&mut self, side: Side, node: NodeId, name: &std::rc::Rc<str>) -> String {
        let (run, label) = (self.run(side), format!("{} finds this", self.name(side)));
        let (frame, time) = (run.nodes[node].frame, run.nodes[node].begun);
        let Some(frame) = frame.and_then(|frame| run.frame(frame)) else {
            let Some(definition) = run.writes(FrameId::GLOBAL, name, time).first() else {
                let is_bound = run.nodes[node].value().is_some();
                return if is_bound { "the built-in one" } else { "none" }.to_owned();
            };
            self.mark(self.place(side, definition.node), label);
            return "the global one".to_owned();
        };
        let Some((_, binder)) = frame.binder(name) else {
            return "a local one".to_owned();
        };
        let place = self.replays[side].interpreter.place(binder.span);
        let (line, maker) = (self.line(&place), run.expression(frame.maker));
        self.mark(place, label);
        match maker.kind {
            Kind::Call if run.nodes[frame.maker].primitive.is_none() => {
                format!(
                    "the one that the call {} bound",
                    self.code(side, frame.maker)
                )
            }
            _ => format!("the one bound on {line}"),
        }
    }

    /// What an act does, to follow a subject.
    fn effect(&mut self, act: Act) -> String {
        let (replay, run) = (self.replays[act.side], self.run(act.side));
        let node = &run.nodes[act.node];
        let primitive = || code(node.primitive.as_deref().unwrap_or("?"));
        match (act.effect, &run.expression(act.node).kind) {
            (Effect::Prints(output), _) => format!("prints {}", string(&run.outputs[output].0)),
            (Effect::Writes(reader), Kind::Assignment(name, _)) => {
                let line = self.line(&self.place(act.side, reader));
                format!("assigns to {}, which {line} reads", code(name))
            }
            (Effect::Writes(_), _) if run.draws.iter().any(|it| it.node == act.node) => {
                format!("calls {}", primitive())
            }
            (Effect::Writes(reader), _) => {
                let line = self.line(&self.place(act.side, reader));
                format!("changes, with {}, data that {line} reads", primitive())
            }
            (Effect::Reads(..), Kind::Variable(name)) => {
                format!("reads the variable {}", code(name))
            }
            (Effect::Reads(..), _) if run.draws.iter().any(|it| it.node == act.node) => {
                format!("calls {}", primitive())
            }
            (Effect::Reads(..), _) => format!("reads data with {}", primitive()),
            (Effect::Makes, _) if node.bodies > 0 || node.primitive.is_none() => {
                "makes new variables or a new procedure".to_owned()
            }
            (Effect::Makes, _) => "makes a new object".to_owned(),
            (Effect::Fails, _) => match &replay.form.error {
                Some(error) => format!("fails ({})", error.kind.name()),
                None => "ends the program".to_owned(),
            },
            (Effect::Escapes, _) => "fails or jumps out".to_owned(),
            (Effect::Loops, _) => match (replay.cut_after, replay.form.limit) {
                (Some(_), _) => "goes on for as long as it was watched".to_owned(),
                (_, Some(Limit::Output)) => "goes on until the output limit".to_owned(),
                _ => "goes on until the step limit".to_owned(),
            },
        }
    }

    /// When the run that did not wait evaluated an operand.
    fn eagerly(&mut self, side: Side, operand: NodeId, through: Option<NodeId>) -> String {
        let run = self.run(side);
        match through {
            _ if run.nodes[operand].demand.is_none() => self.at_the_call(side, operand),
            Some(outer) if run.nodes[outer].demand.is_none() && run.position(outer).is_some() => {
                let place = self.place(side, outer);
                let (call, line) = (self.at_the_call(side, outer), self.line(&place));
                let text = format!("{call} on {line}, for its operand {}", code(place.text()));
                self.mark(place, format!("{} delays this too", self.name(other(side))));
                text
            }
            _ => format!("when {}", self.forcing(side, operand)),
        }
    }

    fn at_the_call(&self, side: Side, operand: NodeId) -> String {
        let run = self.run(side);
        let Some(call) = run.nodes[operand].parent else {
            return "at once".to_owned();
        };
        let operator = run
            .expression(call)
            .operator()
            .map(|it| &run.code.expressions[it]);
        match operator.map(|operator| &operator.kind) {
            Some(Kind::Variable(name)) => format!("before calling {}", code(name)),
            None if run.expression(call).kind == Kind::Let => match self.parameter(side, operand) {
                Some(variable) => format!("before binding {variable}"),
                None => "before it binds the variable".to_owned(),
            },
            _ => "before the call".to_owned(),
        }
    }

    /// What forced an evaluation, as a clause.
    fn forcing(&mut self, side: Side, evaluation: NodeId) -> String {
        let Some(force) = self.run(side).force_of(evaluation) else {
            return "it is needed".to_owned();
        };
        let (forcer, by) = force.origin;
        let place = self.place(side, by);
        let (what, line) = (code(place.text()), self.line(&place));
        self.mark(place, format!("{} forces it here", self.name(side)));
        match forcer.demand {
            _ if self.run(side).nodes[by].parent.is_none()
                && self.has_ended(side, by, force.time) =>
            {
                format!("the value of {what} is printed on {line}")
            }
            _ if !self.has_ended(side, by, force.time) => format!("{what} needs it on {line}"),
            Demand::Sequence => format!("it forces {what} in a sequence on {line}"),
            Demand::Test => format!("{what} is tested on {line}"),
            Demand::Operator => format!("{what} is called on {line}"),
            _ => format!("{what} is needed on {line}"),
        }
    }

    fn has_ended(&self, side: Side, node: NodeId, time: u32) -> bool {
        self.run(side).nodes[node].ended < time
    }

    /// The parameter that an operand is for, if either run got as far as binding it.
    fn parameter(&self, side: Side, operand: NodeId) -> Option<String> {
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
            let is_plain = !binder.introduced && !run.code.rests.contains(&binder.span);
            is_plain.then(|| code(&binder.name))
        })
    }

    /// Why the other run never forced an operand.
    fn unneeded(&self, side: Side, operand: NodeId, through: Option<NodeId>) -> String {
        let (mine, theirs) = (self.run(side), self.replays[other(side)]);
        let parameter = self.parameter(side, operand);
        let thunk = || {
            let call = theirs
                .history
                .nearest(&mine.nodes[mine.nodes[operand].parent?])?;
            let part = theirs.history.expression(call).parts[mine.position(operand)?];
            Some(&theirs.history.thunks[theirs.history.delayed(call, part)?])
        };
        let object = thunk().map(|thunk| thunk.object);
        let is_used = theirs
            .history
            .nodes
            .iter()
            .any(|node| node.value() == object);
        let stopped = match theirs.form.status {
            FormStatus::Error => "the form fails",
            FormStatus::Limit => "the limit",
            _ => "",
        };
        match parameter {
            _ if !stopped.is_empty() => {
                let what = parameter.unwrap_or_else(|| "it".to_owned());
                format!("nothing needs {what} before {stopped}")
            }
            Some(parameter) if is_used || through.is_some() => {
                format!("{parameter} is only passed along, and nothing needs its value")
            }
            Some(parameter) => format!("{parameter} is not used"),
            None => "nothing needs its value".to_owned(),
        }
    }
}
