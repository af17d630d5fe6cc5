//! Runs of one program under several strategies, and how they stand to each other.

use serde::{Deserialize, Serialize};

use crate::agreement::{agree, forms_agree, gather, unfinished};
use crate::{Difference, FormRecord, Run, SCHEMA};

/// Runs of one program under several strategies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    pub schema: u32,
    /// Each form has the same status, error kind, output and value in every run.
    pub agree: bool,
    pub runs: Vec<Run>,
    /// Why they disagree: one for each two groups of runs that do, unless a run reached the time limit.
    #[serde(default)]
    pub differences: Vec<Difference>,
}

/// How the runs stand on one form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    /// Those that finished agree, and the others did not get to an answer.
    Undecided,
    Different,
}

impl Comparison {
    #[doc(hidden)]
    pub fn new(runs: Vec<Run>) -> Self {
        let mut comparison = Self {
            schema: SCHEMA,
            agree: true,
            runs,
            differences: Vec::new(),
        };
        comparison.agree = comparison.groups().len() <= 1;
        comparison
    }

    /// Positions in `runs`, gathered so that the runs of a group all agree with each other.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        gather(self.runs.len(), |a, b| {
            agree(&self.runs[a].forms, &self.runs[b].forms)
        })
    }

    /// As [`Comparison::groups`], for one form alone. Runs that ended before it make one group.
    #[doc(hidden)]
    pub fn groups_at(&self, form: usize) -> Vec<Vec<usize>> {
        let at = |run: usize| self.runs[run].forms.get(form);
        gather(self.runs.len(), |a, b| match (at(a), at(b)) {
            (Some(a), Some(b)) => forms_agree(a, b) && a.limit == b.limit,
            (a, b) => a.is_none() && b.is_none(),
        })
    }

    /// How many forms the longest run has.
    #[doc(hidden)]
    pub fn form_count(&self) -> usize {
        let lengths = self.runs.iter().map(|run| run.forms.len());
        lengths.max().unwrap_or(0)
    }

    #[doc(hidden)]
    pub fn verdict(&self, form: usize) -> Verdict {
        let forms: Vec<Option<&FormRecord>> =
            self.runs.iter().map(|run| run.forms.get(form)).collect();
        let with_later = |(index, &a)| forms[index + 1..].iter().map(move |&b| verdict(a, b));
        let verdicts = forms.iter().enumerate().flat_map(with_later);
        verdicts.max().unwrap_or(Verdict::Same)
    }
}

fn verdict(a: Option<&FormRecord>, b: Option<&FormRecord>) -> Verdict {
    match (a, b) {
        (None, None) => Verdict::Same,
        (Some(a), Some(b)) if forms_agree(a, b) => Verdict::Same,
        (Some(a), Some(b)) if unfinished(a) || unfinished(b) => Verdict::Undecided,
        _ => Verdict::Different,
    }
}
