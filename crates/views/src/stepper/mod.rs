//! The stepper: runs of a program, event by event, for the modules in `web/` to show.
//!
//! Each strategy is run twice: for an `outline` of its events, and to record the `choice` of them
//! that is shown. All that can be worked out beforehand is, the diagram's layout included.

mod causes;
mod choice;
mod data;
mod outline;
mod page;
mod sources;
mod timeline;

use serde::Serialize;
use thunklab_evaluator::{Counts, NamedStrategy};
use thunklab_run::{Difference, Program};
use thunklab_text::escape;

use crate::diagram::Stop;
use crate::diagram::draw::{FONTS, Page};
use crate::diagram::record::{Extent, Keep, Recording, record};
use causes::{Cause, CauseData};
use choice::choose;
use data::RunData;
use outline::Outline;
use sources::{Sources, Text};
use timeline::{Course, Meeting, Timeline};

/// A recording gets the memory limit divided by this, since it grows when it is drawn.
const SHARES: u64 = 4;

/// What a stepper shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Of each run. If it has more, the middle of its longest forms is left out.
    pub max_events: u64,
    /// The numbers of top-level forms, from 1. With none, all are shown.
    pub forms: Vec<usize>,
}

/// Runs of a program, event by event.
#[derive(Clone, Debug)]
pub struct Stepper {
    title: String,
    json: String,
    omissions: Vec<Omission>,
}

/// What a stepper does not show of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Omission {
    /// The name of the run's strategy.
    pub strategy: String,
    /// How many events are left out for [`Options::max_events`].
    pub events: u64,
    /// Whether the run was stopped early, for having made more than can be kept.
    pub is_too_large: bool,
}

/// The runs are written apart.
#[derive(Serialize)]
struct Data<'a> {
    counters: [&'static str; 7],
    fonts: &'static str,
    causes: Vec<CauseData<'a>>,
    timeline: Timeline,
    sources: Vec<Text>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_events: 2_000,
            forms: Vec::new(),
        }
    }
}

impl Stepper {
    /// Each run goes on after an error or a limit. `differences` are among these strategies.
    #[doc(hidden)]
    pub fn new(
        program: &Program,
        strategies: &[NamedStrategy],
        differences: &[Difference],
        options: &Options,
    ) -> Self {
        let (bytes, last) = (program.room() / SHARES, options.forms.iter().max());
        let stop = last.map_or(Stop::End, |&last| Stop::Form(last));
        let outline = |strategy| Outline::new(program, strategy, stop, bytes);
        let outlines: Vec<Outline> = strategies.iter().map(outline).collect();
        let is_wanted = |form: usize| last.is_none() || options.forms.contains(&(form + 1));
        let causes = Cause::all(differences, strategies, &outlines, is_wanted);

        let page = pane(strategies.len(), program.room());
        let mut sources = Sources::new(&program.sources);
        let (mut courses, mut omissions, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        for (run, (strategy, outline)) in strategies.iter().zip(outlines).enumerate() {
            let forms = outline.forms.iter().cloned().enumerate();
            let wanted: Vec<_> = forms.filter(|it| is_wanted(it.0)).map(|it| it.1).collect();
            let marked = causes.iter().filter_map(|it| it.within(run, &outline));
            let choice = choose(&wanted, &marked.collect::<Vec<_>>(), options.max_events);
            let was_too_large = { outline }.extent == Extent::TooLarge;
            let stop = Stop::Event(choice.events.last().map_or(0, |last| last.end - 1));
            let recording = record(program, strategy, stop, Keep::Events(choice.events), bytes);
            let is_too_large = was_too_large || recording.extent == Extent::TooLarge;
            let extent = match (is_too_large, choice.is_cut) {
                (true, _) => Extent::TooLarge,
                (_, true) => Extent::Stopped,
                _ => Extent::Finished,
            };
            let data = RunData::new(strategy, &recording, extent, page, &mut sources);
            runs.push(embedded(&data));
            omissions.extend((is_too_large || choice.left_out > 0).then(|| Omission {
                strategy: strategy.name().to_owned(),
                events: choice.left_out,
                is_too_large,
            }));
            // A history is far larger than its text, so only one is kept at a time.
            let Recording { moments, forms, .. } = recording;
            courses.push(Course {
                moments,
                forms,
                has_ended: extent == Extent::Finished,
            });
        }

        let meetings: Vec<Meeting> = causes.iter().map(|it| meeting(it, &courses)).collect();
        let timeline = Timeline::new(&courses, &meetings, omissions.is_empty(), &mut sources);
        let causes = causes.iter().zip(&meetings);
        let rest = embedded(&Data {
            counters: Counts::NAMES,
            fonts: FONTS,
            causes: causes
                .filter_map(|(cause, meeting)| cause.data(meeting, &timeline, &mut sources))
                .collect(),
            timeline,
            sources: sources.texts(),
        });
        let path = program.sources.first().map_or("", |source| source.name());
        Self {
            title: path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned(),
            json: format!(
                r#"{{"runs":[{}],{}"#,
                runs.join(","),
                rest.trim_start_matches('{')
            ),
            omissions,
        }
    }

    /// One page that needs no server or network.
    pub fn html(&self) -> String {
        page::html(&self.title, &self.json)
    }

    /// The data that the stepper's script takes. Its fields may change with any release.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// One for each run that is not shown whole.
    pub fn omissions(&self) -> &[Omission] {
        &self.omissions
    }
}

/// The room that a diagram has on a laptop with one pane or two.
fn pane(panes: usize, memory: u64) -> Page {
    let (width, height) = if panes == 1 { (850, 520) } else { (400, 520) };
    Page {
        width,
        height,
        memory,
    }
}

fn meeting(cause: &Cause, courses: &[Course]) -> Meeting {
    let moment = |(event, course): (&Option<u64>, &Course)| {
        let numbered = course
            .moments
            .binary_search_by_key(&(*event)?, |it| it.number);
        numbered.ok()
    };
    cause.events.iter().zip(courses).map(moment).collect()
}

/// As JSON that can stand in a script element.
fn embedded(data: &impl Serialize) -> String {
    let json = serde_json::to_string(data).unwrap_or_default();
    // Only `</` and `<!` can end a script element or change how it is read.
    let json = escape::json(&json).replace("</", "<\\/");
    json.replace("<!", "\\u003c!")
}
