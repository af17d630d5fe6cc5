//! Values and constants, as expressions that would give them.

use thunklab_evaluator::{Object, Shape, View};
use thunklab_syntax::{Datum, DatumKind, Number, descend};

use super::picture::Picture;
use super::term::Term;
use crate::trace::one_line;

/// The elements of a list that are shown, and the characters of a constant.
const ELEMENTS: usize = 24;
const CHARACTERS: usize = 72;

impl<'a> Picture<'a> {
    /// A thunk that remembers its value stands for that value.
    fn settled(&self, object: Object) -> (Object, Shape<'a>) {
        match self.view.shape(object) {
            Shape::Thunk(_, Some(value)) => (value, self.view.shape(value)),
            shape => (object, shape),
        }
    }

    pub(super) fn value(&mut self, held: Object) -> Term {
        if !self.has_room() {
            return Term::elided();
        }
        let (object, shape) = self.settled(held);
        if let Shape::Thunk(thunk, _) = &shape {
            return descend(|| self.thunk(thunk, None));
        }
        if self.within.contains(&object) {
            let names = &self.state.names;
            let name = names.get(&object).or(names.get(&held));
            return name.map_or_else(Term::elided, |name| self.free(name));
        }
        if let Some(datum) = self.datum(object, 0) {
            return match &datum {
                Term::Atom(text) if is_self_evaluating(text) => datum,
                _ => Term::Prefixed("'".to_owned(), datum.into()),
            };
        }
        self.within.push(object);
        let term = descend(|| self.construction(object, shape));
        self.within.pop();
        term
    }

    /// The value as it would stand in a quotation, unless it holds what cannot be quoted.
    fn datum(&mut self, object: Object, depth: usize) -> Option<Term> {
        let (mut rest, shape) = self.settled(object);
        match shape {
            Shape::Atom | Shape::EmptyList | Shape::Vector(_) | Shape::Record(..) => {
                return Some(Term::atom(&self.view.text(rest)));
            }
            Shape::Pair(..) if depth < ELEMENTS => {}
            _ => return None,
        }
        let (mut items, mut passed) = (Vec::new(), Vec::new());
        loop {
            match self.settled(rest) {
                (_, Shape::EmptyList) => break,
                (pair, _) if passed.contains(&pair) => return None,
                (pair, Shape::Pair(first, later)) if items.len() < ELEMENTS && self.has_room() => {
                    items.push(self.datum(first, depth + 1)?);
                    passed.push(pair);
                    rest = later;
                }
                (_, Shape::Pair(..)) => {
                    items.push(Term::elided());
                    break;
                }
                _ => {
                    items.extend([Term::atom("."), self.datum(rest, depth + 1)?]);
                    break;
                }
            }
        }
        Some(Term::List(items))
    }

    fn construction(&mut self, object: Object, shape: Shape) -> Term {
        let state = self.state;
        match (shape, state.closures.get(&object)) {
            (Shape::Pair(first, rest), _) => self.nested(|picture| {
                let first = picture.value(first);
                match picture.settled(rest).1 {
                    Shape::Promise(rest) => Term::form("cons-stream", [first, picture.value(rest)]),
                    Shape::EmptyList => Term::form("list", [first]),
                    _ => match picture.value(rest) {
                        Term::List(mut items) if picture.is_list(rest, &items) => {
                            items.insert(1, first);
                            Term::List(items)
                        }
                        rest => Term::form("cons", [first, rest]),
                    },
                }
            }),
            (Shape::Promise(content), _) => Term::form("delay", [self.value(content)]),
            (Shape::Procedure(name, _), Some(&text))
                if name.is_none() || state.superseded.contains(&object) =>
            {
                self.text(text)
            }
            (Shape::Procedure(Some(name), _) | Shape::Primitive(Some(name)), _) => self.free(&name),
            (Shape::Unspecified, _) => Term::atom("#!unspecific"),
            _ => Term::atom(&self.view.text(object)),
        }
    }

    /// Whether a value was drawn as `(list ...)` because it is one, and not a thunk of that.
    fn is_list(&self, value: Object, items: &[Term]) -> bool {
        matches!(self.settled(value).1, Shape::Pair(..))
            && items.first().is_some_and(|head| head.is_word("list"))
    }
}

fn is_self_evaluating(printed: &str) -> bool {
    // Several values at once have no quotation either.
    printed.starts_with(['"', '#'])
        || (printed.contains(' ') && !printed.starts_with('|'))
        || Number::parse(printed.trim_end_matches('…'), 10).is_some()
}

/// A constant as a program would write it.
pub(super) fn written(datum: &Datum, view: &View) -> String {
    let mut text = match datum.kind {
        DatumKind::Symbol(_) | DatumKind::List(_) | DatumKind::Dotted(..) => "'".to_owned(),
        _ => String::new(),
    };
    write(datum, view, &mut text);
    one_line(&text, CHARACTERS)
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
