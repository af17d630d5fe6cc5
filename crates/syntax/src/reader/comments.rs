//! Tells comments from code by the tokens alone, so that no datum is built.

use super::Reader;
use super::lexer::{Lexer, Prefix, Token};
use crate::{Dialect, FileId};

/// The offset of the first `wanted` in a program that is in no comment.
pub(crate) fn find_outside_comments(text: &str, wanted: char) -> Option<usize> {
    let cursor = Reader::new(FileId::default(), Dialect::default()).cursor;
    let mut lexer = Lexer { text, cursor };
    loop {
        // A block comment that is never closed hides the rest, and the reader reports it.
        lexer.skip_blank().ok()?;
        let start = lexer.cursor.offset;
        let is_comment = match lexer.token() {
            Ok(None) => return None,
            Ok(Some((Token::Prefix(Prefix::Comment), _))) => skip_datum(&mut lexer).is_some(),
            _ => false,
        };
        if !is_comment && let Some(at) = text[start..lexer.cursor.offset].find(wanted) {
            return Some(start + at);
        }
    }
}

/// Moves past the datum that a `#;` hides. `None` if there is no whole one.
pub(super) fn skip_datum(lexer: &mut Lexer) -> Option<()> {
    let (mut hidden, mut depth) = (1usize, 0usize);
    while hidden > 0 {
        match lexer.token().ok()??.0 {
            Token::Prefix(prefix) => {
                hidden += usize::from(depth == 0 && matches!(prefix, Prefix::Comment));
                continue;
            }
            Token::Open { .. } => depth += 1,
            Token::Close(_) => depth = depth.checked_sub(1)?,
            Token::Atom(_) | Token::Dot => {}
        }
        hidden -= usize::from(depth == 0);
    }
    Some(())
}
