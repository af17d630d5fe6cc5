//! Runs of one cell. Each starts from a fresh interpreter.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use thunklab_evaluator::{Collection, Detail, ErrorKind, Form, Interpreter, Limit, Source, Status};
use thunklab_explain::{StrategyRun, explain};
use thunklab_profile::Census;
use thunklab_profile::heap::{self, Heap};
use thunklab_run::{Difference, Files, FormRecord, Interrupt, Program, SCHEMA, read_source_as};

use crate::design::{Cell, Measure, digest};
use crate::plan::Experiment;
use crate::row::{HeapRecord, Row};

/// What the cells of an experiment share.
pub(crate) struct CellRunner<'a> {
    pub experiment: &'a Experiment,
    pub interrupt: Interrupt,
    /// The sources and the digest of each case.
    cases: Vec<(Vec<Arc<Source>>, String)>,
    /// Cells are counted in order, so only the latest is kept.
    reference: Mutex<Option<(Cell, Reference)>>,
}

/// The row that others at its point are compared with. Whoever needs it first counts it.
type Reference = Arc<OnceLock<Option<Row>>>;

/// A run that has ended.
struct Trial {
    interpreter: Interpreter,
    forms: Vec<Form>,
    /// Of the measured forms alone. Without compiling, which a lazy library needs far more of.
    time: Duration,
}

impl<'a> CellRunner<'a> {
    pub fn new(experiment: &'a Experiment, interrupt: &Interrupt) -> Self {
        let setups = experiment.design.cases.iter().map(|case| &case.setup);
        let cases = setups
            .map(|setup| (setup.sources(), digest(setup)))
            .collect();
        Self {
            reference: Mutex::default(),
            experiment,
            interrupt: interrupt.clone(),
            cases,
        }
    }

    /// `None` after an interrupt.
    pub fn count(&self, cell: Cell) -> Option<Row> {
        let reference = self.experiment.design.reference(cell);
        // A grade shows no explanation.
        let Some(other) = reference.filter(|_| !self.experiment.is_grading) else {
            return self.row(cell);
        };
        let shared = self.reference(other);
        let reference = || shared.get_or_init(|| self.row(other));
        if other == cell {
            return reference().clone();
        }
        let mut row = self.row(cell)?;
        let mut differences = self
            .differences(cell, [reference().as_ref()?, &row])
            .into_iter();
        (row.difference, row.later_differences) = (differences.next(), differences.collect());
        (!self.interrupt.is_raised()).then_some(row)
    }

