//! Values, as expressions that would give them.

use thunklab_evaluator::{Object, Shape};
use thunklab_syntax::{Number, descend};
use thunklab_watch::settled;

use super::Picture;
use crate::layout::Term;

/// The elements of a list that are shown.
const ELEMENTS: usize = 24;

impl Picture<'_> {
    pub(super) fn value(&mut self, held: Object) -> Term {
        if !self.has_room() {
            return Term::elided();
        }
        let (object, shape) = settled(self.view, held);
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
        let (mut rest, shape) = settled(self.view, object);
        match shape {
            Shape::Atom
            | Shape::EmptyList
            | Shape::Vector(_)
            | Shape::Record(..)
            | Shape::Table(_) => {
                return Some(Term::atom(&self.view.text(rest)));
            }
            Shape::Pair(..) if depth < ELEMENTS => {}
            _ => return None,
        }
        let (mut items, mut passed) = (Vec::new(), Vec::new());
        loop {
            match settled(self.view, rest) {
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
                match settled(picture.view, rest).1 {
                    Shape::Promise(rest) => {
                        let rest = picture.value(rest);
                        picture.form("cons-stream", [first, rest])
                    }
                    Shape::EmptyList => picture.form("list", [first]),
                    _ => match picture.value(rest) {
                        Term::List(mut items) if picture.is_list(rest, &items) => {
                            items.insert(1, first);
                            Term::List(items)
                        }
                        rest => picture.form("cons", [first, rest]),
                    },
                }
            }),
            (Shape::Promise(content), _) => {
                let content = self.value(content);
                self.form("delay", [content])
            }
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
        matches!(settled(self.view, value).1, Shape::Pair(..))
            && items.first().is_some_and(|head| head.is_word("list"))
    }
}

fn is_self_evaluating(printed: &str) -> bool {
    // Several values at once have no quotation either.
    printed.starts_with(['"', '#'])
        || (printed.contains(' ') && !printed.starts_with('|'))
        || Number::parse(printed.trim_end_matches('…'), 10).is_some()
}
