//! Data as the reader finds them: each with the text that it came from.

use std::rc::Rc;

use crate::{Number, Span, descend};

pub type Name = Rc<str>;

#[derive(Clone, Debug)]
pub struct Datum {
    pub kind: DatumKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DatumKind {
    Boolean(bool),
    Number(Rc<Number>),
    Character(char),
    String(Rc<str>),
    Symbol(Name),
    List(Rc<[Datum]>),
    /// At least one item, and a tail that is neither a `List` nor `Dotted`.
    Dotted(Rc<[Datum]>, Rc<Datum>),
    Vector(Rc<[Datum]>),
    /// `#0=datum`
    Labelled(u32, Rc<Datum>),
    /// `#0#`
    Reference(u32),
    Marker(Marker),
    /// A run-time value inside a form given to `eval`, by the evaluator's number for it.
    Opaque(u32),
}

/// The objects written with `#!`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Default,
    Eof,
    Optional,
    Rest,
    Unspecific,
}

impl Drop for Datum {
    fn drop(&mut self) {
        use DatumKind::{Boolean, Dotted, Labelled, List, Vector};
        if matches!(self.kind, List(_) | Dotted(..) | Vector(_) | Labelled(..)) {
            let kind = std::mem::replace(&mut self.kind, Boolean(false));
            descend(|| drop(kind));
        }
    }
}
