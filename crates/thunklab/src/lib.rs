//! A workbench for studying evaluation strategies: one Scheme evaluator that runs a program by
//! value, by name, by need, or in any way that you define, and counts exactly what it does.
//!
//! ```
//! use thunklab::{Catalog, ErrorKind, Program};
//!
//! let program = Program::new("((lambda (used unused) used) 1 (/ 1 0))");
//! let catalog = Catalog::default();
//!
//! let by_need = program.run(&catalog.resolve("call-by-need")?);
//! assert_eq!(by_need.values(), ["1"]);
//! assert_eq!(by_need.counts.never_forced, 1);
//!
//! let by_value = program.run(&catalog.resolve("applicative")?);
//! let error = by_value.forms[0].error.as_ref().unwrap();
//! assert_eq!(error.kind, ErrorKind::DivisionByZero);
//!
//! assert!(!program.compare(&catalog.presets()).agree);
//! # Ok::<(), thunklab::Error>(())
//! ```
//!
//! # A strategy of your own
//!
//! A [`Strategy`] answers questions while a program is compiled. Give it a name and put it in a
//! [`Catalog`], and it can stand wherever a preset can: in a comparison, in a manifest, and after
//! `-s` in a command line that `cli::main` starts.
//!
//! ```
#![doc = include_str!("../examples/first_is_strict.rs")]
//! ```
//!
//! # Watching a run
//!
//! An [`Observer`] is told of each call, and of each thunk as it is made and forced.
//!
//! ```
#![doc = include_str!("../examples/forces_by_operand.rs")]
//! ```
//!
//! # Features
//!
//! `cli`, which is on by default, is the command line. Turn it off to build the library alone.
//!
//! # What is promised
//!
//! The items that these pages show, with their implementations of the standard library's and
//! serde's traits. A record is serialised as the command line's JSON. The `thunklab-*` crates
//! behind this one may change freely, and so may the wording of any message.

#![warn(missing_docs, missing_debug_implementations)]

#[cfg(feature = "cli")]
pub mod cli;
pub mod experiment;
mod observer;
mod program;
pub mod stepper;

pub use observer::{Event, EventKind, Observer};
pub use program::Program;
pub use thunklab_evaluator::{
    Constructors, Counts, Declaration, Definitions, ErrorKind, Holds, Limit, Memo, NamedStrategy,
    Operand, Order, Pairs, Parameter, Passing, Place, Scope, Sequence, Strategy, Timing, study,
};
pub use thunklab_profile::Census;
pub use thunklab_run::{
    Cause, Comparison, Difference, ErrorRecord, FormCounts, FormRecord, FormStatus, Mark, Position,
    Run, Verdict, WarningRecord,
};
pub use thunklab_runner::Error;
pub use thunklab_strategies::{Catalog, StrategyError};
