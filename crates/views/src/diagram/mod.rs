//! Environment diagrams, as SVG and as text.
//!
//! `record` watches a run and keeps its `history`. A `plan` chooses what to show of that, and
//! `draw` or `text` shows it. The stepper uses the same parts for every moment at once.

pub(crate) mod draw;
pub(crate) mod history;
mod plan;
pub(crate) mod record;
mod text;
mod words;

use thunklab_evaluator::NamedStrategy;
use thunklab_run::{FormRecord, Program};
use thunklab_text::escape;

use draw::{Page, Picture};
use history::{During, Node};
use record::{Extent, Keep, Recording, record};

/// The frames and objects of a run, at the moment when it was stopped.
pub struct Diagram {
    recording: Recording,
    title: String,
    memory: u64,
}

/// Where a run is stopped. Each counts from 1, and 0 is before anything has run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    End,
    /// When this call has made its frame, or this force has begun.
    Step(u64),
    /// After this top-level form.
    Form(usize),
    /// As the stepper numbers them.
    Event(u64),
}

/// How much is shown.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub returned: Returned,
    /// Besides the global frame.
    pub max_frames: usize,
    /// In each frame.
    pub max_bindings: usize,
    /// Of each list, vector or record.
    pub max_items: usize,
}

/// What becomes of a frame that has returned, and of any object, once nothing can reach it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returned {
    Faded,
    Hidden,
    Plain,
}

impl Style {
    /// What fits a slide.
    pub const DEFAULT: Self = Self {
        returned: Returned::Faded,
        max_frames: 12,
        max_bindings: 12,
        max_items: 6,
    };

    /// A pair always has both.
    fn fields_shown(&self, object: &Node) -> usize {
        object.fields.len().min(self.max_items.max(2))
    }
}

impl Diagram {
    /// Goes on after an error or a limit.
    pub fn new(program: &Program, strategy: &NamedStrategy, stop: Stop) -> Self {
        let memory = program.room();
        let recording = record(program, strategy, stop, Keep::Last, memory);
        let last = recording.moments.last();
        let happened = last.map_or("", |moment| moment.text.as_str());
        let when = match (stop, recording.extent) {
            (_, Extent::TooLarge) => format!("after {} steps", recording.steps),
            (Stop::End, _) | (_, Extent::Finished) => "at the end".to_owned(),
            (Stop::Step(step), _) => format!("at step {step}. {happened}"),
            (Stop::Event(event), _) => format!("at event {event}. {happened}"),
            (Stop::Form(form), _) => format!("after form {form}"),
        };
        let title = format!("Environments under {}, {when}", strategy.name());
        let title = escape::visible(&title).into_owned();
        Self {
            recording,
            title,
            memory,
        }
    }

    pub fn svg(&self, style: &Style) -> String {
        let history = &self.recording.history;
        let page = Page {
            memory: self.memory,
            ..Page::SLIDE
        };
        let picture = Picture::new(history, During::at(history.end), style, page);
        picture.still(history, style, &self.title)
    }

    pub fn text(&self, style: &Style) -> String {
        format!(
            "{}\n{}",
            self.title,
            text::text(&self.recording.history, style)
        )
    }

    /// The forms that ended before the run was stopped.
    pub fn forms(&self) -> &[FormRecord] {
        &self.recording.forms
    }

    /// The calls and forces so far.
    pub fn steps(&self) -> u64 {
        self.recording.steps
    }

    pub fn events(&self) -> u64 {
        self.recording.history.end.into()
    }

    /// Whether the program ended without coming to where it was to be stopped.
    pub fn ran_to_the_end(&self) -> bool {
        self.recording.extent == Extent::Finished
    }

    /// Whether the run was stopped early, for having made more than can be kept.
    pub fn is_cut_short(&self) -> bool {
        self.recording.extent == Extent::TooLarge
    }
}
