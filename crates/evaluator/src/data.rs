//! Data as text describes them, to values in the heap and back.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use thunklab_syntax::{Datum, DatumKind, Dialect, MAX_NESTING, Marker, Span, descend};

use crate::ErrorKind;
use crate::fault::Fault;
use crate::heap::{External, Kind};
use crate::runtime::Runtime;
use crate::value::Value;

pub(crate) fn value_of(runtime: &mut Runtime, datum: &Datum) -> Value {
    build(runtime, datum, false)
}

/// A constant in a program. In Racket, its strings are `eq?` to all others that are written alike.
pub(crate) fn literal(runtime: &mut Runtime, datum: &Datum) -> Value {
    build(runtime, datum, runtime.dialect == Dialect::Racket)
}

fn build(runtime: &mut Runtime, datum: &Datum, shares_strings: bool) -> Value {
    let labels = FxHashMap::default();
    ValueBuilder {
        runtime,
        labels,
        shares_strings,
    }
    .build(datum)
}

struct ValueBuilder<'a> {
    runtime: &'a mut Runtime,
    labels: FxHashMap<u32, Value>,
    shares_strings: bool,
}

impl ValueBuilder<'_> {
    fn build_all(&mut self, items: &[Datum]) -> Vec<Value> {
        descend(|| items.iter().map(|item| self.build(item)).collect())
    }

    fn build(&mut self, datum: &Datum) -> Value {
        match &datum.kind {
            DatumKind::Boolean(truth) => (*truth).into(),
            DatumKind::Number(number) => self.runtime.heap.number((**number).clone()),
            DatumKind::Character(character) => (*character).into(),
            DatumKind::String(text) if self.shares_strings => {
                let key = self.runtime.symbol(&format!("\"{text}"));
                let Runtime { kept, heap, .. } = &mut *self.runtime;
                *kept.entry(key).or_insert_with(|| heap.string(text))
            }
            DatumKind::String(text) => self.runtime.heap.string(text),
            DatumKind::Symbol(name) => self.runtime.symbol(name),
            DatumKind::List(items) => {
                let items = self.build_all(items);
                self.runtime.heap.list(&items)
            }
            DatumKind::Dotted(items, tail) => {
                let (items, tail) = (self.build_all(items), descend(|| self.build(tail)));
                self.runtime.heap.list_onto(&items, tail)
            }
            DatumKind::Vector(items) => {
                let items = self.build_all(items);
                self.runtime.heap.object(Kind::Vector, &items)
            }
            DatumKind::Labelled(..) => descend(|| self.labelled(datum)),
            DatumKind::Reference(label) => self
                .labels
                .get(label)
                .copied()
                .unwrap_or(Value::UNSPECIFIED),
            DatumKind::Marker(Marker::Default) => Value::DEFAULT,
            DatumKind::Marker(Marker::Eof) => Value::EOF,
            DatumKind::Marker(Marker::Unspecific) => Value::UNSPECIFIED,
            DatumKind::Marker(Marker::Optional) => self.runtime.symbol("#!optional"),
            DatumKind::Marker(Marker::Rest) => self.runtime.symbol("#!rest"),
            DatumKind::Opaque(number) => self
                .runtime
                .opaque
                .get(*number as usize)
                .copied()
                .unwrap_or(Value::UNSPECIFIED),
        }
    }

    /// Its parts may refer to it, so it is made first and filled afterwards.
    fn labelled(&mut self, mut datum: &Datum) -> Value {
        let mut labels = Vec::new();
        while let DatumKind::Labelled(label, inner) = &datum.kind {
            labels.push(*label);
            datum = inner;
        }
        let shell = match &datum.kind {
            DatumKind::Vector(items) => {
                self.runtime
                    .heap
                    .filled(Kind::Vector, items.len(), Value::NIL)
            }
            DatumKind::List(items) | DatumKind::Dotted(items, _) if !items.is_empty() => {
                self.runtime.heap.cons(Value::NIL, Value::NIL)
            }
            _ => self.build(datum),
        };
        self.labels
            .extend(labels.into_iter().map(|label| (label, shell)));
        match &datum.kind {
            DatumKind::Vector(items) => {
                let items = self.build_all(items);
                if let Some(fields) = self.runtime.heap.fields_mut(shell, Kind::Vector) {
                    fields.copy_from_slice(&items);
                }
            }
            DatumKind::List(_) | DatumKind::Dotted(..) if shell.is_pair() => {
                let whole = self.build(datum);
                let heap = &mut self.runtime.heap;
                heap.set_car(shell, heap.car(whole));
                heap.set_cdr(shell, heap.cdr(whole));
            }
            _ => {}
        }
        shell
    }
}

