//! Why two runs disagree. Its JSON is a promise: fields may be added, but never changed.

use serde::{Deserialize, Serialize};
use thunklab_evaluator::{Diagnostic, Place};
use thunklab_text::quote;

use crate::Position;
use crate::agreement::gather;
use crate::record::Unstored;

/// What made two strategies part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    pub strategies: [String; 2],
    pub cause: Cause,
    pub file: String,
    /// Lines and columns count from 1, and columns count characters.
    pub line: usize,
    pub column: usize,
    /// With `end_column`, just past the text that is marked.
    pub end_line: usize,
    pub end_column: usize,
    /// A few sentences, with the program's text between backquotes.
    pub explanation: String,
    /// Other places that bear on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Mark>,
    /// Where each top-level form starts whose results differ for this reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forms: Vec<Position>,
    #[serde(skip)]
    origin: Unstored<Box<Diagnostic>>,
    #[serde(skip)]
    instants: Unstored<Box<[Option<Instant>; 2]>>,
}

/// A time in a run that is watched in full detail, with the expression that matters then.
#[derive(Clone, Debug)]
pub struct Instant {
    /// From 0.
    pub form: usize,
    /// How many events the watch has had since that form began.
    pub event: u64,
    pub place: Place,
}

/// The kinds of thing that make two strategies part. A promise's expression counts as an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// One evaluated an operand that fails, loops or has an effect. The other never did.
    UnusedOperand,
    /// An operand with an effect was evaluated more often in one.
    RepeatedOperand,
    /// An operand's effect happened at another time, because one delayed it.
    MovedEffect,
    /// A delayed operand read something that had been changed, or only defined, since the call.
    AssignedBeforeForce,
    /// A name found another binding, or none.
    DifferentBinding,
    /// Both evaluated operands with effects at the call, but in another order.
    OperandOrder,
    /// A delayed operand needed its own value.
    SelfForcing,
    /// A parameter was another name for its operand's location in one, and not in the other.
    Aliasing,
    /// One copied a parameter out to its operand's location.
    CopyOut,
    /// An operand was located again, after something that it depends on had changed.
    RelocatedOperand,
    /// A macro's own variable captured a name in its operand.
    CapturedName,
    /// A parameter that is passed by result was read before it was assigned.
    UnassignedResult,
    /// A parameter that stands for its operand was assigned, and that is no location.
    NotAssignable,
    /// None of these could be shown.
    Unknown,
}

/// A place in the source, with a few words on its part in a [`Difference`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mark {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub label: String,
}

impl Cause {
    /// As in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnusedOperand => "unused-operand",
            Self::RepeatedOperand => "repeated-operand",
            Self::MovedEffect => "moved-effect",
            Self::AssignedBeforeForce => "assigned-before-force",
            Self::DifferentBinding => "different-binding",
            Self::OperandOrder => "operand-order",
            Self::SelfForcing => "self-forcing",
            Self::Aliasing => "aliasing",
            Self::CopyOut => "copy-out",
            Self::RelocatedOperand => "relocated-operand",
            Self::CapturedName => "captured-name",
            Self::UnassignedResult => "unassigned-result",
            Self::NotAssignable => "not-assignable",
            Self::Unknown => "unknown",
        }
    }
}

impl Difference {
    #[doc(hidden)]
    pub fn new(strategies: [&str; 2], cause: Cause, said: Diagnostic) -> Self {
        let (place, end) = (&said.place, said.place.range().end);
        let mark = |place: &Place, label: &str| Mark {
            file: place.file().to_owned(),
            line: place.line(),
            column: place.column(),
            label: label.to_owned(),
        };
        let labels = said.labels.iter();
        Self {
            strategies: strategies.map(str::to_owned),
            cause,
            file: place.file().to_owned(),
            line: place.line(),
            column: place.column(),
            end_line: place.source().line(end),
            end_column: place.source().column(end),
            explanation: said.message.clone(),
            marks: labels.map(|it| mark(&it.place, &it.text)).collect(),
            forms: Vec::new(),
            origin: Unstored(Some(Box::new(said))),
            instants: Unstored(None),
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn at(mut self, instants: [Option<Instant>; 2]) -> Self {
        self.instants.0 = Some(Box::new(instants));
        self
    }

    /// When the cause is at work under each strategy, where that is known.
    #[doc(hidden)]
    pub fn instants(&self) -> [Option<&Instant>; 2] {
        [0, 1].map(|side| self.instants.0.as_ref()?[side].as_ref())
    }

    /// The explanation with its places in the source. A record read from JSON has none.
    #[doc(hidden)]
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.origin.0.as_deref()
    }

    /// Whether both name one cause at one place.
    #[doc(hidden)]
    pub fn has_cause_of(&self, other: &Self) -> bool {
        let key = |it: &Self| (it.cause, it.line, it.column, it.end_line, it.end_column);
        key(self) == key(other) && self.file == other.file
    }

    /// The forms that it explains, as in "lines 4 and 7". It is empty for results of the first release.
    #[doc(hidden)]
    pub fn lines(&self) -> String {
        const LISTED: usize = 6;
        let mut lines: Vec<String> = self.forms.iter().map(|it| it.line.to_string()).collect();
        lines.dedup();
        if lines.len() > LISTED {
            let more = lines.split_off(LISTED - 1).len();
            lines.push(format!("{more} more"));
        }
        match &lines[..] {
            [] => String::new(),
            [only] => format!("line {only}"),
            [first @ .., last] => format!("lines {} and {last}", first.join(", ")),
        }
    }

    /// Those that name one cause at one place, together. The two strategies that differ in the
    /// fewest other ways show it most plainly, and come first.
    #[doc(hidden)]
    pub fn gather<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<Vec<&'a Self>> {
        let all: Vec<&Self> = all.into_iter().collect();
        let groups = gather(all.len(), |a, b| all[a].has_cause_of(all[b]));
        let causes = |it: &&Self| {
            all.iter()
                .filter(|other| other.strategies == it.strategies)
                .count()
        };
        let members = |group: Vec<usize>| {
            let mut members: Vec<&Self> = group.into_iter().map(|at| all[at]).collect();
            members.sort_by_cached_key(causes);
            members
        };
        groups.into_iter().map(members).collect()
    }

    /// A sentence on the strategies of all but the first of such a group.
    #[doc(hidden)]
    pub fn others(alike: &[&Self]) -> Option<String> {
        let pairs = alike.iter().skip(1).map(|it| match it.lines() {
            lines if lines == alike[0].lines() => it.strategies.join(" against "),
            lines => format!("{} ({lines})", it.strategies.join(" against ")),
        });
        let pairs: Vec<String> = pairs.collect();
        (!pairs.is_empty()).then(|| format!("Likewise for {}.", pairs.join(", ")))
    }

    /// The explanation in pieces, each with whether it is the program's text.
    #[doc(hidden)]
    pub fn pieces(&self) -> impl Iterator<Item = (&str, bool)> {
        quote::pieces(&self.explanation).into_iter()
    }
}
