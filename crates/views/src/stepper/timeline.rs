//! Keeps runs in step. They begin each top-level form together, and come to a cause together. One
//! that is there first waits.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;
use thunklab_evaluator::Place;
use thunklab_run::{FormRecord, Verdict};
use thunklab_text::{cut, escape, excerpt};

use super::sources::Sources;
use crate::diagram::history::Moment;

/// How many columns of a form name it.
const LABEL: usize = 60;

/// The moment of each run at which it shows a cause.
pub(super) type Meeting = Vec<Option<usize>>;

/// What the timeline needs of a recording.
pub(super) struct Course {
    pub moments: Vec<Moment>,
    pub forms: Vec<FormRecord>,
    /// No form that was wanted is missing, or lacks its end.
    pub has_ended: bool,
}

#[derive(Serialize)]
pub(super) struct Timeline {
    steps: Vec<Vec<usize>>,
    forms: Vec<Form>,
    parting: Option<usize>,
    difference: Option<usize>,
    verdict: Verdict,
    complete: bool,
}

#[derive(Serialize)]
struct Form {
    number: usize,
    place: Option<[usize; 3]>,
    line: usize,
    text: String,
    start: usize,
    end: usize,
    differs: bool,
}

impl Timeline {
    /// With `is_whole`, no event of the forms that were wanted is left out.
    pub fn new(
        runs: &[Course],
        meetings: &[Meeting],
        is_whole: bool,
        sources: &mut Sources,
    ) -> Self {
        let results: Vec<&[FormRecord]> = runs.iter().map(|run| &run.forms[..]).collect();
        let verdicts = Verdict::among(&results);
        let has_ended = runs.iter().all(|run| run.has_ended);
        let mut timeline = Self {
            steps: vec![vec![0; runs.len()]],
            forms: Vec::new(),
            parting: None,
            difference: None,
            verdict: if has_ended {
                Verdict::Agree
            } else {
                Verdict::Undecided
            },
            complete: has_ended && is_whole,
        };
        for (number, (place, ranges)) in forms(runs) {
            let start = timeline.steps.len();
            timeline.add_form(&ranges, meetings);
            let verdict = verdicts
                .get(number - 1)
                .copied()
                .unwrap_or(Verdict::Undecided);
            let mut records = results.iter().filter_map(|forms| forms.get(number - 1));
            timeline.complete &= !records.any(FormRecord::is_unfinished);
            timeline.verdict = timeline.verdict.max(verdict);
            let text = place.map_or(String::new(), |it| excerpt(it.text(), 2 * LABEL));
            timeline.forms.push(Form {
                number,
                place: place.map(|it| sources.locate(it)),
                line: place.map_or(0, Place::line),
                text: cut(&escape::visible(&text), LABEL),
                start,
                end: timeline.steps.len() - 1,
                differs: verdict == Verdict::Differ,
            });
        }
        let first = timeline.forms.iter().find(|form| form.differs);
        timeline.difference = first.map(|form| form.end);
        timeline.parting = timeline.steps.iter().position(|events| {
            let moments = runs.iter().zip(events).map(|(run, &at)| &run.moments[at]);
            let said: Vec<_> = moments.map(|it| (&it.text, &it.place)).collect();
            said.windows(2).any(|two| two[0] != two[1])
        });
        timeline
    }

    /// The step by which every run has come to a meeting, and the moments that show it there.
    pub fn nearest(&self, meeting: &Meeting) -> (usize, Vec<usize>) {
        let is_early =
            |events: &Vec<usize>| events.iter().zip(meeting).any(|(&at, &it)| Some(at) < it);
        let step = self
            .steps
            .partition_point(is_early)
            .min(self.steps.len() - 1);
        let events = self.steps[step].iter().zip(meeting);
        (step, events.map(|(&at, it)| it.unwrap_or(at)).collect())
    }

    /// A run that has no range stays where it is.
    fn add_form(&mut self, ranges: &[Option<Range<usize>>], meetings: &[Meeting]) {
        let move_to = |pick: fn(&Range<usize>) -> usize| -> Meeting {
            ranges
                .iter()
                .map(|range| range.as_ref().map(pick))
                .collect()
        };
        let inside = |meeting: &Meeting| -> Meeting {
            let is_in = |(at, range): (&Option<usize>, &Option<Range<usize>>)| {
                at.filter(|at| range.as_ref().is_some_and(|range| range.contains(at)))
            };
            meeting.iter().zip(ranges).map(is_in).collect()
        };
        let mut meetings: Vec<Meeting> = meetings.iter().map(inside).collect();
        meetings.retain(|it| it.iter().flatten().count() > 1);
        meetings.sort();
        let (firsts, lasts) = (move_to(|it| it.start), move_to(|it| it.end - 1));
        self.advance(&firsts, &firsts);
        for meeting in &meetings {
            let now = &self.steps[self.steps.len() - 1];
            // Runs may come to two causes in opposite orders.
            if (meeting.iter().zip(now)).all(|(at, &now)| at.is_none_or(|at| at >= now)) {
                self.advance(meeting, &lasts);
            }
        }
        self.advance(&lasts, &lasts);
    }

    /// Until each run is at its goal. One that has none goes along, as far as its bound.
    fn advance(&mut self, goals: &Meeting, bounds: &Meeting) {
        let mut now = self.steps[self.steps.len() - 1].clone();
        while now.iter().zip(goals).any(|(&at, &goal)| Some(at) < goal) {
            for (run, at) in now.iter_mut().enumerate() {
                *at += usize::from(Some(*at) < goals[run].or(bounds[run]));
            }
            self.steps.push(now.clone());
        }
    }
}

type Ranges = Vec<Option<Range<usize>>>;

/// By number, the place of each form that is shown and its moments in each run.
fn forms(runs: &[Course]) -> BTreeMap<usize, (Option<&Place>, Ranges)> {
    let mut forms = BTreeMap::new();
    for (run, course) in runs.iter().enumerate() {
        let mut start = 0;
        for moments in course.moments.chunk_by(|a, b| a.form == b.form) {
            let (first, end) = (&moments[0], start + moments.len());
            if first.form > 0 {
                let fresh = || (first.place.as_ref(), vec![None; runs.len()]);
                forms.entry(first.form).or_insert_with(fresh).1[run] = Some(start..end);
            }
            start = end;
        }
    }
    forms
}
