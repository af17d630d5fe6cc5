//! The world that a program runs in.
//!
//! A program can read its input, a clock, and the files that [`Files`] allows. There is no way
//! through here to write a file, start a process or see an environment variable.

mod files;
mod input;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use thunklab_evaluator::{Host, Source};
// These are the standard library's own, except in a browser, where those panic.
use web_time::{Instant, SystemTime};

pub use files::{Files, read_bytes, read_source, read_source_as, read_source_from};
pub use input::Input;

/// How long output may wait in a buffer while the program computes.
const FLUSH_AFTER: Duration = Duration::from_millis(30);

/// What the runs of one program may reach. By default there are no files and no input.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    pub files: Files,
    pub input: Input,
    pub interrupt: Interrupt,
}

/// A request to stop, shared by its clones.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Sandbox {
    /// A host for one run, whose input starts from the beginning.
    pub fn host(&self) -> Box<dyn Host> {
        self.host_writing(io::sink())
    }

    /// As [`Sandbox::host`], but it interrupts a form rather than keep more input than `memory`.
    pub(crate) fn host_within(&self, memory: u64) -> Box<dyn Host> {
        self.host_writing_within(io::sink(), memory)
    }

    /// As [`Sandbox::host`], with somewhere to put the output that is not captured.
    pub fn host_writing(&self, output: impl Write + 'static) -> Box<dyn Host> {
        self.host_writing_within(output, u64::MAX)
    }

    /// As [`Sandbox::host_writing`], but it keeps no more input than `memory`.
    pub fn host_writing_within(&self, output: impl Write + 'static, memory: u64) -> Box<dyn Host> {
        Box::new(SandboxHost {
            sandbox: self.clone(),
            output,
            unflushed_since: None,
            lines_read: 0,
            memory,
            was_refused: false,
            started: Instant::now(),
        })
    }
}

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

struct SandboxHost<W> {
    sandbox: Sandbox,
    output: W,
    unflushed_since: Option<Instant>,
    lines_read: usize,
    /// How many bytes of input may be kept.
    memory: u64,
    /// The line that was last asked for did not fit, which is no end of input.
    was_refused: bool,
    started: Instant,
}

impl<W: Write> Host for SandboxHost<W> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.unflushed_since.get_or_insert_with(Instant::now);
        self.output.write_all(text.as_bytes())
    }

    fn read_line(&mut self) -> Option<String> {
        // A prompt must show before the program waits. A failure will show at the next write.
        self.output.flush().ok();
        let line = self.sandbox.input.line(self.lines_read, self.memory);
        self.was_refused = line.is_err();
        let line = line.ok()??;
        self.lines_read += 1;
        Some(line)
    }

    fn load(&mut self, path: &str, from: &str) -> Result<Source, String> {
        self.sandbox.files.load(path, from)
    }

    fn elapsed(&mut self) -> Duration {
        self.started.elapsed()
    }

    fn now(&mut self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn interrupted(&mut self) -> bool {
        let overdue = |since: &mut Instant| since.elapsed() > FLUSH_AFTER;
        let lost = self.unflushed_since.take_if(overdue).is_some() && self.output.flush().is_err();
        std::mem::take(&mut self.was_refused) || lost || self.sandbox.interrupt.is_raised()
    }
}
