//! The library's messages name flags and commands. The page has controls for those.

use thunklab_run::Program;
use thunklab_text::{cut, escape, quote};

/// How many characters of a message are shown.
const LONGEST: usize = 2000;

const REWORDED: [(&str, &str); 13] = [
    ("(--max-steps)", "(too many steps)"),
    ("(--max-memory)", "(out of memory)"),
    ("(--max-output)", "(too much output)"),
    (
        "--max-steps raises the limit",
        "you can raise the limit in Settings",
    ),
    (
        "--max-memory raises the limit",
        "you can raise the limit in Settings",
    ),
    (
        "--max-memory raises it",
        "you can raise the limit in Settings",
    ),
    ("; --max-output raises the limit", ""),
    ("in part by --max-steps", "in part by the limit on steps"),
    ("is past --print-limit", "is too long to print"),
    ("; `thunklab profile --heap` shows more", ""),
    ("`thunklab diagram` draws", "The Diagram tab draws"),
    ("give -s algol-name", "choose algol-name"),
    ("--dialect mit or racket", "the dialect in Settings"),
];

/// Pieces of text, each with whether it is the program's.
pub type Prose = Vec<(String, bool)>;

/// Only for the library's own words.
pub fn reworded(text: &str) -> String {
    let replace = |text: String, (from, to): &(&str, &str)| text.replace(from, to);
    REWORDED.iter().fold(text.to_owned(), replace)
}

/// For text that quotes `program`, whose own words must stay as they are.
pub fn reworded_around(text: &str, program: &Program) -> String {
    let is_written = |words: &str| program.sources.iter().any(|it| it.text().contains(words));
    let others = REWORDED.iter().filter(|(from, _)| !is_written(from));
    others.fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// Users' text, cut short, with its control characters spelled out.
pub fn shown(text: &str) -> String {
    escape::visible_lines(&cut(text, LONGEST)).into_owned()
}

/// For sentences that have the program's text between backquotes.
pub fn prose(text: &str) -> Prose {
    let text = shown(text);
    let piece = |(text, is_code): (&str, bool)| match is_code {
        true => (text.to_owned(), true),
        false => (reworded(text), false),
    };
    quote::pieces(&text).into_iter().map(piece).collect()
}
