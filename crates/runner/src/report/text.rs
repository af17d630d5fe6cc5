//! A user's text, made to fit.

/// On one line.
pub(super) fn flowed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// At most `most` characters, and then `…` if there were more.
pub(super) fn start_of(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// As [`start_of`], from the other end.
pub(super) fn end_of(text: &str, most: usize) -> String {
    match text.char_indices().nth_back(most) {
        Some((at, cut)) => format!("…{}", &text[at + cut.len_utf8()..]),
        None => text.to_owned(),
    }
}
