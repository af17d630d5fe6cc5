//! Runs a program, and records its history as a series of moments.

mod code;
mod events;
mod frames;
mod phrases;
mod stack;
mod store;
mod thunks;

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{Counts, NamedStrategy, Object, Place, Procedure, Scope, View};

use super::Stop;
use super::history::{GLOBAL, History, Moment, NEVER, Node, NodeId};
use super::words::{cut, one_line};
use crate::text::escape;
use crate::{FormRecord, FormStatus, Program};
use stack::{Stack, Work};
use store::Store;

/// A recording ends when it has this many frames and objects, or as many as fit the memory limit.
const MOST_NODES: usize = 3_000_000;
const BYTES_A_NODE: u64 = 700;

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
    pub ending: Ending,
}

/// A call or a force that has begun.
pub(crate) struct Pending {
    pub text: String,
    /// The one that waits for it.
    pub outer: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// Where it was asked to.
    Stopped,
    TooLarge,
}

struct Recorder {
    stop: Stop,
    keeps_all: bool,
    ending: Ending,
    store: Store,
    stack: Stack,
    moments: Vec<Moment>,
    pending: Vec<Pending>,
    transcript: Vec<(&'static str, String)>,
    counts: Counts,
    /// The procedure whose frame comes next.
    entering: Option<Procedure>,
    /// A primitive's moment waits for the next event, which may bring its result.
    applying: Option<(String, Vec<Object>)>,
    /// Its call in words, from before it changed anything.
    applied: String,
}

/// With `keeps_all`, every moment is put into words.
pub(crate) fn record(
    program: &Program,
    strategy: &NamedStrategy,
    stop: Stop,
    keeps_all: bool,
) -> Recording {
    let mut interpreter = program.for_keeping().interpreter(strategy);
    let mut recorder = Recorder {
        stop,
        keeps_all,
        ending: Ending::Finished,
        store: Store::new(
            strategy.strategy().scope() == Scope::Lexical,
            program.room_for(MOST_NODES, BYTES_A_NODE),
        ),
        stack: Stack::default(),
        moments: Vec::new(),
        pending: Vec::new(),
        transcript: Vec::new(),
        counts: Counts::default(),
        entering: None,
        applying: None,
        applied: String::new(),
    };
    let mut forms = Vec::new();
    let mut flow = recorder.moment("start", None, None, |_| "Nothing has run yet.".to_owned());
    while flow.is_continue() {
        if stop == Stop::Form(forms.len()) {
            recorder.ending = Ending::Stopped;
            break;
        }
        let Some(form) = program.next_form(&mut interpreter, &mut recorder) else {
            break;
        };
        if recorder.ending != Ending::Finished {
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
        let is_last = self.is_at_last_event();
        if self.keeps_all || is_last {
            let forced = self.counts.forces - self.counts.reevaluations;
            self.counts.never_forced = self.counts.thunks_created.saturating_sub(forced);
            self.moments.push(Moment {
                kind,
                text: escape::visible(&text(&self.store)).into_owned(),
                place,
                frame: self.stack.frame(),
                subject,
                pending: self.stack.pending(),
                written: self.transcript.len(),
                counts: self.counts.values(),
            });
        }
        self.store.now += 1;
        if is_last {
            self.ending = Ending::Stopped;
        } else if self.store.is_full() || self.store.now == NEVER - 1 {
            self.ending = Ending::TooLarge;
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

    fn add_pending(&mut self, text: impl FnOnce(&Store) -> String) -> Option<usize> {
        self.keeps_all.then(|| {
            self.pending.push(Pending {
                text: escape::visible(&text(&self.store)).into_owned(),
                outer: self.stack.pending(),
            });
            self.pending.len() - 1
        })
    }

    fn transcribe(&mut self, kind: &'static str, text: &str) {
        if self.keeps_all {
            self.transcript
                .push((kind, escape::visible_lines(text).into_owned()));
        }
    }

    fn unwind(&mut self, depth: usize) -> Option<NodeId> {
        self.stack
            .unwind(depth, &mut self.store.nodes, self.store.now)
    }

    fn release(&mut self, done: impl Fn(&Node) -> bool) {
        self.stack
            .release(&mut self.store.nodes, self.store.now, done);
    }

    fn begin_form(&mut self, place: Place) -> ControlFlow<()> {
        self.unwind(0);
        self.stack.push(Work::Form, GLOBAL, None, None);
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
        if let Some(place) = form.place().filter(|_| self.stack.is_between_forms()) {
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
            self.unwind(1);
            self.release(Node::is_thunk);
            let held = self.stack.top().and_then(|form| form.held.first());
            if let Some(&result) = held.filter(|_| form.value.is_some()) {
                self.store.nodes[result].is_result = true;
            }
        }
        if kind != "done" {
            self.transcribe(kind, &text);
        }
        forms.push(form);
        self.stack.push(Work::Ended, self.stack.frame(), None, None);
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
        let frame = self.stack.frame();
        let current = (frame != GLOBAL || !self.stack.is_between_forms()).then_some(frame);
        self.stack.unwind(0, &mut self.store.nodes, NEVER);
        Recording {
            history: History::new(self.store.nodes, self.store.now, current),
            moments: self.moments,
            pending: self.pending,
            transcript: self.transcript,
            forms,
            steps: self.counts.steps(),
            ending: self.ending,
        }
    }
}
