//! The stepper's data, and diagrams.

use serde::{Deserialize, Serialize};
use thunklab_evaluator::NamedStrategy;
use thunklab_explain::{compare, run_all};
use thunklab_run::Program;
use thunklab_tables::words::gist;
use thunklab_views::diagram::{Diagram, Stop, Style};
use thunklab_views::stepper::{Options, Stepper};

use crate::request::Subject;
use crate::wording::{reworded_around, shown};

/// What an endless form may take beyond the longest that ends.
const SPARE_STEPS: u64 = 500;
/// Of each run. The page draws every frame that they show, and more would make it slow.
const MOST_EVENTS: u64 = 2_000;
const MOST_FORMS: usize = 200;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Moment {
    End,
    Form(usize),
    /// One for each strategy.
    Events(Vec<u64>),
}

#[derive(Serialize)]
pub struct Drawn {
    strategy: String,
    svg: String,
    text: String,
    cut: bool,
    forms: Vec<(usize, String)>,
}

/// Every event is kept, so a form that would not end anyway is stopped early. One that does end
/// gets all the steps that it needs.
fn shortened(subject: &Subject) -> Program {
    let forms = run_all(&subject.program, &subject.strategies).flat_map(|run| run.forms);
    let ended = forms.filter(|form| !form.is_unfinished());
    let steps = ended.filter_map(|form| form.counts.map(|it| it.calls + it.forces));
    let mut program = subject.program.clone();
    let limits = &mut program.options.limits;
    limits.steps = limits
        .steps
        .min(Some(steps.max().unwrap_or(0) + SPARE_STEPS));
    program
}

/// In JSON.
pub fn stepper(subject: &Subject) -> String {
    let (program, strategies) = (shortened(subject), &subject.strategies);
    let differences = compare(&program, strategies).differences;
    let mut options = Options::default();
    options.max_events = MOST_EVENTS;
    let stepper = Stepper::new(&program, strategies, &differences, &options);
    reworded_around(stepper.json(), &program)
}

pub fn diagrams(subject: &Subject, moment: &Moment) -> Vec<Drawn> {
    let program = shortened(subject);
    let draw = |(at, strategy): (usize, &NamedStrategy)| {
        let stop = match moment {
            Moment::End => Stop::End,
            Moment::Form(form) => Stop::Form(*form),
            Moment::Events(events) => events.get(at).map_or(Stop::End, |&it| Stop::Event(it)),
        };
        let diagram = Diagram::new(&program, strategy, stop);
        let forms = diagram.forms().iter();
        let is_stopped = forms.clone().any(|form| form.limit.is_some());
        Drawn {
            strategy: strategy.name().to_owned(),
            svg: diagram.svg(&Style::DEFAULT),
            text: diagram.text(&Style::DEFAULT),
            cut: diagram.is_cut_short() || is_stopped,
            forms: (forms.take(MOST_FORMS))
                .map(|form| (form.line, shown(&gist(&form.source))))
                .collect(),
        }
    };
    subject.strategies.iter().enumerate().map(draw).collect()
}
