//! The driver loop's engine: reads, evaluates and prints one top-level form at a time.
#![allow(unused_variables)]

use std::collections::BTreeMap;
use std::sync::Arc;

use thunklab_syntax::{Datum, Dialect, Source};

use crate::{Counts, Form, Host, Options, Strategy};

pub struct Interpreter(Box<dyn Host>);

impl Interpreter {
    /// For a program that is known in full: its sources run in order, in one environment.
    pub fn new(
        strategy: Arc<dyn Strategy>,
        host: Box<dyn Host>,
        options: Options,
        program: &[Arc<Source>],
    ) -> Self {
        Self(host)
    }

    /// For a program that arrives piece by piece, through [`Interpreter::feed`].
    pub fn interactive(strategy: Arc<dyn Strategy>, host: Box<dyn Host>, options: Options) -> Self {
        Self(host)
    }

    /// Queues more forms for an [interactive](Interpreter::interactive) interpreter.
    pub fn feed(&mut self, source: Arc<Source>) {}

    /// Drops the forms that are still queued.
    pub fn discard_queued(&mut self) {}

    /// Binds a global variable to a datum.
    pub fn define(&mut self, name: &str, datum: &Datum) {}

    /// Runs the next form. `None` when there is none, or after `exit`.
    pub fn next_form(&mut self) -> Option<Form> {
        self.0.interrupted();
        None
    }

    /// Runs the next form of the first `sources` sources, for a caller who treats later ones apart.
    pub fn next_form_within(&mut self, sources: usize) -> Option<Form> {
        None
    }

    pub fn counts(&self) -> Counts {
        Counts::default()
    }

    /// How often each primitive was called, leaving out those never called.
    pub fn primitives(&self) -> BTreeMap<String, u64> {
        BTreeMap::new()
    }

    /// Counts, and measures peaks, from here on. `never_forced` covers only later thunks.
    pub fn reset_counts(&mut self) {}

    /// The most bytes of heap found live at a collection.
    pub fn peak_memory(&self) -> u64 {
        0
    }

    /// The most bytes of control stack in use.
    pub fn peak_stack(&self) -> u64 {
        0
    }

    /// Whether the program has read a clock, so that its results may not repeat.
    pub fn read_clock(&self) -> bool {
        false
    }

    pub fn dialect(&self) -> Dialect {
        Dialect::Mixed
    }

    /// Every keyword, library name and defined global, sorted.
    pub fn names(&self) -> Vec<String> {
        Vec::new()
    }
}
