//! How characters and symbols are spelled, for reading and for writing them back.

use crate::limits::MAX_DIGITS;
use crate::{Dialect, Number};

/// The names that R7RS gives, and `write` uses.
const STANDARD_NAMES: [(&str, char); 9] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

const OTHER_NAMES: [(&str, char); 7] = [
    ("altmode", '\x1b'),
    ("linefeed", '\n'),
    ("nbsp", '\u{a0}'),
    ("nul", '\0'),
    ("page", '\x0c'),
    ("rubout", '\x7f'),
    ("vtab", '\x0b'),
];

/// The name that follows `#\` when `c` is written, if it has one.
pub fn character_name(c: char) -> Option<&'static str> {
    let (name, _) = STANDARD_NAMES.iter().find(|(_, named)| *named == c)?;
    Some(name)
}

/// The character that `#\name` stands for.
pub(super) fn named_character(name: &str) -> Option<char> {
    let mut characters = name.chars();
    if let (Some(only), None) = (characters.next(), characters.next()) {
        return Some(only);
    }
    let name = name.to_ascii_lowercase();
    let mut known = STANDARD_NAMES.iter().chain(&OTHER_NAMES);
    match known.find(|(known, _)| *known == name) {
        Some(&(_, c)) => Some(c),
        None => coded_character(
            ["x", "u+", "u"].iter().find_map(|p| name.strip_prefix(p))?,
            16,
        ),
    }
}

pub(super) fn coded_character(digits: &str, radix: u32) -> Option<char> {
    if digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// Whether a symbol must be written as `|name|` to be read back as itself.
pub fn symbol_needs_bars(name: &str, dialect: Dialect) -> bool {
    let special = |c: char| is_delimiter(c) || c.is_control() || c == '|' || c == '\\';
    matches!(name, "" | "." | "#")
        || (name.starts_with('#') && !name.starts_with("#%") && !name.starts_with("#:"))
        || name.contains(special)
        || (dialect.folds_case() && name.to_lowercase() != name)
        || (Number::may_be(name) && name.len() > MAX_DIGITS)
        || Number::parse(name, 10).is_some()
        || Number::is_complex(name)
}

/// Beside Unicode's spaces: those of no width, and the end-of-file mark of DOS.
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\x1a')
}

pub(super) fn is_delimiter(c: char) -> bool {
    matches!(
        c,
        '(' | ')' | '[' | ']' | '{' | '}' | '"' | ';' | '\'' | '`' | ','
    ) || is_space(c)
}

/// What slides and word processors put for `-`.
pub(super) fn is_typeset_minus(c: char) -> bool {
    matches!(c, '−' | '–' | '‐' | '‑')
}

/// The ASCII character that a Chinese or Japanese keyboard was meant to type.
pub(super) fn narrow_twin(c: char) -> Option<char> {
    match c {
        '（' => Some('('),
        '）' => Some(')'),
        '；' => Some(';'),
        '＂' => Some('"'),
        '＇' => Some('\''),
        _ => None,
    }
}
