//! Standard input as text, a line at a time, for a program's `read` and for the REPL.

use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::{Mutex, MutexGuard, PoisonError};

use thunklab_syntax::{Decoder, Encoding};

use super::{Exit, keyboard};

const NAME: &str = "<stdin>";

/// A longer line comes in pieces, so that an endless one cannot fill the memory at one go.
const LONGEST_LINE: usize = 16 << 20;

static LINES: Mutex<Option<Lines>> = Mutex::new(None);

struct Lines {
    decoder: Decoder,
    /// Decoded and not yet given. In UTF-16, a `\n` byte need not end a line.
    pending: String,
    /// Where the first invalid bytes of `pending` were replaced, or some offset in their line.
    invalid_at: Option<usize>,
    given: usize,
}

pub struct Line {
    /// With its line end, and U+FFFD in place of invalid bytes.
    pub text: String,
    pub number: usize,
    pub is_valid: bool,
}

/// Call this before anything is read. What is typed at a terminal is always UTF-8.
pub fn set_encoding(encoding: Encoding) {
    if !io::stdin().is_terminal() {
        *lines() = Some(Lines::new(encoding));
    }
}

pub fn next_line() -> Option<Line> {
    let mut lines = lines();
    let lines = lines.get_or_insert_with(|| Lines::new(Encoding::default()));
    keyboard::waiting(|| lines.next(&mut io::stdin().lock()))
}

/// The next line for a program. Invalid bytes end the process, as they do in a file: were it an
/// error of the program's, the program could catch it and go on with part of its input.
pub fn read_line() -> Option<String> {
    let line = next_line()?;
    if !line.is_valid {
        let message = format!("error: {}\n", refusal(line.number));
        io::Write::write_all(&mut io::stderr(), message.as_bytes()).ok();
        std::process::exit(Exit::USAGE.0.into());
    }
    Some(line.text)
}

pub fn refusal(line: usize) -> String {
    let encoding = lines().as_ref().map(|it| it.decoder.encoding().into());
    Encoding::refusal(encoding.unwrap_or_default(), NAME, line)
}

fn lines() -> MutexGuard<'static, Option<Lines>> {
    LINES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Lines {
    fn new(encoding: Encoding) -> Self {
        Self {
            decoder: encoding.decoder(),
            pending: String::new(),
            invalid_at: None,
            given: 0,
        }
    }

    fn next(&mut self, input: &mut impl BufRead) -> Option<Line> {
        let mut searched = 0;
        while !self.pending[searched..].contains('\n') && self.pending.len() < LONGEST_LINE {
            searched = self.pending.len();
            if !self.fill(input) {
                break;
            }
        }
        let end = self.pending.find('\n');
        let length = end.map_or(self.pending.len(), |at| at + 1);
        let rest = self.pending.split_off(length);
        let text = std::mem::replace(&mut self.pending, rest);
        let line = Line {
            text: text.replace("\r\n", "\n"),
            number: self.given + 1,
            is_valid: self.invalid_at.is_none_or(|at| at >= length),
        };
        self.invalid_at = self.invalid_at.and_then(|at| at.checked_sub(length));
        self.given += usize::from(end.is_some());
        (length > 0).then_some(line)
    }

    /// `false` at the end of the input.
    fn fill(&mut self, input: &mut impl BufRead) -> bool {
        let (mut bytes, start) = (Vec::new(), self.pending.len());
        let mut input = input.take(LONGEST_LINE as u64);
        let is_last = input.read_until(b'\n', &mut bytes).unwrap_or(0) == 0;
        let room = self.decoder.max_utf8_buffer_length(bytes.len());
        self.pending.reserve(room.unwrap_or_default());
        let (_, _, replaced) = (self.decoder).decode_to_string(&bytes, &mut self.pending, is_last);
        if replaced && self.invalid_at.is_none() {
            self.invalid_at = self.pending[start..].find('\u{fffd}').map(|at| start + at);
        }
        if is_last {
            // A decoder that has finished must not be used, and a terminal can go on.
            self.decoder = self.decoder.encoding().new_decoder();
        }
        !is_last
    }
}
