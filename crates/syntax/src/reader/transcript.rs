//! Sessions pasted from a REPL: the forms after prompts are read, and the answers are not.

use super::driver_loop::DriverLoop;
use super::lexer::Lexer;
use crate::error::Result;
use crate::{Span, SyntaxError};

/// Each may follow a level number, as in MIT Scheme's `2 error>`.
const PROMPTS: [&str; 8] = [
    ">",
    "]=>",
    "error>",
    "STk>",
    "scm>",
    "guile>",
    "gosh>",
    "scheme@(guile-user)>",
];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transcript {
    driver_loop: DriverLoop,
    seen_prompt: bool,
    /// Where the last prompt ended, until a form has been read after it.
    prompt_end: Option<usize>,
    /// Where a prompted form, or the last line of its answer, ended.
    answer_from: Option<usize>,
}

impl Transcript {
    pub fn note(&mut self, text: &str, form: Span) {
        let written = &text[form.start as usize..form.end as usize];
        let answers = self.prompt_end.take().is_some() && !is_definition(written);
        self.answer_from = answers.then_some(form.end as usize);
    }

    /// Moves past a prompt, a line of an answer or a Markdown fence, if the lexer stands at one.
    pub fn skip(&mut self, lexer: &mut Lexer) -> Result<bool> {
        let start = lexer.cursor.offset;
        let before = lexer.text[..start].trim_end_matches([' ', '\t', '\u{a0}']);
        if !(before.is_empty() || before.ends_with('\n')) {
            return Ok(false);
        }
        if lexer.rest().starts_with("```") {
            lexer.take_line();
            return Ok(true);
        }
        if self.driver_loop.skip(lexer) {
            return Ok(true);
        }
        if let Some(length) = self.prompt_length(lexer.rest()) {
            lexer.cursor.offset += length;
            (self.seen_prompt, self.prompt_end) = (true, Some(lexer.cursor.offset));
            self.answer_from = None;
            return Ok(true);
        }
        if !self.seen_prompt || self.prompt_end.is_some() || is_definition(lexer.rest()) {
            return Ok(false);
        }
        let gap = self.answer_from.and_then(|from| before.get(from..));
        let answering =
            gap.is_some_and(|gap| !gap.lines().skip(1).any(|line| line.trim().is_empty()));
        let line = lexer.take_line();
        let end = lexer.cursor.offset;
        self.answer_from = answering.then_some(end);
        match (answering, could_be_call(line)) {
            (true, false) => Ok(true),
            (true, true) => Err(ambiguous(lexer.span(start))),
            (false, _) if is_prose(line) => Err(ambiguous(lexer.span(start))),
            (false, _) => {
                lexer.cursor.offset = start;
                Ok(false)
            }
        }
    }

    fn prompt_length(&self, text: &str) -> Option<usize> {
        let unnumbered = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let numbered = unnumbered.len() < text.len();
        let prompt = if numbered {
            unnumbered.strip_prefix(' ')?
        } else {
            text
        };
        let known = &PROMPTS[usize::from(numbered)..];
        let after = known.iter().find_map(|known| prompt.strip_prefix(known))?;
        // Alone on its line, `>` is the procedure.
        let alone = after
            .split('\n')
            .next()
            .is_none_or(|rest| rest.trim().is_empty());
        let ends = after.is_empty() || after.starts_with(|c: char| c.is_whitespace() || c == '(');
        (ends && (!alone || numbered || self.seen_prompt)).then_some(text.len() - after.len())
    }
}

pub(super) fn is_definition(text: &str) -> bool {
    text.get(..7)
        .is_some_and(|head| head.eq_ignore_ascii_case("(define"))
}

pub(super) fn could_be_call(line: &str) -> bool {
    let head = line.trim_start_matches(['(', '[']);
    head.len() < line.len() && !head.starts_with(|c: char| c.is_ascii_digit() || "\"#)".contains(c))
}

fn is_prose(line: &str) -> bool {
    let code = line.split(';').next().unwrap_or(line);
    code.starts_with(|c: char| c.is_alphabetic() || c == '=')
        && code.split_whitespace().nth(1).is_some()
}

fn ambiguous(span: Span) -> SyntaxError {
    SyntaxError::new(
        "this looks like a transcript, and this line could be an answer or code",
        span,
    )
    .with_hint("put `;` before an answer, and the prompt before code")
}
