//! The instrument that turns events into the records of a trace.

mod accesses;

use std::collections::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::rc::Rc;

use thunklab_evaluator::{Counts, Effect, Forcer, Interpreter, Object, Shape, View};
use thunklab_run::{FormRecord, Program};
use thunklab_syntax::Span;
use thunklab_watch::{Demander, Entry, Event, Instrument, NewFrame, Watch, Work};

use super::lines::{Depth, Lines};
use super::locations::Owner;
use super::record::{Callee, Need, PrimitiveCall, Record, Writer};
use super::selection::{Listing, TopForm};
use super::values::show;
use super::{Filter, Summary};

/// Events between two flushes, so that what has been written shows during a long silence.
const FLUSH_EVERY: u64 = 1 << 14;

/// Where lines name frames, how many of the latest frames are known by the procedure that made them.
const FRAMES: usize = 1 << 20;
const BYTES_A_FRAME: u64 = 256;

pub(super) struct Tracer<'a> {
    watch: Watch<Indent>,
    lines: Lines<'a>,
    /// The procedures that the trace is narrowed to, and whether each has been called.
    wanted: HashMap<&'a str, bool>,
    events: u64,
    shows_lookups: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Indent {
    /// Of an entry's own line.
    own: Depth,
    /// Of the events inside it.
    inside: Depth,
    /// It is part of a macro's operand, whose variables are not those around its text.
    is_in_text: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(
        program: &Program,
        interpreter: &Interpreter,
        writer: &'a mut dyn Writer,
        filter: &'a Filter,
    ) -> Self {
        let shows_lookups = interpreter.binds_dynamically();
        let frames = if shows_lookups || interpreter.passes_locations() {
            program.room_for(FRAMES, BYTES_A_FRAME)
        } else {
            0
        };
        let mut watch: Watch<Indent> = Watch::new(program.room(), frames);
        watch.stack.data_mut(0).inside = filter.procedures.is_empty().then_some(0);
        Self {
            watch,
            lines: Lines::new(writer, filter),
            wanted: filter
                .procedures
                .iter()
                .map(|name| (name.as_str(), false))
                .collect(),
            events: 0,
            shows_lookups,
        }
    }

    pub fn finish(self, counts: Counts) -> io::Result<Summary> {
        let missed = self.wanted.iter().filter(|(_, called)| !**called);
        let mut never_called: Vec<_> = missed.map(|(name, _)| name.to_string()).collect();
        never_called.sort();
        let summary = Summary {
            shown: self.lines.shown,
            cut: self.lines.cut,
            never_called,
            counts,
        };
        self.lines.error.map_or(Ok(summary), Err)
    }

    fn depth(&self) -> Depth {
        self.watch.stack.top().data.inside
    }

    /// The depth of a call that is made at `depth`.
    fn depth_of(&mut self, name: &str, depth: Depth) -> Depth {
        match self.wanted.get_mut(name) {
            Some(called) => {
                *called = true;
                depth.or(Some(0))
            }
            None => depth,
        }
    }

    /// Gives the newest entry a line of its own, with its events indented below.
    fn indent(&mut self, own: Depth) {
        let inside = own.map(|depth| depth.saturating_add(1));
        let is_in_text = false;
        *self.watch.stack.data_mut(0) = Indent {
            own,
            inside,
            is_in_text,
        };
    }

    fn call(
        &mut self,
        frame: NewFrame,
        site: Option<Span>,
        replaced: &[Entry<Indent>],
        view: &View,
    ) {
        let (name, kind) = match &self.watch.stack.top().work {
            Work::Call(name) => (name.clone(), Callee::Procedure),
            _ => (Rc::from("let"), Callee::Let),
        };
        let is_caller =
            |entry: &&Entry<Indent>| matches!(entry.work, Work::Call(_)) && !entry.is_replaced;
        let caller = replaced.iter().find(is_caller).map(|entry| entry.data.own);
        let depth = self.depth_of(&name, caller.unwrap_or(self.depth()));
        let (arguments, frames) = (
            || frame.variables.iter().zip(frame.values),
            &self.watch.frames,
        );
        let shown =
            |value: Option<Object>| value.map_or("#!unassigned".to_owned(), |it| show(view, it));
        let bound = arguments().filter_map(|(it, &value)| {
            let (_, kept) = view.deep_binding(value?)?;
            Some((it.name.clone(), Owner::of(kept, frames)))
        });
        self.lines.add(depth, || Record::Call {
            name: &name,
            kind,
            arguments: arguments()
                .map(|(it, &value)| (it.name.clone(), shown(value)))
                .collect(),
            bound: bound.collect(),
            tail: caller.flatten().is_some(),
            place: site.map(|span| view.place(span)),
        });
        if kind == Callee::Procedure {
            self.indent(depth);
        }
    }

    fn primitive(&mut self, name: &str, arguments: &[Object], site: Option<Span>, view: &View) {
        let depth = self.depth_of(name, self.depth());
        self.lines.hold(depth, || PrimitiveCall {
            name: name.into(),
            arguments: arguments.iter().map(|&a| show(view, a)).collect(),
            value: None,
            output: String::new(),
            place: site.map(|span| view.place(span)),
        });
        self.indent(depth);
    }

    fn end(&mut self, entry: &Entry<Indent>, value: Object, view: &View) {
        if let (Work::Primitive(_), Some(call)) = (&entry.work, self.lines.held(entry.data.own)) {
            let has_value = !matches!(view.shape(value), Shape::Unspecified);
            call.value = has_value.then(|| show(view, value));
            self.lines.release();
        } else if let Work::Call(name) | Work::Primitive(name) = &entry.work {
            self.lines.add(entry.data.own, || Record::Return {
                name,
                value: show(view, value),
            });
        }
    }

    fn output(&mut self, text: &str) {
        let own = self.depth().and_then(|depth| depth.checked_sub(1));
        match self.lines.held(own) {
            Some(call) => call.output.push_str(text),
            None => self.lines.add(self.depth(), || Record::Output(text)),
        }
    }
}

