//! One interpreter for each strategy, kept in step form by form, and all that they were given.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use thunklab_evaluator::{
    Counts, Diagnostic, Dialect, Interpreter, Limits, NamedStrategy, Options, Source,
};
use thunklab_run::{FormRecord, FormStatus, Interrupt, Program, Sandbox};
use thunklab_text::format_size;

use super::editor;
use crate::cli::output::Output;
use crate::cli::views::outcome::is_silent;
use crate::cli::{Context, Failure};

/// After Ctrl-C, each strategy that has not had its turn still gets this long. One that loops
/// then hides no answer of the others, and one press is enough however many loop.
const GRACE: Duration = Duration::from_millis(200);

/// Up to this many strategies each get the whole memory limit. More share that many limits.
const FULL_SHARES: u64 = 3;

/// What an input costs to keep beside its text: in the history, and again in each interpreter.
const BYTES_PER_INPUT: usize = 512;

pub struct Session<'a> {
    context: &'a Context,
    options: Options,
    /// From the `#lang` line of the first input.
    declared: Option<Dialect>,
    sandbox: Sandbox,
    output: SwitchedOutput,
    evaluators: Vec<Evaluator>,
    history: Vec<Entry>,
    history_bytes: u64,
    /// The inputs for which all code has to be compiled in another way, such as one with a `mu`.
    expected: Vec<Arc<Source>>,
    /// Raised from Ctrl-C to the end of that form, so that no other strategy waits for input.
    hurry: Interrupt,
}

struct Evaluator {
    strategy: NamedStrategy,
    interpreter: Interpreter,
}

/// An input, with the hashed results of those of its forms that are to be replayed.
struct Entry {
    source: Arc<Source>,
    results: Vec<Vec<u64>>,
    /// The form that Ctrl-C or `exit` stopped, after which no other ran.
    stopped: Option<Range<usize>>,
}

/// One form under every strategy.
pub struct Step {
    pub answers: Vec<Answer>,
    pub warnings: Vec<Diagnostic>,
    /// Ctrl-C was pressed, though a short form may have ended before it noticed.
    pub interrupted: bool,
}

pub struct Answer {
    pub strategy: String,
    /// `None` under a strategy whose program has exited.
    pub form: Option<FormRecord>,
}

#[derive(Default)]
pub struct Replay {
    pub forms: usize,
    /// Ctrl-C ended it early.
    pub abandoned: bool,
}

/// Output that can be turned off, so that a replay prints nothing twice.
#[derive(Clone)]
struct SwitchedOutput {
    output: Output,
    muted: Rc<Cell<bool>>,
}

impl<'a> Session<'a> {
    /// It has no strategy until [`Session::start`].
    pub fn new(options: Options, sandbox: Sandbox, output: Output, context: &'a Context) -> Self {
        let muted = Rc::default();
        Self {
            context,
            options,
            declared: None,
            sandbox,
            output: SwitchedOutput { output, muted },
            evaluators: Vec::new(),
            history: Vec::new(),
            history_bytes: 0,
            expected: Vec::new(),
            hurry: Interrupt::default(),
        }
    }

    pub fn read_from_terminal(&mut self) {
        let interrupt = self.context.interrupt.clone();
        self.sandbox.input = editor::typed_input(interrupt, self.hurry.clone());
    }

    /// Whether it has had no input since it was started or reset.
    pub fn is_fresh(&self) -> bool {
        self.history.is_empty()
    }

    pub fn is_lazy_racket(&self, source: &Source) -> bool {
        Dialect::is_lazy_program(self.options.dialect, [source.text()].into_iter())
    }

    /// A `#lang` line chooses the dialect if it comes first. Returns one that came too late.
    pub fn feed(&mut self, source: Source) -> Result<Option<Dialect>, Failure> {
        // A small limit is meant for a program's data, and must not end an ordinary session.
        let limit = self.options.limits.memory.max(8 << 20);
        if self.history_bytes > limit {
            return Err(Failure::usage(format!(
                "the inputs that are kept for :strategy reached {} of memory\n\
                 :reset forgets them, and --max-memory raises the limit",
                format_size(limit)
            )));
        }
        let wanted = Dialect::of(source.text()).filter(|_| self.options.dialect.is_none());
        if wanted.is_some() && self.history.is_empty() {
            self.restart(wanted);
        }
        let source = Arc::new(source);
        if !(self.evaluators.iter_mut()).all(|it| it.interpreter.is_ready_for(&source)) {
            self.expected.push(source.clone());
            let strategies = self.evaluators.drain(..).map(|it| it.strategy).collect();
            self.switch(strategies, true, |_| {});
        }
        self.enter(source);
        Ok(wanted.filter(|&wanted| wanted != self.dialect()))
    }

