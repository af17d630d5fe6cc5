//! The causes of differences, and the event of each run that shows one.

use std::ops::Range;

use serde::Serialize;
use thunklab_evaluator::NamedStrategy;
use thunklab_run::{Difference, Position};

use super::outline::Outline;
use super::sources::Sources;
use super::timeline::{Meeting, Timeline};

pub(super) struct Cause<'a> {
    difference: &'a Difference,
    runs: [usize; 2],
    /// By number. A run that takes no part may have none.
    pub events: Vec<Option<u64>>,
}

#[derive(Serialize)]
pub(super) struct CauseData<'a> {
    name: &'static str,
    runs: [usize; 2],
    lines: String,
    explanation: Vec<(&'a str, bool)>,
    place: [usize; 3],
    marks: Vec<([usize; 3], usize, &'a str)>,
    step: usize,
    events: Vec<usize>,
}

impl<'a> Cause<'a> {
    /// One for each cause and place, in the order in which they first show in a result.
    pub fn all(
        differences: &'a [Difference],
        strategies: &[NamedStrategy],
        outlines: &[Outline],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<Self> {
        let forms = |it: &Difference| {
            let number = |at: &Position| outlines.iter().find_map(|run| run.form_at(at));
            it.forms.iter().filter_map(number).collect::<Vec<_>>()
        };
        let wanted = |it: &&Difference| forms(it).into_iter().any(&is_wanted);
        let mut groups = Difference::gather(differences.iter().filter(wanted));
        for alike in &mut groups {
            alike.sort_by_cached_key(|it| forms(it).first().copied());
        }
        groups.sort_by_cached_key(|alike| forms(alike[0]).first().copied());
        let cause = |alike: Vec<&'a Difference>| {
            let form = *forms(alike[0]).first()?;
            Self::new(&alike, form, strategies, outlines)
        };
        groups.into_iter().filter_map(cause).collect()
    }

    fn new(
        alike: &[&'a Difference],
        form: usize,
        strategies: &[NamedStrategy],
        outlines: &[Outline],
    ) -> Option<Self> {
        let difference = alike[0];
        let run = |name: &String| strategies.iter().position(|it| it.name() == name);
        let [one, other] = difference.strategies.each_ref().map(run);
        let runs = [one?, other?];
        let instants = difference.instants().into_iter().flatten();
        let form = instants.map(|it| it.form).max().unwrap_or(form);
        let mut events = vec![None; outlines.len()];
        for it in alike.iter().filter(|it| it.forms[0] == difference.forms[0]) {
            for (name, instant) in it.strategies.iter().zip(it.instants()) {
                if let Some((run, instant)) = run(name).zip(instant)
                    && (runs.contains(&run) || instant.form == form)
                {
                    events[run] = events[run].or_else(|| outlines[run].event_at(instant));
                }
            }
        }
        let place = &difference.diagnostic()?.place;
        let first = |run: usize| outlines[run].first_about(form, place);
        // Only the first evaluation of an expression can be found in a run that was not explained.
        let is_first = runs.iter().all(|&run| events[run] == first(run));
        for (run, outline) in outlines.iter().enumerate() {
            if runs.contains(&run) {
                let start = outline.forms.get(form).map(|form| form.start);
                events[run] = events[run].or_else(|| first(run)).or(start);
            } else if is_first {
                events[run] = events[run].or_else(|| first(run));
            }
        }
        // A run that was stopped before it came there has nothing to show.
        runs.iter()
            .any(|&run| events[run].is_some())
            .then_some(Self {
                difference,
                runs,
                events,
            })
    }

    /// Its event in one run, with the events of that one's form.
    pub fn within(&self, run: usize, outline: &Outline) -> Option<(u64, Range<u64>)> {
        let event = self.events[run]?;
        let form = outline.forms.iter().find(|form| form.contains(&event))?;
        Some((event, form.clone()))
    }

    pub fn data(
        &self,
        meeting: &Meeting,
        timeline: &Timeline,
        sources: &mut Sources,
    ) -> Option<CauseData<'a>> {
        let said = self.difference.diagnostic()?;
        let (step, events) = timeline.nearest(meeting);
        let labels = said.labels.iter();
        Some(CauseData {
            name: self.difference.cause.name(),
            runs: self.runs,
            lines: self.difference.lines(),
            explanation: self.difference.pieces().collect(),
            place: sources.locate(&said.place),
            marks: labels
                .map(|it| (sources.locate(&it.place), it.place.line(), &*it.text))
                .collect(),
            step,
            events,
        })
    }
}