    fn reference(&self, cell: Cell) -> Reference {
        let mut latest = (self.reference.lock()).unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|(known, _)| *known != cell);
        latest.get_or_insert((cell, Arc::default())).1.clone()
    }

    /// What a clock had a part in is not explained, since that would not repeat.
    fn differences(&self, cell: Cell, rows: [&Row; 2]) -> Vec<Difference> {
        if rows.iter().any(|row| !row.repeatable) {
            return Vec::new();
        }
        let runs = rows.map(|row| StrategyRun {
            strategy: &self.experiment.strategies[&row.strategy],
            forms: &row.forms,
        });
        explain(&self.program(cell), runs, &|it| self.define_point(cell, it))
    }

    fn define_point(&self, cell: Cell, interpreter: &mut Interpreter) {
        for (name, value) in self.experiment.design.point(cell) {
            interpreter.define(&name, &value.datum());
        }
    }

    fn row(&self, cell: Cell) -> Option<Row> {
        let (design, program) = (&self.experiment.design, self.program(cell));
        let Trial {
            interpreter, forms, ..
        } = self.trial(cell, &program)?;
        let loaded = program.sandbox.files.loaded().into_iter();
        let mut row = Row {
            schema: SCHEMA,
            case: design.cases[cell.case].name.clone(),
            parameters: design.point(cell),
            strategy: design.strategy(cell).to_owned(),
            repeatable: !interpreter.read_clock(),
            stale: false,
            counts: Some(interpreter.counts()),
            primitives: interpreter.primitives(),
            census: None,
            peak_live_words: None,
            heap: None,
            forms: forms.into_iter().map(FormRecord::from).collect(),
            difference: None,
            later_differences: Vec::new(),
            compared_with: design.compared_with(cell),
            fingerprint: self.fingerprint(cell),
            loaded: loaded.map(|(name, text)| (name, digest(&text))).collect(),
        };
        if !row.loaded.is_empty() {
            // An error's place would keep this cell's copy of a loaded file alive.
            row = serde_json::to_value(&row)
                .and_then(serde_json::from_value)
                .unwrap_or(row);
        }
        row.forms.shrink_to_fit();
        row.forget_where_it_stopped();
        drop(interpreter);
        let case = &design.cases[cell.case];
        if let Some(counts) = row.counts.filter(|_| case.needs_census()) {
            row.census = match counts.thunks_created {
                0 => Some(Census::default()),
                _ => self.census(cell),
            };
        }
        if let Some(counts) = row.counts.filter(|_| case.samples_heap())
            && let Some(heap) = self.heap(cell, counts.steps())
        {
            row.peak_live_words = Some(heap.peak_words);
            let largest = heap.largest.as_ref().filter(|_| self.is_pictured(cell));
            row.heap = largest.map(|band| HeapRecord {
                largest: band.describe(),
                kept_by: band.kept_by.brief(),
                chart: heap.chart(),
            });
        }
        (!self.interrupt.is_raised()).then_some(row)
    }

    fn is_pictured(&self, cell: Cell) -> bool {
        cell.point + 1 == self.experiment.design.cases[cell.case].sweep.size()
    }

    /// From a run of its own. That needs more memory, and may not have it.
    fn census(&self, cell: Cell) -> Option<Census> {
        let program = self.program_to_measure(cell).in_detail(Detail::Tallies);
        let trial = self.trial(cell, &program).filter(Trial::had_memory)?;
        Some(Census::of_run(&trial.interpreter.view().tallies()))
    }

    /// From a run of its own, for a cell that takes so many steps.
    fn heap(&self, cell: Cell, steps: u64) -> Option<Heap> {
        let (mut program, interval) = (self.program_to_measure(cell), heap::interval(steps));
        program.options.heap_interval = Some(interval);
        let mut trial = self.trial(cell, &program).filter(Trial::had_memory)?;
        Some(Heap::of(&mut trial.interpreter, interval))
    }

    /// The peaks of live memory and of the stack, from a slow run that collects often.
    pub fn peaks(&self, cell: Cell) -> Option<(u64, u64)> {
        let mut program = self.program_to_measure(cell);
        program.options.collection = Collection::Measuring;
        let trial = self.trial(cell, &program).filter(Trial::finished)?;
        Some((
            trial.interpreter.peak_memory(),
            trial.interpreter.peak_stack(),
        ))
    }

    /// `program` comes from [`CellRunner::program_to_measure`].
    pub fn time(&self, cell: Cell, program: &Program) -> Option<Duration> {
        self.trial(cell, program)
            .filter(Trial::finished)
            .map(|trial| trial.time)
    }

    /// The cell has finished once, so it is not given up now because the machine is busy.
    pub fn program_to_measure(&self, cell: Cell) -> Program {
        let mut program = self.program(cell);
        program.options.limits.time = None;
        program.options.time_compiling = true;
        program
    }

    /// Whether all that a stored row depends on is as it was. `files` remembers digests.
    pub fn is_current(
        &self,
        cell: Cell,
        row: &Row,
        files: &mut BTreeMap<(String, &str), Option<String>>,
    ) -> bool {
        let encoding = self.experiment.encodings[cell.case];
        let read = |(name, _): &(String, &str)| {
            let source = read_source_as(&self.experiment.folder.join(name), name, encoding).ok()?;
            Some(digest(&source.text()))
        };
        let mut is_same = |name: &String, then| {
            files
                .entry((name.clone(), encoding.name()))
                .or_insert_with_key(read)
                .as_ref()
                == Some(then)
        };
        !row.stale
            && row.fingerprint == self.fingerprint(cell)
            && row.loaded.iter().all(|(name, then)| is_same(name, then))
    }

    /// No digest shows a change in a strategy written in Rust, or in a file that was not there.
    pub fn is_reusable(&self, cell: Cell, row: &Row) -> bool {
        let design = &self.experiment.design;
        let mut errors = row.forms.iter().filter_map(|form| form.error.as_ref());
        let has_settings = |cell| {
            let settings = design.strategies.get(design.strategy(cell));
            settings.is_some_and(Option::is_some)
        };
        let case = &design.cases[cell.case];
        let is_pictured = case.samples_heap() && self.is_pictured(cell);
        let has_what_is_asked = row.census.is_some() == case.needs_census()
            && row.peak_live_words.is_some() == case.samples_heap()
            && row.heap.is_some() == (is_pictured && row.peak_live_words != Some(0));
        !row.stale
            && (has_what_is_asked || row.counts.is_none())
            && has_settings(cell)
            && design.reference(cell).is_none_or(has_settings)
            && row.compared_with == design.compared_with(cell)
            && !errors.any(|error| error.kind == ErrorKind::File)
    }

    fn fingerprint(&self, cell: Cell) -> String {
        let design = &self.experiment.design;
        digest(&(
            &self.cases[cell.case].1,
            design.strategies.get(design.strategy(cell)),
        ))
    }

    fn program(&self, cell: Cell) -> Program {
        let mut program = Program::new(self.cases[cell.case].0.iter().cloned());
        program.options = self.experiment.design.cases[cell.case].setup.options();
        program.sandbox.interrupt = self.interrupt.clone();
        // A folder that has gone since the manifest was checked has nothing to load.
        let allow = |files: Files, folder| files.clone().allow(folder).unwrap_or(files);
        program.sandbox.files = self
            .experiment
            .loadable
            .iter()
            .fold(Files::at(&self.experiment.folder), allow)
            .in_encoding(self.experiment.encodings[cell.case]);
        program
    }

    fn trial(&self, cell: Cell, program: &Program) -> Option<Trial> {
        let design = &self.experiment.design;
        let mut interpreter =
            program.interpreter(&self.experiment.strategies[design.strategy(cell)]);
        self.define_point(cell, &mut interpreter);
        let mut forms = Vec::new();
        let goes_on = || !self.interrupt.is_raised();
        let mut run_within = |interpreter: &mut Interpreter, sources| {
            while goes_on()
                && let Some(form) = interpreter.next_form_within(sources)
            {
                forms.push(form);
            }
        };
        let setup = &design.cases[cell.case].setup;
        let mut started = (interpreter.time_compiling(), Instant::now());
        if setup.run.is_some() {
            if setup.measure == Measure::Run {
                interpreter.set_heap_interval(u64::MAX);
            }
            run_within(&mut interpreter, program.sources.len() - 1);
            // A student cannot know which names the sweep uses.
            if self.experiment.is_grading {
                self.define_point(cell, &mut interpreter);
            }
            if setup.measure == Measure::Run {
                interpreter.reset_counts();
                interpreter.set_heap_interval(program.options.heap_interval.unwrap_or(u64::MAX));
                started = (interpreter.time_compiling(), Instant::now());
            }
        }
        run_within(&mut interpreter, usize::MAX);
        let time = (started.1.elapsed()).saturating_sub(interpreter.time_compiling() - started.0);
        goes_on().then_some(Trial {
            interpreter,
            forms,
            time,
        })
    }
}

impl Trial {
    fn had_memory(&self) -> bool {
        let is_full = |form: &Form| matches!(form.status, Status::Limit(Limit::Memory, _));
        !self.forms.iter().any(is_full)
    }

    fn finished(&self) -> bool {
        !self
            .forms
            .iter()
            .any(|form| matches!(form.status, Status::Limit(..)))
    }
}
