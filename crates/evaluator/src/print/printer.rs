//! Lists, streams, vectors and records, printed from a worklist.

use rustc_hash::{FxHashMap, FxHashSet};
use thunklab_syntax::Dialect;

use super::shape::{Shape, is_prefab, known, shape};
use super::{Style, labels};
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) struct Printer<'a> {
    pub runtime: &'a Runtime,
    pub style: Style,
    pub text: String,
    /// Printing stops soon after the text has grown past this many bytes.
    pub most: usize,
    /// A number was too long to print within `most`.
    pub left_out: bool,
    /// Where in the text an object's hash number belongs.
    pub numbered: Vec<(usize, Value)>,
    /// An instrument's own text for a value, if it has one. With it, a stream is shown as a pair.
    pub own_text: Option<&'a dyn Fn(Value) -> Option<String>>,
    /// Each has a number once it has been printed.
    pub labels: FxHashMap<Value, Option<usize>>,
    next_label: usize,
    /// Racket numbers them in another order than it prints them.
    racket_labels: FxHashMap<Value, usize>,
    /// What Racket's `print` has to show as a call of a constructor.
    pub unquotable: FxHashSet<Value>,
    pub pending: Vec<Task<'a>>,
}

pub(super) enum Task<'a> {
    Value(Value),
    /// A value that no quote stands before.
    Expression(Value),
    /// The cdr of a mutable pair whose car has been printed.
    MutableRest(Value),
    /// The cdr of a list whose car has been printed.
    ListRest(Value),
    StreamRest(Option<Value>),
    /// Each after a space.
    Items(&'a [Value]),
    Text(&'static str),
}

impl<'a> Printer<'a> {
    pub fn new(runtime: &'a Runtime, style: Style, most: usize) -> Self {
        Self {
            runtime,
            style,
            most,
            left_out: false,
            text: String::new(),
            numbered: Vec::new(),
            own_text: None,
            labels: FxHashMap::default(),
            next_label: 0,
            racket_labels: FxHashMap::default(),
            unquotable: FxHashSet::default(),
            pending: Vec::new(),
        }
    }

    /// Gives how many values it visited.
    pub fn find_labels(&mut self, value: Value) -> u64 {
        let parts = |value: Value| shape(self.runtime, value).parts(&self.runtime.heap);
        let shared = self.style == Style::Shared;
        let (mut labelled, visited) = labels::find(&self.runtime.heap, value, shared, parts);
        // Once there is a cycle, Racket labels all that is shared.
        if self.runtime.dialect == Dialect::Racket && !labelled.is_empty() {
            (labelled, _) = labels::find(&self.runtime.heap, value, true, parts);
            self.racket_labels = labelled.clone();
        }
        self.labels = labelled.into_keys().map(|value| (value, None)).collect();
        visited
    }

    pub fn print(&mut self, value: Value) {
        if self.style == Style::Expression {
            self.find_unquotable(value);
            self.expression(value);
        } else {
            self.value(value);
        }
        while let Some(task) = self.pending.pop() {
            match task {
                _ if self.text.len() > self.most => break,
                Task::Value(value) => self.value(value),
                Task::Expression(value) => self.expression(value),
                Task::MutableRest(rest) => self.mutable_rest(rest),
                Task::ListRest(rest) => self.list_rest(rest),
                Task::StreamRest(rest) => self.stream_rest(rest),
                Task::Items([]) => {}
                Task::Items([first, rest @ ..]) => self.item(" ", *first, Task::Items(rest)),
                Task::Text(text) => self.text += text,
            }
        }
    }

    fn shape(&self, value: Value) -> Shape<'a> {
        let heap = &self.runtime.heap;
        match heap.pair(value).filter(|_| self.own_text.is_some()) {
            Some((car, cdr)) => Shape::Pair(car, known(heap, cdr)),
            None => shape(self.runtime, value),
        }
    }

    pub fn item(&mut self, before: &str, value: Value, then: Task<'a>) {
        self.text += before;
        self.pending.extend([then, Task::Value(value)]);
    }

    fn items(&mut self, open: &str, items: &'a [Value], close: &'static str) {
        self.pending.push(Task::Text(close));
        match items {
            [] => self.text += open,
            [first, rest @ ..] => self.item(open, *first, Task::Items(rest)),
        }
    }

    fn value(&mut self, value: Value) {
        let value = known(&self.runtime.heap, value);
        if self.label(value) {
            self.contents(value);
        }
    }

    /// Prints a value's label, if it has one. `false` if that or its own text stands for all of it.
    pub fn label(&mut self, value: Value) -> bool {
        if let Some(text) = self.own_text.and_then(|text| text(value)) {
            self.text += &text;
            return false;
        }
        match self.labels.get_mut(&value) {
            Some(Some(number)) => {
                self.text += &format!("#{number}#");
                return false;
            }
            Some(unnumbered) => {
                let number = *self.racket_labels.get(&value).unwrap_or(&self.next_label);
                *unnumbered = Some(number);
                self.text += &format!("#{number}=");
                self.next_label += 1;
            }
            None => {}
        }
        true
    }

    pub fn contents(&mut self, value: Value) {
        if let Some((mark, quoted)) = self.abbreviation(value) {
            return self.item(mark, quoted, Task::Text(""));
        }
        match self.shape(value) {
            Shape::Pair(car, cdr) => self.item("(", car, Task::ListRest(cdr)),
            Shape::Stream(car, rest) => self.item("{", car, Task::StreamRest(rest)),
            Shape::Vector(items) => self.items("#(", items, ")"),
            Shape::Values(items) => self.items("", items, ""),
            Shape::Record(name, fields) => self.record(value, name, fields),
            Shape::MutablePair(pair) => self.mutable_pair("{", pair),
            Shape::Box(content) => self.item("#&", content, Task::Text("")),
            Shape::Table(table) => self.table(table),
            // A pair beyond the print limit.
            Shape::Atom if value == Value::CUT => self.text += "(...)",
            Shape::Atom => self.atom(value),
        }
    }

    fn record(&mut self, record: Value, name: Value, fields: &'a [Value]) {
        let (open, close) = match self.runtime.dialect {
            _ if is_prefab(&self.runtime.heap, record) => ("#s(", ")"),
            Dialect::Racket => ("#(struct:", ")"),
            _ => ("#[", "]"),
        };
        self.text += open;
        self.text += self.name(name);
        self.pending
            .extend([Task::Text(close), Task::Items(fields)]);
    }

    fn list_rest(&mut self, rest: Value) {
        match self.shape(rest) {
            Shape::Pair(car, cdr)
                if !self.labels.contains_key(&rest) && self.abbreviation(rest).is_none() =>
            {
                self.item(" ", car, Task::ListRest(cdr));
            }
            _ if rest == Value::NIL => self.text += ")",
            _ if rest == Value::CUT => self.text += " ...)",
            _ if rest.is_thunk() && self.own_text.is_none() => self.text += " …)",
            _ => self.item(" . ", rest, Task::Text(")")),
        }
    }

    fn stream_rest(&mut self, rest: Option<Value>) {
        let Some(rest) = rest else {
            return self.text += " ...}";
        };
        match shape(self.runtime, rest) {
            Shape::Stream(car, more) if !self.labels.contains_key(&rest) => {
                self.item(" ", car, Task::StreamRest(more));
            }
            _ if rest == Value::NIL => self.text += "}",
            _ => self.item(" . ", rest, Task::Text("}")),
        }
    }
}
