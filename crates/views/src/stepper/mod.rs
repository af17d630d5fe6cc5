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

pub struct Stepper {
    pub html: String,
    /// The strategies whose runs were stopped before their end.
    pub cut_short: Vec<String>,
    /// Those of them that made more than can be kept, so that more events would not help.
    pub too_large: Vec<String>,
}

/// The script's type `Data` says what each field is.
#[derive(Serialize)]
struct Data<'a> {
    sources: Vec<Text>,
    counters: [&'static str; 7],
    fonts: &'static str,
    faded: f32,
    runs: Vec<RunData<'a>>,
    timeline: Timeline,
}

#[derive(Serialize)]
struct RunData<'a> {
    strategy: &'a str,
    description: &'a str,
    cut: bool,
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
        let run = |strategy| record(program, strategy, Stop::Event(max_events), true);
        let recordings: Vec<Recording> = strategies.iter().map(run).collect();
        let page = match strategies.len() {
            1 => Page {
                width: 1000,
                height: 700,
            },
            _ => Page {
                width: 800,
                height: 480,
            },
        };
        let mut sources = Sources::new(&program.sources);
        let run_data =
            |(strategy, recording)| RunData::new(strategy, recording, page, &mut sources);
        let runs: Vec<RunData> = strategies.iter().zip(&recordings).map(run_data).collect();
        let cut = runs.iter().filter(|run| run.cut);
        let cut_short = cut.map(|run| run.strategy.to_owned()).collect();
        let too_large = std::iter::zip(strategies, &recordings)
            .filter(|(_, recording)| recording.extent == Extent::TooLarge)
            .map(|(strategy, _)| strategy.name().to_owned())
            .collect();
        let data = Data {
            sources: sources.texts(),
            counters: Counts::NAMES,
            fonts: FONTS,
            faded: FADED,
            runs,
            timeline: Timeline::new(&recordings),
        };
        let path = program.sources.first().map_or("", |source| source.name());
        let title = path.rsplit(['/', '\\']).next().unwrap_or(path);
        Self {
            html: html(title, &data),
            cut_short,
            too_large,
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

fn html(title: &str, data: &Data) -> String {
    let json = serde_json::to_string(data).unwrap_or_default();
    // Only `</` and `<!` can end a script element or change how it is read.
    let json = escape::json(&json)
        .replace("</", "<\\/")
        .replace("<!", "\\u003c!");
    format!(
        include_str!("page.html"),
        title = escape::markup(title),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = json,
    )
}
