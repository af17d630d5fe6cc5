//! The expression as far as it has been rewritten, and what stands for its parameters and thunks.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use thunklab_evaluator::{FrameId, Object};
use thunklab_syntax::ExprId;
use thunklab_watch::{Expression, Kind, Watch};

use super::picture::LocalNames;
use super::templates::Templates;

pub(super) struct State {
    pub watch: Watch<()>,
    pub templates: Templates,
    /// The evaluation context: each is a part of the one before, but for a [`Work::Root`].
    /// Unlike the machine's stack, it has a body or a branch in the place of what led to it.
    pub context: Vec<Active>,
    /// By frame, the local variables that are never assigned. Any other variable stays a name.
    substituted: FxHashMap<FrameId, Vec<(u32, Object)>>,
    pub thunks: HashMap<Object, Delayed>,
    /// Where in the context each thunk is that is being forced.
    pub running: HashMap<Object, usize>,
    pub closures: HashMap<Object, Text>,
    /// The latest closure of each text. Any earlier one is just like it.
    pub made: FxHashMap<Text, Object>,
    pub globals: HashMap<Rc<str>, Object>,
    /// A variable that was defined as each object, a global one if there is any.
    pub names: HashMap<Object, Rc<str>>,
    pub local_names: RefCell<LocalNames>,
    /// The calls of primitives that this form has made ahead of their steps, in their order.
    pub postponed: Vec<Postponed>,
}

/// An expression, with the frame that gives its parameters their values.
pub(super) type Text = (ExprId, FrameId);

#[derive(Clone, Copy)]
pub(super) enum Delayed {
    Expression(Text),
    /// The expression is a parameter, so the thunk looks just as that parameter's value does.
    Alias(Object),
}

pub(super) struct Active {
    pub work: Work,
    /// The expression that it began as, whose end is its end.
    pub origin: Option<ExprId>,
    /// Its parts that have ended.
    pub slots: Vec<Slot>,
    /// The latest slot of each part. A call may have thousands.
    slot_of: FxHashMap<ExprId, usize>,
    /// The part that began last.
    pub focus: Option<ExprId>,
    /// Of a sequence, how many parts are over.
    pub dropped: usize,
    /// Its own step has been shown.
    pub stepped: bool,
    /// Where its [`Work::Root`] is.
    pub root: usize,
    /// How many calls had been postponed when it began.
    pub postponed_before: usize,
}

pub(super) enum Work {
    Root(Root),
    Expression(Text),
    /// A call that the library makes, of a procedure with this name or of this closure.
    Applying(Rc<str>, Option<Object>, Vec<Object>),
    Forcing(Object),
}

/// The start of a derivation: a top-level form's, or one of work that goes on out of sight of it.
#[derive(Clone, Default)]
pub(super) struct Root {
    /// How many derivations it interrupts.
    pub level: usize,
    /// The primitive that it is done for. `None` for printing.
    pub client: Option<Rc<str>>,
    /// The number of the thunk that it forces.
    pub thunk: Option<u64>,
    pub has_steps: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub value: Object,
    /// The value is best shown as the text has it.
    pub as_written: bool,
    /// The call that gave it, which is shown in its place until that call has had its step.
    pub postponed: Option<usize>,
}

pub(super) struct Postponed {
    pub name: Rc<str>,
    /// The operator and the operands.
    pub parts: Vec<Slot>,
    /// The calls from this one on, up to itself, lie within its operands.
    pub first: usize,
    pub is_reduced: bool,
}

impl Active {
    pub fn fill(&mut self, part: ExprId, slot: Slot) {
        self.slot_of.insert(part, self.slots.len());
        self.slots.push(slot);
    }

    pub fn slot(&self, part: ExprId) -> Option<&Slot> {
        self.slots.get(*self.slot_of.get(&part)?)
    }
}

impl State {
    pub fn new(watch: Watch<()>) -> Self {
        Self {
            watch,
            templates: Templates::default(),
            context: Vec::new(),
            substituted: FxHashMap::default(),
            thunks: HashMap::new(),
            running: HashMap::new(),
            closures: HashMap::new(),
            globals: HashMap::new(),
            names: HashMap::new(),
            made: FxHashMap::default(),
            local_names: RefCell::default(),
            postponed: Vec::new(),
        }
    }

    /// How much is kept, in frames or things as large.
    pub fn size(&self) -> usize {
        let lasting = self.watch.frames.made() as usize + self.thunks.len() + self.closures.len();
        lasting + self.context.len() + self.names.len() / 3
    }

    pub fn bind(&mut self, frame: FrameId, variable: u32, value: Object) {
        self.substituted
            .entry(frame)
            .or_default()
            .push((variable, value));
    }