/// The form that a value stands for, with `span` as the place of every part.
pub(crate) fn datum_of(runtime: &mut Runtime, value: Value, span: Span) -> Result<Datum, Fault> {
    DatumBuilder {
        runtime,
        span,
        bytes: 0,
    }
    .form(value, 0)
}

struct DatumBuilder<'a> {
    runtime: &'a mut Runtime,
    span: Span,
    /// What the form and its expansion will take.
    bytes: usize,
}

impl DatumBuilder<'_> {
    fn form(&mut self, value: Value, depth: usize) -> Result<Datum, Fault> {
        let own = self.runtime.heap.external(value).map_or(0, External::bytes);
        let name = value
            .as_symbol()
            .map_or(0, |it| self.runtime.symbols.name(it).len());
        self.bytes += 8 * size_of::<Datum>() + own + name;
        self.runtime.reserve(self.bytes)?;
        self.runtime.charge(8 + (own + name) as u64 / 16)?;
        if depth > MAX_NESTING {
            let message = format!("the form is circular, or nests more than {MAX_NESTING} deep");
            return Err(Fault::error(ErrorKind::Syntax, message));
        }
        let heap = &self.runtime.heap;
        let kind = if value.is_pair() || value == Value::NIL {
            descend(|| self.list(value, depth))?
        } else if let Some(symbol) = value.as_symbol() {
            match &**self.runtime.symbols.name(symbol) {
                "#!optional" => DatumKind::Marker(Marker::Optional),
                "#!rest" => DatumKind::Marker(Marker::Rest),
                name => DatumKind::Symbol(name.into()),
            }
        } else if value == Value::TRUE || value == Value::FALSE {
            DatumKind::Boolean(value.is_true())
        } else if let Some(character) = value.as_character() {
            DatumKind::Character(character)
        } else if let Some(number) = heap.as_number(value) {
            DatumKind::Number(Rc::new(number))
        } else if let Some(characters) = heap.as_string(value) {
            DatumKind::String(characters.iter().collect::<String>().into())
        } else if let Some(items) = heap.fields(value, Kind::Vector).map(<[_]>::to_vec) {
            let items = items.into_iter().map(|item| self.form(item, depth + 1));
            DatumKind::Vector(descend(|| items.collect::<Result<_, _>>())?)
        } else {
            // A loop through `eval` may put the same few procedures into each of its forms.
            let kept = &mut self.runtime.opaque;
            let recent = kept.len().saturating_sub(64)..kept.len();
            let number = recent
                .into_iter()
                .find(|&at| kept[at] == value)
                .unwrap_or(kept.len());
            kept.extend((number == kept.len()).then_some(value));
            DatumKind::Opaque(number as u32)
        };
        Ok(Datum {
            kind,
            span: self.span,
        })
    }

    fn list(&mut self, mut rest: Value, depth: usize) -> Result<DatumKind, Fault> {
        let mut items = Vec::new();
        while let Some((car, cdr)) = self.runtime.heap.pair(rest) {
            items.push(self.form(car, depth + 1)?);
            rest = cdr;
        }
        if rest == Value::NIL {
            return Ok(DatumKind::List(items.into()));
        }
        Ok(DatumKind::Dotted(
            items.into(),
            Rc::new(self.form(rest, depth + 1)?),
        ))
    }
}
