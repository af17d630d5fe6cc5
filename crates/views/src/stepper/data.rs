//! One run as the script reads it. `web/data.js` says what each field is.

use std::collections::BTreeMap;

use serde::Serialize;
use thunklab_evaluator::NamedStrategy;

use super::sources::Sources;
use crate::diagram::Style;
use crate::diagram::draw::{Page, Picture, Rect};
use crate::diagram::history::{During, Time};
use crate::diagram::record::{Entry, Extent, Recording};

const STYLE: Style = Style {
    max_frames: usize::MAX,
    max_bindings: 20,
    ..Style::DEFAULT
};

/// How many of the innermost pending calls and forces an event shows.
const PENDING_SHOWN: usize = 40;

#[derive(Serialize)]
pub(super) struct RunData<'a> {
    strategy: &'a str,
    description: &'a str,
    cut: bool,
    full: bool,
    area: [i32; 4],
    pieces: Vec<(Time, Time, Time, String)>,
    events: Vec<EventData<'a>>,
    pending: Vec<(&'a str, Option<usize>, usize)>,
    transcript: &'a [Entry],
}

#[derive(Serialize)]
struct EventData<'a> {
    number: u64,
    kind: &'static str,
    text: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    again: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<[usize; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand: Option<[usize; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    frame: Option<[i32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<[i32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thunk: Option<[i32; 4]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    forcing: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pending: Option<usize>,
    written: usize,
    counts: [u64; 7],
}

impl<'a> RunData<'a> {
    pub fn new(
        strategy: &'a NamedStrategy,
        recording: &'a Recording,
        extent: Extent,
        page: Page,
        sources: &mut Sources,
    ) -> Self {
        let picture = Picture::new(&recording.history, During::ALWAYS, &STYLE, page);
        let shown = shown_pending(recording);
        let renumbered = |at: Option<usize>| shown.get(&at?).copied();
        let mut events = Vec::new();
        for (moment, time) in recording.moments.iter().zip(0..) {
            let area = |(node, binding)| picture.area_of(node, binding, time).map(corner_and_size);
            let thunk = moment.pending.and_then(|at| recording.pending[at].thunk);
            let outer = moment.pending.and_then(|at| recording.pending[at].outer);
            events.push(EventData {
                number: moment.number,
                kind: moment.kind,
                text: &moment.text,
                again: moment.is_repeat,
                place: moment.place.as_ref().map(|place| sources.locate(place)),
                demand: moment.demand.as_ref().map(|place| sources.locate(place)),
                frame: area((moment.frame, None)),
                subject: moment.subject.and_then(area),
                thunk: thunk.and_then(|thunk| area((thunk, None))),
                forcing: thunk.is_some()
                    && thunk != outer.and_then(|at| recording.pending[at].thunk),
                pending: renumbered(moment.pending),
                written: moment.written,
                counts: moment.counts,
            });
        }
        let pieces = picture.pieces().into_iter();
        let pending = shown.keys().map(|&at| &recording.pending[at]);
        Self {
            strategy: strategy.name(),
            description: strategy.description(),
            cut: extent != Extent::Finished,
            full: extent == Extent::TooLarge,
            area: corner_and_size(picture.area),
            pieces: pieces
                .map(|p| (p.during.from, p.during.until, p.fades, p.markup))
                .collect(),
            events,
            pending: pending
                .map(|work| (&*work.text, renumbered(work.outer), work.depth))
                .collect(),
            transcript: &recording.transcript,
        }
    }
}

/// The pending calls and forces that some event shows, each with its position among them.
fn shown_pending(recording: &Recording) -> BTreeMap<usize, usize> {
    let mut shown = BTreeMap::new();
    for moment in &recording.moments {
        let chain = std::iter::successors(moment.pending, |&at| recording.pending[at].outer);
        shown.extend(chain.take(PENDING_SHOWN).map(|at| (at, 0)));
    }
    shown.into_keys().zip(0..).collect()
}

fn corner_and_size(area: Rect) -> [i32; 4] {
    [area.left, area.top, area.width(), area.height()]
}