    /// Runs the next form under every strategy. Ctrl-C drops the rest of its input.
    pub fn step(&mut self) -> Option<Step> {
        let mut step = Step {
            answers: Vec::new(),
            warnings: Vec::new(),
            interrupted: false,
        };
        let (context, side_by_side) = (self.context, self.evaluators.len() > 1);
        for evaluator in &mut self.evaluators {
            let name = evaluator.strategy.name();
            // An answer is printed and not kept, so it must not count against later ones.
            evaluator.interpreter.forget_text();
            let mut next = || evaluator.interpreter.next_form();
            let mut form = if step.interrupted {
                self.hurry.raise();
                briefly(&context.interrupt, next)
            } else if side_by_side {
                context.busy(&format!("running {name}"), next)
            } else {
                next()
            };
            step.interrupted |= context.interrupt.is_raised();
            context.interrupt.clear();
            if let Some(form) = &mut form {
                (self.sandbox.input).report_limit(form, self.options.limits.memory);
            }
            if let Some(form) = form.as_ref().filter(|_| step.warnings.is_empty()) {
                step.warnings.clone_from(&form.warnings);
            }
            step.answers.push(Answer {
                strategy: name.to_owned(),
                form: form.map(FormRecord::from),
            });
        }
        self.hurry.clear();
        step.forms().next()?;
        if step.interrupted {
            self.discard_queued();
        }
        // A form that was stopped everywhere, or that ended the program, would do so again.
        let finished = |form: &FormRecord| form.status != FormStatus::Interrupted;
        let exits = step.forms().any(|form| form.exit_code.is_some());
        if let Some(entry) = self
            .history
            .last_mut()
            .filter(|_| exits || step.interrupted)
        {
            entry.stopped = step.forms().find_map(|form| Some(form.place()?.range()));
        }
        if exits {
            self.discard_queued();
        } else if let Some(entry) = self.history.last_mut()
            && step.forms().any(finished)
        {
            let results = step.results();
            self.history_bytes += (size_of_val(&results) + size_of_val(&results[..])) as u64;
            entry.results.push(results);
        }
        Some(step)
    }

    /// Starts afresh under other strategies, and replays the inputs so far. `persist` goes on with
    /// the next input after Ctrl-C. `changed` gets each form whose result is not what it was.
    pub fn switch(
        &mut self,
        strategies: Vec<NamedStrategy>,
        persist: bool,
        mut changed: impl FnMut(&Step),
    ) -> Replay {
        let history = std::mem::take(&mut self.history);
        self.history_bytes = 0;
        self.start(strategies);
        self.output.muted.set(true);
        let mut replay = Replay::default();
        for Entry {
            source,
            results,
            stopped,
        } in history
        {
            self.enter(source);
            for before in &results {
                let Some(step) = self.step() else { break };
                replay.forms += 1;
                replay.abandoned |= step.interrupted && !persist;
                if !step.results().iter().all(|it| before.contains(it)) {
                    changed(&step);
                }
            }
            self.discard_queued();
            // What one strategy could not finish is not lost to the next.
            if let Some(entry) = self.history.last_mut() {
                entry.stopped = entry.stopped.take().or(stopped);
                let done = entry.results.len();
                entry.results.extend(results.into_iter().skip(done));
            }
            if replay.abandoned {
                break;
            }
        }
        self.output.muted.set(false);
        replay
    }

    pub fn reset(&mut self) {
        self.sandbox.input.forget();
        self.restart(None);
    }

    fn restart(&mut self, declared: Option<Dialect>) {
        self.declared = declared;
        (self.history, self.history_bytes, self.expected) = Default::default();
        let strategies = self
            .evaluators
            .drain(..)
            .map(|evaluator| evaluator.strategy)
            .collect();
        self.start(strategies);
    }

    pub fn allow_beside(&self, program: &Path) {
        self.sandbox.files.allow_beside(program);
    }

    /// The inputs so far, if they hold a form. One that was stopped is left out, unless it is the last.
    pub fn program(&self) -> Option<Program> {
        let has_form = |entry: &&Entry| !entry.results.is_empty() || entry.stopped.is_some();
        let entries: Vec<&Entry> = self.history.iter().filter(has_form).collect();
        let last = entries.len().checked_sub(1)?;
        let source = |(index, entry): (usize, &Entry)| match &entry.stopped {
            None => entry.source.clone(),
            Some(form) => {
                let end = if index == last { form.end } else { form.start };
                let text = entry.source.text();
                Arc::new(Source::new(
                    entry.source.name(),
                    text.get(..end).unwrap_or(text),
                ))
            }
        };
        let mut options = self.options.clone();
        options.dialect = Some(self.dialect());
        options.limits.steps = options.limits.steps.or(Limits::default().steps);
        Some(Program {
            sources: entries.into_iter().enumerate().map(source).collect(),
            options,
            sandbox: self.sandbox.clone(),
        })
    }

