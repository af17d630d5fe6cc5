//! Syntax under expansion: data whose identifiers remember the macro that wrote them.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::scope::Site;
use crate::error::{Result, excerpt};
use crate::writer::{Shape, Tree, Writer};
use crate::{Datum, DatumKind, Dialect, MAX_NESTING, Name, Span, SyntaxError, descend};

#[derive(Clone)]
pub(super) struct Form {
    pub kind: FormKind,
    pub span: Span,
    /// How many forms it holds with itself, a shared one counted at each place.
    pub size: u32,
    depth: u32,
}

#[derive(Clone)]
pub(super) enum FormKind {
    Identifier(Identifier),
    List(Rc<[Form]>),
    /// At least one item, and a tail that is neither a `List` nor `Dotted`.
    Dotted(Rc<[Form]>, Rc<Form>),
    Vector(Rc<[Form]>),
    Atom(DatumKind),
}

/// Two are equal when a binding of one captures the other.
#[derive(Clone)]
pub(super) struct Identifier {
    pub name: Name,
    pub alias: Option<Rc<Alias>>,
}

/// The mark that one use of a macro puts on its template's identifiers. Unless that
/// expansion binds one, it means what it meant, unmarked, where the macro was defined.
pub(super) struct Alias {
    /// The mark that the identifier had in the template, if a macro wrote that too.
    pub earlier: Option<Rc<Alias>>,
    pub site: Site,
    /// The length of the chain of marks.
    pub generation: usize,
}

impl FormKind {
    /// A long string or number counts as many forms, since each place gets a copy of it.
    fn own_size(&self) -> u32 {
        const BYTES_PER_FORM: usize = 16;
        let bytes = match self {
            FormKind::Atom(DatumKind::String(text)) => text.len(),
            FormKind::Atom(DatumKind::Number(number)) => number.bytes(),
            _ => 0,
        };
        u32::try_from(1 + bytes / BYTES_PER_FORM).unwrap_or(u32::MAX)
    }

    fn children(&self) -> impl Iterator<Item = &Form> {
        let (items, tail) = match self {
            FormKind::List(items) | FormKind::Vector(items) => (&items[..], None),
            FormKind::Dotted(items, tail) => (&items[..], Some(&**tail)),
            _ => (&[][..], None),
        };
        items.iter().chain(tail)
    }
}

impl Form {
    pub fn new(kind: FormKind, span: Span) -> Form {
        let (mut size, mut depth) = (kind.own_size(), 0);
        for item in kind.children() {
            size = size.saturating_add(item.size);
            depth = depth.max(item.depth + 1);
        }
        Form {
            kind,
            span,
            size,
            depth,
        }
    }

    /// `(item ... . tail)`, which is a proper list if the tail is one.
    pub fn joined(mut items: Vec<Form>, tail: Option<Form>, span: Span) -> Form {
        let kind = match tail {
            None => FormKind::List(items.into()),
            Some(tail) if items.is_empty() => return tail,
            Some(tail) => {
                let (more, end) = tail.spine();
                items.extend_from_slice(more);
                match end {
                    None => FormKind::List(items.into()),
                    Some(end) => FormKind::Dotted(items.into(), Rc::new(end.clone())),
                }
            }
        };
        Form::new(kind, span)
    }

    pub fn of(datum: &Datum) -> Form {
        let each = |items: &[Datum]| descend(|| items.iter().map(Form::of).collect());
        let kind = match &datum.kind {
            DatumKind::Symbol(name) => FormKind::Identifier(Identifier {
                name: name.clone(),
                alias: None,
            }),
            DatumKind::List(items) => FormKind::List(each(items)),
            DatumKind::Vector(items) => FormKind::Vector(each(items)),
            DatumKind::Dotted(items, tail) => {
                FormKind::Dotted(each(items), Rc::new(descend(|| Form::of(tail))))
            }
            DatumKind::Labelled(_, inner) => {
                let size = descend(|| Form::of(inner)).size.saturating_add(1);
                return Form {
                    kind: FormKind::Atom(datum.kind.clone()),
                    span: datum.span,
                    size,
                    depth: 0,
                };
            }
            atom => FormKind::Atom(atom.clone()),
        };
        Form::new(kind, datum.span)
    }

