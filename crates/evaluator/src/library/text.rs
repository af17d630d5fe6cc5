//! The limit on the length of a string or a symbol.
//!
//! Without it, text that keeps doubling would take seconds to fill the memory.

use crate::fault::{Cause, Fault};
use crate::runtime::Runtime;
use crate::value::Value;

const MAX_CHARACTERS: usize = 1 << 24;

impl Runtime {
    /// Accounts for making a string of `length` characters.
    pub(super) fn afford_string(&mut self, length: usize) -> Result<(), Fault> {
        self.reserve(length.saturating_mul(size_of::<char>()))?;
        check_length(length)?;
        self.charge(length as u64 / 4)
    }

    /// Asks before `text` is kept, or is made longer.
    pub(super) fn allow_text(&self, text: &str) -> Result<(), Fault> {
        self.reserve(text.len())?;
        match text.len() {
            ..=MAX_CHARACTERS => Ok(()),
            _ => check_length(text.chars().count()),
        }
    }

    /// A string, if the limits leave room for it.
    pub(super) fn new_string(&mut self, text: &str) -> Result<Value, Fault> {
        self.afford_string(text.chars().count())?;
        Ok(self.heap.string(text))
    }
}

fn check_length(length: usize) -> Result<(), Fault> {
    if length > MAX_CHARACTERS {
        let message = format!(
            "a string or a symbol may have at most {MAX_CHARACTERS} characters, whatever --max-memory allows"
        );
        return Err(Cause::Oversized(message).into());
    }
    Ok(())
}
