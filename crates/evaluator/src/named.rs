//! A strategy under the name that tables and messages give it.

use std::fmt;
use std::sync::Arc;

use crate::Strategy;

/// A strategy with the name that tables and messages give it.
#[derive(Clone)]
pub struct NamedStrategy {
    name: String,
    description: String,
    settings: Option<String>,
    is_uniform: bool,
    strategy: Arc<dyn Strategy>,
}

impl NamedStrategy {
    /// `name` is what `-s` and manifests call it, so it should hold no comma.
    pub fn new(name: impl Into<String>, strategy: impl Strategy + 'static) -> Self {
        Self {
            name: name.into(),
            description: String::new(),
            settings: None,
            is_uniform: false,
            strategy: Arc::new(strategy),
        }
    }

    /// Adds the line that a list of strategies shows.
    #[must_use]
    pub fn described(mut self, description: impl Into<String>) -> Self {
        self.description = description.into();
        self
    }

    #[doc(hidden)]
    pub fn renamed(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    #[doc(hidden)]
    pub fn with_settings(mut self, settings: impl Into<String>) -> Self {
        self.settings = Some(settings.into());
        self
    }

    #[doc(hidden)]
    pub fn uniform(mut self, is_uniform: bool) -> Self {
        self.is_uniform = is_uniform;
        self
    }

    /// Whether it is known to study no program, and to treat all operands and all procedures alike.
    #[doc(hidden)]
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// As tables show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Empty, unless it was [described](NamedStrategy::described).
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Text for `-s` that gives the same behaviour with no file at hand, such as
    /// `applicative+passing=need`. A strategy written in Rust has none.
    #[doc(hidden)]
    pub fn settings(&self) -> Option<&str> {
        self.settings.as_deref()
    }

    /// The strategy itself, so that one of your own can hand questions on to a preset.
    pub fn strategy(&self) -> Arc<dyn Strategy> {
        Arc::clone(&self.strategy)
    }
}

impl fmt::Debug for NamedStrategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("NamedStrategy")
            .field("name", &self.name)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
