//! Where a run's thunks come from, and which of its parameters were needed.
//!
//! The JSON of these records is a promise: fields may be added, but never changed.

pub mod advice;
mod census;
mod gather;
pub mod heap;
pub mod inferred;
mod sampled;

use serde::{Serialize, Serializer};
use thunklab_evaluator::{Detail, NamedStrategy, OperandKind, Passing, Place};
use thunklab_run::{Position, Program, Run};
use thunklab_text::excerpt;

pub use census::{Census, KindCensus, WaitRange, Waits, kind_name};
pub use sampled::Unforced;

/// A chain of this many thunks is worth breaking.
pub const LONG_CHAIN: u64 = 100;
/// The file that the library's sites are said to be in.
const LIBRARY: &str = "<library>";

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Profile {
    #[serde(flatten)]
    pub run: Run,
    /// The costliest first. They add up to the run's counters.
    pub sites: Vec<Site>,
    /// Those of the procedures and `let`s that were entered, in the order of the text.
    pub parameters: Vec<ParameterUse>,
    /// `None` if no thunk was forced, and no long chain was seen waiting.
    pub longest_chain: Option<Chain>,
    pub census: Census,
    pub census_by_kind: Vec<KindCensus>,
    pub waits: Waits,
    /// These two come from [`Profile::sample`].
    pub most_unforced: Option<Unforced>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heap: Option<heap::Heap>,
}

/// A place that delays, and what became of its thunks.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Site {
    #[serde(flatten)]
    pub origin: Origin,
    #[serde(flatten)]
    pub counts: ThunkCounts,
    #[serde(serialize_with = "census::as_word")]
    pub kind: OperandKind,
    pub census: Census,
    /// The steps that its thunks waited for their first force, in all.
    pub waited: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// The expression that was delayed.
    Program(Place),
    /// The library procedure that delayed something.
    Library(String),
}

/// The counters that concern thunks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ThunkCounts {
    pub thunks_created: u64,
    pub forces: u64,
    pub memo_hits: u64,
    pub never_forced: u64,
    pub reevaluations: u64,
}

/// An argument is needed when its thunk is forced or, if it is passed by value, when the
/// parameter is read. All the numbers count calls.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ParameterUse {
    pub name: String,
    /// The name that its procedure was defined under, or else `let` or `lambda`.
    pub procedure: String,
    #[serde(flatten, serialize_with = "as_position")]
    pub place: Place,
    #[serde(serialize_with = "as_word")]
    pub passing: Passing,
    /// `None` if no call was judged.
    pub needed: Option<Needed>,
    pub calls: u64,
    /// All the calls, but for those in which the library handed a lazy parameter a value,
    /// or a thunk that was already in use. Nothing shows whether such an argument is needed.
    pub judged: u64,
    pub at_least_once: u64,
    pub more_than_once: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Needed {
    Always,
    Sometimes,
    Never,
}

/// Thunks that were running at once, each made before the one that was waiting for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chain {
    pub length: u64,
    /// The site that made the most of them.
    #[serde(flatten)]
    pub origin: Origin,
    /// How many that site made.
    pub from_site: u64,
    /// It was seen waiting in a sample of the heap, so it may have been longer.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub sampled: bool,
}

/// Goes on after an error or a limit, as [`Program::run`] does.
pub fn profile(program: &Program, strategy: &NamedStrategy) -> Profile {
    let program = program.in_detail(Detail::Tallies);
    let (run, interpreter) = program.run_and_keep(strategy, &mut (), |_| false);
    gather::profile(run, &interpreter.view())
}

impl ThunkCounts {
    /// What delaying adds to a run's work.
    pub fn cost(&self) -> u64 {
        self.thunks_created + self.forces
    }

    pub fn values(&self) -> [u64; 5] {
        [
            self.thunks_created,
            self.forces,
            self.memo_hits,
            self.never_forced,
            self.reevaluations,
        ]
    }
}

impl std::ops::AddAssign for ThunkCounts {
    fn add_assign(&mut self, other: Self) {
        self.thunks_created += other.thunks_created;
        self.forces += other.forces;
        self.memo_hits += other.memo_hits;
        self.never_forced += other.never_forced;
        self.reevaluations += other.reevaluations;
    }
}

impl ParameterUse {
    pub fn is_delayed(&self) -> bool {
        matches!(self.passing, Passing::Name | Passing::Need) || self.passing.stands_for_operand()
    }

    /// As in "never used in 2 of 3 calls, and used more than once in 1".
    pub fn summary(&self) -> String {
        // Such a parameter may well be assigned and copied out.
        let subject = if self.passing.copies_out() {
            "first value "
        } else {
            ""
        };
        subject.to_owned() + &self.uses()
    }

    fn uses(&self) -> String {
        let (judged, unused) = (self.judged, self.judged - self.at_least_once);
        let calls = match judged {
            1 => "its 1 call".to_owned(),
            _ => format!("{judged} of {judged} calls"),
        };
        let used = match self.needed {
            None => return "given only what the library already held".to_owned(),
            Some(Needed::Always) => format!("used in {calls}"),
            Some(Needed::Never) => format!("never used in {calls}"),
            Some(Needed::Sometimes) => format!("never used in {unused} of {judged} calls"),
        };
        match (self.more_than_once, self.needed) {
            (0, _) => used,
            (again, _) if again == judged => format!("used more than once in {calls}"),
            (again, Some(Needed::Always)) => format!("{used}, more than once in {again}"),
            (again, _) => format!("{used}, used more than once in {again}"),
        }
    }
}

impl Needed {
    fn of(needed: u64, judged: u64) -> Option<Self> {
        match needed {
            _ if judged == 0 => None,
            0 => Some(Self::Never),
            _ if needed == judged => Some(Self::Always),
            _ => Some(Self::Sometimes),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
        }
    }
}

impl Origin {
    pub fn place(&self) -> Option<&Place> {
        match self {
            Self::Program(place) => Some(place),
            Self::Library(_) => None,
        }
    }

    /// The library's is line 0 of `<library>`.
    pub fn position(&self) -> Position {
        match self {
            Self::Program(place) => place.into(),
            Self::Library(_) => Position::new(LIBRARY, 0, 0),
        }
    }

    /// The expression, or the library procedure's name.
    pub fn text(&self) -> &str {
        match self {
            Self::Program(place) => place.text(),
            Self::Library(name) => name,
        }
    }
}

impl Serialize for Origin {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Record {
            #[serde(flatten)]
            position: Position,
            source: String,
        }
        let record = Record {
            position: self.position(),
            source: excerpt(self.text(), 200),
        };
        record.serialize(serializer)
    }
}

fn as_word<S: Serializer>(passing: &Passing, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(passing.name())
}

pub(crate) fn as_position<S: Serializer>(place: &Place, serializer: S) -> Result<S::Ok, S::Error> {
    Position::from(place).serialize(serializer)
}
