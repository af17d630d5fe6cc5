//! What one run did: each evaluation of an expression, and all that it read and changed.
//!
//! An evaluation's parent is the one that it is a part of: an operand's is its call, whenever and
//! wherever the operand was forced, and a body's is the call that entered it. The chain of parents
//! therefore names the same evaluation under every strategy.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHasher};
use thunklab_evaluator::{Binder, FrameId, Memo, Object, Passing};
use thunklab_syntax::{ExprId, Span};
use thunklab_watch::{CodeIndex, Demander, Expression, Kind};

/// A count of events.
pub(super) type Time = u32;
pub(super) const NEVER: Time = Time::MAX;

/// A position in [`History::nodes`].
pub(super) type NodeId = usize;

/// Each list is in order of time.
#[derive(Default)]
pub(super) struct History {
    pub code: CodeIndex,
    pub nodes: Vec<Node>,
    pub thunks: Vec<Thunk>,
    pub demands: Vec<Demand>,
    pub frames: Vec<Frame>,
    pub assignments: Vec<(FrameId, Rc<str>, Write)>,
    /// Calls of primitives that change data, each with its operands.
    pub mutations: Vec<(Vec<Object>, Write)>,
    /// What went through a parameter. Each is among the assignments or the mutations too.
    pub stores: Vec<Store>,
    /// Some parameter has taken a location.
    pub has_locations: bool,
    /// Calls of primitives that use up input or random numbers.
    pub draws: Vec<Write>,
    pub outputs: Vec<(String, Write)>,
    /// By the text that they delay.
    pub sites: FxHashMap<Span, Site>,
    pub form_ends: Vec<Time>,
    index: Index,
}

/// How many thunks were made of one expression, and how many of them were ever forced.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub made: u64,
    pub forced: u64,
}

/// One evaluation of one expression.
#[derive(Clone)]
pub(super) struct Node {
    pub expression: ExprId,
    /// The same in another run for the same evaluation.
    pub id: u64,
    /// As `id`, but shared by all the evaluations of an operand that is passed by name.
    pub path: u64,
    pub parent: Option<NodeId>,
    pub begun: Time,
    pub ended: Time,
    pub ending: Outcome,
    /// The force that began it, if it is a thunk's expression or was called by a library thunk.
    pub demand: Option<usize>,
    /// Where a variable or an assignment found its name. An unbound name counts as global.
    pub frame: Option<FrameId>,
    /// What it located, or what a variable was another name for.
    pub location: Option<Box<Location>>,
    /// What a call called, if that was a primitive.
    pub primitive: Option<Rc<str>>,
    /// How many bodies a call has entered. The library may enter many.
    pub bodies: u32,
    /// If a continuation came back into an evaluation and this is the rest of it: that one, whose
    /// parts up to this time are this one's too.
    pub resumes: Option<(NodeId, Time)>,
    /// The age of the oldest thing that it has changed. Output is older than all else.
    pub touched: Time,
    /// It was long and touched nothing outside, so what happened inside was dropped.
    pub folded: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// It may be a thunk.
    Value(Object),
    /// An error, a limit or a continuation left it, while this node was the innermost.
    Left(NodeId),
}

pub(super) struct Thunk {
    pub object: Object,
    pub number: u64,
    pub maker: NodeId,
    pub made: Time,
    /// `None` if the library made it.
    pub expression: Option<ExprId>,
    /// Which element of a lazy `map`, or of a stream that the library makes, it belongs to.
    pub element: Option<u32>,
    /// Not 0 if the library made it while it evaluated an earlier thunk again.
    pub repetition: u32,
    pub is_promise: bool,
    pub memo: Memo,
    pub forces: u32,
    /// Its latest force.
    pub latest: Option<usize>,
}

/// A force or a memo hit.
pub(super) struct Demand {
    pub thunk: usize,
    pub time: Time,
    pub ended: Time,
    /// The evaluation that gave the thunk, or else the call of the library that found it.
    pub by: NodeId,
    /// What began the chain of forces that this is in, and the evaluation that it concerned.
    pub origin: (Demander, NodeId),
    /// How many forces of the thunk came before. `None` for a memo hit.
    pub repeat: Option<u32>,
    pub evaluation: Option<NodeId>,
    /// As a node's.
    pub touched: Time,
    pub value: Option<Object>,
    /// How many bodies the library has entered in this force.
    pub bodies: u32,
}

pub(super) struct Frame {
    pub id: FrameId,
    pub maker: NodeId,
    pub made: Time,
    /// Which of its maker's bodies it is for.
    pub body: u32,
    pub variables: Rc<[Binder]>,
    /// What they held at first.
    pub values: Box<[Option<Object>]>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Location {
    Variable(FrameId, Rc<str>),
    /// A vector's element, or a pair's car at 0 and its cdr at 1.
    Field(Object, usize),
}

pub(super) struct Store {
    /// Its node is the `set!`, or the call that copied out.
    pub write: Write,
    pub frame: FrameId,
    pub parameter: Rc<str>,
    pub location: Location,
    pub copies_out: bool,
}

/// The moment at which a node had its effect.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Write {
    pub node: NodeId,
    pub time: Time,
}

