//! What Racket alone prints: mutable pairs, hash tables, and values as expressions for `print`.

use rustc_hash::FxHashMap;

use super::Style;
use super::printer::{Printer, Task};
use super::shape::{Shape, is_prefab, known, shape};
use crate::heap::Table;
use crate::library::real;
use crate::value::Value;

/// The kinds of key that can be put in order, in Racket's order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Boolean(bool),
    Character(char),
    /// A float's bits, arranged so that they sort as the floats do.
    Number(i64),
    Symbol(&'a str),
    String(&'a [char]),
}

impl<'a> Printer<'a> {
    pub fn mutable_pair(&mut self, before: &str, pair: Value) {
        match self.runtime.heap.pair(pair) {
            Some((car, cdr)) => self.item(before, car, Task::MutableRest(cdr)),
            // It lies beyond the print limit.
            None => self.text.extend([before, "...}"]),
        }
    }

    pub fn mutable_rest(&mut self, rest: Value) {
        let rest = known(&self.runtime.heap, rest);
        match shape(self.runtime, rest) {
            Shape::MutablePair(pair) if !self.labels.contains_key(&rest) => {
                self.mutable_pair(" ", pair)
            }
            _ if rest == Value::NIL => self.text += "}",
            _ => self.item(" . ", rest, Task::Text("}")),
        }
    }

    pub fn table(&mut self, table: &Table) {
        self.text.extend(["#", table_name(table), "("]);
        self.pending.push(Task::Text(")"));
        for (position, (key, value)) in self.entries(table).into_iter().enumerate().rev() {
            let open = Task::Text(if position == 0 { "(" } else { " (" });
            let entry = [
                open,
                Task::Value(key),
                Task::Text(" . "),
                Task::Value(value),
                Task::Text(")"),
            ];
            self.pending.extend(entry.into_iter().rev());
        }
    }

    /// As many as could be printed, in the order of their keys if those all have one.
    fn entries(&self, table: &Table) -> Vec<(Value, Value)> {
        let mut entries: Vec<_> = table.entries().take(self.most).collect();
        if entries.iter().all(|&(key, _)| self.key(key).is_some()) {
            entries.sort_by_cached_key(|&(key, _)| self.key(key));
        }
        entries
    }

    fn key(&self, key: Value) -> Option<Key<'a>> {
        let runtime = self.runtime;
        Some(if key == Value::TRUE || key == Value::FALSE {
            Key::Boolean(key.is_true())
        } else if let Some(character) = key.as_character() {
            Key::Character(character)
        } else if let Some(symbol) = key.as_symbol() {
            Key::Symbol(runtime.symbols.name(symbol))
        } else if let Some(characters) = runtime.heap.as_string(key) {
            Key::String(characters)
        } else {
            let bits = real(&runtime.heap.as_number(key)?).to_bits().cast_signed();
            Key::Number(if bits < 0 { bits ^ i64::MAX } else { bits })
        })
    }

    /// For `(quote x)` and its kin, what `print` puts before `x`, and `x`.
    pub fn abbreviation(&self, list: Value) -> Option<(&'static str, Value)> {
        let heap = &self.runtime.heap;
        let (head, rest) = heap
            .pair(list)
            .filter(|_| self.style == Style::Expression)?;
        let mark = match &**self.runtime.symbols.name(head.as_symbol()?) {
            "quote" => "'",
            "quasiquote" => "`",
            "unquote" => ",",
            "unquote-splicing" => ",@",
            "syntax" => "#'",
            _ => return None,
        };
        let (quoted, end) = heap.pair(rest)?;
        (end == Value::NIL && !self.labels.contains_key(&rest)).then_some((mark, quoted))
    }

    /// No quoted text gives a mutable pair or a structure, nor anything that holds one.
    pub fn find_unquotable(&mut self, root: Value) {
        let heap = &self.runtime.heap;
        let mut holders: FxHashMap<Value, Vec<Value>> = [(root, Vec::new())].into_iter().collect();
        let (mut unseen, mut found) = (vec![root], Vec::new());
        while let Some(value) = unseen.pop() {
            let shape = shape(self.runtime, value);
            let is_made = matches!(shape, Shape::MutablePair(_) | Shape::Record(..));
            found.extend((is_made && !is_prefab(heap, value)).then_some(value));
            let parts = shape.parts(heap).into_iter().flatten();
            for part in parts
                .map(|part| known(heap, part))
                .filter(|part| part.is_reference())
            {
                unseen.extend((!holders.contains_key(&part)).then_some(part));
                holders.entry(part).or_default().push(value);
            }
        }
        while let Some(value) = found.pop() {
            if self.unquotable.insert(value) {
                found.extend(&holders[&value]);
            }
        }
    }

    pub fn expression(&mut self, value: Value) {
        let heap = &self.runtime.heap;
        let value = known(heap, value);
        if !self.label(value) {
            return;
        }
        let shape = shape(self.runtime, value);
        let parts = || shape.parts(heap).unwrap_or_default().into_vec();
        let (constructor, operands) = match shape {
            Shape::Atom | Shape::Stream(..) | Shape::Values(_) => {
                if value == Value::NIL || value.as_symbol().is_some() {
                    self.text.push('\'');
                }
                return self.contents(value);
            }
            _ if !self.unquotable.contains(&value) => {
                self.text.push('\'');
                return self.contents(value);
            }
            Shape::Pair(car, cdr) => self.list_call(car, cdr),
            Shape::Vector(_) => ("vector", parts()),
            Shape::MutablePair(_) => ("mcons", parts()),
            Shape::Box(_) => ("box", parts()),
            Shape::Record(name, _) => (self.name(name), parts()),
            Shape::Table(table) => {
                let entries = self.entries(table).into_iter();
                (
                    table_name(table),
                    entries.flat_map(<[Value; 2]>::from).collect(),
                )
            }
        };
        self.text.extend(["(", constructor]);
        self.pending.push(Task::Text(")"));
        let spaced = |operand| [Task::Expression(operand), Task::Text(" ")];
        self.pending
            .extend(operands.into_iter().rev().flat_map(spaced));
    }

    fn list_call(&self, first: Value, mut rest: Value) -> (&'static str, Vec<Value>) {
        let mut items = vec![first];
        while let Shape::Pair(car, cdr) = shape(self.runtime, rest)
            && !self.labels.contains_key(&rest)
        {
            items.push(car);
            rest = cdr;
        }
        if rest == Value::NIL {
            return ("list", items);
        }
        items.push(rest);
        (if items.len() == 2 { "cons" } else { "list*" }, items)
    }
}

fn table_name(table: &Table) -> &'static str {
    table.racket.map_or("hash", |hash| hash.name)
}
