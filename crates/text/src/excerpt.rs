//! The start of a long text. It is cut between characters, and says that it was cut.
//!
//! Room is counted in columns: two for a wide character, and one for any other.

use std::iter::Peekable;
use std::str::Chars;

use unicode_width::UnicodeWidthChar;

use super::escape;

/// Source text without its comments and line breaks, cut to fit.
/// Expressions nest, so no more of it is read than is shown.
pub fn excerpt(source: &str, room: usize) -> String {
    let (mut line, mut closer) = (String::new(), None);
    let mut chars = source.chars().peekable();
    while let Some(mut c) = chars.next().filter(|_| line.len() / 4 <= room) {
        match (c, closer) {
            ('\\', _) => {
                line.push(c);
                line.extend(chars.next());
                continue;
            }
            (_, Some(end)) => closer = (c != end).then_some(end),
            ('"' | '|', _) => closer = Some(c),
            ('#', _) if chars.next_if_eq(&'|').is_some() => {
                skip_block_comment(&mut chars);
                c = ' ';
            }
            (';', _) if !line.ends_with('#') => {
                chars.find(|&c| c == '\n');
                c = ' ';
            }
            _ => {}
        }
        if closer.is_some() || !c.is_whitespace() {
            line.push(c);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    cut(line.trim(), room)
}

fn skip_block_comment(chars: &mut Peekable<Chars>) {
    let mut depth: usize = 1;
    while depth > 0
        && let Some(c) = chars.next()
    {
        match c {
            '|' if chars.next_if_eq(&'#').is_some() => depth -= 1,
            '#' if chars.next_if_eq(&'|').is_some() => depth += 1,
            _ => {}
        }
    }
}

/// How many bytes of `characters` fit the room.
fn fitting(characters: impl Iterator<Item = char>, room: usize) -> usize {
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(1).max(1);
        used <= room
    };
    characters.take_while(fits).map(char::len_utf8).sum()
}

/// The whole text if it fits, and else its start and `…`.
pub fn cut(text: &str, room: usize) -> String {
    if fitting(text.chars(), room) == text.len() {
        return text.to_owned();
    }
    format!(
        "{}…",
        &text[..fitting(text.chars(), room.saturating_sub(1))]
    )
}

/// As [`cut`], but it keeps the end.
pub fn cut_start(text: &str, room: usize) -> String {
    let backwards: String = text.chars().rev().take(room + 1).collect();
    cut(&backwards, room).chars().rev().collect()
}

/// As [`cut`], but escaped, and followed by how much was cut.
pub fn shorten(text: &str, room: usize) -> String {
    let text = escape::visible(text);
    let (start, rest) = text.split_at(fitting(text.chars(), room));
    start.to_owned() + &cut_notice(rest)
}

pub fn cut_notice(rest: &str) -> String {
    match rest.chars().count() {
        0 | 1 => rest.to_owned(),
        count => format!("… {count} more characters"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_go_but_strings_symbols_and_characters_stay() {
        let source = "(f \"a ; b\" ; why\n   #\\; #\\\" #| \" #| ; |# |# |x ; y| 1)";
        assert_eq!(excerpt(source, 80), "(f \"a ; b\" #\\; #\\\" |x ; y| 1)");
    }

    #[test]
    fn a_cut_falls_between_characters() {
        assert_eq!(excerpt("(λ 惰性)", 8), "(λ 惰性)");
        assert_eq!(excerpt("(λ 惰性)", 7), "(λ 惰…");
        assert_eq!(cut_start("(λ 惰性)", 5), "…性)");
        assert_eq!(excerpt(&"𝛌".repeat(9), 3), "𝛌𝛌…");
    }
}
