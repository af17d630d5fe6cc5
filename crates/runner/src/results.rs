//! What an experiment found. Rows repeat on every machine; what does not is a [`Measurement`].

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use thunklab_analysis::{Difference, FormRecord, FormStatus};
use thunklab_evaluator::{Counts, ErrorKind, Limit};

use crate::design::{Cell, Design, label};
use crate::growth::Law;
use crate::measurement::Measurement;
use crate::metric::Metric;
use crate::shard::Shard;
use crate::sweep::Value;

/// What an experiment found.
#[derive(Clone, Debug)]
pub struct Results {
    /// Of the thunklab that made the rows.
    pub(crate) version: String,
    pub(crate) design: Design,
    pub(crate) shard: Option<Shard>,
    pub(crate) rows: BTreeMap<Cell, Row>,
    pub(crate) measurements: BTreeMap<Cell, Measurement>,
}

/// The run of one cell: a case, at one point of its sweep, under one strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub(crate) schema: u32,
    pub case: String,
    /// The value of each swept variable.
    pub parameters: BTreeMap<String, Value>,
    pub strategy: String,
    /// False if the program read a clock.
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub repeatable: bool,
    /// The row was kept by `--only`, although something that it depends on has changed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stale: bool,
    /// `None` if the memory or time limit stopped a form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counts: Option<Counts>,
    /// How often each primitive was called, leaving out those never called.
    #[serde(default)]
    pub primitives: BTreeMap<String, u64>,
    pub forms: Vec<FormRecord>,
    /// Why its results are not those of the case's baseline, or else of its first strategy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
    /// The digest of the strategy that it was compared with for that, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) compared_with: Option<String>,
    /// The digest of the case's setup and the strategy's settings.
    pub(crate) fingerprint: String,
    /// The digest of each file that the program loaded.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) loaded: BTreeMap<String, String>,
}

/// A count's law along one line of a sweep, and what did not go into it.
pub(crate) struct Growth {
    pub law: Law,
    /// The swept values of the cells that hit a limit.
    pub limited: Vec<i64>,
    /// How many cells have no row, or a stale one.
    pub missing: usize,
    /// Some of the cells ended in an error.
    pub has_errors: bool,
}

fn yes() -> bool {
    true
}

impl Results {
    pub(crate) fn empty(design: Design) -> Self {
        let version = crate::VERSION.to_owned();
        Self {
            version,
            design,
            shard: None,
            rows: BTreeMap::new(),
            measurements: BTreeMap::new(),
        }
    }

    /// The stem of the manifest's file.
    pub fn name(&self) -> &str {
        &self.design.name
    }

    /// The name of the manifest's file.
    #[doc(hidden)]
    pub fn manifest(&self) -> &Path {
        Path::new(&self.design.manifest.file)
    }

    /// Case by case, then point by point, then strategy by strategy.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.keys().filter_map(|&cell| self.observed(cell))
    }

    /// A cell's row, with what a program that read a clock gave this time.
    pub(crate) fn observed(&self, cell: Cell) -> Option<&Row> {
        let row = self.rows.get(&cell)?;
        let whole = self
            .measurements
            .get(&cell)
            .and_then(|measurement| measurement.run.as_deref());
        Some(whole.filter(|_| !row.stale).unwrap_or(row))
    }

    /// As [`Results::observed`], but never stale.
    pub(crate) fn current(&self, cell: Cell) -> Option<&Row> {
        self.observed(cell).filter(|row| !row.stale)
    }

    /// The law of a count over `cells`, which differ only in `axis`.
    pub(crate) fn growth(
        &self,
        cells: impl Iterator<Item = Cell>,
        axis: &str,
        metric: &Metric,
    ) -> Growth {
        let (mut points, mut limited, mut missing, mut has_errors) =
            (Vec::new(), Vec::new(), 0, false);
        for row in cells.map(|cell| self.current(cell)) {
            match row.map(|row| (row, row.parameters.get(axis), row.count(metric))) {
                Some((row, Some(&Value::Integer(x)), _)) if row.limit().is_some() => {
                    limited.push(x)
                }
                Some((row, Some(&Value::Integer(x)), Some(count))) => {
                    has_errors |= row.forms.iter().any(|form| form.error.is_some());
                    points.push((x, count));
                }
                _ => missing += 1,
            }
        }
        Growth {
            law: Law::of(points),
            limited,
            missing,
            has_errors,
        }
    }
}

