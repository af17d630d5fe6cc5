//! A program with what each strategy gives, and why.

use thunklab_evaluator::NamedStrategy;
use thunklab_explain::explain_all;
use thunklab_run::{Cause, Comparison, Difference, Program, Run};

use crate::answer::{Line, answer};

/// A reason names at most this many other pairs of strategies that it parts.
const MOST_LISTED: usize = 4;

#[derive(Clone, Debug)]
pub struct Problem {
    /// What a student is shown. The reasons count its lines from 1.
    pub code: String,
    /// The runs and their differences, as `compare` has them.
    pub comparison: Comparison,
}

/// One cause, said for the two strategies that show it most plainly.
pub(crate) struct Reason<'a> {
    pub difference: &'a Difference,
    /// A sentence on other strategies that it parts.
    pub likewise: Option<String>,
}

impl Problem {
    /// `runs` are those of `program`, one for each strategy.
    pub fn new(program: &Program, strategies: &[NamedStrategy], runs: Vec<Run>) -> Self {
        let mut comparison = Comparison::new(runs);
        comparison.differences = explain_all(program, strategies, &comparison);
        let text: String = program.sources.iter().map(|it| it.text()).collect();
        let forms = comparison.runs.iter().flat_map(|run| &run.forms);
        let end = forms.filter_map(|form| Some(form.place()?.range().end));
        let code = without_last_comments(&text, end.max().unwrap_or(0));
        Self { code, comparison }
    }

    /// The names of those strategies that give one answer, where there are several.
    pub fn alike(&self) -> Vec<Vec<&str>> {
        let mut groups: Vec<(Vec<Line>, Vec<&str>)> = Vec::new();
        for run in &self.comparison.runs {
            let answer = answer(run);
            match groups.iter_mut().find(|group| group.0 == answer) {
                Some(group) => group.1.push(&run.strategy),
                None => groups.push((answer, vec![&run.strategy])),
            }
        }
        let groups = groups.into_iter().map(|(_, names)| names);
        groups.filter(|names| names.len() > 1).collect()
    }

    /// Each cause is said once. It is said again for two strategies that the sentences would
    /// otherwise never set against each other, not even by way of a third.
    pub(crate) fn reasons(&self) -> Vec<Reason<'_>> {
        let causes = Difference::gather(&self.comparison.differences);
        let mut linked = Links::default();
        causes.iter().for_each(|alike| _ = linked.add(alike[0]));
        let mut reasons = Vec::new();
        for mut alike in causes {
            let again: Vec<&Difference> = alike.extract_if(1.., |it| linked.add(it)).collect();
            let likewise = match alike.len() - 1 {
                others if others > MOST_LISTED => {
                    Some(format!("Likewise for {others} other pairs of strategies."))
                }
                _ => Difference::others(&alike),
            };
            reasons.push(Reason {
                difference: alike[0],
                likewise,
            });
            reasons.extend(again.into_iter().map(|difference| Reason {
                difference,
                likewise: None,
            }));
        }
        reasons
    }

    pub(crate) fn is_explained(&self) -> bool {
        let differences = &self.comparison.differences;
        !differences.is_empty() && differences.iter().all(|it| it.cause != Cause::Unknown)
    }
}

/// The strategies that reasons have connected, in groups.
#[derive(Default)]
struct Links<'a>(Vec<Vec<&'a String>>);

impl<'a> Links<'a> {
    /// Whether its two strategies were not yet connected.
    fn add(&mut self, difference: &'a Difference) -> bool {
        let [a, b] = &difference.strategies;
        let is_new = !self.0.iter().any(|it| it.contains(&a) && it.contains(&b));
        let touched = self
            .0
            .extract_if(.., |it| it.contains(&a) || it.contains(&b));
        let group = touched.flatten().chain([a, b]).collect();
        self.0.push(group);
        is_new
    }
}

/// The comments after the last form are where a saved problem has its answers.
fn without_last_comments(text: &str, end_of_forms: usize) -> String {
    let (forms, rest) = text.split_at_checked(end_of_forms).unwrap_or((text, ""));
    let mut rest: Vec<&str> = rest.lines().collect();
    let is_comment = |line: &&str| line.trim().is_empty() || line.trim().starts_with(';');
    while rest.last().is_some_and(is_comment) {
        rest.pop();
    }
    format!("{forms}{}\n", rest.join("\n")).replace("\r\n", "\n")
}
