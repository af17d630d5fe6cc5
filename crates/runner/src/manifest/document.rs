//! A manifest's text: where each key stands, and the faults found so far.
//!
//! The types in the parent module hold no positions. A check names its place by a path of keys,
//! and only a fault looks that path up.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value as Json;
use thunklab_evaluator::{Diagnostic, Label, Place, Source};
use thunklab_strategies::{check_schema, toml_hint};
use thunklab_syntax::nearest;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::{Manifest, manifest_schema, numbers};

/// Each fault of a type costs one more reading of the manifest.
const MOST_TYPE_FAULTS: usize = 20;

pub(crate) struct Document<'a> {
    source: &'a Arc<Source>,
    root: Spanned<DeValue<'a>>,
    faults: Vec<Diagnostic>,
    /// Where a key was dropped as unreadable, so that its absence is no second fault.
    dropped: Vec<KeyPath>,
    /// The digits of each float that stands for an integer, by its offset in the text.
    integers: BTreeMap<usize, String>,
}

/// A path from the top of the manifest, such as `case`, 2, `sweep`.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeyPath(Vec<Step>);

#[derive(Clone, Debug, PartialEq)]
enum Step {
    Key(String),
    Index(usize),
}

impl KeyPath {
    pub fn top(key: &str) -> KeyPath {
        KeyPath::default().key(key)
    }

    pub fn key(&self, key: &str) -> KeyPath {
        KeyPath([&self.0[..], &[Step::Key(key.to_owned())]].concat())
    }

    pub fn index(&self, index: usize) -> KeyPath {
        KeyPath([&self.0[..], &[Step::Index(index)]].concat())
    }

    /// Whether it leads to a value of a swept variable.
    fn is_data(&self) -> bool {
        let is_swept =
            |step: &Step| matches!(step, Step::Key(key) if key == "sweep" || key == "where");
        self.0.iter().any(is_swept)
    }
}

impl<'a> Document<'a> {
    /// Reads as much as can be read. It fails only if nothing is left to check.
    pub fn read(source: &'a Arc<Source>) -> Result<(Self, Manifest), Vec<Diagnostic>> {
        let place = |span: Range<usize>| Place::new(source.clone(), span);
        let fault = |error: &toml::de::Error| {
            Diagnostic::new(
                in_plain_words(error.message()),
                place(error.span().unwrap_or(0..0)),
            )
        };
        let table = DeTable::parse(source.text()).map_err(|error| {
            let mut fault = fault(&error);
            fault.hints.extend(toml_hint(source.text(), &error));
            vec![fault]
        })?;
        // The other faults of a newer manifest would only mislead.
        if let Some(schema) = table.get_ref().get("schema") {
            let refusal = |why| vec![Diagnostic::new(why, place(schema.span()))];
            check_schema(schema.get_ref()).map_err(refusal)?;
        }
        let mut root = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
        let mut document = Self {
            source,
            root: root.clone(),
            faults: Vec::new(),
            dropped: Vec::new(),
            integers: BTreeMap::new(),
        };
        document.check(&mut root, &manifest_schema(), &KeyPath::default());
        let integers = std::mem::take(&mut document.integers);
        let mut readable = root.into_inner();
        numbers::replace(&mut readable, &integers);
        for _ in 0..MOST_TYPE_FAULTS {
            let table = readable.as_table().cloned().unwrap_or_default();
            let error = match Manifest::deserialize(Deserializer::from(Spanned::new(0..0, table))) {
                Ok(manifest) => return Ok((document, manifest)),
                Err(error) => error,
            };
            let found = fault(&error);
            if !document
                .faults
                .iter()
                .any(|known| found.place.range().contains(&known.place.range().start))
            {
                document.faults.push(found);
            }
            match error
                .span()
                .and_then(|span| drop_key_around(&mut readable, &span, &KeyPath::default()))
            {
                Some(at) => document.dropped.push(at),
                None => break,
            }
        }
        Err(document.into_faults())
    }

    /// In the order of their lines.
    pub fn into_faults(mut self) -> Vec<Diagnostic> {
        self.faults.sort_by_key(|fault| fault.place.range().start);
        // A formula that cases share is checked for each, so its faults may repeat in turn.
        let mut distinct: Vec<Diagnostic> = Vec::new();
        for fault in self.faults {
            let start = fault.place.range().start;
            let here = distinct.iter().rev();
            let mut here = here.take_while(|it| it.place.range().start == start);
            if !here.any(|known| *known == fault) {
                distinct.push(fault);
            }
        }
        distinct
    }

    pub fn fault(&mut self, at: &KeyPath, message: impl Into<String>) -> &mut Diagnostic {
        let fault = Diagnostic::new(message, self.place(at));
        let index = self.faults.len();
        self.faults.push(fault);
        &mut self.faults[index]
    }

    /// A fault that may only follow from a key within `around` that could not be read.
    pub fn lack(&mut self, at: &KeyPath, around: &KeyPath, message: impl Into<String>) {
        if !self.lost_within(around) {
            self.fault(at, message);
        }
    }

    pub fn lost_within(&self, around: &KeyPath) -> bool {
        self.dropped
            .iter()
            .any(|dropped| dropped.0.starts_with(&around.0))
    }

