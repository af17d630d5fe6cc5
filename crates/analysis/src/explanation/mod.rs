//! Why two runs of one program disagree.
//!
//! Both are run again while a recorder watches. Each evaluation of an expression gets a name that
//! does not depend on when it happened, so the two histories can be laid side by side. The search
//! starts from the first difference that a user can see, and follows it back until it comes to a
//! choice that the strategies made differently. Where the trail ends, the cause is `unknown`.

mod code;
mod finding;
mod history;
mod recorder;
mod replay;
mod search;
mod wording;

use serde::{Deserialize, Serialize};
use thunklab_evaluator::{Diagnostic, Interpreter, NamedStrategy, Place};

use crate::{Comparison, FormRecord, Program, forms_agree};
use replay::Replay;
use search::Search;

/// With more groups than this, each is explained against the first alone.
const MOST_GROUPS: usize = 6;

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
    /// One or two sentences, with the program's text between backquotes.
    pub explanation: String,
    /// Other places that bear on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marks: Vec<Mark>,
    #[serde(skip)]
    origin: Origin,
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

/// The source text behind a fresh record. It is not stored, so it takes no part in equality.
#[derive(Clone, Debug, Default)]
struct Origin(Option<Box<Diagnostic>>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A strategy, and what the program gave under it.
#[derive(Clone, Copy)]
pub struct Rival<'a> {
    pub strategy: &'a NamedStrategy,
    pub forms: &'a [FormRecord],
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
            Self::Unknown => "unknown",
        }
    }
}

impl Difference {
    fn new(rivals: [Rival; 2], cause: Cause, said: Diagnostic) -> Self {
        let (place, end) = (&said.place, said.place.range().end);
        let mark = |place: &Place, label: &str| Mark {
            file: place.file().to_owned(),
            line: place.line(),
            column: place.column(),
            label: label.to_owned(),
        };
        let labels = said.labels.iter();
        Self {
            strategies: rivals.map(|rival| rival.strategy.name().to_owned()),
            cause,
            file: place.file().to_owned(),
            line: place.line(),
            column: place.column(),
            end_line: place.source().line(end),
            end_column: place.source().column(end),
            explanation: said.message.clone(),
            marks: labels.map(|it| mark(&it.place, &it.text)).collect(),
            origin: Origin(Some(Box::new(said))),
        }
    }

    /// The explanation with its places in the source. A record read from JSON has none.
    #[doc(hidden)]
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.origin.0.as_deref()
    }

    /// Those that name one cause at one place, together.
    #[doc(hidden)]
    pub fn gather<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<Vec<&'a Self>> {
        let all: Vec<&Self> = all.into_iter().collect();
        let key = |it: &'a Self| (it.cause, &it.file, it.line, it.column, it.end_column);
        let groups = crate::gather(all.len(), |a, b| key(all[a]) == key(all[b]));
        let members = |group: Vec<usize>| group.into_iter().map(|at| all[at]).collect();
        groups.into_iter().map(members).collect()
    }

    /// A sentence on the strategies of all but the first of such a group.
    #[doc(hidden)]
    pub fn others(alike: &[&Self]) -> Option<String> {
        let pairs = alike
            .iter()
            .skip(1)
            .map(|it| it.strategies.join(" against "));
        let pairs: Vec<String> = pairs.collect();
        (!pairs.is_empty()).then(|| format!("Likewise for {}.", pairs.join(", ")))
    }

    /// The explanation in pieces, each with whether it is the program's text.
    #[doc(hidden)]
    pub fn pieces(&self) -> impl Iterator<Item = (&str, bool)> {
        wording::pieces(&self.explanation).into_iter()
    }
}

/// `None` if the runs agree. `prepare` does to an interpreter what was done before those runs.
pub fn explain(
    program: &Program,
    rivals: [Rival; 2],
    prepare: &dyn Fn(&mut Interpreter),
) -> Option<Difference> {
    let mut both = rivals[0].forms.iter().zip(rivals[1].forms);
    let form = both.position(|(a, b)| !forms_agree(a, b))?;
    let replays = rivals.map(|rival| Replay::new(program, rival, form, prepare));
    let found = match &replays {
        [Ok(a), Ok(b)] => Search::new([a, b]).run().map(|it| wording::say([a, b], it)),
        _ => None,
    };
    let (cause, said) = match found {
        Some(found) => found,
        None => (Cause::Unknown, wording::unknown(rivals, form, &replays)?),
    };
    Some(Difference::new(rivals, cause, said))
}

/// `strategies` are those of the comparison's runs, in order.
pub fn explain_all(
    program: &Program,
    strategies: &[NamedStrategy],
    comparison: &Comparison,
) -> Vec<Difference> {
    let groups = comparison.groups();
    let firsts = if groups.len() > MOST_GROUPS {
        1
    } else {
        groups.len()
    };
    let rival = |run: usize| Rival {
        strategy: &strategies[run],
        forms: &comparison.runs[run].forms,
    };
    let pairs = (0..firsts).flat_map(|a| (a + 1..groups.len()).map(move |b| (a, b)));
    let between = |(a, b): (usize, usize)| {
        let with_each = |&a: &usize| groups[b].iter().map(move |&b| [a, b].map(rival));
        let candidates = groups[a].iter().flat_map(with_each);
        let apart = candidates.filter(|[a, b]| !crate::agree(a.forms, b.forms));
        explain(program, apart.min_by_key(distance)?, &|_| {})
    };
    pairs
        .take_while(|_| !program.sandbox.interrupt.is_raised())
        .filter_map(between)
        .collect()
}

/// Of two groups, the members that are most alike show the cause most plainly.
fn distance(rivals: &[Rival; 2]) -> usize {
    let [a, b] = rivals.map(|rival| rival.strategy.strategy());
    usize::from(a.scope() != b.scope())
        + usize::from(a.pairs() != b.pairs())
        + usize::from(a.order() != b.order())
        + usize::from(a.sequence() != b.sequence())
        + usize::from(a.promises() != b.promises())
}