    /// The form as quoted data, where an alias is only its name.
    pub fn datum(&self) -> Datum {
        let each = |items: &[Form]| descend(|| items.iter().map(Form::datum).collect());
        let kind = match &self.kind {
            FormKind::Identifier(identifier) => DatumKind::Symbol(identifier.name.clone()),
            FormKind::List(items) => DatumKind::List(each(items)),
            FormKind::Vector(items) => DatumKind::Vector(each(items)),
            FormKind::Dotted(items, tail) => {
                DatumKind::Dotted(each(items), Rc::new(descend(|| tail.datum())))
            }
            FormKind::Atom(atom) => atom.clone(),
        };
        Datum {
            kind,
            span: self.span,
        }
    }

    pub fn moved_to(&self, span: Span) -> Form {
        let mut form = self.clone();
        form.span = span;
        form
    }

    pub fn within_nesting_limit(self) -> Result<Form> {
        if self.depth as usize > MAX_NESTING {
            Err(too_deep(self.span))
        } else {
            Ok(self)
        }
    }

    pub fn identifier(&self) -> Option<&Identifier> {
        match &self.kind {
            FormKind::Identifier(identifier) => Some(identifier),
            _ => None,
        }
    }

    /// How an identifier is spelled, for places where words are not variables.
    pub fn word(&self) -> Option<&str> {
        self.identifier().map(|identifier| &*identifier.name)
    }

    pub fn list(&self) -> Option<&[Form]> {
        match &self.kind {
            FormKind::List(items) => Some(items),
            _ => None,
        }
    }

    /// A list that starts with a word, as that word and the rest.
    pub fn tagged(&self) -> Option<(&str, &[Form])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.word()?, rest))
    }

    pub fn string(&self) -> Option<&str> {
        match &self.kind {
            FormKind::Atom(DatumKind::String(text)) => Some(text),
            _ => None,
        }
    }

    /// Such as `#:when`.
    pub fn racket_keyword(&self) -> Option<&str> {
        self.word().filter(|word| word.starts_with("#:"))
    }

    pub fn index(&self) -> Option<usize> {
        match &self.kind {
            FormKind::Atom(DatumKind::Number(_)) => self.brief().parse().ok(),
            _ => None,
        }
    }

    pub fn is_false(&self) -> bool {
        matches!(self.kind, FormKind::Atom(DatumKind::Boolean(false)))
    }

    /// The cars of a chain of pairs, and what ends it if that is not `()`.
    pub fn spine(&self) -> (&[Form], Option<&Form>) {
        match &self.kind {
            FormKind::List(items) => (items, None),
            FormKind::Dotted(items, tail) => (items, Some(tail)),
            _ => (&[], Some(self)),
        }
    }

    pub fn children(&self) -> impl Iterator<Item = &Form> {
        self.kind.children()
    }

    /// The start of the form's text, for a message.
    pub fn brief(&self) -> String {
        let writer = Writer {
            dialect: Dialect::Mixed,
            enough: 200,
            source: &|_| None,
        };
        excerpt(&writer.text(self))
    }
}

impl Tree for Form {
    fn shape(&self) -> Shape<'_, Self> {
        match &self.kind {
            FormKind::Identifier(identifier) => Shape::Symbol(&identifier.name),
            FormKind::List(items) => Shape::List(items, None),
            FormKind::Dotted(items, tail) => Shape::List(items, Some(tail)),
            FormKind::Vector(items) => Shape::Vector(items),
            FormKind::Atom(atom) => Shape::Other(atom, self.span),
        }
    }
}

pub(super) fn too_deep(span: Span) -> SyntaxError {
    SyntaxError::new(
        format!("this form nests more than {MAX_NESTING} deep when it is expanded"),
        span,
    )
}

impl Drop for Form {
    fn drop(&mut self) {
        if self.depth > 1 {
            let kind = std::mem::replace(&mut self.kind, FormKind::Atom(DatumKind::Boolean(false)));
            descend(|| drop(kind));
        }
    }
}

impl Identifier {
    /// As a program's own text spells it.
    pub fn plain(name: &str) -> Identifier {
        Identifier {
            name: name.into(),
            alias: None,
        }
    }

    pub fn unmarked(&self) -> Identifier {
        Identifier {
            name: self.name.clone(),
            alias: None,
        }
    }

    /// A name made from this one, as `point-x` is from `point`, for the same text to use.
    pub fn derived(&self, name: &str) -> Identifier {
        Identifier {
            name: name.into(),
            alias: self.alias.clone(),
        }
    }

    fn alias_address(&self) -> Option<*const Alias> {
        self.alias.as_ref().map(Rc::as_ptr)
    }
}

impl PartialEq for Identifier {
    fn eq(&self, other: &Self) -> bool {
        self.alias_address() == other.alias_address() && self.name == other.name
    }
}

impl Eq for Identifier {}

impl Hash for Identifier {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.name, self.alias_address()).hash(state);
    }
}
