//! Constants, as a program would write them.

use thunklab_evaluator::View;
use thunklab_syntax::{Datum, DatumKind, Number};

use crate::text::excerpt;

/// How much of one is shown.
const CHARACTERS: usize = 72;

pub(super) fn written(datum: &Datum, view: &View) -> String {
    let mut text = match datum.kind {
        DatumKind::Symbol(_) | DatumKind::List(_) | DatumKind::Dotted(..) => "'".to_owned(),
        _ => String::new(),
    };
    write(datum, view, &mut text);
    excerpt(&text, CHARACTERS)
}

/// A derived form makes up constants of its own, so only the rarer kinds are read from the text.
fn write(datum: &Datum, view: &View, text: &mut String) {
    let mut list = |open: &str, items: &[Datum], tail: Option<&Datum>| {
        text.push_str(open);
        for (index, item) in items.iter().chain(tail).enumerate() {
            if text.len() > 4 * CHARACTERS {
                break;
            }
            text.push_str(match index {
                0 => "",
                _ if index == items.len() => " . ",
                _ => " ",
            });
            write(item, view, text);
        }
        text.push(')');
    };
    match &datum.kind {
        DatumKind::List(items) => list("(", items, None),
        DatumKind::Dotted(items, tail) => list("(", items, Some(tail)),
        DatumKind::Vector(items) => list("#(", items, None),
        DatumKind::Boolean(value) => text.push_str(if *value { "#t" } else { "#f" }),
        DatumKind::Symbol(name) => text.push_str(name),
        DatumKind::String(string) => {
            let escaped = string.replace('\\', "\\\\").replace('"', "\\\"");
            text.push_str(&format!("\"{escaped}\""));
        }
        DatumKind::Number(number) => {
            let place = view.place(datum.span);
            text.push_str(&match &**number {
                _ if Number::parse(place.text(), 10).as_ref() == Some(number) => {
                    place.text().to_owned()
                }
                Number::Integer(integer) => integer.to_string(),
                Number::Rational(rational) => rational.to_string(),
                Number::Real(real) => format!("{real:?}"),
            });
        }
        DatumKind::Character(c) => text.push_str(&match thunklab_syntax::character_name(*c) {
            Some(name) => format!("#\\{name}"),
            None => format!("#\\{c}"),
        }),
        DatumKind::Opaque(_) => text.push_str("#[value]"),
        _ => text.push_str(view.place(datum.span).text()),
    }
}
