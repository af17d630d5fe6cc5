//! A user's text, made to fit.

/// On one line.
pub(super) fn flowed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
