//! Notices a declaration that the strategy ignores, for somebody who has added one and wonders why
//! nothing has changed.

use std::sync::{Arc, OnceLock};

use thunklab_evaluator::{NamedStrategy, Place};
use thunklab_run::Variant;
use thunklab_text::excerpt;

pub struct IgnoredDeclarations {
    strategy: NamedStrategy,
    ignored: Arc<OnceLock<Place>>,
}

impl IgnoredDeclarations {
    pub fn of(strategy: &NamedStrategy) -> Self {
        let ignored = Arc::new(OnceLock::new());
        let first = Arc::clone(&ignored);
        let noticing = Variant::passing(strategy, move |original, parameter| {
            let passing = original.passing(parameter);
            // One with no name is not in the program, but stands for code that `eval` may be given.
            let is_written = !parameter.name.is_empty();
            if is_written && parameter.declaration.is_some_and(|it| passing != it.into()) {
                first.get_or_init(|| parameter.place.clone());
            }
            passing
        });
        let strategy = NamedStrategy::new(strategy.name(), noticing);
        Self { strategy, ignored }
    }

    /// The one to run. It gives the same answers, and they are noticed.
    pub fn strategy(&self) -> NamedStrategy {
        self.strategy.clone()
    }

    /// On the first declaration that has not been followed so far.
    pub fn note(&self) -> Option<String> {
        let place = self.ignored.get()?;
        let (name, text) = (self.strategy.name(), excerpt(place.text(), 60));
        Some(format!(
            "{name} ignores the declaration {text} at {place}\n\
             the setting +declarations=honor follows it"
        ))
    }
}
