//! A read-only look at a running program. Looking never forces a thunk.

use std::rc::Rc;

use thunklab_syntax::Span;

use crate::compiler::{BlockKind, FRAME_SLOT, ThunkKind, watched};
use crate::heap::{self, Kind};
use crate::machine::Machine;
use crate::value::{Tag, Value};
use crate::{Counts, FrameId, Place, Tallies, Thunk, print};

const TABLE_PARTS: usize = 256;

pub struct View<'a>(pub(crate) &'a Machine);

/// A Scheme value. Equal objects are `eq?`.
///
/// It is good until the event ends, or for the whole run under
/// [`Collection::Never`](crate::Collection::Never).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    value: Value,
    /// How many collections there had been, since each moves the value.
    age: u64,
}

impl Object {
    #[inline]
    fn new(value: Value, collections: u64) -> Self {
        let age = if value.is_reference() { collections } else { 0 };
        Self { value, age }
    }

    /// Whether it is wholly in its handle, as a small integer or a symbol is, and holds nothing.
    pub fn is_immediate(self) -> bool {
        !self.value.is_reference()
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// [`View::text`] says all there is to say of it.
    Atom,
    EmptyList,
    Unspecified,
    Pair(Object, Object),
    Vector(Items<'a>),
    /// The name of its type, and its fields.
    Record(String, Items<'a>),
    /// The first of its keys and values, in turn.
    Table(Vec<Object>),
    /// Its name, and the text that made it.
    Procedure(Option<Rc<str>>, Option<Span>),
    Primitive(Option<Rc<str>>),
    /// With its value, if it remembers one.
    Thunk(Thunk<'a>, Option<Object>),
    /// With its thunk, or whatever else it holds.
    Promise(Object),
    /// What a parameter holds that was passed by reference, or what a thunk has located.
    Location(Location<'a>),
    /// The object was kept past a collection.
    Stale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location<'a> {
    /// Its frame is known only at [`Detail::Everything`](crate::Detail::Everything).
    Variable(&'a str, FrameId),
    Element(Object, usize),
    Car(Object),
    Cdr(Object),
}

/// What a vector or a record holds. Nothing is copied, so a look at a long one costs no more.
#[derive(Clone, Debug)]
pub struct Items<'a> {
    values: std::slice::Iter<'a, Value>,
    collections: u64,
}

impl Iterator for Items<'_> {
    type Item = Object;

    fn next(&mut self) -> Option<Object> {
        Some(Object::new(*self.values.next()?, self.collections))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.values.size_hint()
    }
}

impl ExactSizeIterator for Items<'_> {}

impl<'a> View<'a> {
    /// Since the run began.
    pub fn counts(&self) -> Counts {
        self.0.counts()
    }

    /// Empty unless the run is at [`Detail::Tallies`](crate::Detail::Tallies).
    pub fn tallies(&self) -> Tallies<'a> {
        self.0.tallies()
    }

    pub fn place(&self, span: Span) -> Place {
        self.0.compiler.sources.place(span)
    }

    /// Numbers, among which are those of the continuations that the program may still hold.
    pub fn continuations(&self) -> impl Iterator<Item = u64> {
        self.0.runtime.heap.identities()
    }

    /// As `write` prints it, cut to about a line.
    pub fn text(&self, object: Object) -> String {
        self.brief(object, |value| print::brief(&self.0.runtime, value))
    }

    fn brief(&self, object: Object, print: impl Fn(Value) -> String) -> String {
        let Some(value) = self.value(object) else {
            return "?".into();
        };
        match self.0.runtime.heap.as_location(value) {
            Some(it) => format!("#[location {}]", self.location_text(self.location(it))),
            None => print(value),
        }
    }

    /// The same, but `own_text` may say how to show each part, and a stream is shown as a pair.
    pub fn text_with(&self, object: Object, own_text: impl Fn(Object) -> Option<String>) -> String {
        let own_text = |value| own_text(self.object(value));
        let brief = |value| print::brief_with(&self.0.runtime, value, Some(&own_text));
        self.brief(object, brief)
    }

    /// The global variables that the program has defined or assigned.
    pub fn globals(&self) -> impl Iterator<Item = (&'a str, Object)> {
        let machine = self.0;
        let defined = machine.compiler.globals.defined();
        defined.map(move |(name, value)| (name, View(machine).object(value)))
    }

    pub fn shape(&self, object: Object) -> Shape<'a> {
        let Some(value) = self.value(object) else {
            return Shape::Stale;
        };
        let heap = &self.0.runtime.heap;
        let value = heap.original(value);
        if let Some(location) = heap.as_location(value) {
            return Shape::Location(self.location(location));
        }
        if let Some((car, cdr)) = heap.pair(value) {
            return Shape::Pair(self.object(car), self.object(cdr));
        }
        if value.is_thunk() {
            let remembered = heap.peek(value).map(|value| self.object(value));
            return Shape::Thunk(self.thunk(value), remembered);
        }
        if let Some(procedure) = self.0.runtime.procedure_name(value) {
            if !procedure.compound {
                return Shape::Primitive(procedure.name);
            }
            let block = || self.0.compiler.block(heap.header(value).block());
            return Shape::Procedure(
                procedure.name,
                value
                    .is(Tag::Closure)
                    .then(block)
                    .and_then(|block| block.span),
            );
        }
        if heap.as_table(value).is_some() {
            return Shape::Table(
                heap.parts(value)
                    .take(TABLE_PARTS)
                    .map(|it| self.object(it))
                    .collect(),
            );
        }
        let objects = |values: &'a [Value]| Items {
            values: values.iter(),
            collections: self.0.collections,
        };
        match heap
            .kind(value)
            .and_then(|kind| Some((kind, heap.fields(value, kind)?)))
        {
            Some((Kind::Vector, items)) => Shape::Vector(objects(items)),
            Some((Kind::Promise | Kind::ChainedPromise, &[content])) => {
                Shape::Promise(self.object(content))
            }
            Some((Kind::Record, [record_type, fields @ ..])) => {
                let name = heap
                    .fields(*record_type, Kind::RecordType)
                    .and_then(<[_]>::first);
                let name = name.map(|&name| self.text(self.object(name)));
                Shape::Record(name.unwrap_or_default(), objects(fields))
            }
            _ if value == Value::NIL => Shape::EmptyList,
            _ if value == Value::UNSPECIFIED => Shape::Unspecified,
            _ => Shape::Atom,
        }
    }

    /// Whether a procedure keeps no environment, as under dynamic scope, or as a `mu` or a macro.
    /// `None` for what no single `lambda` made.
    pub fn is_dynamic(&self, object: Object) -> Option<bool> {
        let closure = self.value(object).filter(|value| value.is(Tag::Closure))?;
        let block = self.0.runtime.heap.header(closure).block();
        Some(self.0.compiler.block(block).is_dynamic)
    }

    /// Under deep binding, for a procedure that has been passed: the procedure as it was made,
    /// and the frame that its calls now extend.
    pub fn deep_binding(&self, object: Object) -> Option<(Object, FrameId)> {
        let (heap, value) = (&self.0.runtime.heap, self.value(object)?);
        let cell = heap.binding(heap.bound_env(value)?, FRAME_SLOT as usize);
        let number = cell.and_then(|cell| heap.car(cell).as_fixnum());
        let frame = FrameId(number.unwrap_or(0) as u64);
        Some((self.object(heap.original(value)), frame))
    }

    pub(crate) fn location(&self, location: heap::Location) -> Location<'a> {
        let compiler = &self.0.compiler;
        match location {
            heap::Location::Cell(cell, access) => {
                let name = compiler.accesses[access].mention().map(|it| &*it.name);
                let frame = self.0.runtime.heap.cdr(cell).as_fixnum().unwrap_or(0);
                Location::Variable(name.unwrap_or_default(), FrameId(frame as u64))
            }
            heap::Location::Global(global) => {
                Location::Variable(compiler.globals.name(global as u32), FrameId::GLOBAL)
            }
            heap::Location::Field(pair, 0) => Location::Car(self.object(pair)),
            heap::Location::Field(pair, _) => Location::Cdr(self.object(pair)),
            heap::Location::Element(vector, index) => Location::Element(self.object(vector), index),
        }
    }

