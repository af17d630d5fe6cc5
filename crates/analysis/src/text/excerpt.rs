//! The start of a long text. It is cut between characters, and says that it was cut.

use std::iter::Peekable;
use std::str::Chars;

use super::escape;

/// Source text without its comments and line breaks, in at most `room` characters.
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
    clip(line.trim(), room)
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

/// In at most `room` characters, of which the last may be `…`.
pub fn clip(text: &str, room: usize) -> String {
    let mut last = text.char_indices().skip(room.saturating_sub(1));
    match (last.next(), last.next()) {
        (Some((end, _)), Some(_)) => format!("{}…", &text[..end]),
        _ => text.to_owned(),
    }
}

/// The start of a long text, escaped, and how much was cut.
pub fn shorten(text: &str, most: usize) -> String {
    let text = escape::visible(text);
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}{}", &text[..end], cut_notice(&text[end..])),
        None => text.into_owned(),
    }
}

pub fn cut_notice(rest: &str) -> String {
    match rest.chars().count() {
        1 => rest.to_owned(),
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
        assert_eq!(excerpt("(λ 惰性)", 6), "(λ 惰性)");
        assert_eq!(excerpt("(λ 惰性)", 5), "(λ 惰…");
        assert_eq!(excerpt(&"𝛌".repeat(9), 3), "𝛌𝛌…");
    }
}
