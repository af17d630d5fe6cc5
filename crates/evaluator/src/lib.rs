//! The one evaluator.
//!
//! It knows no strategy by name: a [`Strategy`] answers questions while code is compiled.
//! It touches no file, terminal or clock: a [`Host`] does.

mod census;
mod code;
mod compiler;
mod counts;
mod data;
mod fault;
mod foresight;
mod heap;
mod host;
mod interpreter;
mod library;
mod machine;
mod named;
mod observer;
mod options;
mod outcome;
mod place;
mod print;
mod random;
mod runtime;
mod sources;
mod strategy;
pub mod study;
mod symbols;
mod tallies;
mod value;
mod view;

pub use census::{Band, BandKind, HeapSample, Holder};
pub use counts::Counts;
pub use host::Host;
pub use interpreter::Interpreter;
pub use library::Effect;
pub use named::NamedStrategy;
pub use observer::{Binder, Demand, Detail, Event, Forcer, FrameId, Observer, Procedure, Thunk};
pub use options::{Collection, Limits, Options};
pub use outcome::{Diagnostic, ErrorKind, Form, Label, Limit, Status};
pub use place::Place;
pub use random::SplitMix;
pub use strategy::{
    Constructors, Definitions, Holds, Memo, Operand, Order, Pairs, Parameter, Passing, Scope,
    Sequence, Strategy, Timing,
};
pub use tallies::{OperandKind, SiteTally, Tallies, Uses};
pub use thunklab_syntax::{Declaration, Dialect, ExprId, Source};
pub use view::{Items, Location, Object, Shape, View};
