//! A strategy with some of its answers changed.

use std::sync::Arc;

use thunklab_evaluator::{
    Memo, NamedStrategy, Order, Pairs, Parameter, Passing, Scope, Sequence, Strategy,
};

/// Is shown each parameter with the original's answer, and gives the variant's.
type Choose = Box<dyn Fn(&Parameter, Passing) -> Passing + Send + Sync>;

pub(crate) struct Variant {
    original: Arc<dyn Strategy>,
    pub passing: Choose,
    pub pairs: Pairs,
    pub sequence: Sequence,
    pub promises: Memo,
}

impl Variant {
    pub fn of(strategy: &NamedStrategy) -> Self {
        let original = strategy.strategy();
        Self {
            passing: Box::new(|_, passing| passing),
            pairs: original.pairs(),
            sequence: original.sequence(),
            promises: original.promises(),
            original,
        }
    }
}

impl Strategy for Variant {
    fn passing(&self, parameter: &Parameter) -> Passing {
        (self.passing)(parameter, self.original.passing(parameter))
    }

    fn scope(&self) -> Scope {
        self.original.scope()
    }

    fn pairs(&self) -> Pairs {
        self.pairs
    }

    fn order(&self) -> Order {
        self.original.order()
    }

    fn sequence(&self) -> Sequence {
        self.sequence
    }

    fn promises(&self) -> Memo {
        self.promises
    }
}
