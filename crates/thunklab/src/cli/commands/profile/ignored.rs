//! Notices a declaration that the strategy ignores, for somebody who has added one and wonders why
//! nothing has changed.

use std::sync::{Arc, OnceLock};

use crate::{
    Memo, NamedStrategy, Order, Pairs, Parameter, Passing, Place, Scope, Sequence, Strategy,
};

/// Gives another strategy's answers.
#[derive(Clone)]
pub struct IgnoredDeclarations {
    of: Arc<dyn Strategy>,
    ignored: Arc<OnceLock<Place>>,
}

impl IgnoredDeclarations {
    pub fn of(strategy: &NamedStrategy) -> Self {
        Self {
            of: strategy.strategy(),
            ignored: Arc::default(),
        }
    }

    /// The first declaration that was not followed.
    pub fn ignored(&self) -> Option<&Place> {
        self.ignored.get()
    }
}

// A question that is added later must be handed on too.
#[deny(clippy::missing_trait_methods)]
impl Strategy for IgnoredDeclarations {
    fn passing(&self, parameter: &Parameter) -> Passing {
        let passing = self.of.passing(parameter);
        if parameter.declaration.is_some_and(|it| passing != it.into()) {
            self.ignored.get_or_init(|| parameter.place.clone());
        }
        passing
    }

    fn scope(&self) -> Scope {
        self.of.scope()
    }

    fn pairs(&self) -> Pairs {
        self.of.pairs()
    }

    fn order(&self) -> Order {
        self.of.order()
    }

    fn sequence(&self) -> Sequence {
        self.of.sequence()
    }

    fn promises(&self) -> Memo {
        self.of.promises()
    }
}
