//! A value as text for comparing: with what printing hides, such as a record's fields, and without
//! object numbers or the order of a table's entries.
//!
//! It is `write`'s notation, with a label on whatever is shared. Anything but a pair or an atom is
//! `#kind(part ...)`. `#unforced` is what a promise has yet to give, and `#unknown` is a part that
//! cannot be seen without forcing it.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::printer::Printer;
use super::shape::{known, promised};
use super::{Style, labels};
use crate::ErrorKind;
use crate::heap::{External, Kind, Medium, Table};
use crate::runtime::Runtime;
use crate::value::Value;

const UNKNOWN: &str = "#unknown";

type Parts = SmallVec<[Value; 4]>;

/// `None` if the printed value shows all of it.
pub(crate) fn hidden_structure(runtime: &Runtime, value: Value) -> Option<String> {
    let mut writer = Writer::new(runtime, true);
    writer.find_labels(value);
    (!writer.is_plain).then(|| writer.write(value))
}

pub(crate) fn structure(runtime: &Runtime, value: Value) -> String {
    Writer::new(runtime, true).whole(value)
}

struct Writer<'a> {
    printer: Printer<'a>,
    /// It is false while the keys of a table are being put in order, so that the work does not nest.
    opens_tables: bool,
    /// All that it has met are pairs, vectors, and atoms that print as themselves.
    is_plain: bool,
    labels: FxHashMap<Value, Option<usize>>,
}

enum Node {
    Atom,
    Pair(Value, Value),
    /// What stands before the parts, and the parts.
    Compound(String, Parts),
    Word(&'static str),
}

enum Task {
    Value(Value),
    /// The cdr of a list whose car has been written.
    Rest(Value),
    Text(&'static str),
}

impl<'a> Writer<'a> {
    fn new(runtime: &'a Runtime, opens_tables: bool) -> Self {
        let most = usize::try_from(runtime.options.limits.memory / 8).unwrap_or(usize::MAX);
        Self {
            printer: Printer::new(runtime, Style::Write, most),
            opens_tables,
            is_plain: true,
            labels: FxHashMap::default(),
        }
    }

    fn whole(mut self, value: Value) -> String {
        self.find_labels(value);
        self.write(value)
    }

    fn find_labels(&mut self, root: Value) {
        let (heap, mut is_plain) = (&self.printer.runtime.heap, true);
        let is_word =
            |&part: &Value| !part.is_reference() && !matches!(self.node(part), Node::Atom);
        let (shared, _) = labels::find(heap, root, true, |value| {
            let parts: Parts = match self.node(value) {
                Node::Atom => return None,
                Node::Pair(car, cdr) => smallvec![car, cdr],
                Node::Compound(_, parts) => parts,
                Node::Word(_) => Parts::new(),
            };
            is_plain &= value.is_pair() || heap.kind(value) == Some(Kind::Vector);
            is_plain &= !parts.iter().any(is_word);
            (!parts.is_empty()).then_some(parts)
        });
        self.is_plain = is_plain;
        self.labels = shared.into_keys().map(|value| (value, None)).collect();
    }

    fn write(mut self, root: Value) -> String {
        let (mut pending, mut labelled) = (vec![Task::Value(root)], 0);
        let heap = &self.printer.runtime.heap;
        while let Some(task) = pending.pop() {
            match task {
                Task::Text(text) => self.printer.text += text,
                Task::Rest(rest) => match (known(heap, rest), &mut self.printer.text) {
                    (Value::NIL, text) => *text += ")",
                    (rest, text) if rest.is_pair() && !self.labels.contains_key(&rest) => {
                        *text += " ";
                        pending.extend([Task::Rest(heap.cdr(rest)), Task::Value(heap.car(rest))]);
                    }
                    (rest, text) => {
                        *text += " . ";
                        pending.extend([Task::Text(")"), Task::Value(rest)]);
                    }
                },
                Task::Value(value) => self.value(known(heap, value), &mut labelled, &mut pending),
            }
            if self.printer.left_out || self.printer.text.len() > self.printer.most {
                return UNKNOWN.into();
            }
        }
        self.printer.text
    }

    fn value(&mut self, value: Value, labelled: &mut usize, pending: &mut Vec<Task>) {
        match self.labels.get_mut(&value) {
            Some(Some(number)) => return self.printer.text += &format!("#{number}#"),
            Some(unnumbered) => {
                self.printer.text += &format!("#{labelled}=");
                *unnumbered = Some(*labelled);
                *labelled += 1;
            }
            None => {}
        }
        match self.node(value) {
            Node::Atom => self.printer.atom(value),
            Node::Word(word) => self.printer.text += word,
            Node::Pair(car, cdr) => {
                self.printer.text += "(";
                pending.extend([Task::Rest(cdr), Task::Value(car)]);
            }
            Node::Compound(start, parts) => {
                self.printer.text += &start;
                pending.push(Task::Text(")"));
                for (position, &part) in parts.iter().enumerate().rev() {
                    pending.push(Task::Value(part));
                    let follows = position > 0 || !start.ends_with('(');
                    pending.extend(follows.then_some(Task::Text(" ")));
                }
            }
        }
    }

