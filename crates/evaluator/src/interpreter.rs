//! The driver loop's engine: reads, evaluates and prints one top-level form at a time.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use thunklab_syntax::{Datum, Dialect, Expr, ExprKind, FileId, Source, Span, SyntaxError};

use crate::code::BlockId;
use crate::compiler::{Compiler, Probe};
use crate::fault::Fault;
use crate::machine::Machine;
use crate::runtime::Runtime;
use crate::study::WholeProgram;
use crate::value::Value;
use crate::{
    Binder, Counts, Demand, Detail, Diagnostic, Form, HeapSample, Host, Limit, Observer, Options,
    Pairs, Place, Status, Strategy, data, foresight, print,
};

pub struct Interpreter {
    machine: Machine,
    /// The sources that still have forms, each with its position among all that were given.
    queue: VecDeque<(usize, FileId)>,
    sources: usize,
    exited: bool,
    /// The code of the form that is running.
    running: Option<BlockId>,
    /// Bytes of values and output that the caller may be keeping.
    kept_text: u64,
    notes: Vec<String>,
}

/// A top-level value, as [`Form`] holds it.
#[derive(Default)]
struct Printed {
    text: Option<String>,
    is_cut: bool,
    structure: Option<String>,
}

/// The values and output that a run hands out may fill this share of its memory limit.
const TEXT_SHARE: u64 = 4;

impl Interpreter {
    /// For a program that is known in full: its sources run in order, in one environment.
    pub fn new(
        strategy: Arc<dyn Strategy>,
        host: Box<dyn Host>,
        options: Options,
        program: &[Arc<Source>],
    ) -> Self {
        let declared = || program.iter().find_map(|source| Dialect::of(source.text()));
        let dialect = options.dialect.or_else(declared).unwrap_or_default();
        let mut interpreter = Self::empty(strategy, host, options, dialect, program, true);
        program
            .iter()
            .for_each(|source| interpreter.feed(source.clone()));
        interpreter
    }

    /// For a program that arrives piece by piece, through [`Interpreter::feed`].
    /// It [is ready for](Interpreter::is_ready_for) the `expected` pieces, and runs none of them.
    pub fn interactive(
        strategy: Arc<dyn Strategy>,
        host: Box<dyn Host>,
        options: Options,
        expected: &[Arc<Source>],
    ) -> Self {
        let dialect = options.dialect.unwrap_or_default();
        Self::empty(strategy, host, options, dialect, expected, false)
    }

    fn empty(
        strategy: Arc<dyn Strategy>,
        mut host: Box<dyn Host>,
        options: Options,
        dialect: Dialect,
        program: &[Arc<Source>],
        is_whole: bool,
    ) -> Self {
        let reading = (dialect, options.limits.memory);
        let whole = WholeProgram::new(&strategy, program, reading, is_whole);
        let studied = strategy.study(&whole);
        let notes = whole.into_notes();
        let unstudied = studied.is_some().then(|| strategy.clone());
        let strategy = studied.unwrap_or(strategy);
        let survey = foresight::survey(&*strategy, &mut *host, program, reading, is_whole);
        let mut compiler = Compiler::new(strategy.clone(), survey, options.detail);
        compiler.unstudied = unstudied;
        compiler.rules.samples_heap = options.heap_interval.is_some();
        let expander = foresight::expander(dialect, options.limits.memory);
        let mut runtime = Runtime::new(host, options, dialect);
        runtime.echo = (runtime.options.detail == Detail::Everything).then(String::new);
        Self {
            machine: Machine::new(compiler, runtime, expander),
            queue: VecDeque::new(),
            sources: 0,
            exited: false,
            running: None,
            kept_text: 0,
            notes,
        }
    }

    /// `false` if the source has a `mu`, or a parameter that takes a location, and the code
    /// so far was compiled for none. Only a new interpreter can run it.
    pub fn is_ready_for(&mut self, source: &Arc<Source>) -> bool {
        let Machine {
            compiler, runtime, ..
        } = &mut self.machine;
        let (program, host) = (std::slice::from_ref(source), &mut *runtime.host);
        let reading = (runtime.dialect, runtime.options.limits.memory);
        let survey = foresight::survey(&*compiler.strategy, host, program, reading, false);
        let rules = compiler.rules;
        rules.needs.covers(survey.needs(rules.detail))
    }

    /// Queues more forms for an [interactive](Interpreter::interactive) interpreter.
    pub fn feed(&mut self, source: Arc<Source>) {
        self.machine.runtime.state.note_source(source.text());
        let file = self.machine.compiler.sources.add(source.clone(), 0);
        self.machine.expander.open_program(file, source.text());
        self.queue.push_back((self.sources, file));
        self.sources += 1;
    }

