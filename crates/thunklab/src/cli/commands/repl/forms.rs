//! Where the forms of an input end.

use thunklab_evaluator::Dialect;
use thunklab_syntax::{Datum, FileId, Reader, SyntaxError};

use super::command;

/// More lists than an input can close. With these counted as open, the reader gives 0 only for a
/// token that it cannot read.
const OUTER: usize = usize::MAX / 2;

/// How deep in lists a growing text is, so that it need not be read again for each new line.
#[derive(Default)]
pub struct Depth {
    lists: usize,
    /// How many bytes were counted.
    seen: usize,
}

impl Depth {
    /// `text` is the last one, with lines added. If this says no, [`is_open`] may still say yes.
    pub fn is_plainly_open(&mut self, text: &str, dialect: Dialect) -> bool {
        if command::is_command(text) {
            return false;
        }
        let new = &text[self.seen..];
        match Reader::new(FileId::default(), dialect).still_open(OUTER + self.lists, new) {
            // A string or a comment may go on over further lines.
            0 => is_open(new, dialect),
            lists => {
                (self.lists, self.seen) = (lists.saturating_sub(OUTER), text.len());
                self.lists > 0
            }
        }
    }
}

pub fn is_open(text: &str, dialect: Dialect) -> bool {
    !command::is_command(text)
        && forms(text, dialect).any(|form| form.is_err_and(|error| error.incomplete))
}

pub fn are_several(text: &str, dialect: Dialect) -> bool {
    forms(text, dialect).nth(1).is_some()
}

fn forms(text: &str, dialect: Dialect) -> impl Iterator<Item = Result<Datum, SyntaxError>> {
    let mut reader = Reader::new(FileId::default(), dialect);
    std::iter::from_fn(move || reader.read(text))
}