    /// As [`View::shape`] tells it, but quick for any other value.
    pub fn as_location(&self, object: Object) -> Option<Location<'a>> {
        Some(self.location(self.0.runtime.heap.as_location(self.value(object)?)?))
    }

    /// What a [`Shape::Location`] holds now, unless that is unassigned.
    pub fn content(&self, location: Object) -> Option<Object> {
        let location = self.0.runtime.heap.as_location(self.value(location)?)?;
        let content = self.0.variables().content(location);
        (content != Value::ABSENT).then(|| self.object(content))
    }

    /// In words, such as "element 1 of #(4 5 6)".
    pub fn location_text(&self, location: Location) -> String {
        match location {
            Location::Variable(name, _) => name.into(),
            Location::Element(vector, index) => format!("element {index} of {}", self.text(vector)),
            Location::Car(pair) => format!("the car of {}", self.text(pair)),
            Location::Cdr(pair) => format!("the cdr of {}", self.text(pair)),
        }
    }

    fn value(&self, object: Object) -> Option<Value> {
        let fresh = !object.value.is_reference() || object.age == self.0.collections;
        fresh.then_some(object.value)
    }

    #[inline]
    pub(crate) fn object(&self, value: Value) -> Object {
        Object::new(value, self.0.collections)
    }

    #[inline(always)]
    pub(crate) fn thunk(&self, value: Value) -> Thunk<'a> {
        let heap = &self.0.runtime.heap;
        let id = heap.header(value).block();
        let block = self.0.compiler.block(id);
        let words = &heap.captures(value)[..watched::SIZE];
        let field = |index: usize| words[index].as_fixnum().unwrap_or(0) as u64;
        let kind = match block.kind {
            BlockKind::Thunk(kind) => kind,
            _ => ThunkKind::operand(crate::Memo::Name),
        };
        Thunk {
            object: self.object(value),
            number: field(watched::NUMBER),
            site: id.index(),
            span: block.span,
            expr: block.body.watched_expr(),
            library: block.name.as_deref().filter(|_| block.span.is_none()),
            memo: kind.memo,
            is_promise: kind.is_promise,
            is_text: block.assignable.as_ref().is_some_and(|it| it.is_text),
            demands: field(watched::DEMANDS),
        }
    }
}