    /// Drops the forms that are still queued.
    pub fn discard_queued(&mut self) {
        self.queue.clear();
    }

    /// Binds a global variable to a datum.
    pub fn define(&mut self, name: &str, datum: &Datum) {
        let Machine {
            compiler, runtime, ..
        } = &mut self.machine;
        let (value, global) = (
            data::value_of(runtime, datum),
            compiler.global(runtime, name),
        );
        compiler.define(runtime, global, value);
    }

    /// Runs the next form. `None` when there is none, or after `exit`.
    pub fn next_form(&mut self) -> Option<Form> {
        self.advance(usize::MAX, &mut ())
    }

    /// Runs the next form of the first `sources` sources, for a caller who treats later ones apart.
    pub fn next_form_within(&mut self, sources: usize) -> Option<Form> {
        self.advance(sources, &mut ())
    }

    /// Runs the next form, telling `observer` as much as [`Options::detail`] says.
    pub fn next_form_watched(&mut self, observer: &mut dyn Observer) -> Option<Form> {
        self.advance(usize::MAX, observer)
    }

    fn read(&mut self, sources: usize) -> Option<Result<Datum, SyntaxError>> {
        loop {
            let &(_, file) = self
                .queue
                .front()
                .filter(|(position, _)| *position < sources)?;
            let text = self.machine.compiler.sources.get(file).text();
            match self.machine.expander.read(file, text) {
                None => self.queue.pop_front(),
                read => return read,
            };
        }
    }

    fn advance(&mut self, sources: usize, observer: &mut dyn Observer) -> Option<Form> {
        if self.exited {
            return None;
        }
        let read = self.read(sources)?;
        let span = read
            .as_ref()
            .map_or_else(|error| error.span, |datum| datum.span);
        self.machine.begin_form(span);
        let before = self.counts();
        let result = match read.and_then(|datum| self.machine.expander.expand(&datum)) {
            Ok(expr) => self.evaluate(&expr, observer),
            Err(error) => Err(self.machine.syntax_error(error)),
        };
        let (status, printed) = match result {
            Ok(printed) => (Status::Ok, printed),
            Err(fault) => (self.machine.status(fault), Printed::default()),
        };
        let (compiler, heap) = (&self.machine.compiler, &self.machine.runtime.heap);
        let stopped = self
            .running
            .take()
            .filter(|_| matches!(status, Status::Limit(..)));
        let changes_nothing = stopped.is_some_and(|form| compiler.changes_nothing(heap, form));
        self.exited = matches!(status, Status::Exit(_));
        self.machine.end_form(status != Status::Ok);
        let warnings = self.machine.expander.take_warnings().into_iter();
        let form = Form {
            place: self.place(span),
            changes_nothing,
            status,
            value: printed.text,
            value_cut: printed.is_cut,
            structure: printed.structure,
            numbers_objects: self.dialect() == Dialect::Mit,
            output: std::mem::take(&mut self.machine.runtime.output),
            counts: self.counts().since(before),
            warnings: warnings
                .map(|warning| Diagnostic::new(warning.message, self.place(warning.span)))
                .collect(),
        };
        Some(self.within_memory(form))
    }

    /// Whoever captures output keeps every form's text, so the sum has to be bounded too.
    fn within_memory(&mut self, mut form: Form) -> Form {
        let options = &self.machine.runtime.options;
        let (most, said) = (options.limits.memory / TEXT_SHARE, form.status.said());
        let texts = [&form.value, &form.structure].into_iter().flatten();
        let size = (form.output.len() + said + texts.map(String::len).sum::<usize>()) as u64;
        if !options.capture_output || self.kept_text + size <= most {
            self.kept_text += size;
            return form;
        }
        let message = "the values and output of this run fill a quarter of the memory limit; --max-memory raises it";
        let diagnostic = Diagnostic::new(message, form.place.clone());
        if !matches!(form.status, Status::Exit(_) | Status::Interrupted) {
            form.status = Status::Limit(Limit::Memory, Box::new(diagnostic));
            (form.value, form.value_cut, form.structure) = (None, false, None);
            form.output = String::new();
        }
        form
    }

    /// For a caller who keeps none of the forms that it has been given.
    pub fn forget_text(&mut self) {
        self.kept_text = 0;
    }

    fn evaluate(&mut self, expr: &Expr, observer: &mut dyn Observer) -> Result<Printed, Fault> {
        let procedure = self
            .machine
            .compile_expr(expr, Some(Demand::Printing), observer)?;
        self.running = Some(self.machine.runtime.heap.header(procedure).block());
        let value = self.machine.evaluate(procedure, &[], observer);
        let value = value.inspect_err(|_| self.restore_keywords(expr))?;
        self.print(value, observer)
    }