    /// `value` is no evaluated thunk.
    fn node(&self, value: Value) -> Node {
        let (runtime, heap) = (self.printer.runtime, &self.printer.runtime.heap);
        let compound = |start: &str, parts: &[Value]| Node::Compound(start.into(), parts.into());
        if let Some((car, cdr)) = heap.pair(value) {
            return Node::Pair(car, cdr);
        }
        if let Some(procedure) = runtime.procedure_name(value) {
            let name = procedure.name.as_deref().unwrap_or_default();
            let origin = procedure.origin.as_ref().map_or(String::new(), |origin| {
                let (file, line) = (origin.place.file(), origin.place.line());
                format!(" {file:?} {line} {}", origin.number)
            });
            return compound(&format!("#procedure({name:?}{origin}"), &[]);
        }
        let type_name = |kind: Value| heap.captured(kind, 0);
        let fields = |kind: Kind| Some((kind, heap.fields(value, kind)?));
        match (heap.kind(value).and_then(fields), heap.external(value)) {
            (Some((Kind::Vector, items)), _) => compound("#(", items),
            (Some((Kind::Values, items)), _) => compound("#values(", items),
            (Some((Kind::Record, [kind, fields @ ..])), _) => {
                compound("#record(", &[&[type_name(*kind)], fields].concat())
            }
            (Some((Kind::RecordType, _)), _) => compound("#record-type(", &[type_name(value)]),
            (Some((Kind::Promise | Kind::ChainedPromise, _)), _) => match promised(heap, value) {
                Some(content) => compound("#promise(", &[content]),
                None => Node::Word("#promise(#unforced)"),
            },
            (_, Some(External::Table(table))) => match self.entries(table) {
                Some(entries) => Node::Compound("#table(".into(), entries),
                None => Node::Word(UNKNOWN),
            },
            (_, Some(External::Condition(error))) if error.kind == ErrorKind::User => {
                compound("#error(", &[error.message, error.irritants])
            }
            (_, Some(External::Condition(error))) => {
                let name = error
                    .diagnostic
                    .as_ref()
                    .and_then(|it| it.subject.as_deref());
                let (kind, name) = (error.kind.name(), name.unwrap_or_default());
                compound(&format!("#condition({kind} {name:?}"), &[])
            }
            (_, Some(External::Port(port))) => match &port.medium {
                Medium::ConsoleInput => Node::Word("#input-port()"),
                Medium::ConsoleOutput => Node::Word("#output-port()"),
                Medium::StringInput(it) => compound(&format!("#input-port({:?}", it.rest()), &[]),
                Medium::StringOutput(text) => compound(&format!("#output-port({text:?}"), &[]),
            },
            (Some(_), _) => Node::Word(UNKNOWN),
            _ => match value {
                Value::CUT => Node::Word("(#unknown . #unknown)"),
                Value::UNSPECIFIED => Node::Word("#!unspecific"),
                Value::EOF => Node::Word("#!eof"),
                Value::ENVIRONMENT => Node::Word("#environment()"),
                _ if value.is_thunk() => Node::Word(UNKNOWN),
                _ => Node::Atom,
            },
        }
    }

    /// Keys and values in turn, in an order that does not depend on when they were put in.
    /// `None` if what is unknown could change that order.
    fn entries(&self, table: &Table) -> Option<Parts> {
        let text = |value: Value| {
            let text = Writer::new(self.printer.runtime, false).whole(value);
            (!text.contains(UNKNOWN) && !text.contains("#unforced")).then_some(text)
        };
        self.opens_tables.then_some(())?;
        let keyed = |(key, value): (Value, Value)| Some((text(key)?, key, value));
        let mut entries: Vec<_> = table.entries().map(keyed).collect::<Option<_>>()?;
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        // Keys that are told apart by `eq?` may look alike.
        for alike in entries.chunk_by_mut(|a, b| a.0 == b.0) {
            if alike.len() > 1 {
                for entry in alike.iter_mut() {
                    entry.0 = text(entry.2)?;
                }
                alike.sort_by(|a, b| a.0.cmp(&b.0));
            }
        }
        Some(entries.iter().flat_map(|it| [it.1, it.2]).collect())
    }
}
