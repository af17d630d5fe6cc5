//! How many thunks were never forced, used once or shared, and how long they waited.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};
use thunklab_evaluator::{OperandKind, SiteTally, Tallies};

/// What became of some thunks. Each is in one class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Census {
    /// Never forced.
    pub never: u64,
    /// Forced once, with no memo hit.
    pub once: u64,
    /// Demanded more than once.
    pub shared: u64,
}

/// The thunks of one kind of operand.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct KindCensus {
    #[serde(serialize_with = "as_word")]
    pub kind: OperandKind,
    pub census: Census,
    /// The steps that they waited for their first force, in all.
    pub waited: u64,
}

/// The steps between the making of a thunk and its first force.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Waits {
    pub total: u64,
    pub longest: u64,
    /// The shortest first.
    pub ranges: Vec<WaitRange>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct WaitRange {
    pub from: u64,
    pub to: u64,
    pub thunks: u64,
}

impl Census {
    #[doc(hidden)]
    pub const NAMES: [&str; 3] = ["never", "once", "shared"];

    /// Of a whole run.
    #[doc(hidden)]
    pub fn of_run(tallies: &Tallies) -> Self {
        let mut sum = Self::default();
        tallies.sites.iter().for_each(|it| sum += Self::of(it));
        sum
    }

    pub(crate) fn of(tally: &SiteTally) -> Self {
        Self {
            never: tally.thunks_created - tally.forced,
            once: tally.forced - tally.shared,
            shared: tally.shared,
        }
    }

    /// The thunks that were made.
    pub fn total(&self) -> u64 {
        self.never + self.once + self.shared
    }

    #[doc(hidden)]
    pub fn values(&self) -> [u64; 3] {
        [self.never, self.once, self.shared]
    }

    /// `None` if there are no thunks.
    #[doc(hidden)]
    pub fn percentages(&self) -> Option<[f64; 3]> {
        let share = |count| 100.0 * count as f64 / self.total() as f64;
        (self.total() > 0).then(|| self.values().map(share))
    }
}

impl std::ops::AddAssign for Census {
    fn add_assign(&mut self, other: Self) {
        self.never += other.never;
        self.once += other.once;
        self.shared += other.shared;
    }
}

impl KindCensus {
    pub(crate) fn all(tallies: &Tallies) -> Vec<Self> {
        let mut kinds = BTreeMap::new();
        for tally in &tallies.sites {
            let sum = kinds.entry(tally.kind).or_insert(Self {
                kind: tally.kind,
                census: Census::default(),
                waited: 0,
            });
            sum.census += Census::of(tally);
            sum.waited += tally.waited;
        }
        kinds.into_values().collect()
    }
}

impl Waits {
    pub(crate) fn of(tallies: &Tallies) -> Self {
        let ranges = (0..u64::BITS).zip(&tallies.waits);
        let ranges = ranges.map(|(bits, &thunks)| WaitRange {
            from: (1 << bits) / 2,
            to: (1 << bits) - 1,
            thunks,
        });
        Self {
            total: tallies.sites.iter().map(|it| it.waited).sum(),
            longest: tallies.longest_wait,
            ranges: ranges.filter(|it| it.thunks > 0).collect(),
        }
    }

    /// A wait that at least this percentage of the forced thunks did not exceed.
    pub fn bound_for(&self, percentage: u64) -> u64 {
        let all: u64 = self.ranges.iter().map(|it| it.thunks).sum();
        let mut so_far = 0;
        let range = self.ranges.iter().find(|it| {
            so_far += it.thunks;
            100 * so_far >= percentage * all
        });
        range.map_or(0, |it| it.to.min(self.longest))
    }
}

pub fn kind_name(kind: OperandKind) -> &'static str {
    match kind {
        OperandKind::Constant => "constant",
        OperandKind::Variable => "variable",
        OperandKind::Lambda => "lambda",
        OperandKind::PrimitiveCall => "primitive-call",
        OperandKind::ProcedureCall => "procedure-call",
        OperandKind::Other => "other",
    }
}

pub(crate) fn as_word<S: Serializer>(kind: &OperandKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind_name(*kind))
}
