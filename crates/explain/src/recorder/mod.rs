//! The instrument that writes a [`History`], within fixed bounds of time and memory.

mod effects;
mod jumps;
mod locations;
mod thunks;

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::{Binder, FrameId, Object, View};
use thunklab_syntax::ExprId;
use thunklab_watch::{Entry, Event, Instrument, Watch, Work};

use super::history::{History, NEVER, Node, NodeId, Outcome, Time, Write, mix, name_of};

/// Once half of the room is used, an evaluation that holds this many others may be folded.
const FOLDED_FROM: usize = 16;

pub(super) struct Recorder {
    pub watch: Watch<Option<Running>>,
    pub history: History,
    /// The form is interrupted at this time.
    pub deadline: Time,
    /// The position of the form that is running.
    pub form: usize,
    /// The outermost evaluation of that form.
    pub root: NodeId,
    /// A continuation led where the history cannot follow.
    pub lost: bool,
    /// How many evaluations, thunks and demands may be kept.
    room: usize,
    /// The evaluation that ended last, and when.
    ended: Option<(NodeId, Time)>,
    names: FxHashSet<Rc<str>>,
    binders: FxHashMap<usize, Rc<[Binder]>>,
}

/// The evaluation that an entry of the stack belongs to. While a form's value is printed there is none.
#[derive(Clone, Copy)]
pub(super) struct Running {
    /// Within a force, the node that made the thunk.
    node: NodeId,
    /// When that began, which tells it from a later one in its place, should it be folded away.
    begun: Time,
    force: Option<usize>,
    /// The entry's end is that of `node`, and of its ancestors out to this one.
    outermost: Option<NodeId>,
}

type Entries = [Entry<Option<Running>>];

impl Instrument for Recorder {
    type Data = Option<Running>;

    fn watch(&mut self) -> &mut Watch<Self::Data> {
        &mut self.watch
    }

