//! The observer that writes a [`History`], within fixed bounds of time and memory.

mod effects;
mod thunks;

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_evaluator::{Binder, Event, FrameId, Object, Observer, View};

use super::code::mix;
use super::history::{Ending, History, NEVER, Node, NodeId, Time, Write, name_of};

/// Once half of the room is used, an evaluation that holds this many others may be folded.
const FOLDED_FROM: usize = 16;

#[derive(Default)]
pub(super) struct Recorder {
    pub history: History,
    pub now: Time,
    /// The form is interrupted at this time.
    pub deadline: Time,
    /// The position of the form that is running.
    pub form: usize,
    /// A continuation led where the history cannot follow.
    pub lost: bool,
    /// How many evaluations, thunks and demands may be kept.
    room: usize,
    running: Vec<Running>,
    /// The evaluation that ended last, and when.
    ended: Option<(NodeId, Time)>,
    /// How much was running at each call that the library is waiting for.
    handovers: Vec<usize>,
    continuations: FxHashMap<u64, Continuation>,
    names: FxHashSet<Rc<str>>,
    binders: FxHashMap<usize, Rc<[Binder]>>,
}

#[derive(Clone, Copy)]
struct Running {
    /// For a force, the node that made the thunk.
    node: NodeId,
    force: Option<usize>,
    since: Time,
    /// It ends with what is around it.
    tail: bool,
    /// The age of the oldest thing that it has changed. Output is older than all else.
    touched: Time,
}

/// What was running when a continuation was captured.
#[derive(Clone, Copy)]
struct Continuation {
    depth: usize,
    /// How many calls the library was waiting for inside the innermost of that.
    handovers: usize,
    captured: Time,
}

