//! Strategies that are a choice of settings: the presets, users' files, and the text of `-s`.
//!
//! This crate sees only the evaluator's public [`Strategy`](thunklab_evaluator::Strategy) trait,
//! so whatever it does, a strategy in another crate can do too.

mod catalog;
mod eagerness;
mod error;
mod file;
mod format;
mod policy;
mod presets;
mod rule;
mod settings;
mod strictness;

pub use catalog::{Catalog, told_apart};
pub use error::StrategyError;
pub use format::{check_schema, decode_toml, toml_hint};
pub use policy::Policy;
pub use presets::{Group, Preset};
pub use rule::Rule;
pub use settings::{SETTINGS, Setting, Settings};
pub use strictness::Strictness;
