//! Runs of one program under several strategies, and whether they agree.

use serde::{Deserialize, Serialize};

use crate::agreement::{agree, forms_look_alike, gather, runs_look_alike};
use crate::{Difference, Run, SCHEMA, Verdict};

/// Runs of one program under several strategies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    pub schema: u32,
    /// Whether the verdict is [`Verdict::Agree`].
    pub agree: bool,
    #[serde(default)]
    pub verdict: Verdict,
    pub runs: Vec<Run>,
    /// A cause for each pair of groups that disagree. It is empty if a run reached the time limit.
    #[serde(default)]
    pub differences: Vec<Difference>,
}

impl Comparison {
    #[doc(hidden)]
    pub fn new(runs: Vec<Run>) -> Self {
        let verdict = verdicts(&runs).into_iter().max().unwrap_or(Verdict::Agree);
        Self {
            schema: SCHEMA,
            agree: verdict == Verdict::Agree,
            verdict,
            runs,
            differences: Vec::new(),
        }
    }

    /// Positions in `runs`, gathered so that the runs of a group all agree with each other.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        gather(self.runs.len(), |a, b| {
            agree(&self.runs[a].forms, &self.runs[b].forms)
        })
    }

    /// As [`Comparison::groups`], but runs that are undecided in the same way are together too.
    #[doc(hidden)]
    pub fn columns(&self) -> Vec<Vec<usize>> {
        gather(self.runs.len(), |a, b| {
            runs_look_alike(&self.runs[a].forms, &self.runs[b].forms)
        })
    }

    /// As [`Comparison::columns`], for one form alone. Runs that ended before it are together.
    #[doc(hidden)]
    pub fn columns_at(&self, form: usize) -> Vec<Vec<usize>> {
        let at = |run: usize| self.runs[run].forms.get(form);
        gather(self.runs.len(), |a, b| match (at(a), at(b)) {
            (Some(a), Some(b)) => forms_look_alike(a, b),
            (a, b) => a.is_none() && b.is_none(),
        })
    }

    /// One for each form of the longest run.
    #[doc(hidden)]
    pub fn verdicts(&self) -> Vec<Verdict> {
        verdicts(&self.runs)
    }
}

fn verdicts(runs: &[Run]) -> Vec<Verdict> {
    Verdict::among(&runs.iter().map(|run| &run.forms[..]).collect::<Vec<_>>())
}
