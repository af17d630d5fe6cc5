//! Problems on a page: a sheet with blank answer tables, or its key.

mod latex;
mod markdown;
mod scheme;

use thunklab_evaluator::{NamedStrategy, Order, Passing};
use thunklab_strategies::Settings;

use crate::Problem;
use crate::answer::{Line, abridged, answer};
use crate::problem::Reason;

#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub title: &'a str,
    pub strategies: &'a [NamedStrategy],
    pub problems: &'a [Problem],
    /// Whether it has the answers and reasons.
    pub is_key: bool,
}

/// The headings of an answer table.
const COLUMNS: [&str; 2] = ["strategy", "answer"];

impl Sheet<'_> {
    fn heading(&self) -> String {
        let key = if self.is_key { ": key" } else { "" };
        format!("{}{key}", self.title)
    }

    fn instructions(&self) -> String {
        let which = if self.problems.len() == 1 {
            "the"
        } else {
            "each"
        };
        let all_go = |order| (self.strategies.iter()).all(|it| it.strategy().order() == order);
        let order = match () {
            _ if all_go(Order::LeftToRight) => " Operands are taken from left to right.",
            _ if all_go(Order::RightToLeft) => " Operands are taken from right to left.",
            _ => "",
        };
        let copying_out = [Passing::ValueResult, Passing::Result].map(Passing::name);
        let copies = self
            .strategies
            .iter()
            .filter_map(Settings::of)
            .any(|settings| {
                settings
                    .all()
                    .any(|(_, value)| copying_out.contains(&value))
            });
        let copying = match copies {
            true => {
                " Where parameters are copied out, that happens in the same order as copying in, \
                     and to the locations that were found at the call."
            }
            false => "",
        };
        format!(
            "Write down what {which} program shows under each strategy: what it displays, and \
             the value of each top-level expression that has one.{order}{copying}"
        )
    }

    /// Books differ in what they mean by a name, so the sheet says what it means.
    fn meanings(&self) -> Vec<(&str, &str)> {
        let all = self.strategies.iter();
        let all = all.map(|it| (it.name(), it.description().trim_end_matches('.')));
        all.filter(|(_, meaning)| !meaning.is_empty()).collect()
    }
}

fn answers(problem: &Problem) -> Vec<(&str, Vec<Line>)> {
    let runs = problem.comparison.runs.iter();
    runs.map(|run| (run.strategy.as_str(), abridged(answer(run))))
        .collect()
}

impl Reason<'_> {
    fn heading(&self) -> String {
        self.difference.strategies.join(" against ")
    }

    /// Its sentences in some markup.
    fn prose(&self, words: fn(&str) -> String, code: fn(&str) -> String) -> String {
        let pieces = self.difference.pieces();
        let pieces =
            pieces.map(|(piece, is_code)| if is_code { code(piece) } else { words(piece) });
        let likewise = self.likewise.iter().map(|it| format!(" {}", words(it)));
        pieces.chain(likewise).collect()
    }
}
