//! The stepper's data, and diagrams.

use serde::{Deserialize, Serialize};
use thunklab_evaluator::NamedStrategy;
use thunklab_tables::words::gist;
use thunklab_views::diagram::{Diagram, Stop, Style};

use crate::request::Subject;
use crate::wording::shown;

/// Every frame is kept, so an endless form must be stopped sooner than elsewhere.
const DIAGRAM_STEPS: u64 = 20_000;
const MOST_FORMS: usize = 200;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Moment {
    End,
    Form(usize),
    Event(u64),
}

#[derive(Serialize)]
pub struct Drawn {
    strategy: String,
    svg: String,
    text: String,
    cut: bool,
    forms: Vec<(usize, String)>,
}

pub fn stepper(_subject: &Subject) -> String {
    "null".into()
}

pub fn diagrams(subject: &Subject, moment: Moment) -> Vec<Drawn> {
    let mut program = subject.program.clone();
    let limits = &mut program.options.limits;
    limits.steps = limits.steps.min(Some(DIAGRAM_STEPS));
    let stop = match moment {
        Moment::End => Stop::End,
        Moment::Form(form) => Stop::Form(form),
        Moment::Event(event) => Stop::Event(event),
    };
    let draw = |strategy: &NamedStrategy| {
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
    subject.strategies.iter().map(draw).collect()
}
