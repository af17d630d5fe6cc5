//! Chooses declarations, so that a program keeps its behaviour and does the least work.
//!
//! The search tries an assignment through a strategy, and leaves the text alone. Only the best
//! is written out, and that text is then run as a user would run it.
//!
//! The JSON of these records is a promise: fields may be added, but never changed.

mod flow;
mod reasons;
mod rewrite;
mod search;
mod slots;
mod trials;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::Serialize;
use thunklab_evaluator::{Counts, NamedStrategy, Passing, Place};

use crate::profile::as_position;
use crate::{FormRecord, Program, Run};
pub use rewrite::Rewritten;
use search::Search;
use slots::{Census, Slot};
use trials::{Outcome, Trials, capped, ceiling, run_keeps};

/// What is asked of the adviser.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    /// The strategy whose behaviour is to be kept.
    pub like: &'a NamedStrategy,
    /// What the advised program runs under. It passes by value, and honours declarations.
    pub under: &'a NamedStrategy,
    /// How many of the program's sources may change. The rest are its inputs.
    pub sources: usize,
    pub budget: Budget,
}

/// The search ends at whichever comes first.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub runs: u64,
    pub time: Duration,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Each parameter that is lazy or has changed, in the order of the text.
    pub declarations: Vec<Choice>,
    /// The run whose behaviour is kept.
    pub before: Cost,
    /// The program as it was, under [`Request::under`].
    pub as_written: Cost,
    /// The new text, likewise.
    pub after: Cost,
    pub search: Effort,
    /// Each source that could have changed.
    pub files: Vec<Rewritten>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Choice {
    pub name: String,
    pub procedure: String,
    #[serde(flatten, serialize_with = "as_position")]
    pub place: Place,
    /// `plain`, or a declaration's word. So is `declaration`.
    pub was: &'static str,
    pub declaration: &'static str,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    pub work: u64,
    pub counts: Counts,
    /// No form was stopped at a limit.
    pub finished: bool,
    pub same_behaviour: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Effort {
    /// Those that could be declared.
    pub parameters: usize,
    /// Those that could not: in an input or a loaded file, or bound by a macro or `eval`.
    pub fixed_parameters: usize,
    pub runs: u64,
    pub ending: Ending,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// Every assignment was tried.
    Complete,
    /// None of the changes that it tries was better.
    Settled,
    Runs,
    Time,
    Interrupt,
}

#[derive(Clone, Debug)]
pub enum NoAdvice {
    /// The run to be kept stopped at a limit in this form, so its behaviour is unknown.
    Unfinished(Box<FormRecord>),
    /// Two runs under the strategy to be kept differ.
    Unrepeatable,
    NotFound {
        search: Effort,
        /// How many assignments were given up, and after how much work.
        given_up: (usize, u64),
        /// What goes wrong in the run that gets furthest.
        nearest: Option<String>,
    },
    /// The new text does not do what its trial did.
    Unverified,
    Interrupted,
}

impl Program {
    /// Gives the run to be kept as well. An interrupt during the search gives the best so far.
    pub fn advise(&self, request: &Request) -> (Run, Result<Advice, NoAdvice>) {
        let own = &self.sources[..request.sources.min(self.sources.len())];
        let census = Arc::new(Mutex::new(Census::default()));
        let reference = self.run(&slots::counting(request.like, own, &census));
        let census = std::mem::take(&mut *census.lock().unwrap_or_else(PoisonError::into_inner));
        let adviser = Adviser {
            program: self,
            request,
            reference: &reference,
        };
        let advice = adviser.advise(census);
        if self.sandbox.interrupt.is_raised() {
            return (reference, Err(NoAdvice::Interrupted));
        }
        (reference, advice)
    }
}

struct Adviser<'a> {
    program: &'a Program,
    request: &'a Request<'a>,
    reference: &'a Run,
}

