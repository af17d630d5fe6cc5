//! What can be wrong with a program's text.

use crate::Span;

pub(crate) type Result<T> = std::result::Result<T, SyntaxError>;

#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
    /// The text ended inside a datum, so more input could mend it.
    pub incomplete: bool,
}

/// Text that runs, but perhaps not as its author meant.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub message: String,
    pub span: Span,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Self {
            message: message.into(),
            span,
            hint: None,
            incomplete: false,
        }
    }

    pub(crate) fn unfinished(message: impl Into<String>, span: Span) -> Self {
        Self {
            incomplete: true,
            ..Self::new(message, span)
        }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }
}

/// `what` ends in its verb, as in "bytevectors are".
pub(crate) fn left_out(what: &str, span: Span) -> SyntaxError {
    SyntaxError::new(format!("{what} left out of thunklab"), span)
}

/// The start of some text, short and plain enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MOST: usize = 40;
    let line = text.chars().take_while(|&c| c != '\n');
    let mut shown: Vec<char> = line
        .take(MOST + 1)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if shown.len() > MOST {
        shown.splice(MOST.., "...".chars());
    }
    String::from_iter(shown).trim_end().to_owned()
}
