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
        let (state, object) = (self.state, settled(self.view, held).0);
        // A value that holds itself has a name, or lies on a cycle with one that has.
        let repeats = self.within.iter().filter(|&&it| it == object).count();
        if repeats > 0 {
            if let Some(name) = state.global_name(object).or(state.global_name(held)) {
                return self.free(name);
            } else if let Some(name) = state.names.get(&object).or(state.names.get(&held)) {
                return self.local(object, name);
            } else if repeats > 1 {
                return Term::elided();
            }
        }
        self.spelled_out(object)
    }

    pub(super) fn spelled_out(&mut self, object: Object) -> Term {
        let shape = self.view.shape(object);
        if let Shape::Thunk(thunk, _) = &shape {
            return descend(|| self.thunk(thunk, None));
        }
        if let Some(datum) = self.datum(object, 0) {
            return match &datum {
                Term::Atom(text) if is_self_evaluating(text) => datum,
                Term::Prefixed(..) => datum,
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
            Shape::Atom | Shape::EmptyList | Shape::Record(..) | Shape::Table(_) => {
                return Some(Term::atom(&self.view.text(rest)));
            }
            Shape::Vector(items) if depth < ELEMENTS => {
                let mut terms = Vec::new();
                for item in items {
                    if terms.len() == ELEMENTS || !self.has_room() {
                        terms.push(Term::elided());
                        break;
                    }
                    terms.push(self.datum(item, depth + 1)?);
                }
                return Some(Term::Prefixed("#".to_owned(), Term::List(terms).into()));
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
                    // The program has given these names another meaning.
                    _ if ["cons", "list"]
                        .into_iter()
                        .any(|it| state.globals.contains_key(it)) =>
                    {
                        let [first, rest] = [first, picture.value(rest)]
                            .map(|it| Term::Prefixed(",".to_owned(), it.into()));
                        Term::Prefixed(
                            "`".to_owned(),
                            Term::List(vec![first, Term::atom("."), rest]).into(),
                        )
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
            (Shape::Vector(items), _) => self.nested(|picture| {
                let more = (items.len() > ELEMENTS).then(Term::elided);
                let items = items.take(ELEMENTS).map(|item| picture.value(item));
                let items: Vec<Term> = items.chain(more).collect();
                picture.form("vector", items)
            }),
            (Shape::Procedure(None, _), Some(&text)) => self.lambda(text),
            (Shape::Procedure(Some(name), _) | Shape::Primitive(Some(name)), text) => {
                // Its name may have been given to something else, or never have been global.
                match state.globals.get(&name) {
                    Some(&held) if held == object => self.free(&name),
                    _ if text.is_some() => self.local(object, &name),
                    Some(_) => self.free(state.global_name(object).unwrap_or(&name)),
                    None => self.free(&name),
                }
            }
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
