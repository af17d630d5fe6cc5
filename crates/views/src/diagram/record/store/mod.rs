//! A copy of the frames and objects that the observer has been shown.

mod references;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use thunklab_evaluator::{FrameId, Object, Shape, Thunk, View};
use thunklab_syntax::Span;

use super::room::{self, Room};
use super::texts::Texts;
use crate::diagram::history::{
    Field, GLOBAL, Kind, NEVER, Node, NodeId, Part, Time, Value, Version,
};
use crate::diagram::words::cut;

/// How many items of a vector or a record are kept.
const ITEMS: usize = 64;

/// How far from its operands a primitive's changes are looked for at once.
const NEARBY: usize = 200;

/// How many frames and objects each moment pays for, of a search for changes anywhere.
const SWEEP: usize = 200;

/// So many variables are found soonest by looking at each.
const FEW: usize = 16;

pub(super) struct Store {
    pub nodes: Vec<Node>,
    pub texts: Texts,
    /// The moment that changes belong to.
    pub now: Time,
    pub room: Room,
    /// Under dynamic scope a procedure captures nothing.
    pub procedures_capture: bool,
    frames: HashMap<FrameId, NodeId>,
    frame_count: usize,
    objects: HashMap<Object, NodeId>,
    /// The pairs, vectors and records, which can change without an event.
    mutable: HashMap<NodeId, Object>,
    /// Those whose fields have not been read yet.
    unread: Vec<NodeId>,
    /// The variables of each frame beyond its first few.
    later_variables: HashMap<NodeId, HashMap<Rc<str>, usize>>,
    /// Modules may each have a global of one spelling. The address of its name tells which is meant.
    globals: HashMap<*const u8, usize>,
    /// When everything was last read again.
    swept: Time,
}

impl Store {
    pub fn new(procedures_capture: bool, room: Room) -> Self {
        let kind = Kind::Frame {
            number: 0,
            label: "".into(),
        };
        let mut global = Node::new(kind, 0, None);
        global.released = NEVER;
        Self {
            nodes: vec![global],
            texts: Texts::default(),
            now: 0,
            room,
            procedures_capture,
            frames: HashMap::new(),
            frame_count: 0,
            objects: HashMap::new(),
            mutable: HashMap::new(),
            unread: Vec::new(),
            later_variables: HashMap::new(),
            globals: HashMap::new(),
            swept: 0,
        }
    }

    pub fn frame(&self, id: FrameId) -> NodeId {
        self.frames.get(&id).copied().unwrap_or(GLOBAL)
    }

    pub fn add_frame(&mut self, id: FrameId, label: Rc<str>, parent: NodeId) -> NodeId {
        self.frame_count += 1;
        let number = self.frame_count;
        let node = self.add(Kind::Frame { number, label }, Some(parent));
        self.frames.insert(id, node);
        node
    }

    /// Draws the variables of frame `id` in `node`.
    pub fn merge_frame(&mut self, id: FrameId, node: NodeId) {
        self.frames.insert(id, node);
    }

    pub fn add_variable(&mut self, frame: NodeId, name: &str) -> usize {
        self.room.take(room::FIELD + name.len());
        let (fields, name) = (&mut self.nodes[frame].fields, Rc::<str>::from(name));
        if fields.len() >= FEW {
            let later = self.later_variables.entry(frame).or_default();
            later.insert(name.clone(), fields.len());
        }
        fields.push(Field {
            name: Some(name),
            ..Field::default()
        });
        fields.len() - 1
    }

    pub fn variable(&self, frame: NodeId, name: &str) -> Option<usize> {
        let own = self.globals.get(&name.as_ptr()).filter(|_| frame == GLOBAL);
        let later = own.or_else(|| self.later_variables.get(&frame)?.get(name));
        let mut first = self.nodes[frame].fields.iter().take(FEW);
        let is_it = |field: &Field| field.name.as_deref() == Some(name);
        later.copied().or_else(|| first.rposition(is_it))
    }

    /// A spelling that so far only modules have defined, for themselves, gets another variable.
    pub fn define_global(&mut self, name: &str, view: &View) -> usize {
        let known = self.variable(GLOBAL, name).filter(|_| {
            self.globals.contains_key(&name.as_ptr()) || view.globals().any(|it| it.0 == name)
        });
        let field = known.unwrap_or_else(|| self.add_variable(GLOBAL, name));
        self.globals.insert(name.as_ptr(), field);
        field
    }

