//! Why a text names no strategy.

use thunklab_syntax::nearest;

/// Why a name, a setting or a strategy file was refused, with the valid choices.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct StrategyError(String);

impl StrategyError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    /// `problem` says what was typed, and `valid` what could have been.
    pub(crate) fn mistyped<'a>(
        problem: String,
        typed: &str,
        candidates: impl IntoIterator<Item = &'a str>,
        valid: String,
    ) -> Self {
        match nearest(typed, candidates).first() {
            Some(near) => Self(format!("{problem}; did you mean `{near}`?\n{valid}")),
            None => Self(format!("{problem}\n{valid}")),
        }
    }

    pub(crate) fn at(self, place: &str) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}