#[derive(Default)]
struct Index {
    by_id: FxHashMap<u64, NodeId>,
    by_path: FxHashMap<u64, NodeId>,
    bodies: FxHashMap<NodeId, Vec<NodeId>>,
    thunk_of_part: FxHashMap<(NodeId, ExprId), usize>,
    thunk_of_object: FxHashMap<Object, usize>,
    demands: Vec<Vec<usize>>,
    effects: FxHashMap<NodeId, Write>,
    writes: FxHashMap<(FrameId, Rc<str>), Vec<Write>>,
}

/// The name of a part of `parent`, or of its `body`th body.
pub(super) fn name_of(parent: u64, part: &Expression, body: u32, repeat: u32) -> u64 {
    // At one place, `eval` may be given other code in each run.
    let text = (
        part.span,
        part.position,
        discriminant(&part.kind),
        part.parts.len(),
    );
    mix((parent, mix(text), body, repeat))
}

/// A hash that is safe to feed to itself: the quick hasher alone is nearly linear.
pub(super) fn mix(parts: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    parts.hash(&mut hasher);
    let hash = hasher.finish();
    let hash = (hash ^ (hash >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash ^ (hash >> 29)
}

impl Node {
    pub fn value(&self) -> Option<Object> {
        match self.ending {
            Outcome::Value(value) => Some(value),
            Outcome::Left(_) => None,
        }
    }
}

impl History {
    /// Makes it ready for questions.
    pub fn close(&mut self, code: CodeIndex) {
        self.code = code;
        let mut index = Index::default();
        for (at, node) in self.nodes.iter().enumerate() {
            index.by_id.entry(node.id).or_insert(at);
            index.by_path.entry(node.path).or_insert(at);
            if let Some(parent) = node.parent.filter(|_| self.expression(at).is_body()) {
                index.bodies.entry(parent).or_default().push(at);
            }
        }
        for (at, thunk) in self.thunks.iter().enumerate() {
            let part = thunk.expression.map(|part| ((thunk.maker, part), at));
            index.thunk_of_part.extend(part);
            index.thunk_of_object.insert(thunk.object, at);
        }
        index.demands.resize(self.thunks.len(), Vec::new());
        for (at, demand) in self.demands.iter().enumerate() {
            index.demands[demand.thunk].push(at);
        }
        for (frame, name, write) in &self.assignments {
            let writes = index.writes.entry((*frame, name.clone()));
            writes.or_default().push(*write);
        }
        let assignments = self.assignments.iter().map(|(.., write)| write);
        let mutations = self.mutations.iter().map(|(_, write)| write);
        for write in assignments.chain(mutations).chain(&self.draws) {
            index.effects.entry(write.node).or_insert(*write);
        }
        self.index = index;
    }

    pub fn expression(&self, node: NodeId) -> &Expression {
        &self.code[self.nodes[node].expression]
    }

    /// The same evaluation as another run's.
    pub fn counterpart(&self, node: &Node) -> Option<NodeId> {
        self.index.by_id.get(&node.id).copied()
    }

    /// As [`History::counterpart`], or else the one evaluation that this run shares among many.
    pub fn nearest(&self, node: &Node) -> Option<NodeId> {
        let shared = || self.index.by_path.get(&node.path).copied();
        self.counterpart(node).or_else(shared)
    }

    /// The node, its parent, and so on out to a top-level form.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// The first evaluation of one of a node's parts.
    pub fn part(&self, node: NodeId, part: ExprId) -> Option<NodeId> {
        self.with_resumed(node).find_map(|(node, until)| {
            let id = name_of(self.nodes[node].id, &self.code[part], 0, 0);
            (self.index.by_id.get(&id).copied()).filter(|&it| self.nodes[it].begun < until)
        })
    }

    /// The thunk that a node made of one of its parts.
    pub fn delayed(&self, node: NodeId, part: ExprId) -> Option<usize> {
        self.with_resumed(node).find_map(|(node, until)| {
            let thunk = self.index.thunk_of_part.get(&(node, part)).copied();
            thunk.filter(|&it| self.thunks[it].made < until)
        })
    }

    fn with_resumed(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Time)> {
        std::iter::successors(Some((node, NEVER)), |&(node, _)| self.nodes[node].resumes)
    }

    /// Tells a force from the others of the same operand or element. It is 0 for the first.
    pub fn repetition(&self, force: &Demand) -> u32 {
        let inherited = self.thunks[force.thunk].repetition;
        inherited
            .wrapping_mul(1_000_003)
            .wrapping_add(force.repeat.unwrap_or(0))
    }

    /// Which of its parent's parts a node is.
    pub fn position(&self, node: NodeId) -> Option<usize> {
        let parts = &self.expression(self.nodes[node].parent?).parts;
        let expression = self.nodes[node].expression;
        // Parts are numbered in order.
        parts.binary_search(&expression).ok()
    }

    pub fn bodies(&self, call: NodeId) -> &[NodeId] {
        self.index.bodies.get(&call).map_or(&[], Vec::as_slice)
    }

    pub fn thunk(&self, object: Object) -> Option<usize> {
        self.index.thunk_of_object.get(&object).copied()
    }

    pub fn demands_of(&self, thunk: usize) -> impl Iterator<Item = &Demand> {
        let demands = self.index.demands[thunk].iter();
        demands.map(|&demand| &self.demands[demand])
    }

    /// The force that began a node.
    pub fn force_of(&self, node: NodeId) -> Option<&Demand> {
        Some(&self.demands[self.nodes[node].demand?])
    }

    /// The first demand of a thunk from `when` on, or else its last.
    pub fn demand(&self, thunk: usize, when: Time) -> Option<&Demand> {
        let demands = &self.index.demands[thunk];
        let at = demands.partition_point(|&demand| self.demands[demand].time < when);
        Some(&self.demands[*demands.get(at).or(demands.last())?])
    }

    /// What an object came to when it was forced. `None` for a thunk that never gave a value.
    pub fn forced(&self, object: Object, when: Time) -> Option<Object> {
        match self.thunk(object) {
            Some(thunk) => self.demand(thunk, when)?.value,
            None => Some(object),
        }
    }

    pub fn frame(&self, id: FrameId) -> Option<&Frame> {
        let at = self.frames.binary_search_by_key(&id, |frame| frame.id);
        Some(&self.frames[at.ok()?])
    }

    /// The assignments to a variable before some time.
    pub fn writes(&self, frame: FrameId, name: &Rc<str>, before: Time) -> &[Write] {
        let writes = self.index.writes.get(&(frame, name.clone()));
        let writes = writes.map_or(&[][..], Vec::as_slice);
        &writes[..writes.partition_point(|write| write.time < before)]
    }

    pub fn store(&self, write: Write) -> Option<&Store> {
        let at = (self.stores).binary_search_by_key(&write.time, |it| it.write.time);
        Some(&self.stores[at.ok()?])
    }

    /// The parameter that a variable or an assignment found, with its frame.
    pub fn parameter(&self, node: NodeId) -> Option<(&Frame, &Binder)> {
        let (Kind::Variable(name, _) | Kind::Assignment(name, _)) = &self.expression(node).kind
        else {
            return None;
        };
        let frame = self.frame(self.nodes[node].frame?)?;
        Some((
            frame,
            frame.binder(name).filter(|it| it.1.passing.is_some())?.1,
        ))
    }

    /// Whether the innermost procedure around a node has a parameter that is passed as text.
    pub fn is_in_macro(&self, node: NodeId) -> bool {
        let is_called = |&it: &NodeId| {
            let call = self.nodes[it]
                .parent
                .filter(|_| self.expression(it).is_body());
            call.is_some_and(|call| self.expression(call).kind == Kind::Call)
        };
        let body = self
            .ancestors(node)
            .find(is_called)
            .filter(|_| self.has_locations);
        body.is_some_and(|body| {
            let frames = self
                .frames
                .iter()
                .filter(|it| Some(it.maker) == self.nodes[body].parent);
            let mut parameters = frames.flat_map(|frame| frame.variables.iter());
            parameters.any(|it| it.passing == Some(Passing::Text))
        })
    }

    /// The evaluation of a parameter's operand. If that was delayed, the first from `when` on.
    pub fn operand(&self, frame: &Frame, name: &str, when: Time) -> Option<NodeId> {
        let part = self.operand_text(frame, name)?;
        match self.delayed(frame.maker, part) {
            Some(thunk) => self.demand(thunk, when)?.evaluation,
            None => self.part(frame.maker, part),
        }
    }

    /// `None` if the library made the call.
    pub fn operand_text(&self, frame: &Frame, name: &str) -> Option<ExprId> {
        let (position, binder) = frame.binder(name)?;
        let call = self.expression(frame.maker);
        let is_plain = binder.passing.is_some()
            && !self.code.is_rest(binder.span)
            && self.nodes[frame.maker].primitive.is_none()
            && call.kind != Kind::LibraryCall;
        call.operands().get(position).copied().filter(|_| is_plain)
    }

    /// When a node changed something, if it did.
    pub fn effect_of(&self, node: NodeId) -> Option<Write> {
        self.index.effects.get(&node).copied()
    }
}

impl Frame {
    pub fn binder(&self, name: &str) -> Option<(usize, &Binder)> {
        let mut variables = self.variables.iter().enumerate();
        variables.find(|(_, binder)| *binder.name == *name)
    }
}
