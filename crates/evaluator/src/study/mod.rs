//! A program as a strategy sees it, with keywords and macros settled.

mod expression;

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::sync::Arc;

use thunklab_syntax::{Dialect, Expr, ExprKind, Source};

pub(crate) use expression::Context;
pub use expression::{Expression, Lambda, Syntax, Variable};

use crate::compiler::{Compiler, Survey};
use crate::foresight::{self, Expansion};
use crate::runtime::Runtime;
use crate::{Detail, Effect, Options, Parameter, Passing, Strategy};

/// What [`Strategy::study`] is shown. Nothing is expanded until it asks.
pub struct WholeProgram<'a> {
    strategy: &'a Arc<dyn Strategy>,
    sources: &'a [Arc<Source>],
    dialect: Dialect,
    memory: u64,
    is_whole: bool,
    expanded: OnceCell<(Vec<Expr>, Expansion)>,
    library: RefCell<Option<(Compiler, Runtime)>>,
    notes: RefCell<Vec<String>>,
}

impl<'a> WholeProgram<'a> {
    pub(crate) fn new(
        strategy: &'a Arc<dyn Strategy>,
        sources: &'a [Arc<Source>],
        (dialect, memory): (Dialect, u64),
        is_whole: bool,
    ) -> Self {
        Self {
            strategy,
            sources,
            dialect,
            memory,
            is_whole,
            expanded: OnceCell::new(),
            library: RefCell::default(),
            notes: RefCell::default(),
        }
    }

    fn expanded(&self) -> &(Vec<Expr>, Expansion) {
        self.expanded.get_or_init(|| {
            let mut forms = Vec::new();
            let reading = (self.dialect, self.memory);
            let expansion = foresight::expand(self.sources, reading, |form, _| forms.push(form));
            (forms, expansion)
        })
    }

    /// The top-level forms in order, but for any that are malformed.
    pub fn forms(&self) -> impl Iterator<Item = Expression<'_>> {
        let (forms, expansion) = self.expanded();
        let context = Context {
            sources: &expansion.sources,
            private: &expansion.private,
        };
        forms.iter().map(move |form| context.expression(form))
    }

    /// Every parameter that a strategy is asked about, in the order of the text.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter<'_>> {
        let lambdas = self
            .forms()
            .flat_map(Expression::descendants)
            .flat_map(Expression::lambdas);
        let procedures = lambdas.filter(|lambda| lambda.is_procedure());
        procedures
            .flat_map(Lambda::parameters)
            .map(|(_, parameter)| parameter)
    }

    /// Whether code may run that is not among the forms: from `eval` or `load`, or typed later.
    pub fn is_open(&self) -> bool {
        let evaluates = |expr: &Expr| match &expr.kind {
            ExprKind::Free(name) => Effect::declared_by(name) == Some(Effect::Evaluates),
            ExprKind::Library(name) => Effect::declared_by(name) == Some(Effect::Evaluates),
            _ => false,
        };
        let forms = || self.expanded().0.iter();
        !self.is_whole || forms().flat_map(Expr::descendants).any(evaluates)
    }

    /// How the library procedure of this name takes each of so many operands, unless the program
    /// redefines it. `None` if there is no such procedure.
    pub fn library_passing(&self, name: &str, operands: usize) -> Option<Vec<Passing>> {
        let mut library = self.library.borrow_mut();
        let (compiler, runtime) = library.get_or_insert_with(|| {
            let survey = Survey::new(&**self.strategy, self.dialect, self.sources);
            let mut compiler = Compiler::new(self.strategy.clone(), survey, Detail::Nothing);
            let mut runtime = Runtime::new(Box::new(()), Options::default(), self.dialect);
            for (name, definition) in &self.expanded().1.imports {
                compiler.import(&mut runtime, name, definition.clone());
            }
            (compiler, runtime)
        });
        let global = compiler.global(runtime, name);
        let procedure = compiler.globals.values[global as usize].get();
        let signature = compiler.signature_of(&runtime.heap, procedure, operands)?;
        let passing = |position| compiler.signatures.passing(signature, position);
        Some((0..operands).map(passing).collect())
    }

    /// Tells the user something about this program, such as that a rule fits nothing in it.
    pub fn note(&self, text: impl Into<String>) {
        self.notes.borrow_mut().push(text.into());
    }

    pub(crate) fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }
}

impl fmt::Debug for WholeProgram<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("WholeProgram").finish_non_exhaustive()
    }
}
