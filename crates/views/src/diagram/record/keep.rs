//! Which of a run's events become moments of its history.

use std::ops::Range;

use thunklab_evaluator::Place;

pub(crate) enum Keep {
    /// Only the last is put into words.
    Last,
    /// None, but each is listed, so that some can be chosen.
    Outline,
    /// Those with these numbers, which are in order. What happens between them shows in the next.
    Events(Vec<Range<u64>>),
}

/// An event, without its words.
pub(crate) struct Listed {
    pub kind: &'static str,
    pub place: Option<Place>,
    /// How many of the watch's events its form has had.
    pub instant: u64,
}

impl Keep {
    pub fn has_words(&self) -> bool {
        matches!(self, Self::Events(_))
    }

    pub fn includes(&self, event: u64) -> bool {
        let Self::Events(ranges) = self else {
            return false;
        };
        let next = ranges.get(ranges.partition_point(|range| range.end <= event));
        next.is_some_and(|range| range.contains(&event))
    }
}
