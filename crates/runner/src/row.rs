//! What one cell gave. A row is the same on every machine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use thunklab_evaluator::{Counts, ErrorKind, Limit};
use thunklab_profile::Census;
use thunklab_profile::heap::Chart;
use thunklab_run::{Difference, FormRecord, FormStatus, Verdict};

use crate::design::label;
use crate::metric::Metric;
use crate::sweep::Value;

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
    /// Only if a metric of the case needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub census: Option<Census>,
    /// Only if a metric of the case needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_live_words: Option<u64>,
    /// With `peak_live_words`, at the last point of the sweep.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) heap: Option<HeapRecord>,
    pub forms: Vec<FormRecord>,
    /// Why its results are not those of the case's baseline, or else of its first strategy.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
    /// The other causes, which first show in later forms.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub later_differences: Vec<Difference>,
    /// The digest of the strategy that it was compared with for that, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) compared_with: Option<String>,
    /// The digest of the case's setup and the strategy's settings.
    pub(crate) fingerprint: String,
    /// The digest of each file that the program loaded.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) loaded: BTreeMap<String, String>,
}

/// What a report shows of the heap over time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeapRecord {
    pub largest: String,
    pub kept_by: String,
    pub chart: Chart,
}

fn yes() -> bool {
    true
}

impl Row {
    /// The values of the forms that have one.
    pub fn values(&self) -> Vec<&str> {
        values(&self.forms)
    }

    /// All that the program wrote.
    pub fn output(&self) -> String {
        output(&self.forms)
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
            later_differences: Vec::new(),
            compared_with: None,
            ..row.clone()
        };
        alone(self) == alone(other)
    }

    /// Drops each field that the first release did not store, where `stored` lacks it.
    pub(crate) fn forget_what_is_not_in(&mut self, stored: &Row) {
        for (new, old) in self.forms.iter_mut().zip(&stored.forms) {
            new.structure.take_if(|_| old.structure.is_none());
            new.object_numbers.take_if(|_| old.object_numbers.is_none());
            new.changes_nothing &= old.changes_nothing;
            if let (Some(new), Some(old)) = (&mut new.error, &old.error) {
                new.subject.take_if(|_| old.subject.is_none());
            }
        }
    }

    /// Whether its results follow from the present program and strategy alone.
    pub(crate) fn is_comparable(&self) -> bool {
        self.repeatable && !self.stale
    }

    /// Without what any release may reword: messages, hints, warnings and explanations.
    pub(crate) fn without_prose(&self) -> Row {
        let mut row = self.clone();
        for form in &mut row.forms {
            forget_messages(form);
            form.warnings.clear();
        }
        (row.difference, row.later_differences) = (None, Vec::new());
        row.heap = None;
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
            Metric::Census(class) => Some(self.census?.values()[*class]),
            Metric::PeakLiveWords => self.peak_live_words,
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
        (self.difference, self.later_differences) = (None, Vec::new());
        for form in &mut self.forms {
            (form.value, form.value_cut) = (None, false);
            (form.structure, form.object_numbers) = (None, None);
            form.error.iter_mut().for_each(|it| it.subject = None);
            form.output.clear();
            forget_messages(form);
        }
    }

    fn forget_counts(&mut self) {
        (self.counts, self.census) = (None, None);
        (self.peak_live_words, self.heap) = (None, None);
        self.primitives.clear();
        self.forms.iter_mut().for_each(|form| form.counts = None);
    }

    /// How the first form that was not `ok` ended.
    pub(crate) fn status(&self) -> &'static str {
        let mut statuses = self.forms.iter().map(|form| form.status);
        match statuses.find(|&status| status != FormStatus::Ok) {
            None => "ok",
            Some(FormStatus::Error) => "error",
            Some(FormStatus::Exit) => "exit",
            Some(_) => "limit",
        }
    }
}

/// On the rows of one case and point. `None` if there is nothing to compare.
pub(crate) fn verdict(rows: &[&Row]) -> Option<Verdict> {
    let comparable = rows.iter().filter(|row| row.is_comparable());
    let runs: Vec<&[FormRecord]> = comparable.map(|row| &row.forms[..]).collect();
    let unknown = (runs.len() < rows.len()).then_some(Verdict::Undecided);
    let verdicts = Verdict::among(&runs).into_iter().chain(unknown);
    (rows.len() > 1).then(|| verdicts.fold(Verdict::Agree, Verdict::max))
}

pub(crate) fn values<'a>(forms: impl IntoIterator<Item = &'a FormRecord>) -> Vec<&'a str> {
    forms
        .into_iter()
        .flat_map(|it| it.value.as_deref())
        .collect()
}

pub(crate) fn output<'a>(forms: impl IntoIterator<Item = &'a FormRecord>) -> String {
    forms.into_iter().map(|it| it.output.as_str()).collect()
}

fn forget_messages(form: &mut FormRecord) {
    form.message = None;
    if let Some(error) = &mut form.error {
        error.message.clear();
        error.hints.clear();
    }
}