    fn event(&mut self, event: &Event<Self::Data>, view: &View) -> ControlFlow<()> {
        self.lost |= self.record(event, view).is_none();
        if self.lost || self.now() > self.deadline || self.kept() > self.room {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

impl Recorder {
    pub fn new(memory: u64, room: usize) -> Self {
        Self {
            watch: Watch::new(memory, 0),
            history: History::default(),
            deadline: 0,
            form: 0,
            root: 0,
            lost: false,
            room,
            ended: None,
            names: FxHashSet::default(),
            binders: FxHashMap::default(),
        }
    }

    pub fn now(&self) -> Time {
        self.watch.time as Time
    }

    /// Closes what an error or a limit left running. Gives whether that had changed nothing.
    pub fn end_form(&mut self) -> bool {
        self.watch.time += 1;
        let left = self.watch.stack.clear();
        self.leave(&left);
        self.ended = None;
        self.history.form_ends.push(self.now());
        let outermost = left.iter().find_map(|entry| entry.data);
        outermost.is_some_and(|it| self.history.nodes[it.node].begun <= *self.touched(it))
    }

    fn kept(&self) -> usize {
        let History {
            nodes,
            thunks,
            demands,
            outputs,
            mutations,
            ..
        } = &self.history;
        nodes.len()
            + thunks.len()
            + demands.len()
            + outputs.len()
            + mutations.len()
            + self.history.stores.len()
    }

    /// `None` if the event does not fit what came before.
    fn record(&mut self, event: &Event<Option<Running>>, view: &View) -> Option<()> {
        if event.enters() {
            let replaced = match *event {
                Event::Call { replaced, .. } => replaced,
                _ => &[],
            };
            let outer = replaced.last().unwrap_or(self.watch.stack.outer()).data;
            let outermost = replaced.iter().find_map(|entry| entry.data?.outermost);
            *self.watch.stack.data_mut(0) = outer.map(|outer| Running { outermost, ..outer });
        }
        match *event {
            Event::Begin(expression) => self.begin(expression),
            Event::Return {
                ended,
                value,
                thunk,
            } => {
                let value = self.located(ended, value, view);
                self.give(ended, value);
                if thunk.is_some() {
                    self.evaluated(ended.first()?.data?, value)?;
                }
            }
            Event::Jump { unwound, rewound } => self.jump(unwound, rewound)?,
            Event::Delay(thunk) => self.delay(thunk)?,
            Event::Force {
                thunk,
                ref demander,
                ..
            } => self.demand(thunk, demander, None)?,
            Event::MemoHit {
                thunk,
                ref demander,
                value,
                ..
            } => self.demand(thunk, demander, Some(value))?,
            Event::Call { frame, .. } | Event::Frame(frame) => self.frame(frame)?,
            Event::Lookup {
                frame, location, ..
            } => {
                let (node, location) = (self.here()?.node, location.map(|it| self.location(it)));
                let node = &mut self.history.nodes[node];
                (node.frame, node.location) =
                    (frame.or(Some(FrameId::GLOBAL)), location.map(Box::new));
            }
            Event::Store {
                name,
                frame,
                location,
                value,
                copies_out,
                ..
            } => self.store((name, frame), location, value, copies_out)?,
            Event::Assign { name, frame, .. } => self.assign(name, frame)?,
            Event::Primitive {
                name,
                arguments,
                effect,
                ..
            } => self.primitive(name, arguments, effect)?,
            Event::Output(text) => {
                let write = self.touch(0)?;
                self.history.outputs.push((text.to_owned(), write));
            }
            _ => {}
        }
        Some(())
    }

    fn running(&self) -> Option<Running> {
        self.watch.stack.top().data
    }

    /// The innermost evaluation. While a form's value is printed, that is the form.
    fn here(&self) -> Option<Write> {
        let innermost = self.running().map(|running| running.node);
        let node = innermost.or(self.ended.map(|(node, _)| node))?;
        Some(Write {
            node,
            time: self.now(),
        })
    }

    fn touched(&mut self, running: Running) -> &mut Time {
        match running.force {
            Some(force) => &mut self.history.demands[force].touched,
            None => &mut self.history.nodes[running.node].touched,
        }
    }

    fn touch(&mut self, age: Time) -> Option<Write> {
        if let Some(running) = self.running() {
            let touched = self.touched(running);
            *touched = age.min(*touched);
        }
        self.here()
    }

    /// Which of its caller's bodies the next one is.
    fn next_body(&self, caller: Running) -> u32 {
        let history = &self.history;
        let element = |force: usize| {
            let (force, thunk) = (
                &history.demands[force],
                &history.thunks[history.demands[force].thunk],
            );
            // An element of a lazy `map` must be named as a strict one is. A stream is lazy in every run.
            Some(if thunk.is_promise {
                mix((thunk.element? + 1, force.bodies)) as u32
            } else {
                thunk.element?
            })
        };
        (caller.force.and_then(element)).unwrap_or(history.nodes[caller.node].bodies)
    }

    fn begin(&mut self, expression: ExprId) {
        let (node, outer, now) = (self.history.nodes.len(), self.running(), self.now());
        let part = &self.watch.code[expression];
        let body = outer
            .filter(|_| part.is_body())
            .map_or(0, |it| self.next_body(it));
        let history = &mut self.history;
        let demand = outer.and_then(|outer| outer.force);
        let repeat = demand.map(|demand| {
            history.demands[demand].evaluation.get_or_insert(node);
            history.demands[demand].bodies += 1;
            history.repetition(&history.demands[demand])
        });
        let (id, path) = outer.map_or((mix(self.form), mix(self.form)), |outer| {
            let parent = &mut history.nodes[outer.node];
            parent.bodies += u32::from(part.is_body());
            (parent.id, parent.path)
        });
        history.nodes.push(Node {
            expression,
            id: name_of(id, part, body, repeat.unwrap_or(0)),
            path: name_of(path, part, body, 0),
            parent: outer.map(|outer| outer.node),
            begun: now,
            ended: NEVER,
            ending: Outcome::Left(node),
            demand,
            frame: None,
            location: None,
            primitive: None,
            bodies: 0,
            resumes: None,
            touched: NEVER,
            folded: false,
        });
        *self.watch.stack.data_mut(0) = Some(Running {
            node,
            begun: now,
            force: None,
            outermost: Some(node),
        });
    }

    /// Ends the evaluations of some entries, from the innermost, and passes on what they touched.
    fn end(&mut self, entries: &Entries, mut end: impl FnMut(&mut Self, NodeId)) {
        let mut touched = NEVER;
        for entry in entries.iter().rev().filter(|entry| !entry.is_replaced) {
            let Some(running) = entry.data else { continue };
            if matches!(entry.work, Work::Force(..)) {
                touched = touched.min(*self.touched(running));
                *self.touched(running) = touched;
                if let Some(force) = running.force {
                    self.history.demands[force].ended = self.now();
                }
            }
            let mut next = running.outermost.map(|_| running.node);
            while let Some(id) = next {
                let node = &mut self.history.nodes[id];
                touched = touched.min(node.touched);
                (node.touched, node.ended) = (touched, self.watch.time as Time);
                next = node.parent.filter(|_| Some(id) != running.outermost);
                end(self, id);
            }
        }
        self.touch(touched);
    }

    fn give(&mut self, ended: &Entries, value: Object) {
        self.end(ended, |this, id| {
            this.ended = Some((id, this.now()));
            let is_long = this.history.nodes.len() - id > FOLDED_FROM;
            let node = &mut this.history.nodes[id];
            node.ending = Outcome::Value(value);
            let is_closed = node.touched > node.begun && value.is_immediate();
            if is_long && is_closed && this.kept() > this.room / 2 {
                this.fold(id);
            }
        });
    }

    fn leave(&mut self, left: &Entries) {
        if let Some(innermost) = left.last().and_then(|entry| entry.data) {
            self.end(left, |this, id| {
                this.history.nodes[id].ending = Outcome::Left(innermost.node)
            });
        }
    }

    /// Forgets all that happened inside a node, which nothing outside it can refer to.
    pub fn fold(&mut self, node: NodeId) {
        fn keep_until<T>(list: &mut Vec<T>, begun: Time, time: impl Fn(&T) -> Time) {
            list.truncate(list.partition_point(|item| time(item) <= begun));
        }
        let history = &mut self.history;
        let begun = history.nodes[node].begun;
        history.nodes.truncate(node + 1);
        keep_until(&mut history.thunks, begun, |thunk| thunk.made);
        keep_until(&mut history.demands, begun, |demand| demand.time);
        keep_until(&mut history.frames, begun, |frame| frame.made);
        keep_until(&mut history.assignments, begun, |(.., write)| write.time);
        keep_until(&mut history.stores, begun, |store| store.write.time);
        let folded = &mut history.nodes[node];
        folded.folded = true;
        if folded.value().is_none() {
            folded.ending = Outcome::Left(node);
        }
    }
}