    pub fn set(&mut self, node: NodeId, field: usize, object: Option<Object>, view: &View) {
        self.write(node, field, object, view);
        self.read_new(view);
    }

    /// The node of an object, if it has a figure of its own.
    pub fn node(&mut self, object: Object, view: &View) -> Option<NodeId> {
        let node = self.known(object, view);
        self.read_new(view);
        node
    }

    /// As [`Store::node`], for the value of the expression at `span`, which may have made it.
    pub fn made(
        &mut self,
        object: Object,
        span: Option<Span>,
        frame: NodeId,
        view: &View,
    ) -> Option<NodeId> {
        if !self.objects.contains_key(&object)
            && view.deep_binding(object).is_none()
            && let Shape::Procedure(_, own) = view.shape(object)
            && let Some(text) = own.or(span).and_then(|span| self.texts.procedure(span))
        {
            let captures = view
                .is_dynamic(object)
                .map_or(self.procedures_capture, |it| !it);
            let environment = captures.then_some(frame);
            let node = self.add(Kind::Procedure(text), environment);
            self.objects.insert(object, node);
        }
        self.node(object, view)
    }

    /// A thunk that the library made has no environment that the program could see.
    pub fn thunk(&mut self, thunk: &Thunk, frame: Option<NodeId>, view: &View) -> NodeId {
        if let Some(&node) = self.objects.get(&thunk.object) {
            return node;
        }
        let expression = match thunk.span {
            Some(span) => self.texts.line(span, view),
            None => format!("from {}", thunk.library.unwrap_or("the library")).into(),
        };
        let kind = Kind::Thunk {
            number: thunk.number,
            expression,
            is_promise: thunk.is_promise,
            is_text: thunk.is_text,
            forces: Vec::new(),
        };
        let node = self.add(kind, thunk.span.and(frame).filter(|_| !thunk.is_text));
        self.nodes[node].fields.push(Field::default());
        self.objects.insert(thunk.object, node);
        node
    }

    /// An object in a sentence.
    pub fn describe(&self, object: Object, view: &View) -> String {
        if let Shape::Location(location) = view.shape(object) {
            return self.location(location, view);
        }
        match self.objects.get(&object).map(|&node| &self.nodes[node]) {
            Some(node) if node.is_thunk() => node.name(),
            _ => cut(&atom(object, view), 40),
        }
    }

    /// Looks for changes to what `objects` lead to.
    pub fn reread_near(&mut self, objects: &[Object], view: &View) {
        let known = objects.iter().filter_map(|object| self.objects.get(object));
        let mut pending: Vec<NodeId> = known.copied().collect();
        let mut seen = HashSet::new();
        let mut next = 0;
        while let Some(&node) = pending.get(next).filter(|_| seen.len() < NEARBY) {
            next += 1;
            if self.mutable.contains_key(&node) && seen.insert(node) {
                let fields = self.nodes[node].fields.iter();
                pending.extend(fields.filter_map(|field| field.last()?.node()));
                self.read(node, view);
            }
        }
        self.read_new(view);
    }

    /// As [`Store::reread_all`], but the more there is, the less often.
    pub fn reread_if_due(&mut self, view: &View) {
        if self.nodes.len() / SWEEP <= (self.now - self.swept) as usize {
            self.swept = self.now;
            self.reread_all(view);
        }
    }

    /// Looks for changes anywhere, those to the text of a string included.
    pub fn reread_all(&mut self, view: &View) {
        for node in 0..self.nodes.len() {
            if self.mutable.contains_key(&node) {
                self.read(node, view);
                continue;
            }
            for field in 0..self.nodes[node].fields.len() {
                if let Some(last) = self.nodes[node].fields[field].versions.last()
                    && matches!(&last.value, Value::Atom(text) if text.starts_with('"'))
                {
                    self.write(node, field, last.object, view);
                }
            }
        }
        self.read_new(view);
    }

    fn add(&mut self, kind: Kind, environment: Option<NodeId>) -> NodeId {
        self.room.take(room::NODE);
        self.nodes.push(Node::new(kind, self.now, environment));
        self.nodes.len() - 1
    }