impl Observer for Recorder {
    fn event(&mut self, event: &Event, view: &View) -> ControlFlow<()> {
        self.now += 1;
        self.lost |= self.record(event, view).is_none();
        if self.lost || self.now > self.deadline || self.kept() > self.room {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

impl Recorder {
    pub fn new(room: usize) -> Self {
        Self {
            room,
            ..Self::default()
        }
    }

    /// Closes what an error or a limit left running. Gives whether that had changed nothing.
    pub fn end_form(&mut self) -> bool {
        self.now += 1;
        let harmless = self.running.first().is_some_and(|outermost| {
            let begun = self.history.nodes[outermost.node].begun;
            self.running.iter().all(|running| running.touched >= begun)
        });
        self.handovers.clear();
        self.continuations.clear();
        self.leave(0);
        self.ended = None;
        harmless
    }

    fn kept(&self) -> usize {
        let history = &self.history;
        let lists = [
            history.nodes.len(),
            history.thunks.len(),
            history.demands.len(),
            history.outputs.len(),
            history.mutations.len(),
            self.continuations.len(),
        ];
        lists.iter().sum()
    }

    /// `None` if the event does not fit what came before.
    fn record(&mut self, event: &Event, view: &View) -> Option<()> {
        match *event {
            Event::Code { expr, .. } => self.history.code.add_form(expr),
            Event::Begin { expr, tail, .. } => self.begin(self.history.code.number(expr)?, tail),
            Event::End { expr, value, .. } => self.end(self.history.code.number(expr)?, value)?,
            Event::Delay { thunk, .. } => self.delay(&thunk)?,
            Event::Force { thunk, by, .. } => self.demand(&thunk, by, None)?,
            Event::MemoHit {
                thunk, by, value, ..
            } => self.demand(&thunk, by, Some(value))?,
            Event::Evaluated { thunk, value, .. } => self.evaluated(&thunk, value)?,
            Event::Handover => self.handovers.push(self.running.len()),
            Event::Handback { value, .. } => {
                let depth = self.handovers.pop()?;
                self.give(depth, value)?;
            }
            Event::Capture => self.capture(view.continuation()),
            Event::Escape => self.escape(view.continuation())?,
            Event::Frame {
                frame, variables, ..
            } => self.frame(frame, variables)?,
            Event::Lookup { frame, .. } => {
                let node = self.here()?.node;
                self.history.nodes[node].frame = frame.or(Some(FrameId::GLOBAL));
            }
            Event::Assign { name, frame, .. } => self.assign(name, frame)?,
            Event::Primitive {
                name, arguments, ..
            } => self.primitive(name, arguments)?,
            Event::Output { text, .. } => {
                let write = self.touch(0)?;
                self.history.outputs.push((text.to_owned(), write));
            }
            _ => {}
        }
        Some(())
    }

    /// The innermost evaluation. While a form's value is printed, that is the form.
    fn here(&self) -> Option<Write> {
        let innermost = self.running.last().map(|running| running.node);
        let node = innermost.or(self.ended.map(|(node, _)| node))?;
        let time = self.now;
        Some(Write { node, time })
    }

    fn touch(&mut self, age: Time) -> Option<Write> {
        if let Some(running) = self.running.last_mut() {
            running.touched = running.touched.min(age);
        }
        self.here()
    }

    /// Which of its caller's bodies the next one is.
    fn next_body(&self, caller: Running) -> u32 {
        let history = &self.history;
        let element = |force: usize| history.thunks[history.demands[force].thunk].element;
        (caller.force.and_then(element)).unwrap_or(history.nodes[caller.node].bodies)
    }

    fn begin(&mut self, expression: usize, tail: bool) {
        let (node, outer) = (self.history.nodes.len(), self.running.last().copied());
        let is_body = self.history.code.expressions[expression].is_body;
        let body = outer.filter(|_| is_body).map_or(0, |it| self.next_body(it));
        let history = &mut self.history;
        let demand = outer.and_then(|outer| outer.force);
        let repeat = demand.and_then(|demand| {
            history.demands[demand].evaluation.get_or_insert(node);
            history.demands[demand].repeat
        });
        let (id, path) = outer.map_or((mix(self.form), mix(self.form)), |outer| {
            let parent = &mut history.nodes[outer.node];
            parent.bodies += u32::from(is_body);
            (parent.id, parent.path)
        });
        let part = &history.code.expressions[expression];
        history.nodes.push(Node {
            expression,
            id: name_of(id, part, body, repeat.unwrap_or(0)),
            path: name_of(path, part, body, 0),
            parent: outer.map(|outer| outer.node),
            begun: self.now,
            ended: NEVER,
            ending: Ending::Left(node),
            demand,
            frame: None,
            primitive: None,
            bodies: 0,
            folded: false,
        });
        self.running.push(Running {
            node,
            force: None,
            since: self.now,
            tail,
            touched: NEVER,
        });
    }

    fn end(&mut self, expression: usize, value: Object) -> Option<()> {
        let depth = self.running.iter().rposition(|running| !running.tail)?;
        let node = &self.history.nodes[self.running[depth].node];
        (node.expression == expression).then(|| self.give(depth, value))?
    }

    /// Ends all that is running above `depth`, with one value.
    fn give(&mut self, depth: usize, value: Object) -> Option<()> {
        while self.running.len() > depth {
            let finished = self.running.pop().filter(|it| it.force.is_none())?;
            self.touch(finished.touched);
            let node = &mut self.history.nodes[finished.node];
            (node.ended, node.ending) = (self.now, Ending::Value(value));
            self.ended = Some((finished.node, self.now));
            let is_long = self.history.nodes.len() - finished.node > FOLDED_FROM;
            let is_closed = finished.touched > finished.since && value.is_immediate();
            if is_long && is_closed && self.kept() > self.room / 2 {
                self.fold(finished.node);
            }
        }
        Some(())
    }

    fn capture(&mut self, number: u64) {
        let depth = self.running.len();
        let continuation = Continuation {
            depth,
            handovers: self.handovers.len() - self.handovers.partition_point(|&it| it < depth),
            captured: self.now,
        };
        self.continuations.insert(number, continuation);
    }

    /// Only a jump outwards can be followed: one back into an evaluation would end it twice.
    fn escape(&mut self, number: u64) -> Option<()> {
        let to = *self.continuations.get(&number)?;
        let innermost = self.running.get(to.depth.checked_sub(1)?)?;
        (innermost.since < to.captured).then(|| {
            let outer = self.handovers.partition_point(|&it| it < to.depth);
            self.handovers.truncate(outer);
            self.handovers.resize(outer + to.handovers, to.depth);
            self.leave(to.depth);
        })
    }

    /// Gives up all that is running above `depth`.
    fn leave(&mut self, depth: usize) {
        let Some(Write { node, time }) = self.here() else {
            return;
        };
        for left in self.running.split_off(depth) {
            self.touch(left.touched);
            if left.force.is_none() {
                let left = &mut self.history.nodes[left.node];
                (left.ended, left.ending) = (time, Ending::Left(node));
            }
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
        let folded = &mut history.nodes[node];
        folded.folded = true;
        if folded.value().is_none() {
            folded.ending = Ending::Left(node);
        }
    }
}
