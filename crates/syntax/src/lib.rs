//! Source text to core expressions: spans, reader, expander.
//!
//! This crate knows nothing of strategies or of run-time values, so a program
//! means the same text under every strategy.

mod datum;
mod dialect;
mod encoding;
mod error;
mod expander;
mod expression;
mod limits;
mod number;
mod reader;
mod source;
mod suggest;
mod writer;

pub use datum::{Datum, DatumKind, Marker, Name};
pub use dialect::Dialect;
pub use encoding::Encoding;
pub use encoding_rs::Decoder;
pub use error::{SyntaxError, Warning};
pub use expander::{Expander, FORCERS, LIBRARY_NAMES, is_delayed, is_library_prefix};
pub use expression::{
    Call, Declaration, Expr, ExprId, ExprKind, Lambda, LambdaKind, Parameter, Surface, Variable,
};
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES};
pub use number::Number;
pub use reader::{Reader, character_name, symbol_needs_bars};
pub use source::{FileId, Source, Span};
pub use suggest::nearest;
pub use writer::{Writer, symbol_text};

/// Runs one level of a recursion over nested syntax, with enough native stack for it.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    #[cfg(not(target_family = "wasm"))]
    let level = || stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level);
    level()
}
