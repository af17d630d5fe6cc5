//! Where each strategy makes and forces thunks.

use serde::Serialize;
use thunklab_evaluator::NamedStrategy;
use thunklab_run::Program;
use thunklab_tables::{census, profile};
use thunklab_text::Screen;
use thunklab_text::table::{Format, Table};

use crate::compare::failures::{Failure, failures};
use crate::marks::Mark;
use crate::request::Subject;
use crate::table::TableData;

#[derive(Serialize)]
pub struct Profiled {
    strategy: String,
    sites: Option<TableData>,
    census: Option<TableData>,
    parameters: Option<TableData>,
    marks: Vec<Mark>,
    failures: Vec<Failure>,
}

pub fn profiles(subject: &Subject) -> Vec<Profiled> {
    let strategies = subject.strategies.iter();
    strategies.map(|it| of(&subject.program, it)).collect()
}

fn of(program: &Program, strategy: &NamedStrategy) -> Profiled {
    let mut found = thunklab_profile::profile(program, strategy);
    found.sample(program, strategy);
    let whole = Screen {
        full: true,
        ..Screen::default()
    };
    let data = |table: Option<Table>| table.as_ref().map(TableData::from);
    let marks = profile::marks(&found, Screen::default()).into_iter();
    Profiled {
        strategy: strategy.name().to_owned(),
        sites: data(profile::site_table(&found, Format::Markdown, whole)),
        census: data(census::table(&found, whole)),
        parameters: data(profile::parameter_table(&found, whole)),
        marks: marks
            .filter_map(|it| Mark::new(it.place, &it.label))
            .collect(),
        failures: failures(std::slice::from_ref(&found.run)),
    }
}