    /// A definition that never ran hides no keyword.
    fn restore_keywords(&mut self, form: &Expr) {
        let mut pending = vec![form];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Sequence(exprs) => pending.extend(exprs),
                ExprKind::Define { name, .. }
                    if !self.machine.compiler.globals.is_defined(name) =>
                {
                    self.machine.expander.restore_keyword(name);
                }
                _ => {}
            }
        }
    }

    fn print(&mut self, mut value: Value, observer: &mut dyn Observer) -> Result<Printed, Fault> {
        let machine = &mut self.machine;
        let is_lazy = machine.compiler.rules.pairs != Pairs::Strict;
        // A continuation can leave printing with another value, or come back to it from a later form.
        let (value, cut) = loop {
            let heap = &machine.runtime.heap;
            match heap.pair(value) {
                Some((Value::CUT, copied)) => break (heap.car(copied), heap.cdr(copied).is_true()),
                _ if !is_lazy || !value.is_reference() => break (value, false),
                _ => {}
            }
            let name = match machine.compiler.rules.lazy_forms() {
                Some(_) => "%printable-lazily",
                None => "%printable",
            };
            let printable = machine.compiler.library_value(&mut machine.runtime, name);
            let limit = machine.runtime.print_limit();
            value = machine.evaluate(printable, &[value, limit], observer)?;
        };
        if value == Value::UNSPECIFIED {
            return Ok(Printed::default());
        }
        let runtime = &mut machine.runtime;
        let is_compared = runtime.options.capture_output;
        Ok(Printed {
            text: Some(print::top_level(runtime, value)?),
            is_cut: cut,
            structure: is_compared
                .then(|| print::hidden_structure(runtime, value))
                .flatten(),
        })
    }

    /// The text that an observer's span stands for.
    pub fn place(&self, span: Span) -> Place {
        self.machine.compiler.sources.place(span)
    }

    /// The state between forms, as an observer would see it.
    pub fn view(&self) -> crate::View<'_> {
        crate::View(&self.machine)
    }

    pub fn counts(&self) -> Counts {
        self.machine.counts()
    }

    /// How often each primitive was called, leaving out those never called.
    pub fn primitives(&self) -> BTreeMap<String, u64> {
        self.machine.primitives()
    }

    /// Counts, and measures peaks, from here on. `never_forced` covers only later thunks.
    pub fn reset_counts(&mut self) {
        self.machine.reset_counts();
    }

    /// The most bytes of heap found live at a collection.
    pub fn peak_memory(&self) -> u64 {
        self.machine.peak_memory as u64
    }

    /// One for each [`Options::heap_interval`] steps since the counts began.
    pub fn heap_samples(&self) -> &[HeapSample] {
        &self.machine.heap_samples
    }

    /// Changes [`Options::heap_interval`], if there is one. It is for use beside `reset_counts`.
    pub fn set_heap_interval(&mut self, steps: u64) {
        if let Some(interval) = &mut self.machine.runtime.options.heap_interval {
            *interval = steps;
        }
    }

    /// What is live now, between forms.
    pub fn sample_heap(&mut self) -> HeapSample {
        self.machine.census()
    }

    /// What answers for this run, after [`Strategy::study`].
    pub fn strategy(&self) -> &Arc<dyn Strategy> {
        &self.machine.compiler.strategy
    }

    /// In a watched run, the parameters so far that are [inferred](Binder::is_inferred).
    pub fn inferred_parameters(&self) -> impl Iterator<Item = &Binder> {
        let procedures = self
            .machine
            .compiler
            .probes
            .iter()
            .filter_map(|probe| match probe {
                Probe::Call(procedure) => Some(&procedure.parameters),
                _ => None,
            });
        procedures.flatten().filter(|binder| binder.is_inferred)
    }

    /// What the strategy had to say of the program.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The most bytes of control stack in use.
    pub fn peak_stack(&self) -> u64 {
        self.machine.peak_stack() as u64
    }

    /// The time so far that went to reading the library and emitting code, if
    /// [`Options::time_compiling`] asks for it.
    pub fn time_compiling(&self) -> Duration {
        self.machine.runtime.compiling
    }

    /// `false` for a program in which no procedure can see a variable of its caller.
    pub fn binds_dynamically(&self) -> bool {
        self.machine.compiler.rules.passes_env
    }

    /// `false` for a program in which no assignment to a parameter can reach its operand.
    pub fn passes_locations(&self) -> bool {
        self.machine.compiler.rules.passes_locations()
    }

    /// Whether the program has read a clock, so that its results may not repeat.
    pub fn read_clock(&self) -> bool {
        self.machine.runtime.read_clock
    }

    pub fn dialect(&self) -> Dialect {
        self.machine.runtime.dialect
    }

    /// Every keyword, library name and defined global, sorted.
    pub fn names(&self) -> Vec<String> {
        self.machine.names()
    }
}
