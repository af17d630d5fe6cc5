//! What a run's frames and objects were at each moment.
//!
//! Nothing is ever removed. A field keeps every value that it has had, each with its time.

use std::collections::BinaryHeap;
use std::rc::Rc;

use thunklab_evaluator::{Object, Place};

use super::words::cut;

/// The number of a moment. Nothing has happened at 0.
pub(crate) type Time = u32;

pub(crate) const NEVER: Time = Time::MAX;

/// A position in [`History::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const GLOBAL: NodeId = 0;

pub(crate) struct History {
    pub nodes: Vec<Node>,
    /// The last moment.
    pub end: Time,
    /// The frame in which evaluation stands then, unless it is between forms.
    pub current: Option<NodeId>,
}

/// `until` is the first moment that is not included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct During {
    pub from: Time,
    pub until: Time,
}

/// A frame, or an object that has a figure of its own.
pub(crate) struct Node {
    pub kind: Kind,
    pub born: Time,
    /// When the machine itself let go of it: a frame returned, or an operand was passed on.
    pub released: Time,
    /// When nothing could reach it any more.
    pub dead: Time,
    /// A frame's parent, or what a procedure or a thunk captured.
    pub environment: Option<NodeId>,
    pub fields: Vec<Field>,
    /// It was the value of a top-level form.
    pub is_result: bool,
    /// A frame's call has made a tail call, which has not returned.
    pub made_tail_call: bool,
    /// Deep binding has drawn a procedure again, with an environment.
    pub has_copy: bool,
    /// It was made among events that were not kept, and is not drawn unless something holds it.
    pub is_passed_over: bool,
}

pub(crate) enum Kind {
    /// The global frame is number 0. The label says what made it.
    Frame {
        number: usize,
        label: Rc<str>,
    },
    Procedure(Rc<ProcedureText>),
    /// Its one field has a value once it remembers one.
    Thunk {
        number: u64,
        expression: Rc<str>,
        is_promise: bool,
        /// A macro's operand, which has no environment of its own.
        is_text: bool,
        forces: Vec<During>,
    },
    Pair,
    /// A vector or a record. It has fields for only the first few of its `length` items.
    Row {
        label: Rc<str>,
        length: usize,
    },
}

pub(crate) struct ProcedureText {
    pub parameters: String,
    pub body: Place,
}

#[derive(Default)]
pub(crate) struct Field {
    /// Only a variable has one.
    pub name: Option<Rc<str>>,
    pub versions: Vec<Version>,
    pub was_read: bool,
    /// A variable that some reference leads to.
    pub is_referenced: bool,
    /// Where a parameter that is passed by value-result or by result will go, and until when.
    pub copies_to: Option<Box<(Rc<Reference>, Time)>>,
}

pub(crate) struct Version {
    pub since: Time,
    pub value: Value,
    pub object: Option<Object>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Unassigned,
    EmptyList,
    Atom(Rc<str>),
    Node(NodeId),
    /// What a parameter holds that was passed by reference.
    Reference(Rc<Reference>),
}

/// A variable of a frame, or a field of a pair or a vector.
#[derive(Debug, PartialEq)]
pub(crate) struct Reference {
    pub holder: NodeId,
    /// `None` for a variable of the library's, which no frame shows.
    pub field: Option<usize>,
    pub part: Part,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Part {
    Variable(Rc<str>),
    Element(usize),
    Car,
    Cdr,
}

/// One thing that happened, and what there is to point at.
pub(crate) struct Moment {
    /// Among all the run's events, of which some may not have been kept.
    pub number: u64,
    /// That of its top-level form, from 1.
    pub form: usize,
    /// It evaluates a thunk again.
    pub is_repeat: bool,
    pub kind: &'static str,
    pub text: String,
    pub place: Option<Place>,
    /// The use that needs a thunk's value.
    pub demand: Option<Place>,
    /// Where evaluation goes on.
    pub frame: NodeId,
    /// The thunk that it is about, or the frame and the position of the binding.
    pub subject: Option<(NodeId, Option<usize>)>,
    /// The innermost of the pending calls and forces.
    pub pending: Option<usize>,
    /// How many entries the transcript has.
    pub written: usize,
    /// In the order of `Counts::NAMES`.
    pub counts: [u64; 7],
}

impl During {
    pub const ALWAYS: Self = Self::since(0);

    pub const fn since(from: Time) -> Self {
        Self { from, until: NEVER }
    }

    pub fn at(time: Time) -> Self {
        Self {
            from: time,
            until: time + 1,
        }
    }

    pub fn contains(self, time: Time) -> bool {
        self.from <= time && time < self.until
    }

    /// The moments that are in both, if any are.
    pub fn and(self, other: Self) -> Option<Self> {
        let (from, until) = (self.from.max(other.from), self.until.min(other.until));
        (from < until).then_some(Self { from, until })
    }
}

impl Value {
    pub fn node(&self) -> Option<NodeId> {
        match *self {
            Self::Node(node) => Some(node),
            _ => None,
        }
    }

