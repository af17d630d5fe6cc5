//! All that a program can reach outside its own heap.

use std::io;
use std::time::Duration;

use thunklab_syntax::Source;

/// The world around an interpreter. By default it is empty: output is dropped,
/// input has ended, no file can be loaded and time stands still.
pub trait Host {
    /// Takes output that is not captured. A failure ends the form as interrupted.
    fn write(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    /// The next line of input with its line end, or `None` at the end of input.
    fn read_line(&mut self) -> Option<String> {
        None
    }

    /// The file that the source named `from` asks for as `path`, or why it cannot be had.
    fn load(&mut self, path: &str, _from: &str) -> Result<Source, String> {
        Err(format!(
            "cannot load \"{path}\": this interpreter has no files"
        ))
    }

    /// Time since some fixed moment. It never goes back.
    fn elapsed(&mut self) -> Duration {
        Duration::ZERO
    }

    /// Time since the Unix epoch.
    fn now(&mut self) -> Duration {
        Duration::ZERO
    }

    /// Asked every few thousand steps. `true` ends the form as interrupted.
    fn interrupted(&mut self) -> bool {
        false
    }
}

impl Host for () {}
