//! One interpreter for each strategy, kept in step form by form, and all that they were given.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use thunklab_analysis::{FormRecord, FormStatus, Interrupt, Sandbox};
use thunklab_evaluator::{
    Counts, Diagnostic, Dialect, Interpreter, NamedStrategy, Options, Source,
};

use super::editor;
use crate::cli::Context;
use crate::cli::output::Output;
use crate::cli::views::outcome::is_silent;

/// After Ctrl-C, each strategy that has not had its turn still gets this long. One that loops
/// then hides no answer of the others, and one press is enough however many loop.
const GRACE: Duration = Duration::from_millis(200);

pub struct Session<'a> {
    context: &'a Context,
    options: Options,
    /// From the `#lang` line of the first input.
    declared: Option<Dialect>,
    sandbox: Sandbox,
    output: Gate,
    seats: Vec<Seat>,
    history: Vec<Entry>,
    /// Raised from Ctrl-C to the end of that form, so that no other strategy waits for input.
    hurry: Interrupt,
}

struct Seat {
    strategy: NamedStrategy,
    interpreter: Interpreter,
}

/// An input, with the results of those of its forms that are to be replayed.
struct Entry {
    source: Arc<Source>,
    results: Vec<BTreeSet<String>>,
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
    pub changed: Vec<Step>,
    /// Ctrl-C ended it early.
    pub abandoned: bool,
}

/// Output that can be turned off, so that a replay prints nothing twice.
#[derive(Clone)]
struct Gate {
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
            output: Gate { output, muted },
            seats: Vec::new(),
            history: Vec::new(),
            hurry: Interrupt::default(),
        }
    }

    pub fn read_from_terminal(&mut self) {
        let interrupt = self.context.interrupt.clone();
        self.sandbox.input = editor::typed_input(interrupt, self.hurry.clone());
    }

    /// A `#lang` line chooses the dialect if it comes first. Returns one that came too late.
    pub fn feed(&mut self, source: Source) -> Option<Dialect> {
        let wanted = Dialect::of(source.text()).filter(|_| self.options.dialect.is_none());
        if wanted.is_some() && self.history.is_empty() {
            self.restart(wanted);
        }
        self.enter(Arc::new(source));
        wanted.filter(|&wanted| wanted != self.dialect())
    }

    /// Runs the next form under every strategy. Ctrl-C drops the rest of its input.
    pub fn step(&mut self) -> Option<Step> {
        let mut step = Step {
            answers: Vec::new(),
            warnings: Vec::new(),
            interrupted: false,
        };
        let (context, side_by_side) = (self.context, self.seats.len() > 1);
        for seat in &mut self.seats {
            let name = seat.strategy.name();
            let mut next = || seat.interpreter.next_form();
            let form = if step.interrupted {
                self.hurry.raise();
                briefly(&context.interrupt, next)
            } else if side_by_side {
                context.busy(&format!("running {name}"), next)
            } else {
                next()
            };
            step.interrupted |= context.interrupt.is_raised();
            context.interrupt.clear();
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
        if exits {
            self.discard_queued();
        } else if let Some(entry) = self.history.last_mut()
            && step.forms().any(finished)
        {
            entry.results.push(step.results());
        }
        Some(step)
    }

    /// Starts afresh under other strategies, and replays the inputs so far. `persist` goes on with
    /// the next input after Ctrl-C.
    pub fn switch(&mut self, strategies: Vec<NamedStrategy>, persist: bool) -> Replay {
        let history = std::mem::take(&mut self.history);
        self.start(strategies);
        self.output.muted.set(true);
        let mut replay = Replay::default();
        for Entry { source, results } in history {
            self.enter(source);
            for before in &results {
                let Some(step) = self.step() else { break };
                replay.forms += 1;
                replay.abandoned |= step.interrupted && !persist;
                if !step.results().is_subset(before) {
                    replay.changed.push(step);
                }
            }
            self.discard_queued();
            // What one strategy could not finish is not lost to the next.
            if let Some(entry) = self.history.last_mut() {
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
        self.restart(None);
    }

    fn restart(&mut self, declared: Option<Dialect>) {
        self.declared = declared;
        self.history.clear();
        let strategies = self.seats.drain(..).map(|seat| seat.strategy).collect();
        self.start(strategies);
    }

    pub fn allow_beside(&self, program: &Path) {
        self.sandbox.files.allow_beside(program);
    }

    /// For the last input.
    pub fn counts(&self) -> impl Iterator<Item = (&str, Counts)> {
        let seats = self.seats.iter();
        seats.map(|seat| (seat.strategy.name(), seat.interpreter.counts()))
    }

    pub fn strategy_names(&self) -> String {
        let names: Vec<&str> = self.seats.iter().map(|it| it.strategy.name()).collect();
        names.join(", ")
    }

    pub fn dialect(&self) -> Dialect {
        let first = self.seats.first();
        first.map_or_else(Dialect::default, |seat| seat.interpreter.dialect())
    }

    /// Those that any of the environments knows.
    pub fn names(&self) -> Vec<String> {
        let names = self.seats.iter().flat_map(|seat| seat.interpreter.names());
        names.collect::<BTreeSet<String>>().into_iter().collect()
    }

    /// A lone strategy prints as it goes. Several must wait, to be shown side by side.
    pub fn start(&mut self, strategies: Vec<NamedStrategy>) {
        let mut options = self.options.clone();
        options.dialect = options.dialect.or(self.declared);
        options.capture_output = strategies.len() > 1;
        let seat = |strategy: NamedStrategy| {
            let host = self.sandbox.host_writing(self.output.clone());
            Seat {
                interpreter: Interpreter::interactive(strategy.strategy(), host, options.clone()),
                strategy,
            }
        };
        self.seats = strategies.into_iter().map(seat).collect();
    }

    fn enter(&mut self, source: Arc<Source>) {
        for seat in &mut self.seats {
            seat.interpreter.reset_counts();
            seat.interpreter.feed(Arc::clone(&source));
        }
        let results = Vec::new();
        self.history.push(Entry { source, results });
    }

    fn discard_queued(&mut self) {
        for seat in &mut self.seats {
            seat.interpreter.discard_queued();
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

    fn results(&self) -> BTreeSet<String> {
        self.forms().map(FormRecord::summary).collect()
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

impl Write for Gate {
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
