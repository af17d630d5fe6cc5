//! The stepper: runs of a program, event by event, as one page that needs nothing else.
//!
//! All that can be worked out beforehand is, the diagram's layout included. The page's script only
//! chooses what to show.

mod sources;
mod timeline;

use serde::Serialize;
use thunklab_evaluator::{Counts, NamedStrategy};
use thunklab_run::Program;
use thunklab_text::escape;

use crate::diagram::draw::{FADED, FONTS, Page, Picture, Rect};
use crate::diagram::history::{During, Time};
use crate::diagram::record::{Extent, Recording, record};
use crate::diagram::{Stop, Style};
use sources::{Sources, Text};
use timeline::Timeline;

const STYLE: Style = Style {
    max_frames: usize::MAX,
    max_bindings: 20,
    ..Style::DEFAULT
};

/// The recordings together get the memory limit divided by this, since each grows when it is drawn.
const RECORDINGS: u64 = 2;
/// That is divided equally among the strategies, into this many shares at least.
const SHARES: usize = 4;

pub struct Stepper {
    pub html: String,
    /// The strategies whose runs were stopped before their end.
    pub cut_short: Vec<String>,
    /// Those of them that made more than can be kept, so that more events would not help.
    pub too_large: Vec<String>,
}

/// The script's type `Data` says what each field is. Its `runs` are written apart.
#[derive(Serialize)]
struct Data {
    sources: Vec<Text>,
    counters: [&'static str; 7],
    fonts: &'static str,
    faded: f32,
    timeline: Timeline,
}

#[derive(Serialize)]
struct RunData<'a> {
    strategy: &'a str,
    description: &'a str,
    cut: bool,
    full: bool,
    area: [i32; 4],
    pieces: Vec<(Time, Time, Time, String)>,
    events: Vec<EventData<'a>>,
    pending: Vec<(&'a str, Option<usize>)>,
    transcript: &'a [(&'static str, String)],
}

#[derive(Serialize)]
struct EventData<'a> {
    kind: &'static str,
    text: &'a str,
    place: Option<[usize; 3]>,
    demand: Option<[usize; 3]>,
    frame: Option<[i32; 4]>,
    subject: Option<[i32; 4]>,
    pending: Option<usize>,
    written: usize,
    counts: [u64; 7],
}

impl Stepper {
    /// Each run goes on after an error or a limit, and is stopped at `max_events`.
    pub fn new(program: &Program, strategies: &[NamedStrategy], max_events: u64) -> Self {
        let (width, height) = match strategies.len() {
            1 => (1000, 700),
            _ => (800, 480),
        };
        let page = Page {
            width,
            height,
            memory: program.room(),
        };
        let share = program.room() / RECORDINGS / strategies.len().max(SHARES) as u64;
        let mut sources = Sources::new(&program.sources);
        // A picture is far larger than its text, so only one is kept at a time.
        let (mut recordings, mut json) = (Vec::new(), String::from(r#"{"runs":["#));
        for strategy in strategies {
            let recording = record(program, strategy, Stop::Event(max_events), true, share);
            json += if recordings.is_empty() { "" } else { "," };
            json += &embedded(&RunData::new(strategy, &recording, page, &mut sources));
            recordings.push(recording);
        }
        let rest = embedded(&Data {
            sources: sources.texts(),
            counters: Counts::NAMES,
            fonts: FONTS,
            faded: FADED,
            timeline: Timeline::new(&recordings),
        });
        json.extend(["],", rest.trim_start_matches('{')]);
        let named = |is_it: fn(Extent) -> bool| {
            let runs = strategies.iter().zip(&recordings);
            let runs = runs.filter(|(_, recording)| is_it(recording.extent));
            runs.map(|(strategy, _)| strategy.name().to_owned())
                .collect()
        };
        let path = program.sources.first().map_or("", |source| source.name());
        let title = path.rsplit(['/', '\\']).next().unwrap_or(path);
        Self {
            html: html(title, &json),
            cut_short: named(|extent| extent != Extent::Finished),
            too_large: named(|extent| extent == Extent::TooLarge),
        }
    }
}

impl<'a> RunData<'a> {
    fn new(
        strategy: &'a NamedStrategy,
        recording: &'a Recording,
        page: Page,
        sources: &mut Sources,
    ) -> Self {
        let picture = Picture::new(&recording.history, During::ALWAYS, &STYLE, page);
        let mut events = Vec::new();
        for (moment, time) in recording.moments.iter().zip(0..) {
            let area = |(node, binding)| picture.area_of(node, binding, time).map(corner_and_size);
            events.push(EventData {
                kind: moment.kind,
                text: &moment.text,
                place: moment.place.as_ref().map(|place| sources.locate(place)),
                demand: moment.demand.as_ref().map(|place| sources.locate(place)),
                frame: area((moment.frame, None)),
                subject: moment.subject.and_then(area),
                pending: moment.pending,
                written: moment.written,
                counts: moment.counts,
            });
        }
        let pieces = picture.pieces().into_iter();
        let pending = recording.pending.iter();
        Self {
            strategy: strategy.name(),
            description: strategy.description(),
            cut: recording.extent != Extent::Finished,
            full: recording.extent == Extent::TooLarge,
            area: corner_and_size(picture.area),
            pieces: pieces
                .map(|p| (p.during.from, p.during.until, p.fades, p.markup))
                .collect(),
            events,
            pending: pending.map(|work| (&*work.text, work.outer)).collect(),
            transcript: &recording.transcript,
        }
    }
}

fn corner_and_size(area: Rect) -> [i32; 4] {
    [area.left, area.top, area.width(), area.height()]
}

/// As JSON that can stand in a script element.
fn embedded(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).unwrap_or_default();
    // Only `</` and `<!` can end a script element or change how it is read.
    let json = escape::json(&json).replace("</", "<\\/");
    json.replace("<!", "\\u003c!")
}

fn html(title: &str, json: &str) -> String {
    format!(
        include_str!("page.html"),
        title = escape::markup(title),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = json,
    )
}
