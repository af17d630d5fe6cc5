//! Pieces of sentences.

use thunklab_analysis::table::{Format, Screen, Tone, escape};

/// As in "1 call" and "2 calls".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A paragraph that stands between tables of this format.
pub fn sentence(text: &str, format: Format, screen: Screen) -> String {
    match format {
        Format::Text => screen.paragraph(text, Tone::Plain),
        Format::Markdown => escape::markdown(text) + "\n",
        Format::Latex => escape::latex(text) + "\n",
        Format::Csv => String::new(),
    }
}
