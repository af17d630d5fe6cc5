//! Runs a program, and records its history as a series of moments.

mod events;
mod frames;
mod held;
mod locations;
mod phrases;
mod room;
mod store;
mod texts;
mod thunks;

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{Counts, NamedStrategy, Object, Place, Scope, View};
use thunklab_run::{FormRecord, FormStatus, Program};
use thunklab_text::escape;
use thunklab_watch::{Watch, Watching};

use super::Stop;
use super::history::{GLOBAL, History, Moment, NEVER, Node, NodeId};
use super::words::{cut, one_line};
use held::Held;
use room::Room;
use store::Store;

/// No recording takes more bytes, whatever the memory limit.
const LARGEST: u64 = 2 << 30;

pub(crate) struct Recording {
    pub history: History,
    /// Every moment if all were asked for, and else the last one at most.
    pub moments: Vec<Moment>,
    pub pending: Vec<Pending>,
    /// Each entry is `output`, `value` or `error`, with its text.
    pub transcript: Vec<(&'static str, String)>,
    /// The forms that ended.
    pub forms: Vec<FormRecord>,
    pub steps: u64,
    pub extent: Extent,
}

/// A call or a force that has begun.
pub(crate) struct Pending {
    pub text: String,
    /// The one that waits for it.
    pub outer: Option<usize>,
}

/// How much of the run was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Finished,
    /// Where it was asked to.
    Stopped,
    TooLarge,
}

struct Recorder {
    stop: Stop,
    keeps_all: bool,
    extent: Extent,
    store: Store,
    watch: Watch<Held>,
    is_in_form: bool,
    moments: Vec<Moment>,
    pending: Vec<Pending>,
    /// Linked lists of frames, for [`Held::callers`]. A link goes when its call has ended.
    callers: Vec<Option<(NodeId, Option<usize>)>>,
    /// Of the moment that is about to end.
    demand: Option<Place>,
    transcript: Vec<(&'static str, String)>,
    counts: Counts,
    /// A primitive's moment waits for the next event, which may bring its result.
    applying: Option<Application>,
    /// A field's new value, if the run was stopped just before the machine stored it.
    unfinished_store: Option<(NodeId, usize, Object)>,
}

struct Application {
    /// In words, from before it changed anything.
    call: String,
    place: Option<Place>,
    /// The operands of one that writes.
    changed: Vec<Object>,
    frame: NodeId,
    pending: Option<usize>,
}

/// With `keeps_all`, every moment is put into words. The recording ends when it fills `bytes`.
pub(crate) fn record(
    program: &Program,
    strategy: &NamedStrategy,
    stop: Stop,
    keeps_all: bool,
    bytes: u64,
) -> Recording {
    let mut interpreter = program.for_keeping().interpreter(strategy);
    let mut recorder = Recorder {
        stop,
        keeps_all,
        extent: Extent::Finished,
        store: Store::new(
            strategy.strategy().scope() == Scope::Lexical,
            Room::new(bytes.min(LARGEST)),
        ),
        watch: Watch::new(program.room(), 0),
        is_in_form: false,
        moments: Vec::new(),
        pending: Vec::new(),
        callers: Vec::new(),
        demand: None,
        transcript: Vec::new(),
        counts: Counts::default(),
        applying: None,
        unfinished_store: None,
    };
    let mut forms = Vec::new();
    let mut flow = recorder.moment("start", None, None, |_| "Nothing has run yet.".to_owned());
    while flow.is_continue() {
        if stop == Stop::Form(forms.len()) {
            recorder.extent = Extent::Stopped;
            break;
        }
        let Some(form) = program.next_form(&mut interpreter, &mut Watching(&mut recorder)) else {
            break;
        };
        if recorder.extent != Extent::Finished {
            break;
        }
        flow = recorder.end_form(form, &mut forms, &interpreter.view());
    }
    recorder.finish(forms, &interpreter.view())
}

impl Recorder {
    /// Ends a moment. All changes since the one before belong to it.
    fn moment(
        &mut self,
        kind: &'static str,
        place: Option<Place>,
        subject: Option<(NodeId, Option<usize>)>,
        text: impl FnOnce(&Store) -> String,
    ) -> ControlFlow<()> {
        let Held { frame, pending, .. } = *self.top();
        self.moment_in((frame, pending), kind, place, subject, text)
    }

