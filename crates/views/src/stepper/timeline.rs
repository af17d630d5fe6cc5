//! Keeps runs in step. They begin each top-level form together, and one that ends it first waits.

use std::ops::Range;

use serde::Serialize;
use thunklab_run::{FormRecord, Verdict};

use crate::diagram::history::Moment;
use crate::diagram::record::{Extent, Recording};

#[derive(Serialize)]
pub(super) struct Timeline {
    /// At each position, the event of each run.
    positions: Vec<Vec<usize>>,
    /// The position at which each form begins.
    forms: Vec<usize>,
    /// The first position at which the runs do different things.
    parting: Option<usize>,
    /// The end of the first form on whose result they differ.
    difference: Option<usize>,
    verdict: Verdict,
    /// Every run was recorded to its end, and no limit stopped a form.
    complete: bool,
}

impl Timeline {
    pub fn new(runs: &[Recording]) -> Self {
        let forms: Vec<Vec<Range<usize>>> = runs.iter().map(forms).collect();
        let results: Vec<&[FormRecord]> = runs.iter().map(|run| &run.forms[..]).collect();
        let verdicts = Verdict::among(&results);
        let is_recorded = runs.iter().all(|run| run.extent == Extent::Finished);
        let unseen = if is_recorded {
            Verdict::Agree
        } else {
            Verdict::Undecided
        };
        let mut timeline = Self {
            verdict: verdicts.iter().copied().fold(unseen, Verdict::max),
            complete: is_recorded
                && !results
                    .iter()
                    .copied()
                    .flatten()
                    .any(FormRecord::is_unfinished),
            positions: vec![vec![0; runs.len()]],
            forms: Vec::new(),
            parting: None,
            difference: None,
        };
        for form in 0..forms.iter().map(Vec::len).max().unwrap_or(0) {
            let events = |(forms, run): (&Vec<Range<usize>>, &Recording)| {
                let last = run.moments.len() - 1..run.moments.len();
                forms.get(form).cloned().unwrap_or(last)
            };
            let ranges: Vec<Range<usize>> = forms.iter().zip(runs).map(events).collect();
            timeline.forms.push(timeline.positions.len());
            for offset in 0..ranges.iter().map(Range::len).max().unwrap_or(0) {
                let event = |range: &Range<usize>| (range.start + offset).min(range.end - 1);
                timeline.positions.push(ranges.iter().map(event).collect());
            }
            if verdicts.get(form) == Some(&Verdict::Differ) && timeline.difference.is_none() {
                timeline.difference = Some(timeline.positions.len() - 1);
            }
        }
        timeline.parting = timeline.positions.iter().position(|events| {
            let moments: Vec<&Moment> = runs
                .iter()
                .zip(events)
                .map(|(run, &at)| &run.moments[at])
                .collect();
            moments
                .windows(2)
                .any(|two| (&two[0].text, &two[0].place) != (&two[1].text, &two[1].place))
        });
        timeline
    }
}

/// The events of each form.
fn forms(run: &Recording) -> Vec<Range<usize>> {
    let starts = (0..run.moments.len()).filter(|&at| run.moments[at].kind == "form");
    let bounds: Vec<usize> = starts.chain([run.moments.len()]).collect();
    bounds.windows(2).map(|two| two[0]..two[1]).collect()
}
