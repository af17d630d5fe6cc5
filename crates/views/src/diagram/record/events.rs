//! Hands each event on, and follows expressions and primitives to their ends.

use std::ops::ControlFlow::{self, Break, Continue};

use thunklab_evaluator::{Effect, Object, Place, Shape, View};
use thunklab_watch::{Entry, Event, Instrument, Watch, Work};

use super::held::Held;
use super::locations::Through;
use super::phrases::{application, title};
use super::store::Store;
use super::{Application, Extent, Recorder};
use crate::diagram::words::cut;

impl Instrument for Recorder {
    type Data = Held;

    fn watch(&mut self) -> &mut Watch<Held> {
        &mut self.watch
    }

    fn event(&mut self, event: &Event<Held>, view: &View) -> ControlFlow<()> {
        if self.extent != Extent::Finished {
            return Break(());
        }
        if event.enters() {
            let Held { frame, pending, .. } = self.watch.stack.outer().data;
            *self.watch.stack.data_mut(0) = Held {
                frame,
                pending,
                waiting: pending,
                ..Held::default()
            };
        }
        match *event {
            // A library procedure is still at work.
            Event::Callback
            | Event::Return {
                ended:
                    [
                        Entry {
                            work: Work::Callback(_),
                            ..
                        },
                    ],
                ..
            } => {}
            Event::Return {
                value, thunk: None, ..
            } => self.announce_primitive(Some(value), view)?,
            _ => self.announce_primitive(None, view)?,
        }
        match *event {
            Event::Code(expr) => {
                self.store.texts.add(expr, view);
                if !self.is_in_form {
                    self.begin_form(view.place(expr.span))?;
                }
            }
            Event::Begin(_) => {
                self.watch.stack.data_mut(0).frame = self.frame_here(self.watch.stack.top().frame);
            }
            Event::Call {
                procedure,
                frame,
                replaced,
                ..
            } => self.call(procedure, frame, replaced, view)?,
            Event::Frame(frame) => self.block(frame, view)?,
            Event::ContinuationCall { .. } => {
                self.counts.calls += 1;
                let text = |_: &Store| "Call a continuation.".to_owned();
                self.moment("call", self.here(view), None, text)?;
            }
            Event::Return {
                ended,
                value,
                thunk: Some(thunk),
            } => {
                self.end(ended, self.store.now);
                self.evaluated(thunk, value, view)?;
            }
            Event::Return { ended, value, .. } => self.give(ended, value, view)?,
            Event::Jump { unwound, .. } => _ = self.end(unwound, self.store.now),
            Event::Lookup {
                name,
                span,
                frame: Some(frame),
                location,
                value: Some(value),
            } => {
                let frame = self.store.frame(frame);
                match location {
                    Some(location) => self.read_through(
                        Through {
                            name,
                            span,
                            frame,
                            location,
                        },
                        value,
                        view,
                    )?,
                    None => self.lookup(name, span, frame, value, view)?,
                }
            }
            Event::Locate {
                span,
                location,
                copied,
                passing,
            } => self.locate(span, passing, location, copied, view)?,
            Event::Store {
                name,
                span,
                frame,
                location,
                value,
                copies_out,
            } => {
                let frame = self.store.frame(frame);
                self.store_through(
                    Through {
                        name,
                        span,
                        frame,
                        location,
                    },
                    value,
                    copies_out,
                    view,
                )?;
            }
            Event::Assign {
                name,
                span,
                frame: Some(frame),
                value,
                defines,
            } => {
                self.assign(name, span, self.store.frame(frame), value, defines, view)?;
            }
            Event::Primitive {
                name,
                arguments,
                effect,
                ..
            } => self.primitive(name, arguments, effect, view),
            Event::Delay(thunk) => self.delay(thunk, view)?,
            Event::Force {
                thunk,
                by,
                ref demander,
            } => self.force(thunk, by, demander, view)?,
            Event::MemoHit {
                thunk,
                by,
                ref demander,
                value,
            } => self.memo_hit(thunk, by, demander, value, view)?,
            Event::Output(text) => {
                self.transcribe("output", text);
                let words = |_: &Store| format!("Write \"{}\"", cut(text, 60));
                self.moment("output", self.here(view), None, words)?;
            }
            _ => {}
        }
        Continue(())
    }
}

impl Recorder {
    pub(super) fn here(&self, view: &View) -> Option<Place> {
        self.watch.stack.top().span.map(|span| view.place(span))
    }

    fn give(&mut self, ended: &[Entry<Held>], value: Object, view: &View) -> ControlFlow<()> {
        let (Some(outermost), Some(innermost)) = (ended.first(), ended.last()) else {
            return Continue(());
        };
        let node = self
            .store
            .made(value, innermost.span, innermost.data.frame, view);
        let returned = self.end(ended, self.store.now);
        self.hold(node);
        let Some(frame) = returned else {
            return Continue(());
        };
        self.moment(
            "return",
            outermost.span.map(|span| view.place(span)),
            None,
            |store| {
                let from = title(&store.nodes[frame]);
                match view.shape(value) {
                    Shape::Unspecified => format!("Return from {from}."),
                    _ => format!("Return {} from {from}.", store.describe(value, view)),
                }
            },
        )
    }

    fn primitive(&mut self, name: &str, arguments: &[Object], effect: Option<Effect>, view: &View) {
        let is_said = self.keep.includes(self.events) || self.is_at_last_event();
        let call = is_said
            .then(|| application(name, arguments.iter().copied().map(Some), &self.store, view));
        self.applying = Some(Application {
            call: call.unwrap_or_default(),
            place: self.here(view),
            changed: if effect == Some(Effect::Writes) {
                arguments.to_vec()
            } else {
                Vec::new()
            },
            frame: self.top().frame,
            pending: self.top().pending,
        });
    }

    pub(super) fn announce_primitive(
        &mut self,
        result: Option<Object>,
        view: &View,
    ) -> ControlFlow<()> {
        let Some(Application {
            call,
            place,
            changed,
            frame,
            pending,
        }) = self.applying.take()
        else {
            return Continue(());
        };
        self.counts.primitive_calls += 1;
        self.store.reread_near(&changed, view);
        let result = result.filter(|&value| !matches!(view.shape(value), Shape::Unspecified));
        if let Some(node) = result.and_then(|result| self.store.node(result, view)) {
            self.store.nodes[node].release(self.store.now + 1);
        }
        self.moment_in(
            (frame, pending),
            "primitive",
            place,
            None,
            |store| match result {
                Some(value) if matches!(view.shape(value), Shape::Location(_)) => {
                    format!("{call} gives a location.")
                }
                Some(value) => format!("{call} gives {}.", store.describe(value, view)),
                None => format!("Apply {call}."),
            },
        )
    }
}
