//! Users' text, made to fit.

use std::cmp::Reverse;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::{counted, escape, excerpt};

/// No figure shows more of an expression than this many characters.
const ENOUGH: usize = 300;

/// On one line of at most `limit` columns, with no control characters.
pub(super) fn cut(text: &str, limit: usize) -> String {
    let text = escape::visible(text);
    if text.width() <= limit {
        return text.into_owned();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < limit
    };
    let start: String = text.chars().take_while(fits).collect();
    format!("{}…", start.trim_end())
}

/// Code in at most `most` lines of `limit` columns, each with its depth of nesting.
///
/// Each outermost expression starts a line, and one that is too long breaks as far out as it can.
pub(super) fn wrap(code: &str, limit: usize, most: usize) -> Vec<(usize, String)> {
    let mut depth: usize = 0;
    let nested = |word: &'_ str| {
        let before = depth;
        depth = (depth + word.matches(['(', '[']).count())
            .saturating_sub(word.matches([')', ']']).count());
        before
    };
    let words: Vec<&str> = code.split(' ').collect();
    let depths: Vec<usize> = words.iter().copied().map(nested).collect();
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let indent = depths[start].min(4);
        let width = |end: usize| indent + words[start..end].join(" ").width();
        let mut end = (start + 1..words.len())
            .find(|&at| depths[at] == 0)
            .unwrap_or(words.len());
        if lines.len() + 1 == most {
            end = words.len();
        } else if width(end) > limit {
            let breaks = (start + 1..end).take_while(|&at| width(at) <= limit);
            let best = breaks.max_by_key(|&at| (width(at) * 3 >= limit, Reverse(depths[at])));
            end = best.unwrap_or(start + 1);
        }
        lines.push((indent, cut(&words[start..end].join(" "), limit - indent)));
        start = end;
    }
    lines
}

pub(super) fn one_line(source: &str) -> String {
    excerpt(source, ENOUGH)
}

/// `… 1 more frame`, `… 2 more frames`.
pub(super) fn more(count: usize, noun: &str) -> String {
    format!("… {}", counted(count as u64, &format!("more {noun}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_character_takes_two_columns() {
        assert_eq!(cut("惰性求值", 8), "惰性求值");
        assert_eq!(cut("惰性求值", 7), "惰性求…");
    }

    #[test]
    fn code_breaks_between_its_outer_parts() {
        let lines = wrap(
            "(f 1) (if (null? items) (g (car items)) (h 1 2 3 4 5 6 7 8))",
            24,
            3,
        );
        let lines: Vec<_> = lines
            .iter()
            .map(|(depth, line)| (*depth, &**line))
            .collect();
        assert_eq!(
            lines,
            [
                (0, "(f 1)"),
                (0, "(if (null? items)"),
                (1, "(g (car items)) (h 1 2…")
            ]
        );
    }
}
