//! The program's text and values, made short and safe for a sentence.

use crate::table::escape;

/// How many characters are quoted.
const QUOTED: usize = 40;

fn brief(text: &str) -> String {
    let mut chars = text.chars();
    let start: String = chars.by_ref().take(QUOTED).collect();
    let cut = if chars.next().is_some() { "…" } else { "" };
    format!("{}{cut}", escape::visible(&start))
}

/// Between backquotes, which are doubled as in Markdown if the text has one.
pub(super) fn exact(text: &str) -> String {
    match brief(text) {
        text if text.contains('`') => format!("`` {text} ``"),
        text => format!("`{text}`"),
    }
}

/// Source text, on one line.
pub(super) fn code(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).take(QUOTED).collect();
    exact(&lines.join(" "))
}

pub(super) fn output(text: &str) -> String {
    match text.strip_suffix('\n').unwrap_or(text) {
        "" => "a new line".to_owned(),
        " " => "a space".to_owned(),
        line => exact(line),
    }
}

/// A sentence in pieces, each with whether it was quoted.
pub(in crate::explanation) fn pieces(mut text: &str) -> Vec<(&str, bool)> {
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
