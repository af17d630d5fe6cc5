//! How a run is set up, apart from its strategy.

use std::time::Duration;

use thunklab_syntax::Dialect;

use crate::Detail;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    pub limits: Limits,
    /// `None` lets a `#lang` line choose.
    pub dialect: Option<Dialect>,
    /// Starts the sequence that `random` draws from.
    pub seed: u64,
    /// With lazy pairs, how many pairs of a top-level value are printed.
    pub print_limit: usize,
    /// Keep each form's output in its [`Form`](crate::Form), and not send it to the host.
    pub capture_output: bool,
    pub collection: Collection,
    /// What an observer will be told. Code is compiled for it, so it is set from the start.
    pub detail: Detail,
    /// Measure [`Interpreter::time_compiling`](crate::Interpreter::time_compiling).
    pub time_compiling: bool,
    /// Take a [sample of the heap](crate::Interpreter::heap_samples) every so many steps.
    /// Its sizes are the true ones only at [`Detail::Nothing`].
    pub heap_interval: Option<u64>,
}

/// Reaching a limit ends one form, and the next can still run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Calls and forces, for each form.
    pub steps: Option<u64>,
    /// Bytes of heap and control stack.
    pub memory: u64,
    /// For each form, by the host's clock.
    pub time: Option<Duration>,
    /// Bytes for each form, where output is captured.
    pub output: u64,
}

/// When garbage is collected. No choice changes a result or a count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Collection {
    #[default]
    Normal,
    /// Often enough to know the peak of live memory to within a few per cent. Slow.
    Measuring,
    /// At every chance, to test the collector. Very slow.
    Always,
    /// Never, so that an observer may keep the [objects](crate::Object) that it is shown.
    /// Garbage then counts towards the memory limit.
    Never,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            dialect: None,
            seed: 0,
            print_limit: 100,
            capture_output: true,
            collection: Collection::Normal,
            detail: Detail::Nothing,
            time_compiling: false,
            heap_interval: None,
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: Some(100_000_000),
            memory: 2 << 30,
            time: None,
            output: 1 << 20,
        }
    }
}
