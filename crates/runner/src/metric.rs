//! What a column can show.

use std::fmt;

use serde::{Deserialize, Serialize};
use thunklab_evaluator::Counts;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Metric {
    /// One of the seven, by its position in [`Counts::NAMES`].
    Counter(usize),
    /// Calls and forces together.
    Steps,
    /// Calls, primitive calls, thunks made and forces together.
    Work,
    /// Calls of one primitive.
    Primitive(String),
    /// The thunks of one class, by its position in the [census](thunklab_profile::Census::values).
    Census(usize),
    /// The most that a sample found. Unlike the other peaks, it repeats exactly.
    PeakLiveWords,
    Time,
    PeakMemory,
    PeakStack,
}

pub(crate) const PRIMITIVE: &str = "primitives.";
const OTHERS: [(&str, Metric); 9] = [
    ("steps", Metric::Steps),
    ("work", Metric::Work),
    ("census.never", Metric::Census(0)),
    ("census.once", Metric::Census(1)),
    ("census.shared", Metric::Census(2)),
    ("peak_live_words", Metric::PeakLiveWords),
    ("time", Metric::Time),
    ("peak_memory", Metric::PeakMemory),
    ("peak_stack", Metric::PeakStack),
];

impl Metric {
    /// All but those of single primitives.
    pub fn names() -> Vec<&'static str> {
        Counts::NAMES
            .into_iter()
            .chain(OTHERS.map(|(name, _)| name))
            .collect()
    }

    pub fn named(name: &str) -> Option<Metric> {
        if let Some(primitive) = name.strip_prefix(PRIMITIVE).filter(|rest| !rest.is_empty()) {
            return Some(Metric::Primitive(primitive.to_owned()));
        }
        let counter = Counts::NAMES
            .iter()
            .position(|&known| known == name)
            .map(Metric::Counter);
        counter.or_else(|| {
            OTHERS
                .into_iter()
                .find(|(known, _)| *known == name)
                .map(|(_, metric)| metric)
        })
    }

    pub fn defaults() -> Vec<Metric> {
        let names = [
            "calls",
            "primitive_calls",
            "thunks_created",
            "forces",
            "memo_hits",
            "time",
        ];
        names.into_iter().filter_map(Metric::named).collect()
    }

    /// Counts repeat exactly. The rest depend on the machine or the build.
    pub fn is_count(&self) -> bool {
        *self != Metric::Time && !self.is_peak()
    }

    pub fn is_peak(&self) -> bool {
        matches!(self, Metric::PeakMemory | Metric::PeakStack)
    }

    /// For people.
    pub fn heading(&self) -> String {
        match self {
            Metric::Primitive(name) => format!("calls of {name}"),
            Metric::Census(class) => ["never used", "used once", "shared"][*class].to_owned(),
            other => other.to_string().replace('_', " "),
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Metric::Counter(index) => f.write_str(Counts::NAMES[*index]),
            Metric::Primitive(name) => write!(f, "{PRIMITIVE}{name}"),
            other => {
                let found = OTHERS.into_iter().find(|(_, metric)| metric == other);
                f.write_str(found.map_or("", |(name, _)| name))
            }
        }
    }
}

impl From<Metric> for String {
    fn from(metric: Metric) -> String {
        metric.to_string()
    }
}

impl TryFrom<String> for Metric {
    type Error = String;

    fn try_from(name: String) -> Result<Metric, String> {
        Metric::named(&name).ok_or_else(|| format!("unknown metric `{name}`"))
    }
}
