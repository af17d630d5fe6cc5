//! How large text may be. Past a limit it is refused, at the same point on every machine.

use crate::SyntaxError;

/// How large a source file may be.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deep a datum, or the expression that it expands to, may nest. A browser's stack is small, and
/// cannot grow.
pub const MAX_NESTING: usize = if cfg!(target_family = "wasm") {
    250
} else {
    10_000
};

/// How deep a pattern or a template may nest, and how many macros may have written one.
pub(crate) const MAX_RULE_NESTING: usize = 500;

/// How long a number may be written. Reading one takes more than linear time.
pub(crate) const MAX_DIGITS: usize = 1_000_000;

/// `#e1e999999999` is short to write, but would fill the memory.
pub(crate) const MAX_EXACT_EXPONENT: u64 = 10_000;

/// How many pieces of syntax the macros of one top-level form may match and build.
pub(crate) const MACRO_FUEL: usize = 2_000_000;

/// The further macro fuel that each piece of a top-level form brings with it.
pub(crate) const FUEL_PER_PIECE: usize = 16;

/// How many tokens one top-level form may have. Syntax lies outside the evaluator's heap, so the
/// memory limit has to bound it beforehand.
pub(crate) fn most_tokens(memory: u64) -> usize {
    // As a datum, a form, an expression and a value.
    const BYTES_PER_TOKEN: u64 = 256;
    pieces(memory, BYTES_PER_TOKEN)
}

/// [`MACRO_FUEL`], or less if what that can build would not fit in `memory`.
pub(crate) fn macro_fuel(memory: u64) -> usize {
    const BYTES_PER_UNIT: u64 = 64;
    pieces(memory, BYTES_PER_UNIT).min(MACRO_FUEL)
}

fn pieces(memory: u64, bytes_each: u64) -> usize {
    // A small limit is meant for a program's data, and must not refuse ordinary text.
    const LEAST_MEMORY: u64 = 8 << 20;
    usize::try_from(memory.max(LEAST_MEMORY) / bytes_each).unwrap_or(usize::MAX)
}

pub(crate) fn for_want_of_memory(mut error: SyntaxError) -> SyntaxError {
    error.message += "; --max-memory raises the limit";
    error
}
