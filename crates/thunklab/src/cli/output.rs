//! Standard output, shared by a running program and the command that prints its values.

use std::cell::RefCell;
use std::io::{self, BufWriter, Stdout, Write};
use std::rc::Rc;

use super::Failure;

#[derive(Clone)]
pub struct Output(Rc<RefCell<State>>);

struct State {
    writer: BufWriter<Stdout>,
    mid_line: bool,
    /// The evaluator only learns that a write failed. The command wants to know why.
    error: Option<io::Error>,
}

impl Output {
    pub fn new() -> Self {
        Self(Rc::new(RefCell::new(State {
            writer: BufWriter::with_capacity(1 << 16, io::stdout()),
            mid_line: false,
            error: None,
        })))
    }

    pub fn is_mid_line(&self) -> bool {
        self.0.borrow().mid_line
    }

    /// Ends the line that the program left open, if it did.
    pub fn fresh_line(&mut self) {
        if self.is_mid_line() {
            self.write_all(b"\n").ok();
        }
    }

    /// Writes `text` alone on a line. A failure shows at [`Output::check`].
    pub fn line(&mut self, text: &str) {
        self.fresh_line();
        writeln!(self, "{text}").ok();
    }

    /// Flushes, and reports the first write that failed.
    pub fn check(&mut self) -> Result<(), Failure> {
        self.flush().ok();
        let error = self.0.borrow_mut().error.take();
        error.map_or(Ok(()), |error| Err(Failure::writing(error)))
    }

    fn attempt(&self, act: impl FnOnce(&mut State) -> io::Result<()>) -> io::Result<()> {
        let mut state = self.0.borrow_mut();
        act(&mut state).map_err(|error| state.error.get_or_insert(error).kind().into())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|state| {
            state.mid_line = bytes.last().map_or(state.mid_line, |&last| last != b'\n');
            state.writer.write_all(bytes)
        })?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|state| state.writer.flush())
    }
}
