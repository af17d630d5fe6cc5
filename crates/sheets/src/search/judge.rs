//! Runs a program, to see which strategies it tells apart.

use std::collections::BTreeSet;
use std::sync::Arc;

use thunklab_evaluator::{NamedStrategy, Source};
use thunklab_run::{FormRecord, Interrupt, Program, Run, parting};

use super::feature::is_unusual;
use super::layout;
use super::term::Term;
use crate::answer::{Line, answer};

/// A student could not follow more.
const STEPS: u64 = 300;
/// Nor work with numbers of more digits.
const DIGITS: usize = 3;

/// Positions of strategies, the lesser first.
pub(super) type Pairs = BTreeSet<[usize; 2]>;

pub(super) struct Judge<'a> {
    pub strategies: &'a [NamedStrategy],
    pub interrupt: &'a Interrupt,
    /// Whether an error counts as an answer. A run that does not finish never does.
    pub allows_errors: bool,
    /// Those that some program has told apart.
    pub ever_apart: Pairs,
    /// Those that one without unusual features has.
    pub usually_apart: Pairs,
    /// A measure of the time spent that is the same on every machine.
    pub runs: u64,
    /// Those that sank the last program are run first, since they often sink the next.
    order: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Score {
    /// Those of the wanted pairs that it does not tell apart.
    pub alike: Pairs,
    /// How many strategies give no answer that will do.
    pub spoilt: usize,
}

impl Score {
    /// Zero is what is looked for.
    pub fn loss(&self) -> usize {
        self.alike.len() + self.spoilt
    }
}

pub(super) fn runnable(program: &Term) -> Program {
    let source = Source::new("<program>", layout::text(program));
    let mut program = Program::new([Arc::new(source)]);
    program.options.limits.steps = Some(STEPS);
    program
}

impl<'a> Judge<'a> {
    pub fn new(strategies: &'a [NamedStrategy], interrupt: &'a Interrupt) -> Self {
        Self {
            strategies,
            interrupt,
            allows_errors: false,
            ever_apart: Pairs::new(),
            usually_apart: Pairs::new(),
            runs: 0,
            order: (0..strategies.len()).collect(),
        }
    }

    pub fn all_pairs(&self) -> Pairs {
        let count = self.strategies.len();
        (0..count)
            .flat_map(|b| (0..b).map(move |a| [a, b]))
            .collect()
    }

    pub fn tells_apart(&mut self, program: &Term, wanted: &Pairs) -> bool {
        self.score(program, wanted, 0).is_some()
    }

    /// `None` as soon as the loss is known to be more than `most`.
    pub fn score(&mut self, program: &Term, wanted: &Pairs, most: usize) -> Option<Score> {
        let (term, program) = (program, runnable(program));
        let is_wanted = |at: &usize| wanted.iter().any(|pair| pair.contains(at));
        let mut order = self.order.clone();
        order.sort_by_key(|at| !is_wanted(at));
        let mut score = Score {
            alike: Pairs::new(),
            spoilt: 0,
        };
        let mut earlier: Vec<(usize, Run, Vec<Line>)> = Vec::new();
        for at in order {
            self.runs += 1;
            let run = program.run_until(&self.strategies[at], |form| !self.accepts(form));
            let shows = |form: &FormRecord| !(form.output.is_empty() && form.summary().is_empty());
            if run.forms.iter().all(|form| self.accepts(form)) && run.forms.iter().any(shows) {
                let answer = answer(&run);
                for (other, its_run, its_answer) in &earlier {
                    let pair = [at.min(*other), at.max(*other)];
                    if answer != *its_answer && parting(&run.forms, &its_run.forms).is_some() {
                        self.ever_apart.insert(pair);
                        if !self.usually_apart.contains(&pair) && !is_unusual(term) {
                            self.usually_apart.insert(pair);
                        }
                    } else if wanted.contains(&pair) {
                        score.alike.insert(pair);
                    }
                }
                earlier.push((at, run, answer));
            } else {
                score.spoilt += 1;
                score
                    .alike
                    .extend(wanted.iter().filter(|pair| pair.contains(&at)));
            }
            if score.loss() > most || self.interrupt.is_raised() {
                let is_to_blame = |it: &usize| {
                    *it == at
                        || (score.spoilt == 0 && score.alike.iter().any(|pair| pair.contains(it)))
                };
                self.order.sort_by_key(|it| !is_to_blame(it));
                return None;
            }
        }
        Some(score)
    }

    fn accepts(&self, form: &FormRecord) -> bool {
        let is_plain = |value: &str| {
            let mut numbers = value.split(|c: char| !c.is_ascii_digit());
            let shows_an_object = value.replace("#(", "").contains('#');
            !shows_an_object && numbers.all(|it| it.len() <= DIGITS)
        };
        let shown = form.value.iter().chain([&form.output]);
        form.limit.is_none()
            && (self.allows_errors || form.error.is_none())
            && shown.map(String::as_str).all(is_plain)
    }
}
