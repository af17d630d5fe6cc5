//! Text to tokens. The lexer moves past a bad token, so reading can go on after it.

use std::rc::Rc;

use super::spelling::{
    coded_character, is_delimiter, is_space, is_typeset_minus, named_character, narrow_twin,
};
use crate::error::{Result, excerpt, left_out};
use crate::limits::{MAX_DIGITS, MAX_EXACT_EXPONENT};
use crate::{DatumKind, Dialect, FileId, Marker, Number, Span, SyntaxError};

pub(super) enum Token {
    Open { closer: char, vector: bool },
    Close(char),
    Dot,
    Prefix(Prefix),
    Atom(DatumKind),
}

/// A mark that applies to the next datum.
#[derive(Clone, Copy)]
pub(super) enum Prefix {
    /// `'datum` and its kin, by the keyword that they stand for.
    Abbreviation(&'static str),
    /// `‘`, which is how both `'` and a backquote come out in print.
    TypesetQuote,
    Label(u32),
    Comment,
}

/// What the lexer keeps from one datum to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub file: FileId,
    pub dialect: Dialect,
    pub offset: usize,
    pub fold_case: bool,
    /// The text is a program, which people type and paste, rather than data for `read`.
    pub program: bool,
    /// In one datum.
    pub most_tokens: usize,
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub cursor: Cursor,
}

