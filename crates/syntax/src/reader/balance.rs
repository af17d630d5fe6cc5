//! Which form is at fault when parentheses do not balance.
//!
//! Parentheses say only that one is missing or surplus. Indentation says where.

use super::lexer::{Cursor, Lexer, Token};
use crate::error::excerpt;
use crate::{Span, SyntaxError};

const TAB_WIDTH: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Balance {
    /// Sorted offsets of what is still open at the end of a text of `text_length` bytes.
    /// Knowing them saves reading to the end again for each later fault.
    openings: Vec<u32>,
    text_length: usize,
    /// The last form that began in the first column, and whether other text followed it.
    last_form: Option<(Span, bool)>,
    /// An offset, and the number of line ends before it.
    counted: (usize, usize),
}

/// A list that a line's indentation treats as closed, though it is open.
struct Suspect {
    opening: usize,
    outdented: usize,
}

impl Balance {
    pub fn note(&mut self, text: &str, form: Span) {
        if starts_line(text, form.start as usize) {
            self.last_form = Some((form, false));
        } else if let Some((_, followed)) = &mut self.last_form {
            *followed = true;
        }
    }

    pub fn learn(&mut self, text: &str, openings: Vec<u32>) {
        (self.openings, self.text_length) = (openings, text.len());
    }

    pub fn is_unclosed(&self, lexer: &Lexer) -> bool {
        self.text_length == lexer.text.len()
            && self
                .openings
                .binary_search(&(lexer.cursor.offset as u32))
                .is_ok()
    }

    pub fn surplus(&mut self, text: &str, closer: Span) -> SyntaxError {
        let written = &text[closer.start as usize..closer.end as usize];
        let message = format!("unbalanced parentheses: this `{written}` closes nothing");
        let error = SyntaxError::new(message, closer);
        let Some((form, followed)) = self.last_form else {
            return error;
        };
        let head = excerpt(
            text.get(form.start as usize..form.end as usize)
                .unwrap_or(""),
        );
        let line = self.line(text, form.end as usize);
        error.with_hint(if followed {
            format!("`{head}` already ends on line {line}, which may have a `)` too many")
        } else {
            format!("`{head}` is complete without it: remove it, or look there for a missing `(`")
        })
    }

    /// Blames the form at `start`, and leaves the lexer where the next form seems to begin.
    pub fn unclosed(&mut self, lexer: &mut Lexer, start: Cursor) -> SyntaxError {
        lexer.cursor = start;
        let (span, missing, suspect) = follow_indentation(lexer);
        let text = lexer.text;
        let message = match missing {
            0 | 1 => "unbalanced parentheses: this form lacks a closing parenthesis".to_owned(),
            _ => format!("unbalanced parentheses: this form lacks {missing} closing parentheses"),
        };
        let error = SyntaxError::unfinished(message, span);
        let Some(Suspect { opening, outdented }) = suspect else {
            return error;
        };
        error.with_hint(format!(
            "by its indentation, `{}` on line {} should be closed before line {}",
            excerpt(&text[opening..]),
            self.line(text, opening),
            self.line(text, outdented),
        ))
    }

    /// Counts on from the last answer, so that many faults still cost one pass.
    fn line(&mut self, text: &str, offset: usize) -> usize {
        let (from, ends) = if self.counted.0 <= offset {
            self.counted
        } else {
            (0, 0)
        };
        let between = text.get(from..offset).unwrap_or("");
        self.counted = (offset, ends + between.matches('\n').count());
        self.counted.1 + 1
    }
}

/// Reads up to the next list in the first column. Gives the span that was read,
/// how many lists are open there, and the first that was outdented.
fn follow_indentation(lexer: &mut Lexer) -> (Span, usize, Option<Suspect>) {
    let text = lexer.text;
    let mut form = lexer.span(lexer.cursor.offset);
    let mut measured = text[..lexer.cursor.offset]
        .rfind('\n')
        .map_or(0, |at| at + 1);
    let mut column = 0;
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut suspect = None;
    loop {
        let (token, span) = match lexer.token() {
            Ok(Some(token)) => token,
            Ok(None) => break,
            Err(_) => continue,
        };
        let start = span.start as usize;
        column = text[measured..start].chars().fold(column, advance);
        measured = start;
        if let Some(&(opening, indent)) = open.last()
            && !matches!(token, Token::Close(_))
            && column <= indent
        {
            suspect.get_or_insert(Suspect {
                opening,
                outdented: start,
            });
            if column == 0 && lexer.cursor.program && matches!(token, Token::Open { .. }) {
                lexer.cursor.offset = start;
                break;
            }
        }
        match token {
            Token::Open { .. } => open.push((start, column)),
            Token::Close(_) => drop(open.pop()),
            _ => {}
        }
        form = form.to(span);
    }
    (form, open.len(), suspect)
}

fn advance(column: usize, c: char) -> usize {
    match c {
        '\n' => 0,
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ => column + 1,
    }
}

fn starts_line(text: &str, offset: usize) -> bool {
    offset == 0 || text[..offset].ends_with('\n')
}