    pub fn strategies(&self) -> Vec<NamedStrategy> {
        self.evaluators
            .iter()
            .map(|it| it.strategy.clone())
            .collect()
    }

    /// For the last input.
    pub fn counts(&self) -> impl Iterator<Item = (&str, Counts)> {
        let evaluators = self.evaluators.iter();
        evaluators.map(|evaluator| (evaluator.strategy.name(), evaluator.interpreter.counts()))
    }

    pub fn strategy_names(&self) -> String {
        let names: Vec<&str> = self
            .evaluators
            .iter()
            .map(|it| it.strategy.name())
            .collect();
        names.join(", ")
    }

    pub fn dialect(&self) -> Dialect {
        let first = self.evaluators.first();
        first.map_or_else(Dialect::default, |evaluator| {
            evaluator.interpreter.dialect()
        })
    }

    /// Those that any of the environments knows.
    pub fn names(&self) -> Vec<String> {
        let names = self
            .evaluators
            .iter()
            .flat_map(|evaluator| evaluator.interpreter.names());
        names.collect::<BTreeSet<String>>().into_iter().collect()
    }

    /// A lone strategy prints as it goes. Several must wait, to be shown side by side.
    pub fn start(&mut self, strategies: Vec<NamedStrategy>) {
        let mut options = self.options.clone();
        options.dialect = options.dialect.or(self.declared);
        options.capture_output = strategies.len() > 1;
        let (memory, count) = (options.limits.memory, strategies.len() as u64);
        if count > FULL_SHARES {
            options.limits.memory = memory.saturating_mul(FULL_SHARES) / count;
        }
        let evaluator = |strategy: NamedStrategy| {
            let host = self
                .sandbox
                .host_writing_within(self.output.clone(), memory);
            Evaluator {
                interpreter: Interpreter::interactive(
                    strategy.strategy(),
                    host,
                    options.clone(),
                    &self.expected,
                ),
                strategy,
            }
        };
        self.evaluators = strategies.into_iter().map(evaluator).collect();
    }

    fn enter(&mut self, source: Arc<Source>) {
        for evaluator in &mut self.evaluators {
            evaluator.interpreter.reset_counts();
            evaluator.interpreter.feed(Arc::clone(&source));
        }
        let overhead = BYTES_PER_INPUT * (1 + self.evaluators.len());
        self.history_bytes += (overhead + source.text().len()) as u64;
        let results = Vec::new();
        self.history.push(Entry {
            source,
            results,
            stopped: None,
        });
    }

    fn discard_queued(&mut self) {
        for evaluator in &mut self.evaluators {
            evaluator.interpreter.discard_queued();
        }
    }
}

impl Step {
    pub fn forms(&self) -> impl Iterator<Item = &FormRecord> {
        self.answers.iter().filter_map(|it| it.form.as_ref())
    }

    pub fn is_silent(&self) -> bool {
        self.forms().all(is_silent)
    }

    /// Whether anything was counted.
    pub fn did_work(&self) -> bool {
        let mut counts = self.forms().filter_map(|form| form.counts);
        counts.any(|counts| counts != Default::default())
    }

    /// The status that the program asked for, once it has exited under every strategy.
    pub fn exit_code(&self) -> Option<i32> {
        let codes: Option<Vec<i32>> = self.forms().map(|form| form.exit_code).collect();
        codes?.first().copied()
    }

    /// Hashed, since a session may have any number of large values.
    fn results(&self) -> Vec<u64> {
        let hash = |form: &FormRecord| {
            let (mut hasher, error) = (DefaultHasher::new(), form.error.as_ref());
            (form.summary(), error.map(|it| &it.message)).hash(&mut hasher);
            hasher.finish()
        };
        self.forms().map(hash).collect()
    }
}

/// Interrupts `work` if it outlasts the grace.
fn briefly<T>(interrupt: &Interrupt, work: impl FnOnce() -> T) -> T {
    let (done, waiting) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            if waiting.recv_timeout(GRACE) == Err(mpsc::RecvTimeoutError::Timeout) {
                interrupt.raise();
            }
        });
        let result = work();
        drop(done);
        result
    })
}

impl Write for SwitchedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.muted.get() {
            return Ok(bytes.len());
        }
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