impl Row {
    /// The values of the forms that have one.
    pub fn values(&self) -> Vec<&str> {
        self.forms
            .iter()
            .filter_map(|form| form.value.as_deref())
            .collect()
    }

    /// All that the program wrote.
    pub fn output(&self) -> String {
        self.forms.iter().map(|form| form.output.as_str()).collect()
    }

    /// The first limit that a form reached.
    pub fn limit(&self) -> Option<Limit> {
        self.forms.iter().find_map(|form| form.limit)
    }

    /// Not if it hit a limit, or if its last form was refused as text. To measure either
    /// would only repeat a refusal, which can be slow, a dozen times.
    pub(crate) fn is_worth_measuring(&self) -> bool {
        let last_error = self.forms.last().and_then(|form| form.error.as_ref());
        self.limit().is_none() && last_error.is_none_or(|error| error.kind != ErrorKind::Syntax)
    }

    /// Whether two rows are equal, but for how they compare with another strategy's.
    pub(crate) fn is_same_run(&self, other: &Row) -> bool {
        let alone = |row: &Row| Row {
            difference: None,
            compared_with: None,
            ..row.clone()
        };
        alone(self) == alone(other)
    }

    /// Without what any release may reword: messages, hints, warnings and explanations.
    pub(crate) fn without_prose(&self) -> Row {
        let mut row = self.clone();
        for form in &mut row.forms {
            forget_messages(form);
            form.warnings.clear();
        }
        if let Some(difference) = &mut row.difference {
            difference.explanation.clear();
            difference.marks.clear();
        }
        row
    }

    pub(crate) fn label(&self) -> String {
        label(&self.case, &self.parameters, &self.strategy)
    }

    pub(crate) fn count(&self, metric: &Metric) -> Option<u64> {
        let counts = self.counts?;
        match metric {
            Metric::Counter(index) => Some(counts.values()[*index]),
            Metric::Steps => Some(counts.steps()),
            Metric::Work => Some(counts.work()),
            Metric::Primitive(name) => Some(self.primitives.get(name).copied().unwrap_or(0)),
            Metric::Time | Metric::PeakMemory | Metric::PeakStack => None,
        }
    }

    /// Why running again need not give this row, if it need not.
    pub(crate) fn why_unverifiable(&self) -> Option<String> {
        let mut limits = self.forms.iter().filter_map(|form| form.limit);
        match limits.find(|limit| matches!(limit, Limit::Memory | Limit::Time)) {
            Some(limit) => Some(format!("it reached the {} limit", limit.name())),
            None => (!self.repeatable).then(|| "its program read a clock".to_owned()),
        }
    }

    /// Drops what depends on where the memory or time limit happened to strike.
    pub(crate) fn forget_where_it_stopped(&mut self) {
        let stopped = self
            .forms
            .iter_mut()
            .map(FormRecord::forget_unrepeatable)
            .filter(|&stopped| stopped);
        if stopped.count() > 0 {
            self.forget_counts();
        }
    }

    /// Drops all that a clock could have changed, but for how each form ended.
    pub(crate) fn forget_the_clock(&mut self) {
        self.forget_counts();
        self.difference = None;
        for form in &mut self.forms {
            (form.value, form.value_cut) = (None, false);
            form.output.clear();
            forget_messages(form);
        }
    }

    fn forget_counts(&mut self) {
        self.counts = None;
        self.primitives.clear();
        self.forms.iter_mut().for_each(|form| form.counts = None);
    }

    /// How the first form that was not `ok` ended.
    pub(crate) fn status(&self) -> &'static str {
        match self
            .forms
            .iter()
            .map(|form| form.status)
            .find(|&status| status != FormStatus::Ok)
        {
            None => "ok",
            Some(FormStatus::Error) => "error",
            Some(FormStatus::Exit) => "exit",
            Some(_) => "limit",
        }
    }
}

fn forget_messages(form: &mut FormRecord) {
    form.message = None;
    if let Some(error) = &mut form.error {
        error.message.clear();
        error.hints.clear();
    }
}