impl Adviser<'_> {
    fn advise(&self, census: Census) -> Result<Advice, NoAdvice> {
        let Self {
            program, reference, ..
        } = *self;
        if let Some(form) = reference.forms.iter().find(|form| form.limit.is_some()) {
            return Err(NoAdvice::Unfinished(Box::new(form.clone())));
        }
        if !run_keeps(&program.run(self.request.like), reference) {
            return Err(NoAdvice::Unrepeatable);
        }
        let all = census.slots.len() + census.fixed.len();
        let slots = self.declarable(census.slots.into_values().collect());
        let mut trials = Trials::new(program, reference, self.request.under, &slots);
        trials.allow(self.request.budget);
        let (best, ending) = Search::new(&mut trials).run();
        let search = Effort {
            parameters: slots.len(),
            fixed_parameters: all - slots.len(),
            runs: trials.runs,
            ending,
        };
        let Some((assignment, work)) = best else {
            return Err(not_found(&trials, search));
        };
        // The best so far must still be verified, which a second interrupt can stop.
        if ending == Ending::Interrupt {
            program.sandbox.interrupt.clear();
        }
        let changes = slots.iter().zip(assignment.iter().copied());
        let changes: Vec<_> = changes.filter(|(slot, to)| slot.written() != *to).collect();
        let after = self.cost(&rewrite::rewritten(program, &changes));
        if !after.same_behaviour || after.work != work {
            return Err(NoAdvice::Unverified);
        }
        trials.allow(Budget {
            runs: match ending {
                Ending::Interrupt => 0,
                _ => 2 * slots.len() as u64,
            },
            time: self.request.budget.time / 4,
        });
        let own = program.sources.iter().take(self.request.sources);
        Ok(Advice {
            declarations: reasons::choices(&mut trials, &assignment, work),
            before: Cost::of(reference, reference),
            as_written: self.cost(&capped(program, ceiling(reference))),
            after,
            search,
            files: own.map(|source| Rewritten::new(source, &changes)).collect(),
        })
    }

    fn cost(&self, program: &Program) -> Cost {
        Cost::of(&program.run(self.request.under), self.reference)
    }

    /// A macro may use a name that it binds in other ways too, and `(x lazy)` breaks those.
    /// Such slots show when declarations are put in, or taken out, and ignored.
    fn declarable(&self, slots: Vec<Slot>) -> Vec<Slot> {
        let program = capped(self.program, ceiling(self.reference));
        let ignoring = slots::ignoring_declarations(self.request.like);
        let untouched = program.run(&ignoring);
        let (mut declarable, mut pending) = (Vec::new(), vec![&slots[..]]);
        while let Some(group) = pending.pop()
            && !program.sandbox.interrupt.is_raised()
        {
            let changes = group.iter().map(|slot| match slot.declaration {
                Some(_) => (slot, Passing::Value),
                None => (slot, Passing::Need),
            });
            let run = rewrite::rewritten(&program, &changes.collect::<Vec<_>>()).run(&ignoring);
            if run_keeps(&run, &untouched) && run.counts == untouched.counts {
                declarable.extend_from_slice(group);
            } else if group.len() > 1 {
                let (first, second) = group.split_at(group.len() / 2);
                pending.extend([second, first]);
            }
        }
        declarable
    }
}

fn not_found(trials: &Trials, search: Effort) -> NoAdvice {
    let differences = trials.outcomes().filter_map(|outcome| match outcome {
        Outcome::Differs { form, how } => Some((form, how)),
        _ => None,
    });
    let given_up = trials.outcomes();
    let given_up = given_up.filter(|it| matches!(it, Outcome::Exceeds { .. }));
    NoAdvice::NotFound {
        search,
        given_up: (given_up.count(), ceiling(trials.reference)),
        nearest: differences.max().map(|(_, how)| how.clone()),
    }
}

impl Advice {
    /// In the unified format.
    pub fn diff(&self) -> String {
        self.files.iter().map(Rewritten::diff).collect()
    }
}

impl Cost {
    fn of(run: &Run, reference: &Run) -> Self {
        Self {
            work: run.counts.work(),
            counts: run.counts,
            finished: run.forms.iter().all(|form| form.limit.is_none()),
            same_behaviour: run_keeps(run, reference),
        }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            runs: 2000,
            time: Duration::from_secs(60),
        }
    }
}
