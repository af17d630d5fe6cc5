//! Values, short enough for a line.

use thunklab_evaluator::{Object, Shape, View};

use crate::text::{clip, excerpt};
use thunklab_watch::settled;

/// The characters of a value or an expression that a line shows.
pub(super) const ROOM: usize = 72;

/// As `write` prints it, but a thunk is its number: `#3`.
pub(super) fn show(view: &View, object: Object) -> String {
    let mut text = String::new();
    match view.shape(object) {
        Shape::Thunk(thunk, _) => format!("#{}", thunk.number),
        _ => {
            write(view, object, &mut text);
            clip(&text, ROOM)
        }
    }
}

fn write(view: &View, object: Object, text: &mut String) {
    // A character takes up to four bytes. Stopping here also ends a cycle.
    let is_full = |text: &String| text.len() > 4 * ROOM;
    if is_full(text) {
        return;
    }
    match settled(view, object) {
        (_, Shape::Pair(first, mut rest)) => {
            text.push('(');
            write(view, first, text);
            while !is_full(text) {
                match settled(view, rest).1 {
                    Shape::EmptyList => break,
                    Shape::Pair(first, later) => {
                        text.push(' ');
                        write(view, first, text);
                        rest = later;
                    }
                    _ => {
                        text.push_str(" . ");
                        write(view, rest, text);
                        break;
                    }
                }
            }
            text.push(')');
        }
        (_, Shape::Thunk(thunk, _)) => text.push_str(&format!("#{}", thunk.number)),
        (promise, Shape::Promise(content)) => match view.shape(content) {
            Shape::Thunk(thunk, _) => text.push_str(&format!("#[promise #{}]", thunk.number)),
            _ => text.push_str(&view.text(promise)),
        },
        (_, Shape::Procedure(Some(name), _) | Shape::Primitive(Some(name))) => {
            text.push_str(&format!("#[procedure {name}]"));
        }
        (_, Shape::Procedure(None, Some(span))) => {
            text.push_str(&format!(
                "#[{}]",
                excerpt(view.place(span).text(), ROOM / 2)
            ));
        }
        (_, Shape::Unspecified) => text.push_str("#!unspecific"),
        (object, _) => text.push_str(&view.text(object)),
    }
}
