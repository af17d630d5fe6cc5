//! Source text to core expressions: spans, reader, expander.
//!
//! This crate knows nothing of strategies or of run-time values, so a program
//! means the same text under every strategy.

mod datum;
mod decode;
mod dialect;
mod error;
mod expander;
mod expression;
mod number;
mod reader;
mod source;
mod suggest;

pub use datum::{Datum, DatumKind, Marker, Name};
pub use dialect::Dialect;
pub use error::{SyntaxError, Warning};
pub use expander::{Expander, LIBRARY_NAMES};
pub use expression::{Call, Declaration, Expr, ExprKind, Lambda, LambdaKind, Parameter, Variable};
pub use number::Number;
pub use reader::{Reader, character_name, symbol_needs_bars};
pub use source::{FileId, Source, Span};
pub use suggest::nearest;

/// How deep a datum, or the expression that it expands to, may nest.
pub const MAX_NESTING: usize = 10_000;

/// How large a source file may be.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How many pieces of syntax the macros of one top-level form may match and build,
/// beyond an allowance in proportion to the form's own size.
pub const MACRO_FUEL: usize = 2_000_000;

/// Runs one level of a recursion over nested syntax, with enough native stack for it.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level)
}
