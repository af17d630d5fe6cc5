//! A program with all that it needs to run, but for a strategy.

use std::sync::Arc;

use thunklab_evaluator::{
    Collection, Detail, Dialect, Form, Interpreter, NamedStrategy, Observer, Options, Source,
};

use crate::{FormRecord, FormStatus, Run, Sandbox};

/// What the record of a form takes, beside its text.
const BYTES_PER_FORM: u64 = 1024;

/// Each run of it starts afresh, with the same input and the same random numbers.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// They run in order, in one environment.
    pub sources: Vec<Arc<Source>>,
    pub options: Options,
    pub sandbox: Sandbox,
}

impl Program {
    /// With the default options, no input and no files to load.
    pub fn new(sources: impl IntoIterator<Item = Arc<Source>>) -> Self {
        Self {
            sources: sources.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Whether it is in `#lang lazy`, and no other dialect has been chosen.
    pub fn is_lazy_racket(&self) -> bool {
        Dialect::is_lazy_program(
            self.options.dialect,
            self.sources.iter().map(|it| it.text()),
        )
    }

    pub fn interpreter(&self, strategy: &NamedStrategy) -> Interpreter {
        let options = self.options.clone();
        let host = self.sandbox.host_within(options.limits.memory);
        Interpreter::new(strategy.strategy(), host, options, &self.sources)
    }

    /// Goes on after an error or a limit.
    pub fn run(&self, strategy: &NamedStrategy) -> Run {
        self.run_until(strategy, |_| false)
    }

    /// Ends after the first form that `is_last` picks, or at an interrupt.
    pub fn run_until(
        &self,
        strategy: &NamedStrategy,
        is_last: impl Fn(&FormRecord) -> bool,
    ) -> Run {
        self.run_watched(strategy, &mut (), is_last)
    }

    /// As [`Program::run_until`], telling `observer` as much as `options.detail` says.
    pub fn run_watched(
        &self,
        strategy: &NamedStrategy,
        observer: &mut dyn Observer,
        is_last: impl Fn(&FormRecord) -> bool,
    ) -> Run {
        self.run_and_keep(strategy, observer, is_last).0
    }

    /// The interpreter still knows the run's places and tallies.
    pub fn run_and_keep(
        &self,
        strategy: &NamedStrategy,
        observer: &mut dyn Observer,
        is_last: impl Fn(&FormRecord) -> bool,
    ) -> (Run, Interpreter) {
        let mut interpreter = self.interpreter(strategy);
        let mut forms: Vec<FormRecord> = Vec::new();
        let most = self.room_for(usize::MAX, BYTES_PER_FORM);
        while let Some(mut form) = self.next_form(&mut interpreter, observer) {
            let is_full = forms.len() == most;
            if is_full {
                form.exceed_memory(format!(
                    "the results of more than {most} forms do not fit in memory, so the run \
                     ends here; --max-memory raises the limit"
                ));
            }
            let last = is_full || form.status == FormStatus::Interrupted || is_last(&form);
            forms.push(form);
            if last {
                break;
            }
        }
        (Run::new(strategy.name(), forms, &interpreter), interpreter)
    }

    /// `None` at the end of the program, or after an interrupt.
    pub fn next_form(
        &self,
        interpreter: &mut Interpreter,
        observer: &mut dyn Observer,
    ) -> Option<FormRecord> {
        if self.sandbox.interrupt.is_raised() {
            return None;
        }
        Some(self.record(interpreter.next_form_watched(observer)?))
    }

    pub fn record(&self, mut form: Form) -> FormRecord {
        let memory = self.options.limits.memory;
        self.sandbox.input.report_limit(&mut form, memory);
        form.into()
    }

    /// The bytes that a command may keep beside the run, as for a trace or a diagram.
    pub fn room(&self) -> u64 {
        // A small limit is meant for a program's data, and must not refuse an ordinary picture.
        const LEAST_MEMORY: u64 = 8 << 20;
        self.options.limits.memory.max(LEAST_MEMORY)
    }

    /// How many things of about this size fit in [`Program::room`], up to `most`.
    pub fn room_for(&self, most: usize, bytes_each: u64) -> usize {
        let fitting = self.room() / bytes_each;
        usize::try_from(fitting).map_or(most, |fitting| fitting.min(most))
    }

    pub fn in_detail(&self, detail: Detail) -> Self {
        let mut program = self.clone();
        program.options.detail = detail;
        program
    }

    /// For an observer that keeps objects: it is told everything, and no collection moves them.
    pub fn for_keeping(&self) -> Self {
        let mut program = self.in_detail(Detail::Everything);
        program.options.collection = Collection::Never;
        program
    }
}
