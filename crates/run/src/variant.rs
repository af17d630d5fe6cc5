//! A strategy with some of its answers changed.

use std::sync::Arc;

use thunklab_evaluator::study::{Lambda, WholeProgram};
use thunklab_evaluator::{
    Constructors, Definitions, Memo, NamedStrategy, Operand, Order, Pairs, Parameter, Passing,
    Scope, Sequence, Strategy, Timing,
};

/// Is given the original, as that is once it has studied the program.
type Choose = Arc<dyn Fn(&dyn Strategy, &Parameter) -> Passing + Send + Sync>;

#[derive(Clone)]
pub struct Variant {
    original: Arc<dyn Strategy>,
    passing: Choose,
    /// With none, the original answers.
    pub pairs: Option<Pairs>,
    pub sequence: Option<Sequence>,
    pub promises: Option<Memo>,
    pub definitions: Option<Definitions>,
}

impl Variant {
    pub fn of(strategy: &NamedStrategy) -> Self {
        Self::passing(strategy, |original, parameter| original.passing(parameter))
    }

    pub fn passing(
        strategy: &NamedStrategy,
        passing: impl Fn(&dyn Strategy, &Parameter) -> Passing + Send + Sync + 'static,
    ) -> Self {
        Self {
            original: strategy.strategy(),
            passing: Arc::new(passing),
            pairs: None,
            sequence: None,
            promises: None,
            definitions: None,
        }
    }
}

#[deny(clippy::missing_trait_methods)]
impl Strategy for Variant {
    fn passing(&self, parameter: &Parameter) -> Passing {
        (self.passing)(&*self.original, parameter)
    }

    fn study(&self, program: &WholeProgram) -> Option<Arc<dyn Strategy>> {
        let original = self.original.study(program)?;
        Some(Arc::new(Self {
            original,
            ..self.clone()
        }))
    }

    fn timing(&self, operand: &Operand) -> Timing {
        self.original.timing(operand)
    }

    fn scope_of(&self, procedure: &Lambda) -> Scope {
        self.original.scope_of(procedure)
    }

    fn definitions(&self) -> Definitions {
        self.definitions.unwrap_or(self.original.definitions())
    }

    fn constructors(&self) -> Constructors {
        self.original.constructors()
    }

    fn scope(&self) -> Scope {
        self.original.scope()
    }

    fn pairs(&self) -> Pairs {
        self.pairs.unwrap_or(self.original.pairs())
    }

    fn order(&self) -> Order {
        self.original.order()
    }

    fn sequence(&self) -> Sequence {
        self.sequence.unwrap_or(self.original.sequence())
    }

    fn promises(&self) -> Memo {
        self.promises.unwrap_or(self.original.promises())
    }
}
