//! What every command is given: the strategies, Ctrl-C, and the two streams.
//!
//! Results go to standard output and messages to standard error. Neither is written with
//! `println!`, which panics when its reader has gone.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use serde::Serialize;
use terminal_size::{Height, Width, terminal_size_of};
use thunklab_run::{Interrupt, Program};
use thunklab_text::{Screen, Tone, escape};

use super::Failure;
use crate::{Catalog, NamedStrategy};

/// Below this, wrapping by the terminal reads better than ours.
const NARROWEST: usize = 40;

pub struct Context {
    pub catalog: Catalog,
    /// Raised by Ctrl-C.
    pub interrupt: Interrupt,
}

impl Context {
    pub fn new(catalog: Catalog) -> Self {
        Self {
            catalog,
            interrupt: Interrupt::default(),
        }
    }

    /// The one strategy that `text` names. `refusal` is for a list of several.
    pub fn one_strategy(&self, text: &str, refusal: &str) -> Result<NamedStrategy, Failure> {
        match self.catalog.resolve_all(&[text])?.as_slice() {
            [only] => Ok(only.clone()),
            _ => Err(Failure::usage(refusal)),
        }
    }

    /// Standard output.
    pub fn screen(&self) -> Screen {
        screen(io::stdout().is_terminal(), terminal_size_of(io::stdout()))
    }

    /// Standard error.
    pub fn message_screen(&self) -> Screen {
        screen(io::stderr().is_terminal(), terminal_size_of(io::stderr()))
    }

    /// Writes results. A reader who has gone changes neither what is saved nor the exit status.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.print_bytes(text.as_bytes())
    }

    pub fn print_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        self.print_with(|out| out.write_all(bytes))
    }

    /// For results that may be too large to hold as one text.
    pub fn print_with(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match write_results(write) {
            Err(Failure::ClosedPipe) => Ok(()),
            printed => printed,
        }
    }

    /// For a command that has nothing left to do once its reader has gone.
    pub fn print_or_stop(&self, text: &str) -> Result<(), Failure> {
        write_results(|out| out.write_all(text.as_bytes()))
    }

    pub fn print_json(&self, value: &impl Serialize) -> Result<(), Failure> {
        self.print_with(|out| {
            serde_json::to_writer_pretty(EscapedJson(out), value)?;
            writeln!(out)
        })
    }

    /// Writes a message. If that fails, there is nowhere left to say so.
    pub fn say(&self, text: &str) {
        io::stderr().write_all(text.as_bytes()).ok();
    }

    /// Writes a message that starts with a word such as `note`. Further lines are indented.
    pub fn say_as(&self, label: &str, tone: Tone, text: &str) {
        let label = self.message_screen().paint(label, tone);
        let text = escape::visible_lines(text.trim_end()).replace('\n', "\n  ");
        self.say(&format!("{label}: {text}\n"));
    }

    pub fn note(&self, text: &str) {
        self.say_as("note", Tone::Notice, text);
    }

    /// Says what the strategies have to say of a program, such as that a rule fits nothing in it.
    pub fn note_studies(&self, program: &Program, strategies: &[NamedStrategy]) {
        for strategy in strategies.iter().filter(|it| !it.is_uniform()) {
            for note in program.interpreter(strategy).notes() {
                self.note(&format!("{}: {note}", strategy.name()));
            }
        }
    }

    pub fn say_written(&self, path: &Path, remark: &str) {
        let path = path.to_string_lossy();
        self.say(&format!("wrote {}{remark}\n", escape::visible(&path)));
    }

    /// Shows `status` on a terminal for as long as `work` takes.
    pub fn busy<T>(&self, status: &str, work: impl FnOnce() -> T) -> T {
        if !(io::stderr().is_terminal() && has_escape_codes()) {
            return work();
        }
        let room = self.message_screen().width / 2;
        let status: String = status
            .chars()
            .filter(|c| !c.is_control())
            .take(room)
            .collect();
        self.say(&format!("{status}\r"));
        let result = work();
        self.clear_status();
        result
    }

    /// Wipes what [`Context::busy`] shows.
    pub fn clear_status(&self) {
        if io::stderr().is_terminal() && has_escape_codes() {
            self.say("\r\x1b[K");
        }
    }
}

fn write_results(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut stdout = BufWriter::new(io::stdout().lock());
    let written = write(&mut stdout).and_then(|()| stdout.flush());
    written.map_err(Failure::writing)
}

/// Escapes the control characters that JSON allows. serde_json writes only whole characters.
struct EscapedJson<'a>(&'a mut dyn Write);

impl Write for EscapedJson<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        self.0.write_all(escape::json(&text).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// With an escape for every control character, and not only those that JSON forbids.
pub fn json(value: &impl Serialize) -> Result<String, Failure> {
    let text =
        serde_json::to_string_pretty(value).map_err(|error| Failure::writing(error.into()))?;
    Ok(escape::json(&text).into_owned() + "\n")
}

fn screen(is_terminal: bool, size: Option<(Width, Height)>) -> Screen {
    let measured = size.map(|(width, _)| usize::from(width.0));
    let asked = || {
        env::var("COLUMNS")
            .ok()?
            .parse::<u16>()
            .ok()
            .map(usize::from)
    };
    let width = measured.or_else(asked).unwrap_or(Screen::default().width);
    Screen {
        width: width.max(NARROWEST),
        colour: is_terminal && !anstyle_query::no_color() && has_escape_codes(),
        full: false,
    }
}

/// A Windows console takes them only once it has been asked to.
fn has_escape_codes() -> bool {
    let is_dumb = env::var_os("TERM").is_some_and(|term| term == "dumb");
    !is_dumb && (anstyle_query::windows::enable_ansi_colors() != Some(false))
}
