//! An experiment with every default filled in and every file read.
//!
//! It is stored with the results, so it holds nothing that depends on the machine or on the
//! working folder. Unlike a manifest's types, these pass over unknown fields, so that they can grow.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thunklab_evaluator::{Dialect, Options, Source};

use crate::expectation::Expectation;
use crate::formula::Formula;
use crate::metric::Metric;
use crate::sweep::{Point, Sweep};

/// The name of the source that holds a case's `run`.
pub(crate) const RUN: &str = "<run>";

/// At how many points of a sweep differences are explained. Each costs two watched runs.
const EXPLAINED_POINTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Design {
    pub name: String,
    pub title: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    pub manifest: SourceFile,
    pub timing: Timing,
    /// Each strategy's settings as `-s` takes them. One that is written in Rust has none.
    pub strategies: BTreeMap<String, Option<String>>,
    /// The manifest's baseline, if it asks for geometric means.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub means_against: Option<String>,
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Case {
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    #[serde(flatten)]
    pub setup: Setup,
    #[serde(default, skip_serializing_if = "Sweep::is_empty")]
    pub sweep: Sweep,
    pub strategies: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<String>,
    pub metrics: Vec<Metric>,
    /// Kept apart from `metrics`, so that a release without them can still read the file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub derived: Vec<Derived>,
    pub expect: Vec<Expectation>,
}

/// A column that a report works out. No row holds its values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Derived {
    pub name: String,
    pub formula: Formula,
}

/// With a point and a strategy, all that a cell's result depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setup {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prelude: Option<SourceFile>,
    pub program: SourceFile,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<String>,
    pub measure: Measure,
    pub limits: Limits,
    pub seed: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dialect: Option<String>,
    pub print_limit: usize,
}

/// Which forms are counted and timed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Measure {
    /// The whole program.
    #[default]
    All,
    /// Only the form in `run`.
    Run,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SourceFile {
    pub file: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limits {
    pub steps: Option<u64>,
    pub memory: u64,
    pub seconds: Option<f64>,
    pub output: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timing {
    pub runs: u32,
    pub warmup: u32,
}

/// One case at one point under one strategy, by their positions. Cells sort as tables show them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub case: usize,
    pub point: usize,
    pub strategy: usize,
}

impl Design {
    pub fn size(&self) -> usize {
        self.cases
            .iter()
            .map(Case::size)
            .fold(0, usize::saturating_add)
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.cases.len()).flat_map(|case| self.cells_of(case))
    }

    pub fn cells_of(&self, case: usize) -> impl Iterator<Item = Cell> + use<> {
        let strategies = self.cases[case].strategies.len();
        let cell = move |index| Cell {
            case,
            point: index / strategies,
            strategy: index % strategies,
        };
        (0..self.cases[case].size()).map(cell)
    }

    pub fn point(&self, cell: Cell) -> Point {
        self.cases[cell.case].sweep.point(cell.point)
    }

    pub fn strategy(&self, cell: Cell) -> &str {
        &self.cases[cell.case].strategies[cell.strategy]
    }

    /// The cell that the others of its case and point are compared with, to explain differences.
    pub fn reference(&self, cell: Cell) -> Option<Cell> {
        let case = &self.cases[cell.case];
        let baseline = case.baseline.as_ref().and_then(|it| case.position_of(it));
        let strategy = baseline.unwrap_or(0);
        (cell.point < EXPLAINED_POINTS).then_some(Cell { strategy, ..cell })
    }

    /// The digest of the strategy that a cell is compared with.
    pub fn compared_with(&self, cell: Cell) -> Option<String> {
        let name = self.strategy(self.reference(cell).filter(|&it| it != cell)?);
        Some(digest(&(name, self.strategies.get(name))))
    }

    /// Whether the two were made from the same manifest and programs.
    pub fn has_sources_of(&self, other: &Design) -> bool {
        let same = |(a, b): (&Case, &Case)| a.setup.texts() == b.setup.texts();
        self.manifest == other.manifest && self.cases.iter().zip(&other.cases).all(same)
    }

    /// As `--only` takes it.
    pub fn label(&self, cell: Cell) -> String {
        label(
            &self.cases[cell.case].name,
            &self.point(cell),
            self.strategy(cell),
        )
    }
}

/// As in `fib/n=10/call-by-need`.
pub(crate) fn label(case: &str, point: &Point, strategy: &str) -> String {
    let values: String = point
        .iter()
        .map(|(name, value)| format!("{name}={}/", value.bare()))
        .collect();
    format!("{case}/{values}{strategy}")
}

impl Case {
    pub fn size(&self) -> usize {
        self.sweep.size().saturating_mul(self.strategies.len())
    }

    pub fn position_of(&self, strategy: &str) -> Option<usize> {
        self.strategies.iter().position(|name| name == strategy)
    }

    /// The metrics that it shows, and those that its formulas use.
    pub fn needed_metrics(&self) -> impl Iterator<Item = &Metric> {
        let used = self.derived.iter().flat_map(|it| it.formula.metrics());
        self.metrics.iter().chain(used)
    }

    pub fn needs_census(&self) -> bool {
        self.needed_metrics()
            .any(|it| matches!(it, Metric::Census(_)))
    }

    pub fn samples_heap(&self) -> bool {
        self.needed_metrics().any(|it| *it == Metric::PeakLiveWords)
    }

    pub fn is_timed(&self) -> bool {
        self.needed_metrics().any(|metric| *metric == Metric::Time)
    }
}

impl Setup {
    /// In the order that they run.
    pub fn texts(&self) -> Vec<SourceFile> {
        let run = self.run.clone().map(|text| SourceFile {
            file: RUN.to_owned(),
            text,
        });
        [self.prelude.clone(), Some(self.program.clone()), run]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn sources(&self) -> Vec<Arc<Source>> {
        let source = |SourceFile { file, text }| Arc::new(Source::new(file, text));
        self.texts().into_iter().map(source).collect()
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.limits = self.limits.into();
        options.seed = self.seed;
        options.dialect = self.dialect.as_deref().and_then(Dialect::named);
        options.print_limit = self.print_limit;
        options
    }
}

impl From<&Source> for SourceFile {
    fn from(source: &Source) -> Self {
        Self {
            file: source.name().to_owned(),
            text: source.text().to_owned(),
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        thunklab_evaluator::Limits::default().into()
    }
}

impl From<thunklab_evaluator::Limits> for Limits {
    fn from(limits: thunklab_evaluator::Limits) -> Self {
        let seconds = limits.time.map(|time| time.as_secs_f64());
        Self {
            steps: limits.steps,
            memory: limits.memory,
            seconds,
            output: limits.output,
        }
    }
}

impl From<Limits> for thunklab_evaluator::Limits {
    fn from(stored: Limits) -> Self {
        let mut limits = Self::default();
        (limits.steps, limits.memory, limits.output) = (stored.steps, stored.memory, stored.output);
        limits.time = stored
            .seconds
            .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        limits
    }
}

/// Tells a change from none. It is no defence against forgery, which `--check` finds by running.
pub(crate) fn digest(value: &impl Serialize) -> String {
    let bytes = serde_json::to_vec(value).unwrap_or_default();
    format!("{:016x}", xxhash_rust::xxh64::xxh64(&bytes, 0))
}
