//! A manifest as it is written. The doc comments here are the help that editors show.

mod document;
mod numbers;

use std::collections::BTreeMap;

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use thunklab_evaluator::{Dialect, ErrorKind, Limit};

use crate::design::Measure;
use crate::growth::Class;
use crate::metric::Metric;
use crate::sweep::{Point, Values};

pub(crate) use document::{Document, KeyPath};

/// A thunklab experiment: programs, the strategies to run them under, and what should happen.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    /// The form of this file, which is 1. An older thunklab refuses a newer one.
    #[serde(rename = "schema")]
    _schema: Option<u32>,
    /// The heading of the tables and the report.
    pub title: Option<String>,
    /// What the experiment asks.
    pub description: Option<String>,
    /// Presets, aliases or strategy files, with settings, as for `-s`. By default, the presets.
    pub strategies: Option<Vec<String>>,
    /// The strategy that the others are divided by, to give ratios.
    pub baseline: Option<String>,
    /// Adds the geometric mean, over the cases, of each strategy's ratios to the baseline.
    #[serde(default)]
    pub geometric_means: bool,
    /// The columns of the tables: metrics, and formulas such as "forces / n".
    pub metrics: Option<Metrics>,
    #[serde(default)]
    pub limits: Limits,
    /// How cells are timed. Giving it adds `time` to the metrics.
    pub timing: Option<Timing>,
    /// Starts the sequence that `random` draws from.
    pub seed: Option<u64>,
    /// The Scheme that the programs are written in. By default, a `#lang` line chooses.
    #[schemars(extend("enum" = Dialect::NAMED.map(Dialect::name)))]
    pub dialect: Option<String>,
    /// The encoding of the Scheme files, as in "windows-1251" or "gbk". By default, UTF-8.
    pub encoding: Option<String>,
    /// With lazy pairs, how many pairs of a top-level value are printed.
    pub print_limit: Option<usize>,
    /// A program, run under each strategy at each point of its sweep.
    #[serde(default)]
    pub case: Vec<Case>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a `[[case]]` table")]
pub(crate) struct Case {
    /// Unique within the manifest. By default, the stem of `file`.
    pub name: Option<String>,
    /// What the case shows.
    pub description: Option<String>,
    /// Cases of one group are drawn in the same charts, so they must have the same sweep.
    pub group: Option<String>,
    /// The program, relative to the manifest.
    pub file: Option<String>,
    /// The program's text, in place of `file`.
    pub source: Option<String>,
    /// A file that runs before the program, and stays under `--program`.
    pub prelude: Option<String>,
    /// A last form, run after the program.
    pub run: Option<String>,
    #[serde(default)]
    pub measure: Measure,
    /// Global variables, and the values that each takes. Several multiply.
    #[serde(default)]
    pub sweep: BTreeMap<String, Values>,
    /// In place of the manifest's strategies.
    pub strategies: Option<Vec<String>>,
    /// In place of the manifest's baseline.
    pub baseline: Option<String>,
    /// In place of the manifest's metrics.
    pub metrics: Option<Metrics>,
    /// In place of the manifest's encoding.
    pub encoding: Option<String>,
    #[serde(default)]
    pub limits: Limits,
    /// What should happen. The experiment fails if it does not.
    #[serde(default)]
    pub expect: Vec<Expect>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Metrics(pub Vec<Listed>);

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[serde(expecting = "expected a metric, a formula, or `{ name = \"...\", formula = \"...\" }`")]
pub(crate) enum Listed {
    #[schemars(schema_with = "metric_or_formula")]
    Text(String),
    Named(NamedFormula),
}

/// A derived column with a heading of its own.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NamedFormula {
    /// The heading.
    pub name: String,
    /// Arithmetic over metrics and swept variables, with + - * / ^, ln, log2 and sqrt.
    pub formula: String,
}

/// Reaching a limit is an outcome like any other. A case's limits override the manifest's.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a table such as `{ steps = 1000 }`")]
pub(crate) struct Limits {
    /// Calls and forces, for each form. By default, 100 million.
    #[schemars(range(min = 1))]
    pub steps: Option<u64>,
    /// Heap and control stack, as in "512M". By default, "2G".
    pub memory: Option<Size>,
    /// Seconds for each form. By default there is no limit.
    pub seconds: Option<f64>,
    /// Output for each form. By default, "1M".
    pub output: Option<Size>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a size such as \"512M\"")]
pub(crate) enum Size {
    Bytes(u64),
    Text(String),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[serde(expecting = "a table such as `{ runs = 10, warmup = 2 }`")]
pub(crate) struct Timing {
    /// Samples of each cell. A 95% interval needs at least 6.
    #[schemars(range(min = 1))]
    pub runs: u32,
    /// Samples that are taken first, and thrown away.
    pub warmup: u32,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a `[[case.expect]]` table")]
pub(crate) struct Expect {
    /// The strategy that this is about, or several. By default, all.
    pub strategy: Option<Names>,
    /// The values of the sweep that this is about. By default, all.
    #[serde(default, rename = "where")]
    pub at: Point,
    /// The values of the forms that have one, as `write` prints them. With `measure = "run"`, those of `run` alone will do.
    pub values: Option<Vec<String>>,
    /// The value of the last form, whatever the others gave.
    pub value: Option<String>,
    /// All that the program writes. With `measure = "run"`, what `run` writes will do.
    pub output: Option<String>,
    /// Some form ends in this kind of error.
    #[schemars(extend("enum" = error_names()))]
    pub error: Option<String>,
    /// Some form reaches this limit.
    #[schemars(extend("enum" = limit_names()))]
    pub limit: Option<String>,
    /// Exact counts, as in `{ calls = 177, primitives.remainder = 4 }`.
    #[serde(default)]
    pub counts: BTreeMap<String, Dotted<u64>>,
    /// How counts grow along the sweep, as in `{ calls = "exponential" }`.
    #[serde(default)]
    #[schemars(with = "BTreeMap<String, Dotted<Class>>")]
    pub growth: BTreeMap<String, Dotted<String>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a strategy's name, or a list of names")]
pub(crate) enum Names {
    One(String),
    Several(Vec<String>),
}

// TOML reads `primitives.remainder = 4` as a table inside a table.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
#[serde(expecting = "expected a whole number in `counts`, or a class in `growth`")]
pub(crate) enum Dotted<T> {
    Plain(T),
    Nested(BTreeMap<String, T>),
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            runs: 10,
            warmup: 2,
        }
    }
}

/// The JSON Schema of manifests, for editors.
pub fn manifest_schema() -> serde_json::Value {
    // Draft 7 is the newest that the common TOML editors read.
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    settings
        .into_generator()
        .into_root_schema_for::<Manifest>()
        .to_value()
}

pub(crate) fn error_names() -> Vec<&'static str> {
    ErrorKind::ALL.iter().map(|kind| kind.name()).collect()
}

pub(crate) fn limit_names() -> Vec<&'static str> {
    Limit::ALL.iter().map(|limit| limit.name()).collect()
}

fn metric_or_formula(_: &mut SchemaGenerator) -> Schema {
    json_schema!({
        "type": "string",
        "anyOf": [{"enum": Metric::names()}, {"pattern": "^primitives\\..+"}, {"pattern": "[-+*/^(]"}],
    })
}
