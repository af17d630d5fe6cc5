//! The program's text and values, made short and safe for a sentence.

use super::{cut, escape, excerpt};

/// How many characters are quoted, the mark of a cut included.
const QUOTED: usize = 41;

/// Between backquotes, which are doubled as in Markdown if the text has one.
pub fn exact(text: &str) -> String {
    match escape::visible(&cut(text, QUOTED)) {
        text if text.contains('`') => format!("`` {text} ``"),
        text => format!("`{text}`"),
    }
}

/// Source text, on one line.
pub fn code(text: &str) -> String {
    exact(&excerpt(text, QUOTED))
}

pub fn output(text: &str) -> String {
    match text.strip_suffix('\n').unwrap_or(text) {
        "" => "a new line".to_owned(),
        " " => "a space".to_owned(),
        line => exact(line),
    }
}

/// A sentence in pieces, each with whether it was quoted.
pub fn pieces(mut text: &str) -> Vec<(&str, bool)> {
    let mut pieces = Vec::new();
    while let Some((plain, rest)) = text.split_once('`') {
        let quoted = match rest.strip_prefix("` ") {
            Some(rest) => rest.split_once(" ``"),
            None => rest.split_once('`'),
        };
        let Some((quoted, rest)) = quoted else { break };
        pieces.extend([(plain, false), (quoted, true)]);
        text = rest;
    }
    pieces.push((text, false));
    pieces
}
