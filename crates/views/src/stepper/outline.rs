//! A first run, which only lists its events.

use std::ops::Range;

use thunklab_evaluator::{NamedStrategy, Place};
use thunklab_run::{Instant, Position, Program};

use crate::diagram::Stop;
use crate::diagram::record::{Extent, Keep, Listed, record};

/// How far past an instant an event of its expression is looked for.
const NEARBY: usize = 50;

pub(super) struct Outline {
    events: Vec<Listed>,
    /// The events of each form.
    pub forms: Vec<Range<u64>>,
    starts: Vec<Option<Position>>,
    pub extent: Extent,
}

impl Outline {
    pub fn new(program: &Program, strategy: &NamedStrategy, stop: Stop, bytes: u64) -> Self {
        let recording = record(program, strategy, stop, Keep::Outline, bytes);
        let events = recording.outline;
        let starts = events.iter().zip(0..).filter(|(it, _)| it.kind == "form");
        let starts = starts.map(|(_, number)| number);
        let bounds: Vec<u64> = starts.chain([events.len() as u64]).collect();
        let places = events.iter().filter(|it| it.kind == "form");
        Self {
            starts: places
                .map(|it| it.place.as_ref().map(Position::from))
                .collect(),
            forms: bounds.windows(2).map(|two| two[0]..two[1]).collect(),
            events,
            extent: recording.extent,
        }
    }

    /// The form that starts there, from 0.
    pub fn form_at(&self, start: &Position) -> Option<usize> {
        self.starts
            .iter()
            .rposition(|it| it.as_ref() == Some(start))
    }

    /// The event at an instant, or else the next that is about its expression, or else the next.
    pub fn event_at(&self, instant: &Instant) -> Option<u64> {
        let later = (self.inside(instant.form)?).skip_while(|(_, it)| it.instant < instant.event);
        let is_it = |it: &Listed| it.instant == instant.event || is_within(it, &instant.place);
        let about = later.clone().take(NEARBY).find(|(_, it)| is_it(it));
        let last = self.forms[instant.form].end - 1;
        Some(about.or(later.clone().next()).map_or(last, |it| it.0))
    }

    /// The first event of a form that is about an expression.
    pub fn first_about(&self, form: usize, place: &Place) -> Option<u64> {
        let found = self.inside(form)?.find(|(_, it)| is_within(it, place));
        found.map(|(number, _)| number)
    }

    /// The events of a form, but for the one that announces it.
    fn inside(&self, form: usize) -> Option<impl Iterator<Item = (u64, &Listed)> + Clone> {
        let numbers = self.forms.get(form)?.clone().skip(1);
        Some(numbers.map(|number| (number, &self.events[number as usize])))
    }
}

fn is_within(event: &Listed, outer: &Place) -> bool {
    event.place.as_ref().is_some_and(|inner| {
        let (own, range) = (inner.range(), outer.range());
        range.start <= own.start && own.end <= range.end && inner.file() == outer.file()
    })
}
