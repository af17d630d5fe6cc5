//! A program with all that it needs to run, but for a strategy.

use std::sync::Arc;

use thunklab_evaluator::{Interpreter, NamedStrategy, Observer, Options, Source};

use crate::{Comparison, FormRecord, FormStatus, Run, Sandbox, explain_all};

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

    pub fn interpreter(&self, strategy: &NamedStrategy) -> Interpreter {
        let (host, options) = (self.sandbox.host(), self.options.clone());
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
        let mut interpreter = self.interpreter(strategy);
        let mut forms: Vec<FormRecord> = Vec::new();
        while !self.sandbox.interrupt.is_raised()
            && let Some(form) = interpreter.next_form_watched(observer)
        {
            let form = FormRecord::from(form);
            let last = form.status == FormStatus::Interrupted || is_last(&form);
            forms.push(form);
            if last {
                break;
            }
        }
        Run::new(strategy.name(), forms, &interpreter)
    }

    pub fn compare(&self, strategies: &[NamedStrategy]) -> Comparison {
        let runs = strategies.iter().map(|strategy| self.run(strategy));
        let mut comparison = Comparison::new(runs.collect());
        comparison.differences = explain_all(self, strategies, &comparison);
        comparison
    }
}