    fn moment_in(
        &mut self,
        (frame, pending): (NodeId, Option<usize>),
        kind: &'static str,
        place: Option<Place>,
        subject: Option<(NodeId, Option<usize>)>,
        text: impl FnOnce(&Store) -> String,
    ) -> ControlFlow<()> {
        let (is_last, demand) = (self.is_at_last_event(), self.demand.take());
        if self.keeps_all || is_last {
            let forced = self.counts.forces - self.counts.reevaluations;
            self.counts.never_forced = self.counts.thunks_created.saturating_sub(forced);
            let text = escape::visible(&text(&self.store)).into_owned();
            self.store.room.take(room::MOMENT + text.len());
            self.moments.push(Moment {
                kind,
                text,
                place,
                demand,
                frame,
                subject,
                pending,
                written: self.transcript.len(),
                counts: self.counts.values(),
            });
        }
        self.store.now += 1;
        if is_last {
            self.extent = Extent::Stopped;
        } else if self.store.room.is_full() || self.store.now == NEVER - 1 {
            self.extent = Extent::TooLarge;
        } else {
            return Continue(());
        }
        Break(())
    }

    fn is_at_last_event(&self) -> bool {
        match self.stop {
            Stop::Step(step) => self.counts.steps() >= step,
            Stop::Event(event) => u64::from(self.store.now) >= event,
            Stop::End | Stop::Form(_) => false,
        }
    }

    /// Makes the newest entry one of the pending calls and forces.
    fn add_pending(&mut self, text: impl FnOnce(&Store) -> String) {
        if self.keeps_all {
            let held = self.watch.stack.data_mut(0);
            held.pending = Some(self.pending.len());
            self.pending.push(Pending {
                text: escape::visible(&text(&self.store)).into_owned(),
                outer: held.waiting,
            });
        }
    }

    fn transcribe(&mut self, kind: &'static str, text: &str) {
        if self.keeps_all {
            let text = escape::visible_lines(text).into_owned();
            self.store.room.take(text.len());
            self.transcript.push((kind, text));
        }
    }

    fn begin_form(&mut self, place: Place) -> ControlFlow<()> {
        self.clear_stack(self.store.now);
        self.is_in_form = true;
        let form = place.clone();
        self.moment("form", Some(place), None, |_| {
            format!("Evaluate {}", cut(&one_line(form.text()), 70))
        })
    }

    /// A form that failed leaves its calls pending until the next one begins.
    fn end_form(
        &mut self,
        form: FormRecord,
        forms: &mut Vec<FormRecord>,
        view: &View,
    ) -> ControlFlow<()> {
        if let Some(place) = form.place().filter(|_| !self.is_in_form) {
            self.begin_form(place.clone())?;
        }
        self.announce_primitive(None, view)?;
        if self.keeps_all {
            self.store.reread_if_due(view);
        }
        let diagnostic = form.diagnostic();
        let place = diagnostic.map(|it| &it.place).or(form.place()).cloned();
        let (kind, text) = match (diagnostic, &form.value) {
            (Some(diagnostic), _) => ("error", diagnostic.message.clone()),
            (_, Some(value)) => ("value", value.clone()),
            _ => ("done", form.summary()),
        };
        if form.status == FormStatus::Ok {
            self.release(0, Node::is_thunk);
            if let Some(&result) = self.top().nodes.first().filter(|_| form.value.is_some()) {
                self.store.nodes[result].is_result = true;
            }
        }
        if kind != "done" {
            self.transcribe(kind, &text);
        }
        let texts = [&form.value, &form.structure].into_iter().flatten();
        let texts = texts.chain([&form.source, &form.output]).map(String::len);
        self.store.room.take(room::FORM + texts.sum::<usize>());
        forms.push(form);
        self.is_in_form = false;
        self.moment(kind, place, None, |_| match kind {
            "error" => format!("The form ends: {}", cut(&text, 200)),
            "value" => format!("Its value is {}", cut(&text, 70)),
            _ if text.is_empty() => "The form is done.".to_owned(),
            _ => format!("The form ends: {text}"),
        })
    }

    fn finish(mut self, forms: Vec<FormRecord>, view: &View) -> Recording {
        self.store.now -= 1;
        self.store.reread_all(view);
        if let Some((holder, field, value)) = self.unfinished_store {
            self.store.set(holder, field, Some(value), view);
        }
        let frame = self.top().frame;
        let current = (frame != GLOBAL || self.is_in_form).then_some(frame);
        self.clear_stack(NEVER);
        Recording {
            history: History::new(self.store.nodes, self.store.now, current),
            moments: self.moments,
            pending: self.pending,
            transcript: self.transcript,
            forms,
            steps: self.counts.steps(),
            extent: self.extent,
        }
    }
}
