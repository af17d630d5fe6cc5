//! What is live in the heap at one moment, by the place that made it.

use std::rc::Rc;

use thunklab_syntax::Span;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeapSample {
    /// The steps taken since the counts began.
    pub step: u64,
    /// Of 8 bytes, in the heap and on the control stack.
    pub words: u64,
    /// How many reachable thunks have never been forced.
    pub unforced_thunks: u64,
    /// The largest comes first.
    pub bands: Vec<Band>,
}

/// What one place has made. A remembered value's thunk, a promise, a number, a string and a table
/// count with the object that holds them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Band {
    pub kind: BandKind,
    /// `None` in the library, and where it is not known.
    pub span: Option<Span>,
    /// The library procedure that made it, if one did.
    pub library: Option<Rc<str>>,
    pub words: u64,
    /// What keeps most of it alive. Where several things do, a global comes first, then the oldest call.
    pub holder: Holder,
    /// The most thunks in a row, each held by the one before, that lead to one of these.
    pub chain: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum BandKind {
    Thunks,
    Closures,
    /// Pairs, vectors and records.
    Data,
    /// The frames that wait at this place for a result.
    Stack,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    Global(Rc<str>),
    /// A variable of a call that waits for a result, and the expression that will next use it.
    Variable(Rc<str>, Option<Span>),
    /// The work that is running or waiting at this place.
    Call(Option<Span>),
    /// Quoted data, a continuation, or the library's own state.
    Other,
}
