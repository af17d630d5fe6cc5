//! The library: primitives in Rust, and procedures in Scheme that behave as primitives do.
//!
//! A name is looked up here when a program first mentions it, so start-up does not grow
//! with the library. `racket:first` is what `first` means in that dialect, `srfi-1:first` is
//! what it means once that library is imported, and a name that starts with `%` is hidden from programs.
//!
//! The Scheme files hold top-level definitions, each starting a line: procedures, literal
//! constants and aliases. Their code is compiled by other rules than a program's:
//!
//! - It counts nothing, but for the thunks that it makes or forces and its calls of the
//!   procedures that it was handed. Those get their arguments as they are held.
//! - Its names mean the library's own, and its scope is lexical.
//! - It evaluates from left to right and delays no operand. A parameter or `let` variable
//!   forces its operand, unless declared `(x lazy)`: then it holds it, thunk or not.
//!   A program passes a `(x lazy-memo)` parameter, and a rest parameter after one, as it passes the operands of `cons`.
//! - `(%force x)` forces. `(%field x)` forces too, but with lazy pairs makes a thunk of `x`.
//!   `%lazy-pairs?` and `%left-to-right?` are constants that say what the strategy does.
//! - A body that begins with `(%effect 'writes)` declares an [effect](crate::Effect).
//!   `(%effect 'none)` says that it has none, whatever it mentions.
//! - `(%export 'name procedure)` gives a procedure made at run time a name, under which
//!   its calls count.

mod effect;
mod equality;
mod index;
mod missing;
mod number;
mod operands;
mod primitive;
mod primitives;
#[cfg(test)]
mod reference;
mod state;
mod text;
mod texts;

pub use effect::Effect;
pub(crate) use index::{
    Definition, defines, find, has, is_public, public_names, row, split_dialect,
};
pub(crate) use missing::explain_unbound;
pub(crate) use number::real;
pub(crate) use primitive::{Arity, Body, Control, Function, Operands, Primitive};
pub(crate) use primitives::Cell;
pub(crate) use state::State;

/// The name and text of each Scheme file.
const SOURCES: &[(&str, &str)] = &[
    ("control", include_str!("scheme/control.scm")),
    ("promises", include_str!("scheme/promises.scm")),
    ("numbers", include_str!("scheme/numbers.scm")),
    ("pairs and lists", include_str!("scheme/lists.scm")),
    ("procedures over lists", include_str!("scheme/folds.scm")),
    (
        "searching and sorting",
        include_str!("scheme/searching.scm"),
    ),
    ("streams", include_str!("scheme/streams.scm")),
    ("streams", include_str!("scheme/even-streams.scm")),
    ("streams", include_str!("scheme/srfi-streams.scm")),
    ("streams", include_str!("scheme/racket-streams.scm")),
    ("sequences", include_str!("scheme/sequences.scm")),
    ("RackUnit's checks", include_str!("scheme/rackunit.scm")),
    ("control", include_str!("scheme/matching.scm")),
    ("control", include_str!("scheme/generators.scm")),
    (
        "Racket's names",
        include_str!("scheme/racket-libraries.scm"),
    ),
    ("Racket's names", include_str!("scheme/keywords.scm")),
    ("vectors", include_str!("scheme/vectors.scm")),
    ("strings", include_str!("scheme/strings.scm")),
    ("records and parameters", include_str!("scheme/records.scm")),
    ("tables", include_str!("scheme/tables.scm")),
    ("conditions", include_str!("scheme/conditions.scm")),
    ("input and output", include_str!("scheme/ports.scm")),
    ("chance and time", include_str!("scheme/system.scm")),
    ("words and sentences", include_str!("scheme/words.scm")),
    (
        "MIT Scheme's macros, generics and paths",
        include_str!("scheme/mit.scm"),
    ),
    ("Racket's names", include_str!("scheme/racket.scm")),
    (
        "names that clash",
        include_str!("scheme/racket-meanings.scm"),
    ),
    ("Lazy Racket", include_str!("scheme/lazy-forcing.scm")),
    ("Lazy Racket", include_str!("scheme/lazy-lists.scm")),
    ("Lazy Racket", include_str!("scheme/lazy-printing.scm")),
    ("Lazy Racket", include_str!("scheme/lazy-strict.scm")),
    ("names that clash", include_str!("scheme/dialects.scm")),
    ("names that clash", include_str!("scheme/imported.scm")),
];
