//! Notices a declaration that the strategy ignores, for somebody who has added one and wonders why
//! nothing has changed.

use std::sync::{Arc, OnceLock};

use thunklab_text::excerpt;

use crate::{
    Memo, NamedStrategy, Order, Pairs, Parameter, Passing, Place, Scope, Sequence, Strategy,
};

/// Gives another strategy's answers.
#[derive(Clone)]
pub struct IgnoredDeclarations {
    name: String,
    of: Arc<dyn Strategy>,
    ignored: Arc<OnceLock<Place>>,
}

impl IgnoredDeclarations {
    pub fn of(strategy: &NamedStrategy) -> Self {
        Self {
            name: strategy.name().to_owned(),
            of: strategy.strategy(),
            ignored: Arc::default(),
        }
    }

    /// The one to run, so that its answers are noticed.
    pub fn strategy(&self) -> NamedStrategy {
        NamedStrategy::new(&self.name, self.clone())
    }

    /// On the first declaration that has not been followed so far.
    pub fn note(&self) -> Option<String> {
        let place = self.ignored.get()?;
        let (name, text) = (&self.name, excerpt(place.text(), 60));
        Some(format!(
            "{name} ignores the declaration {text} at {place}\n\
             the setting +declarations=honor follows it"
        ))
    }
}

// A question that is added later must be handed on too.
#[deny(clippy::missing_trait_methods)]
impl Strategy for IgnoredDeclarations {
    fn passing(&self, parameter: &Parameter) -> Passing {
        let passing = self.of.passing(parameter);
        // One with no name is not in the program, but stands for code that `eval` may be given.
        let is_written = !parameter.name.is_empty();
        if is_written && parameter.declaration.is_some_and(|it| passing != it.into()) {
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
