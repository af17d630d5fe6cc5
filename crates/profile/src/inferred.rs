//! The parameters that a strategy passes by value because it has studied the program.

use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use thunklab_evaluator::study::WholeProgram;
use thunklab_evaluator::{
    Constructors, NamedStrategy, Pairs, Parameter, Passing, Place, Source, Strategy,
};
use thunklab_run::Program;
use thunklab_strategies::Strictness;

#[derive(Clone, Debug, Serialize)]
pub struct Inferred {
    pub procedure: Option<String>,
    pub parameter: String,
    /// From 1.
    pub position: usize,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub strict: bool,
    #[serde(skip)]
    place: Place,
}

/// Stands in for a strategy, to be shown the whole program. Nothing is run under it.
struct Asking<F>(Arc<dyn Strategy>, F);

impl<F: Fn(&WholeProgram) + Send + Sync + 'static> Strategy for Asking<F> {
    fn passing(&self, parameter: &Parameter) -> Passing {
        self.0.passing(parameter)
    }

    fn study(&self, program: &WholeProgram) -> Option<Arc<dyn Strategy>> {
        self.1(program);
        None
    }

    fn pairs(&self) -> Pairs {
        self.0.pairs()
    }

    fn constructors(&self) -> Constructors {
        self.0.constructors()
    }
}

/// What `find` makes of the whole program, as `strategy` would be shown it.
fn study<T: Send + 'static>(
    program: &Program,
    strategy: &NamedStrategy,
    find: fn(&WholeProgram, &dyn Strategy) -> Vec<T>,
) -> Vec<T> {
    let found = Arc::new(Mutex::new(Vec::new()));
    let (asked, noted) = (strategy.strategy(), Arc::clone(&found));
    let note = move |whole: &WholeProgram| {
        *noted.lock().unwrap_or_else(PoisonError::into_inner) = find(whole, &*asked);
    };
    program.interpreter(&NamedStrategy::new("", Asking(strategy.strategy(), note)));
    std::mem::take(&mut *found.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The parameters that are sure to be forced, whether or not `strategy` infers that itself.
pub(crate) fn strict_places(program: &Program, strategy: &NamedStrategy) -> Vec<Place> {
    study(program, strategy, |whole, strategy| {
        let strictness = Strictness::infer(whole, strategy);
        let strict = whole.parameters().filter(|it| strictness.is_strict(it));
        strict.map(|it| it.place).collect()
    })
}

/// Every parameter that would not be passed by value without the study, in the order of the text.
pub fn inferred(program: &Program, strategy: &NamedStrategy) -> Vec<Inferred> {
    let mut found = study(program, strategy, |whole, strategy| {
        let studied = strategy.study(whole);
        let studied = studied.as_deref().unwrap_or(strategy);
        let delayed = whole
            .parameters()
            .filter(|it| strategy.passing(it) != Passing::Value);
        let found = delayed.map(|it| Inferred {
            procedure: it.procedure.map(str::to_owned),
            parameter: it.name.to_owned(),
            position: it.position + 1,
            file: it.place.file().to_owned(),
            line: it.place.line(),
            column: it.place.column(),
            strict: studied.passing(&it) == Passing::Value,
            place: it.place,
        });
        found.collect()
    });
    let file = |it: &Inferred| {
        program
            .sources
            .iter()
            .position(|source| Arc::ptr_eq(source, it.place.source()))
    };
    found.sort_by_key(|it| (file(it), it.place.range().start));
    // A macro may use one piece of text several times.
    found.dedup_by(|a, b| a.place == b.place && a.parameter == b.parameter);
    found
}

/// A file's text with its strict parameters declared, and those for which it has no name to mark.
pub fn declared<'a>(source: &Arc<Source>, all: &'a [Inferred]) -> (String, Vec<&'a Inferred>) {
    let (mut text, mut copied, mut unwritten) = (String::new(), 0, Vec::new());
    for it in all
        .iter()
        .filter(|it| it.strict && Arc::ptr_eq(it.place.source(), source))
    {
        let (range, written) = (it.place.range(), it.place.text());
        let name = written
            .trim_start_matches(['(', '['])
            .split_whitespace()
            .next();
        match name.filter(|name| name.eq_ignore_ascii_case(&it.parameter) && range.start >= copied)
        {
            Some(name) => {
                text += &format!("{}({name} strict)", &source.text()[copied..range.start]);
                copied = range.end;
            }
            None => unwritten.push(it),
        }
    }
    (text + &source.text()[copied..], unwritten)
}
