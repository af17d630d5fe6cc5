//! A workbench for studying evaluation strategies.

#[cfg(feature = "cli")]
pub mod cli;

pub use thunklab_strategies::{Catalog, StrategyError};
