//! Breaks text at spaces, or inside a word that is wider than a line.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// In lines of at most `width` columns.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let lines = breaks(text, width);
    lines.map(|(line, _)| line.to_owned()).collect()
}

/// Each line, with all that follows it.
pub fn breaks(mut rest: &str, width: usize) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let mut used = 0;
        let overflow = rest.char_indices().find(|&(at, c)| {
            used += c.width().unwrap_or(0);
            used > width && at > 0
        });
        let (line, later) = rest.split_at(match overflow {
            None => rest.len(),
            Some((at, ' ')) => at,
            Some((at, _)) => break_before(rest, at, width),
        });
        rest = later.trim_start_matches(' ');
        (!line.is_empty()).then_some((line, later))
    })
}

fn break_before(text: &str, overflow: usize, width: usize) -> usize {
    let word_fits = |&space: &usize| {
        let word = text[space + 1..].chars().take_while(|&c| c != ' ');
        space > 0 && word.take(width + 1).count() <= width
    };
    let line = &text[..overflow];
    let at_space = line.rfind(' ').filter(word_fits);
    // A strategy's name breaks best before one of its settings.
    let starts_setting = |&at: &usize| at > overflow / 3 || (at > 0 && is_setting(&text[at..]));
    let at_setting = || match text[overflow..].starts_with('+') {
        true => Some(overflow),
        false => line.rfind('+').filter(starts_setting),
    };
    at_space.or_else(at_setting).unwrap_or(overflow)
}

/// Whether the text starts as `+scope=dynamic` does.
fn is_setting(text: &str) -> bool {
    let name = text.strip_prefix('+').unwrap_or("");
    let rest = name.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
    rest.len() < name.len() && rest.starts_with('=')
}

/// The widest of the pieces that a strategy's name breaks into. `None` if the word has no setting.
pub(crate) fn widest_setting(word: &str) -> Option<usize> {
    let has_setting = word
        .match_indices('+')
        .any(|(at, _)| is_setting(&word[at..]));
    let widths = word
        .split('+')
        .enumerate()
        .map(|(index, piece)| piece.width() + usize::from(index > 0));
    widths.max().filter(|_| has_setting)
}
