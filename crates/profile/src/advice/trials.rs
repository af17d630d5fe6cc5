//! Runs the program as if it had other declarations, and judges the result.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use thunklab_evaluator::{Counts, ErrorKind, Limit, NamedStrategy, Passing};
use thunklab_run::{FormRecord, FormStatus, Program, Run, Verdict};
use thunklab_text::cut;

use super::slots::{Slot, assigned};
use super::{Budget, StopReason};

/// How each slot is passed.
pub(super) type Assignment = Vec<Passing>;

/// A run may take this many times the work of the reference run before it is given up,
const PATIENCE: u64 = 100;
/// and this much in any case.
const LEAST_CEILING: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub(super) enum Outcome {
    Keeps(Counts),
    /// `form` is the first to go wrong, and `how` is as in "line 3 gives 5".
    Differs {
        form: usize,
        how: String,
    },
    /// It was stopped in `form`, having done more work than `cap`.
    Exceeds {
        form: usize,
        cap: u64,
    },
}

pub(super) struct Trials<'a> {
    pub program: &'a Program,
    pub reference: &'a Run,
    pub slots: &'a [Slot],
    pub runs: u64,
    under: &'a NamedStrategy,
    most_runs: u64,
    deadline: Option<Instant>,
    known: FxHashMap<Assignment, Outcome>,
}

pub(super) fn ceiling(reference: &Run) -> u64 {
    let work = reference.counts.work();
    work.saturating_mul(PATIENCE).max(LEAST_CEILING)
}

/// Work is never less than steps, so the step limit stops only a form that is over `cap`.
pub(super) fn capped(program: &Program, cap: u64) -> Program {
    let mut program = program.clone();
    let steps = &mut program.options.limits.steps;
    *steps = Some(steps.map_or(cap, |steps| steps.min(cap)));
    program
}

pub(super) fn run_keeps(run: &Run, reference: &Run) -> bool {
    Verdict::of_runs(&run.forms, &reference.forms) == Verdict::Agree
}

impl<'a> Trials<'a> {
    pub fn new(
        program: &'a Program,
        reference: &'a Run,
        under: &'a NamedStrategy,
        slots: &'a [Slot],
    ) -> Self {
        Self {
            program,
            reference,
            slots,
            runs: 0,
            under,
            most_runs: 0,
            deadline: None,
            known: FxHashMap::default(),
        }
    }

    /// From now on.
    pub fn allow(&mut self, budget: Budget) {
        self.most_runs = self.runs.saturating_add(budget.runs);
        self.deadline = Instant::now().checked_add(budget.time);
    }

    pub fn runs_left(&self) -> u64 {
        self.most_runs - self.runs
    }

    pub fn time_left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    /// The strategy that the advice is for, as if the slots were declared so.
    pub fn strategy(&self, assignment: &[Passing]) -> NamedStrategy {
        assigned(self.program, self.under, self.slots, assignment)
    }

    /// An outcome that `Keeps` may still have more work than `cap`.
    pub fn judge(&mut self, assignment: &[Passing], cap: u64) -> Result<Outcome, StopReason> {
        let time_left = self.time_left();
        match self.known.get(assignment) {
            Some(Outcome::Exceeds { cap: tried, .. }) if *tried < cap => {}
            Some(outcome) => return Ok(outcome.clone()),
            None => {}
        }
        if self.runs_left() == 0 {
            return Err(StopReason::Runs);
        }
        if time_left == Some(Duration::ZERO) {
            return Err(StopReason::Time);
        }
        self.runs += 1;
        let outcome = self.run(assignment, cap, time_left)?;
        self.known.insert(assignment.to_vec(), outcome.clone());
        Ok(outcome)
    }

    fn run(
        &self,
        assignment: &[Passing],
        cap: u64,
        time_left: Option<Duration>,
    ) -> Result<Outcome, StopReason> {
        let (own, mut program) = (self.program.options.limits, capped(self.program, cap));
        program.options.limits.time = own.time.into_iter().chain(time_left).min();
        let limits = program.options.limits;
        let mut interpreter = program.interpreter(&self.strategy(assignment));
        for (form, expected) in self.reference.forms.iter().enumerate() {
            let Some(found) = interpreter.next_form().map(|form| program.record(form)) else {
                let how = format!("line {} is not reached", expected.line);
                return Ok(Outcome::Differs { form, how });
            };
            if found.status == FormStatus::Interrupted || program.sandbox.interrupt.is_raised() {
                return Err(StopReason::Interrupt);
            }
            match found.limit {
                Some(Limit::Time) if limits.time != own.time => return Err(StopReason::Time),
                Some(Limit::Steps) if limits.steps != own.steps => {
                    return Ok(Outcome::Exceeds { form, cap });
                }
                _ if Verdict::of_forms(&found, expected) != Verdict::Agree => {
                    let how = difference(&found, expected, self.program.sources.len() > 1);
                    return Ok(Outcome::Differs { form, how });
                }
                _ if form + 1 < self.reference.forms.len() && interpreter.counts().work() > cap => {
                    return Ok(Outcome::Exceeds { form, cap });
                }
                _ => {}
            }
        }
        Ok(Outcome::Keeps(interpreter.counts()))
    }

    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.known.values()
    }
}

fn difference(found: &FormRecord, expected: &FormRecord, name_file: bool) -> String {
    let form = match name_file {
        true => format!("{}:{}", found.file, found.line),
        false => format!("line {}", found.line),
    };
    let what = match &found.error {
        _ if found.limit.is_some() => "does not finish".to_owned(),
        _ if Verdict::of_forms(found, expected) == Verdict::Undecided => {
            "gives a result that cannot be compared".to_owned()
        }
        _ if found.summary() == expected.summary() && found.output != expected.output => {
            "writes something else".to_owned()
        }
        Some(_) if found.summary() == expected.summary() => "ends in another error".to_owned(),
        Some(error) if error.kind == ErrorKind::User => {
            format!("fails with the error \"{}\"", cut(&error.message, 40))
        }
        Some(error) => format!("fails with {}", error.kind.name()),
        None if found.summary() == expected.summary() => "gives another value".to_owned(),
        None if found.summary().is_empty() => "gives no value".to_owned(),
        None => format!("gives {}", cut(&found.summary(), 40)),
    };
    format!("{form} {what}")
}
