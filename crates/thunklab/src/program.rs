//! A Scheme program, with the limits that it runs under.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use thunklab_evaluator::{Detail, Dialect, Source};
use thunklab_run::{Files, Input, read_source_as};
use thunklab_syntax::Encoding;

use crate::observer::Adapter;
use crate::stepper::{self, Stepper};
use crate::{Census, Comparison, Error, NamedStrategy, Observer, Place, Run};

/// A Scheme program, ready to run under any strategy.
///
/// Each run starts afresh, with the same input and the same random numbers. An error or a limit
/// ends one top-level form, and the run goes on with the next. Each limit has the default that
/// `thunklab compare` has.
///
/// ```
/// use thunklab::{Catalog, Limit, Program};
///
/// let program = Program::new("(define (loop) (loop)) ((lambda (x) 0) (loop))").max_steps(1000);
/// let run = program.run(&Catalog::default().resolve("applicative")?);
/// assert_eq!(run.forms[1].limit, Some(Limit::Steps));
/// assert_eq!(run.counts.calls, 1000);
/// # Ok::<(), thunklab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program(thunklab_run::Program);

impl Program {
    /// A program with this text. It can load no file.
    pub fn new(text: impl Into<String>) -> Self {
        Self::of(Source::new("<program>", text))
    }

    /// A program from a file in UTF-8, or with a byte order mark. It can load the Scheme files
    /// below that file's folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(path.as_ref(), Encoding::default())
    }

    /// As [`Program::from_file`], where that file and those that it loads have another encoding.
    /// `label` is what `--encoding` takes, such as `windows-1251`.
    pub fn from_file_with_encoding(path: impl AsRef<Path>, label: &str) -> Result<Self, Error> {
        Self::read(path.as_ref(), label.parse().map_err(Error::refused)?)
    }

    /// Adds forms at the end, as `-e` does.
    #[must_use]
    pub fn then(mut self, text: impl Into<String>) -> Self {
        let name = format!("<added {}>", self.0.sources.len());
        self.0.sources.push(Arc::new(Source::new(name, text)));
        self
    }

    /// Bounds the calls and forces of each form. `None` lifts the bound.
    #[must_use]
    pub fn max_steps(mut self, steps: impl Into<Option<u64>>) -> Self {
        self.0.options.limits.steps = steps.into();
        self
    }

    /// Bounds the heap and the control stack together.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.0.options.limits.memory = bytes;
        self
    }

    /// Bounds what each form may write.
    #[must_use]
    pub fn max_output(mut self, bytes: u64) -> Self {
        self.0.options.limits.output = bytes;
        self
    }

    /// Bounds the time of each form.
    #[must_use]
    pub fn timeout(mut self, time: Duration) -> Self {
        self.0.options.limits.time = Some(time);
        self
    }

    /// With lazy pairs, how many pairs of a value are printed.
    #[must_use]
    pub fn print_limit(mut self, pairs: usize) -> Self {
        self.0.options.print_limit = pairs;
        self
    }

    /// Starts the sequence that `random` draws from.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.options.seed = seed;
        self
    }

    /// What the program gets from `read`.
    #[must_use]
    pub fn input(mut self, text: &str) -> Self {
        self.0.sandbox.input = Input::text(text);
        self
    }

    /// Chooses a dialect by the name that `--dialect` takes.
    pub fn dialect(mut self, name: &str) -> Result<Self, Error> {
        let dialect = Dialect::named(name).ok_or_else(|| {
            let names = Dialect::NAMED.map(Dialect::name).join(", ");
            Error::refused(format!(
                "unknown dialect `{name}`; the dialects are {names}"
            ))
        })?;
        self.0.options.dialect = Some(dialect);
        Ok(self)
    }

    /// Lets the program load the Scheme files below `folder`.
    pub fn allow_load(mut self, folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let refused = Error::io("allow", folder);
        self.0.sandbox.files = self.0.sandbox.files.allow(folder).map_err(refused)?;
        Ok(self)
    }

    /// Whether it is in `#lang lazy`, for which the commands choose the preset `lazy-racket`.
    pub fn is_lazy_racket(&self) -> bool {
        self.0.is_lazy_racket()
    }

    /// Runs every form under one strategy.
    pub fn run(&self, strategy: &NamedStrategy) -> Run {
        self.0.run(strategy)
    }

    /// As [`Program::run`], telling `observer` of each event. The run is slower, and its record is
    /// the same.
    pub fn run_observed(&self, strategy: &NamedStrategy, observer: &mut dyn Observer) -> Run {
        let mut program = self.0.clone();
        program.options.detail = Detail::Everything;
        program.run_watched(strategy, &mut Adapter(observer), |_| false)
    }

    /// Runs the program, and says how many of its thunks were never forced, used once or shared.
    /// The run is slower and needs more memory, so see whether its record has a
    /// [failure](Run::failure).
    ///
    /// ```
    /// use thunklab::{Catalog, Program};
    ///
    /// let program = Program::new("(define (f a b c) (+ b c c)) (f 1 2 3)");
    /// let (_, census) = program.census(&Catalog::default().resolve("need")?);
    /// assert_eq!((census.never, census.once, census.shared), (1, 1, 1));
    /// # Ok::<(), thunklab::Error>(())
    /// ```
    pub fn census(&self, strategy: &NamedStrategy) -> (Run, Census) {
        let profile = thunklab_profile::profile(&self.0, strategy);
        (profile.run, profile.census)
    }

    /// As [`Program::census`], for each expression that was delayed, the costliest first. A
    /// library procedure that delays has no place.
    pub fn census_by_place(&self, strategy: &NamedStrategy) -> (Run, Vec<(Option<Place>, Census)>) {
        let profile = thunklab_profile::profile(&self.0, strategy);
        let sites = profile.sites.iter();
        let places = sites.map(|site| (site.origin.place().cloned(), site.census));
        (profile.run, places.collect())
    }

    /// Runs the program under each strategy in turn.
    pub fn compare(&self, strategies: &[NamedStrategy]) -> Comparison {
        thunklab_explain::compare(&self.0, strategies)
    }

    /// Records the program under each strategy, to be walked through in a browser. Every frame is
    /// kept, so give a small [`Program::max_steps`] if a form may not end.
    pub fn stepper(&self, strategies: &[NamedStrategy], options: &stepper::Options) -> Stepper {
        stepper::build(&self.0, strategies, options)
    }

    fn read(path: &Path, encoding: Encoding) -> Result<Self, Error> {
        let source = read_source_as(path, &path.to_string_lossy(), encoding);
        let mut program = Self::of(source.map_err(Error::refused)?);
        program.0.sandbox.files = Files::default().in_encoding(encoding);
        program.0.sandbox.files.allow_beside(path);
        Ok(program)
    }

    fn of(source: Source) -> Self {
        Self(thunklab_run::Program::new([Arc::new(source)]))
    }
}