    /// What an arrow from it leads to, as a whole or in part.
    pub fn target(&self) -> Option<NodeId> {
        match self {
            Self::Reference(reference) => Some(reference.holder),
            _ => self.node(),
        }
    }
}

impl Reference {
    /// As in "x in E1" or "the car of (1 2)", where `holder` is the frame or the data.
    pub fn in_words(&self, holder: &str) -> String {
        match &self.part {
            Part::Variable(name) => format!("{} in {holder}", cut(name, 40)),
            Part::Element(index) => format!("element {index} of {holder}"),
            Part::Car => format!("the car of {holder}"),
            Part::Cdr => format!("the cdr of {holder}"),
        }
    }
}

impl Field {
    pub fn last(&self) -> Option<&Value> {
        self.versions.last().map(|version| &version.value)
    }

    /// Where it is to be copied out, if that is still to come at some time within `window`.
    pub fn destination(&self, window: During) -> Option<(During, &Reference)> {
        let (to, until) = self.copies_to.as_deref()?;
        Some((
            During {
                from: 0,
                until: *until,
            }
            .and(window)?,
            to,
        ))
    }

    /// The values that it has within `window`, each after the versions that came before it.
    pub fn within(&self, window: During) -> impl Iterator<Item = (During, &Value, &[Version])> {
        let first = self.versions.partition_point(|v| v.since <= window.from);
        (first.saturating_sub(1)..self.versions.len()).filter_map(move |index| {
            let next = self.versions.get(index + 1);
            let during = During {
                from: self.versions[index].since,
                until: next.map_or(NEVER, |next| next.since),
            };
            let value = &self.versions[index].value;
            Some((during.and(window)?, value, &self.versions[..index]))
        })
    }
}

impl Node {
    pub fn new(kind: Kind, born: Time, environment: Option<NodeId>) -> Self {
        Self {
            kind,
            born,
            released: born,
            dead: 0,
            environment,
            fields: Vec::new(),
            is_result: false,
            made_tail_call: false,
            has_copy: false,
            is_passed_over: false,
        }
    }

    pub fn release(&mut self, now: Time) {
        self.released = self.released.max(now);
    }

    pub fn is_frame(&self) -> bool {
        matches!(self.kind, Kind::Frame { .. })
    }

    pub fn is_thunk(&self) -> bool {
        matches!(self.kind, Kind::Thunk { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Thunk { is_text: true, .. })
    }

    /// `E1` or `thunk 2`. Other objects have no name.
    pub fn name(&self) -> String {
        match self.kind {
            Kind::Frame { number: 0, .. } => "Global".to_owned(),
            Kind::Frame { number, .. } => format!("E{number}"),
            Kind::Thunk {
                number, is_promise, ..
            } if is_promise => format!("promise {number}"),
            Kind::Thunk { number, .. } => format!("thunk {number}"),
            _ => String::new(),
        }
    }

    /// When a thunk remembered its value, and so let go of its environment.
    pub fn evaluated(&self) -> Time {
        let first = self.fields.first().filter(|_| self.is_thunk());
        first
            .and_then(|field| field.versions.first())
            .map_or(NEVER, |version| version.since)
    }

    /// Gives how often it has been forced, this time included.
    pub fn begin_force(&mut self, now: Time) -> usize {
        let Kind::Thunk { forces, .. } = &mut self.kind else {
            return 0;
        };
        forces.push(During::since(now));
        forces.len()
    }

    pub fn end_force(&mut self, now: Time) {
        if let Kind::Thunk { forces, .. } = &mut self.kind
            && let Some(force) = forces.iter_mut().rfind(|force| force.until == NEVER)
        {
            force.until = now;
        }
    }

    /// What it has ever pointed to, and until when.
    fn references(&self) -> impl Iterator<Item = (NodeId, Time)> {
        let versions = self.fields.iter().flat_map(|f| f.within(During::ALWAYS));
        let held = versions.filter_map(|(during, value, _)| Some((value.target()?, during.until)));
        let copies = self.fields.iter().filter_map(|f| f.copies_to.as_deref());
        let held = held.chain(copies.map(|(to, until)| (to.holder, *until)));
        held.chain(self.environment.map(|frame| (frame, self.evaluated())))
    }
}

impl History {
    pub fn new(mut nodes: Vec<Node>, end: Time, current: Option<NodeId>) -> Self {
        // A node lives as long as its longest-lived path from the machine, so the latest go first.
        let held = nodes.iter().enumerate();
        let mut queue: BinaryHeap<_> = held.map(|(id, node)| (node.released, id)).collect();
        while let Some((time, id)) = queue.pop() {
            if nodes[id].dead >= time {
                continue;
            }
            nodes[id].dead = time;
            for (target, until) in nodes[id].references() {
                if until.min(time) > nodes[target].dead.max(nodes[target].released) {
                    queue.push((until.min(time), target));
                }
            }
        }
        Self {
            nodes,
            end,
            current,
        }
    }

    /// Whether anything can still reach the node at the last moment.
    pub fn is_live(&self, id: NodeId) -> bool {
        self.nodes[id].dead > self.end
    }
}