    /// A frame, and those that it extends.
    pub fn frames(&self, frame: FrameId) -> impl Iterator<Item = FrameId> {
        let parent = |&frame: &FrameId| Some(self.watch.frames.get(frame)?.parent);
        std::iter::successors(Some(frame), parent)
    }

    /// What stands for a variable, if anything does.
    pub fn substitute(&self, variable: u32, frame: FrameId) -> Option<Object> {
        let frames = self.frames(frame);
        let mut bound = frames.flat_map(|it| self.substituted.get(&it).into_iter().flatten().rev());
        bound.find(|it| it.0 == variable).map(|it| it.1)
    }

    /// The value of an expression that is a substituted parameter.
    pub fn parameter(&self, (node, frame): Text) -> Option<Object> {
        match self.watch.code[node].kind {
            Kind::Variable(_, Some(variable)) => self.substitute(variable, frame),
            _ => None,
        }
    }

    pub fn delay(&mut self, thunk: Object, text: Text) {
        let delayed = match self.parameter(text) {
            None => Delayed::Expression(text),
            Some(value) => match self.thunks.get(&value) {
                Some(&alias @ Delayed::Alias(_)) => alias,
                _ => Delayed::Alias(value),
            },
        };
        self.thunks.insert(thunk, delayed);
    }

    pub fn add_closure(&mut self, closure: Object, text: Text) {
        self.closures.insert(closure, text);
        self.made.insert(text, closure);
    }

    pub fn assign_global(&mut self, name: &str, value: Object) {
        self.globals.insert(name.into(), value);
        if self.global_name(value).is_none() {
            self.names.insert(value, name.into());
        }
    }

    /// A global variable that holds the object now.
    pub fn global_name(&self, object: Object) -> Option<&Rc<str>> {
        let name = self.names.get(&object);
        name.filter(|&name| self.globals.get(name) == Some(&object))
    }

    /// The call that a slot shows in place of its value.
    pub fn unreduced(&self, slot: &Slot) -> Option<usize> {
        slot.postponed.filter(|&at| !self.postponed[at].is_reduced)
    }

    pub fn push(&mut self, work: Work, origin: Option<ExprId>) {
        let index = self.context.len();
        if let Work::Forcing(thunk) = work {
            self.running.entry(thunk).or_insert(index);
        }
        let root = match (&work, self.context.last()) {
            (Work::Root(_), _) | (_, None) => index,
            (_, Some(outer)) => outer.root,
        };
        self.context.push(Active {
            work,
            origin,
            slots: Vec::new(),
            slot_of: FxHashMap::default(),
            focus: None,
            dropped: 0,
            stepped: false,
            root,
            postponed_before: self.postponed.len(),
        });
    }

    pub fn pop(&mut self) -> Option<Active> {
        let active = self.context.pop()?;
        if let Work::Forcing(thunk) = &active.work
            && self.running.get(thunk) == Some(&self.context.len())
        {
            self.running.remove(thunk);
        }
        Some(active)
    }

    /// Puts other work in the place of the innermost, as a body takes the place of a call.
    pub fn rewrite(&mut self, work: Work) {
        if let Some(Work::Expression(_) | Work::Applying(..)) = self.work() {
            let origin = self.pop().and_then(|active| active.origin);
            self.push(work, origin);
        } else {
            self.push(work, None);
        }
    }

    pub fn work(&self) -> Option<&Work> {
        self.context.last().map(|active| &active.work)
    }

    /// The innermost work, if it is an expression.
    pub fn text(&self) -> Option<Text> {
        match self.work()? {
            Work::Expression(text) => Some(*text),
            _ => None,
        }
    }

    pub fn expression(&self) -> Option<&Expression> {
        self.text().map(|(node, _)| &self.watch.code[node])
    }

    pub fn root(&mut self) -> Option<&mut Root> {
        let index = self.context.last()?.root;
        match &mut self.context[index].work {
            Work::Root(root) => Some(root),
            _ => None,
        }
    }

    /// The level of the innermost derivation of which a step has been shown.
    pub fn shown_level(&self) -> Option<usize> {
        let outer = |&root: &usize| Some(self.context[root.checked_sub(1)?].root);
        let mut roots = std::iter::successors(self.context.last().map(|top| top.root), outer);
        roots.find_map(|at| match &self.context[at].work {
            Work::Root(root) if root.has_steps => Some(root.level),
            _ => None,
        })
    }

    /// The work inside the one at `index`, if it belongs to the same derivation.
    pub fn inner(&self, index: usize) -> Option<usize> {
        let inner = self.context.get(index + 1)?;
        (inner.root <= index).then_some(index + 1)
    }
}
