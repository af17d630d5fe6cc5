//! The heap over time: what is live, which place made it, and what keeps it alive.

mod chart;
mod cure;
mod gather;
pub(crate) mod sampling;

use serde::{Serialize, Serializer};
use thunklab_evaluator::{BandKind, NamedStrategy, Place};
use thunklab_run::{Program, Run};
use thunklab_text::{counted, excerpt};

use crate::Origin;
pub use chart::Chart;
pub(crate) use cure::reached_memory_limit;
pub use cure::{Cure, Declared};
pub use sampling::interval;

/// How many bands are followed from sample to sample. A picture has no more colours.
pub const FOLLOWED: usize = 7;
/// A band cannot be seen if the peak is over this many times its size.
const THINNEST: u64 = 200;
/// How much of an expression stands for it in a sentence.
const EXPRESSION: usize = 56;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HeapProfile {
    #[serde(flatten)]
    pub run: Run,
    /// `None` if the run was interrupted before its length was known.
    pub heap: Option<Heap>,
}

/// Sizes are in words of 8 bytes, of the heap and the control stack together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Heap {
    /// The steps between samples. The last sample is taken when the run has ended.
    pub interval: u64,
    pub peak_words: u64,
    pub peak_step: u64,
    /// What a collection found live between samples, if that was far more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missed_words: Option<u64>,
    /// What holds most of the peak. `None` if nothing was ever live.
    pub largest: Option<Band>,
    pub cure: Option<Cure>,
    /// How many runs looked for one.
    pub cures_tried: usize,
    /// The largest first, and then by the most that each ever held.
    pub bands: Vec<Band>,
    pub samples: Vec<Sample>,
}

/// What one place has made, at the sample in which that was most.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Band {
    #[serde(serialize_with = "as_word")]
    pub kind: BandKind,
    #[serde(flatten)]
    pub origin: Origin,
    pub words: u64,
    /// Its words at the peak of the whole heap.
    pub at_peak: u64,
    pub kept_by: Keeper,
}

/// What keeps most of a band alive.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Keeper {
    /// Thunks in a row, each held by the one before.
    Chain {
        length: u64,
    },
    Global {
        name: String,
    },
    /// Of a call that waits for a result.
    Variable {
        name: String,
        needed_by: Option<Origin>,
    },
    /// The work that is running or waiting.
    Call {
        at: Option<Origin>,
    },
    Other,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sample {
    pub step: u64,
    pub words: u64,
    pub unforced_thunks: u64,
    /// The words of each band that is [followed](FOLLOWED).
    pub bands: Vec<u64>,
}

/// Goes on after an error or a limit, as [`Program::run`] does.
pub fn profile(program: &Program, strategy: &NamedStrategy) -> HeapProfile {
    // A cure must keep the output, so that is captured even if nobody will see it.
    let mut program = program.clone();
    if !program.options.capture_output {
        program.options.capture_output = true;
        program.options.limits.output = program.options.limits.memory;
    }
    let (run, mut heap) = sampling::measured(&program, strategy);
    if let Some(heap) = &mut heap {
        (heap.cure, heap.cures_tried) = cure::search(&program, strategy, &run, heap);
    }
    HeapProfile { run, heap }
}

impl Heap {
    /// Those that are followed, and not too thin to see.
    pub fn visible_bands(&self) -> &[Band] {
        let followed = self.bands.iter().take(FOLLOWED);
        let visible = followed.take_while(|it| THINNEST * it.words >= self.peak_words);
        &self.bands[..visible.count()]
    }

    pub fn most_unforced(&self) -> u64 {
        let counts = self.samples.iter().map(|it| it.unforced_thunks);
        counts.max().unwrap_or(0)
    }
}

impl Band {
    pub fn kind_name(&self) -> &'static str {
        kind_name(self.kind)
    }

    pub fn is_same(&self, other: &Band) -> bool {
        self.kind == other.kind && self.origin == other.origin
    }

    pub fn chain(&self) -> Option<u64> {
        match self.kept_by {
            Keeper::Chain { length } => Some(length),
            _ => None,
        }
    }

    pub fn place(&self) -> Option<&Place> {
        self.origin.place()
    }

    /// As in "thunks of (+ s i) at sum.scm:1:54".
    pub fn describe(&self) -> String {
        let what = match self.kind {
            BandKind::Thunks => "thunks of",
            BandKind::Closures => "procedures made by",
            BandKind::Data => "data made by",
            BandKind::Stack => "calls that wait in",
        };
        format!("{what} {}", located(&self.origin))
    }
}

impl Keeper {
    /// For a table.
    pub fn brief(&self) -> String {
        match self {
            Self::Chain { length } => format!("a chain of {length}"),
            Self::Global { name } => format!("the global {}", excerpt(name, 20)),
            Self::Variable { name, .. } => format!("the variable {}", excerpt(name, 20)),
            Self::Call { .. } => "a pending call".to_owned(),
            Self::Other => "a constant or the library".to_owned(),
        }
    }

    /// What follows "kept alive by".
    pub fn describe(&self) -> String {
        match self {
            Self::Chain { length } => format!("a chain of {}", counted(*length, "thunk")),
            Self::Global { name } => format!("the global `{name}`"),
            Self::Variable { name, needed_by } => match needed_by {
                Some(Origin::Program(place)) if place.text() == name => {
                    format!("`{name}`, which is still needed at {place}")
                }
                Some(user) => format!("`{name}`, which {} still needs", located(user)),
                None => format!("`{name}`, which a pending call still needs"),
            },
            Self::Call { at: Some(at) } => format!("a call that is evaluating {}", located(at)),
            Self::Call { at: None } => "a pending call".to_owned(),
            Self::Other => "quoted data, a continuation or the library".to_owned(),
        }
    }
}

fn located(origin: &Origin) -> String {
    let text = excerpt(origin.text(), EXPRESSION);
    match origin.place() {
        Some(place) => format!("{text} at {place}"),
        None if text.is_empty() => "the library".to_owned(),
        None => format!("the library's {text}"),
    }
}

fn kind_name(kind: BandKind) -> &'static str {
    match kind {
        BandKind::Thunks => "thunks",
        BandKind::Closures => "closures",
        BandKind::Data => "data",
        BandKind::Stack => "stack",
    }
}

fn as_word<S: Serializer>(kind: &BandKind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind_name(*kind))
}