impl Listing for Tracer<'_> {
    fn begin_form(&mut self, form: &TopForm) {
        self.watch.stack.clear();
        self.lines.begin_form(form);
    }

    fn end_form(&mut self, result: &FormRecord, _: &View) {
        self.lines.end_form(result);
    }

    fn has_stopped(&self) -> bool {
        self.lines.has_stopped()
    }
}

impl Instrument for Tracer<'_> {
    type Data = Indent;

    fn watch(&mut self) -> &mut Watch<Indent> {
        &mut self.watch
    }

    fn event(&mut self, event: &Event<Indent>, view: &View) -> ControlFlow<()> {
        if event.enters() {
            let outer = self.watch.stack.outer().data;
            *self.watch.stack.data_mut(0) = Indent { own: None, ..outer };
        }
        let (depth, place) = (self.depth(), |span: Option<Span>| {
            span.map(|span| view.place(span))
        });
        let need = |by: Forcer, demander: &Demander| Need {
            by: demander.clone(),
            place: place(by.span),
        };
        match *event {
            Event::Call {
                frame,
                site,
                replaced,
                ..
            } => self.call(frame, site, replaced, view),
            Event::ContinuationCall { site } => {
                let depth = self.depth_of("continuation", depth);
                self.lines.add(depth, || Record::Call {
                    name: "continuation",
                    kind: Callee::Continuation,
                    arguments: Vec::new(),
                    bound: Vec::new(),
                    tail: false,
                    place: place(site),
                });
            }
            Event::Primitive {
                name,
                arguments,
                effect,
                site,
            } => {
                self.primitive(name, arguments, site, view);
                if effect == Some(Effect::Reads) {
                    self.lines.flush();
                }
            }
            Event::Return {
                ended,
                value,
                thunk,
            } => {
                ended
                    .iter()
                    .rev()
                    .for_each(|entry| self.end(entry, value, view));
                if let Some(thunk) = thunk {
                    self.lines.add(depth, || Record::Evaluated {
                        thunk: thunk.number,
                        value: show(view, value),
                        memo: thunk.memo,
                    });
                }
            }
            Event::Delay(thunk) => self.lines.add(depth, || Record::Delay {
                thunk: thunk.number,
                expression: place(thunk.span),
                maker: match self.watch.stack.client() {
                    Demander::Primitive(name) if thunk.span.is_none() => name,
                    _ => None,
                },
                memo: thunk.memo,
                is_promise: thunk.is_promise,
            }),
            Event::Force {
                thunk,
                by,
                ref demander,
            } => {
                self.lines.add(depth, || Record::Force {
                    thunk: thunk.number,
                    expression: place(thunk.span),
                    need: need(by, demander),
                    time: thunk.demands,
                });
                self.indent(depth);
                self.watch.stack.data_mut(0).is_in_text = thunk.is_text;
            }
            Event::MemoHit {
                thunk,
                by,
                ref demander,
                value,
            } => self.lines.add(depth, || Record::MemoHit {
                thunk: thunk.number,
                value: show(view, value),
                need: need(by, demander),
            }),
            Event::Assign {
                name,
                span,
                value,
                defines,
                ..
            } => self.lines.add(depth, || Record::Assign {
                name,
                value: show(view, value),
                defines,
                place: view.place(span),
            }),
            Event::Lookup { .. } | Event::Locate { .. } | Event::Store { .. } => {
                self.access(event, view)
            }
            Event::Output(text) => self.output(text),
            Event::Jump { .. } => self.lines.add(depth, || Record::Escape),
            _ => {}
        }
        self.events += 1;
        if self.events.is_multiple_of(FLUSH_EVERY) {
            self.lines.flush();
        }
        if self.has_stopped() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}
