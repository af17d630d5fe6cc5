//! A trace as one JSON object a line. Its fields are a promise: more may come, but none changes.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value, json};
use thunklab_evaluator::{Memo, Place};
use thunklab_run::{Position, SCHEMA};
use thunklab_text::escape;
use thunklab_watch::Demander;

use super::locations::{Owner, Target};
use super::record::{Callee, Need, Record, Writer};

pub(super) struct Json<'a> {
    out: &'a mut dyn Write,
    strategy: &'a str,
}

/// `event` comes first, for whoever reads the lines unparsed.
#[derive(Serialize)]
struct Line {
    event: &'static str,
    depth: usize,
    #[serde(flatten)]
    fields: Map<String, Value>,
}

impl<'a> Json<'a> {
    pub fn new(out: &'a mut dyn Write, strategy: &'a str) -> Self {
        Self { out, strategy }
    }

    /// The kind of event, and objects whose fields it has.
    fn describe(&self, record: &Record) -> (&'static str, [Value; 2]) {
        match record {
            Record::Form { number, place } => {
                let fields = json!({
                    "schema": SCHEMA, "strategy": self.strategy,
                    "form": number, "source": place.text(),
                });
                ("form", [fields, position(Some(place))])
            }
            Record::Call {
                name,
                kind,
                arguments,
                bound,
                tail,
                place,
            } => {
                let kind = match kind {
                    Callee::Procedure => "procedure",
                    Callee::Let => "let",
                    Callee::Continuation => "continuation",
                };
                let (parameters, arguments): (Vec<&str>, Vec<_>) =
                    arguments.iter().map(|(name, a)| (&**name, a)).unzip();
                let mut fields = json!({
                    "name": name, "kind": kind, "tail": tail,
                    "parameters": parameters, "arguments": arguments,
                });
                for (parameter, owner) in bound {
                    fields["environments"][&**parameter] = frame(owner);
                }
                ("call", [fields, position(place.as_ref())])
            }
            Record::Primitive(call) => {
                let fields = json!({
                    "name": &*call.name, "arguments": call.arguments,
                    "value": call.value, "output": call.output,
                });
                ("primitive", [fields, position(call.place.as_ref())])
            }
            Record::Return { name, value } => (
                "return",
                [json!({"name": name, "value": value}), Value::Null],
            ),
            Record::Delay {
                thunk,
                expression,
                memo,
                is_promise,
                ..
            } => {
                let fields = json!({
                    "thunk": thunk, "remembers": *memo == Memo::Need, "promise": is_promise,
                });
                ("delay", [fields, source(expression.as_ref())])
            }
            Record::Force {
                thunk,
                expression,
                need,
                time,
            } => {
                let mut fields = demand(*thunk, need);
                fields["again"] = json!(*time > 1);
                ("force", [fields, source(expression.as_ref())])
            }
            Record::Evaluated { thunk, value, memo } => {
                let fields =
                    json!({"thunk": thunk, "value": value, "remembered": *memo == Memo::Need});
                ("evaluated", [fields, Value::Null])
            }
            Record::MemoHit { thunk, value, need } => {
                ("memo-hit", [demand(*thunk, need), json!({"value": value})])
            }
            Record::Assign {
                name,
                value,
                defines,
                place,
            } => {
                let event = if *defines { "define" } else { "assign" };
                let fields = json!({"name": name, "value": value});
                (event, [fields, position(Some(place))])
            }
            Record::Lookup {
                name,
                value,
                owner,
                target,
                place,
            } => {
                let mut fields =
                    json!({"name": name, "value": value, "frame_of": owner.procedure()});
                if let Some(target) = target {
                    fields["location"] = location(target);
                }
                ("lookup", [fields, position(Some(place))])
            }
            Record::Locate {
                operand,
                passing,
                target,
            } => {
                let fields = json!({"passing": passing.name(), "location": location(target)});
                ("locate", [fields, source(Some(operand))])
            }
            Record::CopyIn {
                operand,
                value,
                target,
            } => {
                let fields = json!({"value": value, "location": location(target)});
                ("copy-in", [fields, source(Some(operand))])
            }
            Record::Store {
                name,
                value,
                target,
                copies_out,
                place,
            } => {
                let event = if *copies_out { "copy-out" } else { "store" };
                let fields = json!({"name": name, "value": value, "location": location(target)});
                (event, [fields, position(Some(place))])
            }
            Record::Output(text) => ("output", [json!({"output": text}), Value::Null]),
            Record::Escape => ("escape", [Value::Null, Value::Null]),
            Record::Result(form) => ("result", [json!(form), Value::Null]),
            Record::End(summary) => {
                let fields = json!({
                    "schema": SCHEMA, "strategy": self.strategy,
                    "truncated": summary.cut, "counts": summary.counts,
                });
                ("end", [fields, Value::Null])
            }
        }
    }
}

impl Writer for Json<'_> {
    fn write(&mut self, depth: usize, record: &Record) -> io::Result<()> {
        let (event, parts) = self.describe(record);
        let mut fields = Map::new();
        for part in parts {
            if let Value::Object(mut more) = part {
                fields.append(&mut more);
            }
        }
        let line = Line {
            event,
            depth,
            fields,
        };
        writeln!(self.out, "{}", escape::json(&serde_json::to_string(&line)?))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn position(place: Option<&Place>) -> Value {
    json!(place.map(Position::from))
}

fn source(expression: Option<&Place>) -> Value {
    let mut fields = position(expression);
    fields["source"] = json!(expression.map(Place::text));
    fields
}

fn frame(owner: &Owner) -> Value {
    json!({"global": matches!(owner, Owner::Global), "frame_of": owner.procedure()})
}

fn location(target: &Target) -> Value {
    match target {
        Target::Variable(name, owner) => {
            let mut fields = frame(owner);
            (fields["kind"], fields["name"]) = (json!("variable"), json!(name));
            fields
        }
        Target::Element(vector, index) => json!({"kind": "element", "of": vector, "index": index}),
        Target::Car(pair) => json!({"kind": "car", "of": pair}),
        Target::Cdr(pair) => json!({"kind": "cdr", "of": pair}),
    }
}

fn demand(thunk: u64, need: &Need) -> Value {
    let (demand, by) = match &need.by {
        Demander::Operator => ("operator", None),
        Demander::Primitive(name) => ("primitive", name.as_deref().map(str::to_owned)),
        Demander::Parameter(name) => ("parameter", name.as_deref().map(str::to_owned)),
        Demander::Test => ("test", None),
        Demander::Thunk(thunk) => ("thunk", Some(format!("#{thunk}"))),
        Demander::Sequence => ("sequence", None),
        Demander::Printing => ("printing", None),
        Demander::Reading => ("reading", None),
        Demander::Locating => ("locating", None),
        Demander::Storing => ("storing", None),
    };
    let by = by.filter(|name| !name.starts_with('%'));
    json!({"thunk": thunk, "demand": demand, "by": by, "demanded_at": position(need.place.as_ref())})
}
