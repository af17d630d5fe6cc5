//! Each cause once, for the two strategies that show it most plainly.

use serde::Serialize;
use thunklab_run::{Comparison, Difference};

use crate::marks::{Mark, Span};
use crate::wording::{Prose, prose};

const MOST_CAUSES: usize = 50;

#[derive(Serialize)]
pub struct Cause {
    name: &'static str,
    strategies: [String; 2],
    lines: String,
    explanation: Prose,
    likewise: Option<String>,
    span: Option<Span>,
    marks: Vec<Mark>,
}

pub fn causes(comparison: &Comparison) -> Vec<Cause> {
    let cause = |alike: &Vec<&Difference>| {
        let (first, said) = (alike[0], alike[0].diagnostic());
        Cause {
            name: first.cause.name(),
            strategies: first.strategies.clone(),
            lines: first.lines(),
            explanation: prose(&first.explanation),
            likewise: Difference::others(alike),
            span: said.and_then(|it| Span::of(&it.place)),
            marks: said.map(Mark::beside).unwrap_or_default(),
        }
    };
    let gathered = Difference::gather(&comparison.differences);
    gathered.iter().take(MOST_CAUSES).map(cause).collect()
}