    pub fn repeated(&mut self, at: &KeyPath, first: &KeyPath, message: impl Into<String>) {
        let (place, text) = (self.place(first), "first used here".to_owned());
        self.fault(at, message).labels.push(Label { place, text });
    }

    /// `typed` is no `what`. The hints give the nearest of `valid`, and all of them.
    pub fn unknown(&mut self, at: &KeyPath, what: &str, typed: &str, valid: &[&str]) {
        self.fault(at, format!("unknown {what} `{typed}`")).hints = choices(typed, valid);
    }

    pub fn line(&self, at: &KeyPath) -> usize {
        self.place(at).line()
    }

    /// The value at a path, or the nearest thing around it that is written.
    fn place(&self, at: &KeyPath) -> Place {
        let mut value = &self.root;
        for step in &at.0 {
            let inner = match step {
                Step::Key(key) => value.get_ref().get(key.as_str()),
                Step::Index(index) => value.get_ref().get(*index),
            };
            let Some(inner) = inner else { break };
            value = inner;
        }
        Place::new(self.source.clone(), value.span())
    }

    /// Drops unknown keys and checks numbers. Serde would stop at the first fault, so the schema leads.
    fn check(&mut self, value: &mut Spanned<DeValue>, schema: &Json, at: &KeyPath) {
        let span = value.span();
        match value.get_mut() {
            number @ (DeValue::Integer(_) | DeValue::Float(_)) => {
                let integer = numbers::as_integer(number, schema);
                self.integers.extend(integer.map(|it| (span.start, it)));
                if let Some(why) = numbers::why_inexact(number).filter(|_| at.is_data()) {
                    let hint =
                        "write it as a string, which the program can give to `string->number`";
                    self.fault(at, why).hints = vec![hint.to_owned()];
                }
            }
            _ if schema["anyOf"].is_array() => {
                for choice in schema["anyOf"].as_array().into_iter().flatten() {
                    self.check(value, choice, at);
                }
            }
            DeValue::Array(items) => {
                for (index, item) in items.iter_mut().enumerate() {
                    self.check(item, &schema["items"], &at.index(index));
                }
            }
            DeValue::Table(table) => {
                let (known, others) = (&schema["properties"], &schema["additionalProperties"]);
                let keys = known.as_object().into_iter().flat_map(|known| known.keys());
                let valid: Vec<&str> = keys.map(String::as_str).collect();
                for (key, mut value) in std::mem::take(table) {
                    let name: &str = key.get_ref();
                    let inner = known.get(name).unwrap_or(others);
                    if *inner != Json::Bool(false) {
                        self.check(&mut value, inner, &at.key(name));
                        table.insert(key, value);
                        continue;
                    }
                    let place = Place::new(self.source.clone(), key.span());
                    let mut fault = Diagnostic::new(format!("unknown key `{name}`"), place);
                    fault.hints = choices(name, &valid);
                    self.faults.push(fault);
                    self.dropped.push(at.key(name));
                }
            }
            _ => {}
        }
    }
}

/// Removes the innermost key whose value holds `span`, so that the rest can be checked.
fn drop_key_around(value: &mut DeValue, span: &Range<usize>, at: &KeyPath) -> Option<KeyPath> {
    match value {
        DeValue::Array(items) => (items.iter_mut().enumerate())
            .find_map(|(index, item)| drop_key_around(item.get_mut(), span, &at.index(index))),
        DeValue::Table(table) => {
            let inner = table.iter_mut().find_map(|(key, value)| {
                drop_key_around(value.get_mut(), span, &at.key(key.get_ref()))
            });
            inner.or_else(|| {
                let holds =
                    |outer: Range<usize>| outer.start <= span.start && span.end <= outer.end;
                let key = table
                    .iter()
                    .find(|(_, value)| holds(value.span()))?
                    .0
                    .clone();
                table.remove(&key);
                Some(at.key(key.get_ref()))
            })
        }
        _ => None,
    }
}

fn choices(typed: &str, valid: &[&str]) -> Vec<String> {
    let near = nearest(typed, valid.iter().copied());
    let start = || {
        valid
            .iter()
            .find(|name| name.starts_with(typed) || typed.starts_with(**name))
    };
    let guess = near
        .first()
        .or_else(start)
        .map(|name| format!("did you mean `{name}`?"));
    guess
        .into_iter()
        .chain([format!("the choices are: {}", valid.join(", "))])
        .collect()
}

/// Serde speaks of Rust's types.
fn in_plain_words(message: &str) -> String {
    const WORDS: [(&str, &str); 11] = [
        (
            "map, expected a sequence",
            "map, expected a list; a list of tables has double brackets, as in `[[case]]`",
        ),
        ("expected u32", "expected a whole number from 0"),
        ("expected u64", "expected a whole number from 0"),
        ("expected usize", "expected a whole number from 0"),
        ("expected f64", "expected a number"),
        ("expected a sequence", "expected a list"),
        ("expected a map", "expected a table"),
        ("invalid type: sequence", "found a list"),
        ("invalid type: map", "found a table"),
        ("invalid type:", "found the"),
        ("unknown variant", "unknown choice"),
    ];
    WORDS
        .iter()
        .fold(message.to_owned(), |text, (rust, plain)| {
            text.replace(rust, plain)
        })
}
