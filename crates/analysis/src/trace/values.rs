//! Values and source text, short enough for a line.

use thunklab_evaluator::{Object, Shape, View};

/// The characters of a value or an expression that a line shows.
pub(super) const ROOM: usize = 72;

/// As `write` prints it, but a thunk is its number: `#3`.
pub(super) fn show(view: &View, object: Object) -> String {
    let mut text = String::new();
    match view.shape(object) {
        Shape::Thunk(thunk, _) => format!("#{}", thunk.number),
        _ => {
            write(view, object, &mut text);
            cut(text, ROOM)
        }
    }
}

/// Inside data, a thunk that remembers its value stands for that value.
fn settled<'a>(view: &View<'a>, object: Object) -> (Object, Shape<'a>) {
    match view.shape(object) {
        Shape::Thunk(_, Some(value)) => (value, view.shape(value)),
        shape => (object, shape),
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
                one_line(view.place(span).text(), ROOM / 2)
            ));
        }
        (_, Shape::Unspecified) => text.push_str("#!unspecific"),
        (object, _) => text.push_str(&view.text(object)),
    }
}

/// Source text without its comments and line breaks, cut to `room` characters.
pub(crate) fn one_line(source: &str, room: usize) -> String {
    let (mut text, mut in_string) = (String::new(), false);
    let mut chars = source.chars();
    while let Some(mut c) = chars.next().filter(|_| text.len() / 4 <= room) {
        match c {
            '\\' => {
                text.push(c);
                text.extend(chars.next());
                continue;
            }
            '"' => in_string = !in_string,
            ';' if !in_string && !text.ends_with('#') => {
                chars.find(|&c| c == '\n');
                c = ' ';
            }
            _ => {}
        }
        if in_string || !c.is_whitespace() {
            text.push(c);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    cut(text, room)
}

fn cut(mut text: String, room: usize) -> String {
    if text.chars().nth(room).is_some()
        && let Some((end, _)) = text.char_indices().nth(room.saturating_sub(1))
    {
        text.replace_range(end.., "…");
    }
    text
}