impl<'a> Lexer<'a> {
    pub fn rest(&self) -> &'a str {
        self.text.get(self.cursor.offset..).unwrap_or("")
    }

    /// From `start` to where the lexer stands.
    pub fn span(&self, start: usize) -> Span {
        Span {
            file: self.cursor.file,
            start: start as u32,
            end: self.cursor.offset as u32,
        }
    }

    pub fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.cursor.offset += length;
        &rest[..length]
    }

    pub fn take_line(&mut self) -> &'a str {
        self.take_while(|c| c != '\n')
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.cursor.offset += if found { expected.len() } else { 0 };
        found
    }

    fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.cursor.offset += c.len_utf8();
        Some(c)
    }

    fn take_word(&mut self) -> &'a str {
        let program = self.cursor.program;
        self.take_while(|c| !(is_delimiter(c) || c == '|' || (program && c == '“')))
    }

    fn error(&self, message: impl Into<String>, start: usize) -> SyntaxError {
        SyntaxError::new(message, self.span(start))
    }

    /// Moves past spaces, comments and directives.
    pub fn skip_blank(&mut self) -> Result<()> {
        loop {
            self.take_while(is_space);
            let start = self.cursor.offset;
            if !self.rest().starts_with([';', '#']) {
                return Ok(());
            } else if self.eat(";") || self.eat("#!/") || self.eat("#! ") {
                self.take_line();
            } else if self.eat("#|") {
                self.block_comment(start)?;
            } else if self.eat("#!fold-case") {
                self.cursor.fold_case = true;
            } else if self.eat("#!no-fold-case") {
                self.cursor.fold_case = false;
            } else if !(self.eat("#!r6rs") || self.eat("#!r7rs")) {
                return Ok(());
            }
        }
    }

    fn block_comment(&mut self, start: usize) -> Result<()> {
        let opening = self.span(start);
        let mut depth = 1;
        while depth > 0 {
            self.take_while(|c| c != '|' && c != '#');
            if self.eat("|#") {
                depth -= 1;
            } else if self.eat("#|") {
                depth += 1;
            } else if self.bump().is_none() {
                let error = SyntaxError::unfinished("this comment is never closed", opening);
                return Err(error.with_hint("end it with `|#`; such comments nest"));
            }
        }
        Ok(())
    }

    /// The next token, or `None` at the end of the text.
    pub fn token(&mut self) -> Result<Option<(Token, Span)>> {
        self.skip_blank()?;
        let start = self.cursor.offset;
        let Some(first) = self.bump() else {
            return Ok(None);
        };
        let open = |closer| Token::Open {
            closer,
            vector: false,
        };
        let abbreviation = |keyword| Token::Prefix(Prefix::Abbreviation(keyword));
        let program = self.cursor.program;
        let token = match first {
            '(' => open(')'),
            '[' => open(']'),
            '{' => open('}'),
            ')' | ']' | '}' => Token::Close(first),
            '\'' => abbreviation("quote"),
            '’' | '´' | '′' if program => abbreviation("quote"),
            '‘' if program => Token::Prefix(Prefix::TypesetQuote),
            '`' => abbreviation("quasiquote"),
            ',' if self.eat("@") => abbreviation("unquote-splicing"),
            ',' => abbreviation("unquote"),
            '"' => self.string(start, &['"'])?,
            '“' | '”' | '„' if program => self.string(start, &['”', '“', '"'])?,
            '#' => self.sharp(start)?,
            _ => self.atom(start)?,
        };
        Ok(Some((token, self.span(start))))
    }

    fn string(&mut self, start: usize, closers: &[char]) -> Result<Token> {
        let text = self.quoted(start, closers, "string")?;
        Ok(Token::Atom(DatumKind::String(text.into())))
    }

    /// The inside of a string or of `|bars|`, whose opening mark is at `start`.
    fn quoted(&mut self, start: usize, closers: &[char], what: &str) -> Result<String> {
        let opening = self.span(start);
        let mut text = String::new();
        let mut fault = None;
        loop {
            text.push_str(self.take_while(|c| c != '\\' && !closers.contains(&c)));
            match self.bump() {
                Some('\\') => match self.escape() {
                    Ok(c) => text.extend(c),
                    Err(error) => fault = fault.or(Some(error)),
                },
                Some(_) => return fault.map_or(Ok(text), Err),
                None => return Err(never_closed(what, closers[0], &text, opening)),
            }
        }
    }

    /// What follows a backslash. One that continues a line stands for no character.
    fn escape(&mut self) -> Result<Option<char>> {
        let start = self.cursor.offset - 1;
        let is_blank = |c| matches!(c, ' ' | '\t' | '\r');
        let blanks = self.take_while(is_blank);
        if self.eat("\n") {
            self.take_while(is_blank);
            return Ok(None);
        }
        self.cursor.offset -= blanks.len();
        let escaped = match self.bump() {
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('e') => Some('\x1b'),
            Some('f') => Some('\x0c'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('v') => Some('\x0b'),
            Some(c @ ('"' | '\\' | '|' | '\'')) => Some(c),
            Some('x' | 'X') => self.hex_escape(),
            Some(c) if self.cursor.dialect == Dialect::Mit => Some(c),
            Some('u') => self.coded(4, 16),
            Some('U') => self.coded(8, 16),
            Some('0'..='7') => {
                self.cursor.offset -= 1;
                self.coded(3, 8)
            }
            _ => None,
        };
        escaped.map(Some).ok_or_else(|| {
            let written = excerpt(&self.text[start..self.cursor.offset]);
            self.error(format!("`{written}` is not an escape"), start)
                .with_hint("write `\\\\` for a backslash")
        })
    }

    /// R7RS ends the digits with a semicolon. Racket has none, and takes two digits.
    fn hex_escape(&mut self) -> Option<char> {
        let digits = self.take_while(|c| c.is_ascii_hexdigit());
        if self.cursor.dialect != Dialect::Racket && self.eat(";") {
            return coded_character(digits, 16);
        }
        self.cursor.offset -= digits.len();
        self.coded(2, 16)
    }

    fn coded(&mut self, most: usize, radix: u32) -> Option<char> {
        let mut places = 0..most;
        coded_character(
            self.take_while(|c| c.is_digit(radix) && places.next().is_some()),
            radix,
        )
    }

    /// What follows `#`.
    fn sharp(&mut self, start: usize) -> Result<Token> {
        let vector = |closer| Token::Open {
            closer,
            vector: true,
        };
        let abbreviation = |keyword| Token::Prefix(Prefix::Abbreviation(keyword));
        Ok(match self.bump() {
            Some('(') => vector(')'),
            Some('[') if self.cursor.dialect == Dialect::Racket => vector(']'),
            Some(';') => Token::Prefix(Prefix::Comment),
            Some('\'') => abbreviation("syntax"),
            Some('`') => abbreviation("quasisyntax"),
            Some(',') => abbreviation("unsyntax"),
            Some('\\') => Token::Atom(self.character(start)?),
            Some('%' | ':') => self.atom(start)?,
            Some('<') if self.cursor.dialect == Dialect::Racket && self.eat("<") => {
                Token::Atom(self.here_string(start)?)
            }
            _ => {
                self.cursor.offset = start + 1;
                match self.take_while(|c| c.is_ascii_digit()).parse() {
                    Ok(label) if self.eat("=") => Token::Prefix(Prefix::Label(label)),
                    Ok(label) if self.eat("#") => Token::Atom(DatumKind::Reference(label)),
                    _ => Token::Atom(self.sharp_word(start)?),
                }
            }
        })
    }

    /// The lines after `#<<END`, up to the one that is `END`.
    fn here_string(&mut self, start: usize) -> Result<DatumKind> {
        let (end, mut lines) = (self.take_line(), Vec::new());
        while self.eat("\n") {
            match self.take_line() {
                line if line == end => return Ok(DatumKind::String(lines.join("\n").into())),
                line => lines.push(line),
            }
        }
        let message = format!("no line `{}` ends this string", excerpt(end));
        Err(SyntaxError::unfinished(message, self.span(start)))
    }

    fn character(&mut self, start: usize) -> Result<DatumKind> {
        let Some(first) = self.bump() else {
            return Err(SyntaxError::unfinished(
                "a character must follow `#\\`",
                self.span(start),
            ));
        };
        if first.is_alphanumeric() {
            self.take_word();
        }
        let name = &self.text[start + 2..self.cursor.offset];
        named_character(name)
            .map(DatumKind::Character)
            .ok_or_else(|| {
                self.error(format!("no character is named `{}`", excerpt(name)), start)
                    .with_hint(
                        "characters are written as `#\\a`, `#\\space`, `#\\newline` or `#\\x3bb`",
                    )
            })
    }

    fn sharp_word(&mut self, start: usize) -> Result<DatumKind> {
        self.take_word();
        let word = &self.text[start..self.cursor.offset];
        Ok(match word.to_ascii_lowercase().as_str() {
            "#t" | "#true" | "#!true" => DatumKind::Boolean(true),
            "#f" | "#false" | "#!false" => DatumKind::Boolean(false),
            "#!default" => DatumKind::Marker(Marker::Default),
            "#!eof" => DatumKind::Marker(Marker::Eof),
            "#!optional" => DatumKind::Marker(Marker::Optional),
            "#!rest" => DatumKind::Marker(Marker::Rest),
            "#!unspecific" | "#!void" => DatumKind::Marker(Marker::Unspecific),
            lowered => match self.number(word, start)? {
                Some(number) => number,
                None => return Err(self.unreadable(lowered, start)),
            },
        })
    }

    fn unreadable(&self, word: &str, start: usize) -> SyntaxError {
        let span = self.span(start);
        let error = self.error(format!("`{}` cannot be read", excerpt(word)), start);
        match word {
            "#u8" | "#vu8" => left_out("bytevectors are", span),
            "#rx" | "#px" => left_out("regular expressions are", span),
            "#hash" | "#hasheq" | "#hasheqv" => left_out("hash table literals are", span),
            "#lang" => error.with_hint("a `#lang` line stands before a program's forms"),
            _ if word.starts_with("#e") && Number::parse(&word[2..], 10).is_some() => error
                .with_hint(format!(
                    "an exact number is finite, and its exponent is at most {MAX_EXACT_EXPONENT}"
                )),
            _ if word.starts_with("#<") || self.rest().starts_with('[') => {
                error.with_hint("this looks like something that Scheme printed, as in a transcript")
            }
            _ => error.with_hint(
                "a comment starts with `;`; `#` starts `#t`, `#f`, `#\\a`, `#(1 2)` or `#xff`",
            ),
        }
    }

    fn number(&self, word: &str, start: usize) -> Result<Option<DatumKind>> {
        if !Number::may_be(word) {
            return Ok(None);
        } else if word.len() > MAX_DIGITS {
            let message = format!("this number is longer than {MAX_DIGITS} characters");
            return Err(self.error(message, start));
        }
        match Number::parse(word, 10) {
            Some(number) => Ok(Some(DatumKind::Number(Rc::new(number)))),
            None if Number::is_complex(word) => {
                Err(left_out("complex numbers are", self.span(start)))
            }
            None => Ok(None),
        }
    }

    /// A number, a symbol or a dot.
    fn atom(&mut self, start: usize) -> Result<Token> {
        self.cursor.offset = start;
        let mut name = self.bare_part()?;
        if !self.rest().starts_with('|') {
            if name == "." {
                return Ok(Token::Dot);
            } else if let Some(number) = self.number(&name, start)? {
                return Ok(Token::Atom(number));
            }
        }
        while self.eat("|") {
            name += &self.quoted(self.cursor.offset - 1, &['|'], "`|`")?;
            name += &self.bare_part()?;
        }
        Ok(Token::Atom(DatumKind::Symbol(name.into())))
    }

    /// The part of a name up to a bar or its end.
    fn bare_part(&mut self) -> Result<String> {
        let start = self.cursor.offset;
        let word = self.take_word();
        let mut name = if self.cursor.fold_case {
            word.to_lowercase()
        } else {
            word.to_owned()
        };
        if self.cursor.program && !word.bytes().all(|byte| byte.is_ascii_graphic()) {
            if let Some(error) = word.chars().find_map(|c| self.stray_character(c, start)) {
                return Err(error);
            }
            name = name.replace(is_typeset_minus, "-");
        }
        Ok(name)
    }

    fn stray_character(&self, c: char, start: usize) -> Option<SyntaxError> {
        let code = format!("U+{:04X}", u32::from(c));
        if let Some(twin) = narrow_twin(c) {
            let message = format!("`{c}` ({code}) is a full-width character, and not `{twin}`");
            return Some(
                self.error(message, start)
                    .with_hint(format!("type `{twin}` in its place")),
            );
        }
        let invisible = c.is_control()
            || matches!(
                c,
                '\u{ad}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
            );
        invisible.then(|| {
            self.error(
                format!("the invisible character {code} stands in the code"),
                start,
            )
        })
    }
}

pub(super) fn never_closed(what: &str, closer: char, inside: &str, opening: Span) -> SyntaxError {
    let error = SyntaxError::unfinished(format!("this {what} is never closed"), opening);
    if closer == '"' && inside.lines().next().is_some_and(|line| line.contains('”')) {
        return error.with_hint("the curly quote `”` does not close it: type `\"`");
    }
    error.with_hint(format!("a `{closer}` is missing, here or earlier"))
}
