//! Text to data, one top-level datum at a time.
//!
//! The forms before a fault can therefore run, and after a fault the reader
//! stands where the next form is likely to start.

mod balance;
mod comments;
mod driver_loop;
mod lexer;
mod list;
mod parser;
mod spelling;
mod transcript;

pub(crate) use comments::find_outside_comments;
pub use spelling::{character_name, symbol_needs_bars};

use crate::error::{Result, excerpt, left_out};
use crate::{Datum, Dialect, FileId, Span, SyntaxError, limits};
use balance::Balance;
use lexer::{Cursor, Lexer, Token};
use parser::Parsed;
use transcript::Transcript;

/// A position in a text. Give every `read` the same text, or that text with more appended.
#[derive(Clone, Debug)]
pub struct Reader {
    cursor: Cursor,
    balance: Balance,
    transcript: Transcript,
}

impl Reader {
    /// Reads a program, with its `#lang` line, pasted prompts and typeset quotes.
    pub fn new(file: FileId, dialect: Dialect) -> Self {
        Self {
            cursor: Cursor {
                file,
                dialect,
                offset: 0,
                fold_case: dialect.folds_case(),
                program: true,
                most_tokens: usize::MAX,
            },
            balance: Balance::default(),
            transcript: Transcript::default(),
        }
    }

    /// Reads data just as they are written, for Scheme's `read`.
    pub fn for_data(file: FileId, dialect: Dialect) -> Self {
        let mut reader = Self::new(file, dialect);
        reader.cursor.program = false;
        reader
    }

    /// The same reader, but it refuses a datum that is too large for `memory` bytes.
    pub fn within(mut self, memory: u64) -> Self {
        self.cursor.most_tokens = limits::most_tokens(memory);
        self
    }

    /// The byte offset at which reading goes on: just after a datum that was read.
    pub fn offset(&self) -> usize {
        self.cursor.offset
    }

    /// The next datum, or `None` when only blanks and comments are left.
    pub fn read(&mut self, text: &str) -> Option<Result<Datum>> {
        let mut lexer = Lexer {
            text,
            cursor: self.cursor,
        };
        let datum = self.next_datum(&mut lexer);
        self.cursor = lexer.cursor;
        datum.transpose()
    }

    /// How many lists are open after `text`, if `open` were before it. It gives 0 once they have
    /// all closed, or if it cannot tell. So a long datum need not be read again for each new line.
    pub fn still_open(&self, mut open: usize, text: &str) -> usize {
        let cursor = Cursor {
            offset: 0,
            ..self.cursor
        };
        let mut lexer = Lexer { text, cursor };
        loop {
            match lexer.token() {
                Ok(None) => return open,
                Ok(Some((Token::Open { .. }, _))) => open += 1,
                Ok(Some((Token::Close(_), _))) if open > 1 => open -= 1,
                Ok(Some((Token::Close(_), _))) | Err(_) => return 0,
                Ok(Some(_)) => {}
            }
        }
    }

    fn next_datum(&mut self, lexer: &mut Lexer) -> Result<Option<Datum>> {
        loop {
            lexer.skip_blank()?;
            if lexer.rest().is_empty() {
                return Ok(None);
            }
            if lexer.cursor.program && (skip_language(lexer)? || self.transcript.skip(lexer)?) {
                continue;
            }
            let start = lexer.cursor;
            if self.balance.is_unclosed(lexer) {
                return Err(self.balance.unclosed(lexer, start));
            }
            match parser::parse(lexer)? {
                Parsed::Datum(datum) => {
                    self.balance.note(lexer.text, datum.span);
                    self.transcript.note(lexer.text, datum.span);
                    return Ok(Some(datum));
                }
                Parsed::Comment => {}
                // MIT Scheme's prompt ignores it, so files written for it have some.
                Parsed::Surplus(_) if start.program && start.dialect == Dialect::Mit => {}
                Parsed::Surplus(span) => return Err(self.balance.surplus(lexer.text, span)),
                Parsed::Unclosed { openings, fault } => {
                    self.balance.learn(lexer.text, openings);
                    let unclosed = self.balance.unclosed(lexer, start);
                    // A bad token in the form, such as a full-width `）`, may be why it is open.
                    let inside =
                        |fault: &SyntaxError| (fault.span.start as usize) < lexer.cursor.offset;
                    return Err(fault.filter(inside).unwrap_or(unclosed));
                }
            }
        }
    }
}

/// The language that a program's header names.
pub(crate) fn language(text: &str) -> Option<&str> {
    let cursor = Reader::new(FileId::default(), Dialect::Mixed).cursor;
    let mut lexer = Lexer { text, cursor };
    loop {
        lexer.skip_blank().ok()?;
        if !lexer.eat("#;") {
            return take_language(&mut lexer);
        }
        comments::skip_datum(&mut lexer)?;
    }
}

/// The language of a `module` that is a text's first form, if it is one word.
pub(crate) fn module_language(text: &str) -> Option<&str> {
    let cursor = Reader::new(FileId::default(), Dialect::Mixed).cursor;
    let mut lexer = Lexer { text, cursor };
    lexer.skip_blank().ok()?;
    lexer.eat("(").then_some(())?;
    let mut word = || {
        lexer.skip_blank().ok()?;
        let start = lexer.cursor.offset;
        lexer.take_while(|c| !spelling::is_delimiter(c));
        Some(&text[start..lexer.cursor.offset])
    };
    let (head, _name, language) = (word()?, word()?, word()?);
    (head == "module").then_some(language)
}

fn take_language<'a>(lexer: &mut Lexer<'a>) -> Option<&'a str> {
    // DrRacket saves the teaching languages' settings on one such line.
    if lexer.eat("#reader(lib \"htdp-") {
        lexer.take_line();
        return Some("htdp");
    }
    if !(lexer.eat("#lang ") || lexer.eat("#lang\t") || lexer.eat("#lang\u{a0}")) {
        return None;
    }
    lexer.take_while(|c| c != '\n' && spelling::is_space(c));
    let start = lexer.cursor.offset;
    lexer.eat("planet ");
    lexer.take_while(|c| !spelling::is_delimiter(c));
    Some(&lexer.text[start..lexer.cursor.offset])
}

fn skip_language(lexer: &mut Lexer) -> Result<bool> {
    let start = lexer.cursor.offset;
    let Some(language) = take_language(lexer) else {
        return Ok(false);
    };
    if Dialect::of_language(language).is_none() {
        return Err(unknown_language(language, lexer.span(start)));
    }
    lexer.cursor.fold_case |= language == "r5rs";
    Ok(true)
}

fn unknown_language(language: &str, span: Span) -> SyntaxError {
    left_out(&format!("`#lang {}` is", excerpt(language)), span)
        .with_hint("the languages here include racket, scheme, lazy, sicp, r5rs and simply-scheme")
}