    fn known(&mut self, object: Object, view: &View) -> Option<NodeId> {
        if let Some(&node) = self.objects.get(&object) {
            return Some(node);
        }
        if self.room.is_full() {
            return None;
        }
        if let Some((original, frame)) = view.deep_binding(object) {
            return self.deeply_bound(object, original, self.frame(frame));
        }
        let row = |label: &str, length| Kind::Row {
            label: label.into(),
            length,
        };
        let kind = match view.shape(object) {
            Shape::Pair(..) => Kind::Pair,
            Shape::Vector(items) if items.len() > 0 => row("vector", items.len()),
            Shape::Record(name, fields) if fields.len() > 0 => row(&name, fields.len()),
            Shape::Thunk(thunk, _) => return Some(self.thunk(&thunk, None, view)),
            Shape::Promise(content) => match view.shape(content) {
                Shape::Thunk(thunk, _) => {
                    let node = self.thunk(&thunk, None, view);
                    self.objects.insert(object, node);
                    return Some(node);
                }
                _ => row("promise", 1),
            },
            _ => return None,
        };
        let node = self.add(kind, None);
        self.objects.insert(object, node);
        self.mutable.insert(node, object);
        self.unread.push(node);
        Some(node)
    }

    /// Each passing of a procedure gives it another environment, and so another figure.
    fn deeply_bound(&mut self, object: Object, original: Object, frame: NodeId) -> Option<NodeId> {
        let original = &mut self.nodes[*self.objects.get(&original)?];
        let Kind::Procedure(text) = &original.kind else {
            return None;
        };
        let kind = Kind::Procedure(text.clone());
        original.has_copy = true;
        let node = self.add(kind, Some(frame));
        self.objects.insert(object, node);
        Some(node)
    }

    fn read_new(&mut self, view: &View) {
        while let Some(node) = self.unread.pop() {
            self.read(node, view);
        }
    }

    fn read(&mut self, node: NodeId, view: &View) {
        let kept = thunklab_watch::fields(view, self.mutable[&node], ITEMS);
        let fields = &mut self.nodes[node].fields;
        let more = kept.len().saturating_sub(fields.len());
        self.room.take(more * room::FIELD);
        fields.reserve_exact(more);
        fields.resize_with(kept.len(), Field::default);
        for (field, &item) in kept.iter().enumerate() {
            self.write(node, field, Some(item), view);
        }
    }

    fn write(&mut self, node: NodeId, field: usize, object: Option<Object>, view: &View) {
        let value = match object.map(|object| (object, self.known(object, view))) {
            None => Value::Unassigned,
            Some((_, Some(node))) => Value::Node(node),
            Some((object, None)) => match view.shape(object) {
                Shape::EmptyList => Value::EmptyList,
                Shape::Location(location) => match self.unread_reference(location, view) {
                    Some(reference) => Value::Reference(reference.into()),
                    None => Value::Atom(atom(object, view).into()),
                },
                _ => Value::Atom(atom(object, view).into()),
            },
        };
        if let Value::Reference(to) = &value
            && let (Some(field), Part::Variable(_)) = (to.field, &to.part)
        {
            self.nodes[to.holder].fields[field].is_referenced = true;
        }
        let (since, versions) = (self.now, &mut self.nodes[node].fields[field].versions);
        versions.pop_if(|last| last.since == since);
        match versions.last_mut() {
            Some(last) if last.value == value => last.object = object,
            last => {
                // Most fields never change, and a vector would start with room for four.
                if last.is_none() {
                    versions.reserve_exact(1);
                }
                self.room.take(match &value {
                    Value::Atom(text) => room::VERSION + text.len(),
                    Value::Reference(_) => 2 * room::VERSION,
                    _ => room::VERSION,
                });
                versions.push(Version {
                    since,
                    value,
                    object,
                });
            }
        }
    }
}

/// Procedures go without their numbers, which differ from one strategy to another.
fn atom(object: Object, view: &View) -> String {
    match view.shape(object) {
        Shape::Primitive(Some(name)) => format!("#[primitive {name}]"),
        Shape::Procedure(Some(name), Some(_)) => format!("#[procedure {name}]"),
        Shape::Procedure(Some(name), None) => format!("#[{name}]"),
        Shape::Procedure(None, _) => "#[procedure]".to_owned(),
        Shape::Unspecified => "#!unspecific".to_owned(),
        _ => view.text(object),
    }
}
