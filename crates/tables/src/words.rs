//! Pieces of sentences and of pages.

use thunklab_text::table::Format;
use thunklab_text::{Screen, Tone, escape, excerpt};

/// How much of a form's text is enough to know it by.
const FORM_LENGTH: usize = 48;

/// A paragraph that stands between tables of this format.
pub fn sentence(text: &str, format: Format, screen: Screen) -> String {
    match format {
        Format::Text => screen.paragraph(text, Tone::Plain),
        Format::Markdown => escape::markdown(text) + "\n",
        Format::Latex => escape::latex(text) + "\n",
        Format::Csv => String::new(),
    }
}

/// What ends a list that was cut short.
pub fn more(count: usize) -> String {
    format!("… and {count} more, which --full shows")
}

/// Those of `sections` that are not empty.
pub fn joined(mut sections: Vec<String>, between: &str) -> String {
    sections.retain(|section| !section.is_empty());
    sections.join(between)
}

/// The start of a form's text, on one line.
pub fn gist(source: &str) -> String {
    excerpt(source, FORM_LENGTH)
}
