//! Runs a program, and records its history as a series of moments.

mod events;
mod frames;
mod gaps;
mod held;
mod keep;
mod locations;
mod phrases;
mod room;
mod store;
mod texts;
mod thunks;
mod transcript;

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{Counts, NamedStrategy, Object, Place, Scope, View};
use thunklab_run::{FormRecord, FormStatus, Program};
use thunklab_text::escape;
use thunklab_watch::{Watch, Watching};

use super::Stop;
use super::history::{GLOBAL, History, Moment, NEVER, Node, NodeId};
use super::words::{cut, one_line};
use held::Held;
pub(crate) use keep::{Keep, Listed};
use room::Room;
use store::Store;
pub(crate) use transcript::Entry;

/// No recording takes more bytes, whatever the memory limit.
const LARGEST: u64 = 2 << 30;

pub(crate) struct Recording {
    pub history: History,
    /// Those that were to be kept.
    pub moments: Vec<Moment>,
    pub pending: Vec<Pending>,
    pub outline: Vec<Listed>,
    pub transcript: Vec<Entry>,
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
    /// How many are pending, with itself.
    pub depth: usize,
    /// The thunk of the innermost force among them.
    pub thunk: Option<NodeId>,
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
    keep: Keep,
    /// How many there have been.
    events: u64,
    /// The number of the form that has begun, and the watch's time before it did.
    form: usize,
    form_start: u64,
    outline: Vec<Listed>,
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
    is_repeat: bool,
    transcript: Vec<Entry>,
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

/// The recording ends when it fills `bytes`.
pub(crate) fn record(
    program: &Program,
    strategy: &NamedStrategy,
    stop: Stop,
    keep: Keep,
    bytes: u64,
) -> Recording {
    let mut interpreter = program.for_keeping().interpreter(strategy);
    let mut recorder = Recorder {
        stop,
        keep,
        events: 0,
        form: 0,
        form_start: 0,
        outline: Vec::new(),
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
        is_repeat: false,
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
        recorder.form_start = recorder.watch.time;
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
        let is_repeat = std::mem::take(&mut self.is_repeat);
        let is_full = self.store.room.is_full() || self.store.now == NEVER - 2;
        let is_kept =
            is_last || self.keep.includes(self.events) || (is_full && self.keep.has_words());
        if matches!(self.keep, Keep::Outline) {
            self.store.room.take(room::LISTED);
            // A primitive is announced at the event after its own.
            let time = self.watch.time - u64::from(kind == "primitive");
            self.outline.push(Listed {
                kind,
                place,
                instant: time.saturating_sub(self.form_start),
            });
        } else if is_kept {
            let forced = self.counts.forces - self.counts.reevaluations;
            self.counts.never_forced = self.counts.thunks_created.saturating_sub(forced);
            let text = escape::visible(&text(&self.store)).into_owned();
            self.store.room.take(room::MOMENT + text.len());
            self.moments.push(Moment {
                number: self.events,
                form: self.form,
                is_repeat,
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
        self.events += 1;
        self.store.now += u32::from(is_kept || matches!(self.keep, Keep::Last));
        if is_last {
            self.extent = Extent::Stopped;
        } else if is_full {
            self.extent = Extent::TooLarge;
        } else {
            return Continue(());
        }
        Break(())
    }

    fn is_at_last_event(&self) -> bool {
        match self.stop {
            Stop::Step(step) => self.counts.steps() >= step,
            Stop::Event(event) => self.events >= event,
            Stop::End | Stop::Form(_) => false,
        }
    }

    /// Makes the newest entry one of the pending calls and forces.
    fn add_pending(&mut self, thunk: Option<NodeId>, text: impl FnOnce(&Store) -> String) {
        if self.keep.has_words() {
            let held = self.watch.stack.data_mut(0);
            held.pending = Some(self.pending.len());
            let outer = held.waiting.map(|outer| &self.pending[outer]);
            let text = escape::visible(&text(&self.store)).into_owned();
            self.store.room.take(room::PENDING + text.len());
            self.pending.push(Pending {
                text,
                outer: held.waiting,
                depth: outer.map_or(0, |outer| outer.depth) + 1,
                thunk: thunk.or(outer.and_then(|outer| outer.thunk)),
            });
        }
    }

    fn begin_form(&mut self, place: Place) -> ControlFlow<()> {
        self.clear_stack(self.store.now);
        self.is_in_form = true;
        self.form += 1;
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
        if self.keep.includes(self.events) {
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
        self.store.now = self.store.now.saturating_sub(1);
        self.store.reread_all(view);
        if let Some((holder, field, value)) = self.unfinished_store {
            self.store.set(holder, field, Some(value), view);
        }
        let frame = self.top().frame;
        let current = (frame != GLOBAL || self.is_in_form).then_some(frame);
        self.clear_stack(NEVER);
        let mut history = History::new(self.store.nodes, self.store.now, current);
        if self.keep.has_words() {
            gaps::pass_over(&mut history, &self.moments, &self.pending);
        }
        Recording {
            history,
            outline: self.outline,
            moments: self.moments,
            pending: self.pending,
            transcript: self.transcript,
            forms,
            steps: self.counts.steps(),
            extent: self.extent,
        }
    }
}
