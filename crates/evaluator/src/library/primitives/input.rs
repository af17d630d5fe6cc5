//! Reading from the console and from strings. The console gives a line at a time.

use std::mem;

use thunklab_syntax::{FileId, Reader};

use super::{Answer, NONE, between, row};
use crate::Effect::Reads;
use crate::ErrorKind;
use crate::fault::Fault;
use crate::heap::{Input, Medium, Port};
use crate::library::operands::optional;
use crate::library::{Arity, Primitive};
use crate::runtime::{Dynamic, Runtime};
use crate::value::Value;

const PORT: Arity = between(0, 1);

pub(super) const ROWS: &[Primitive] = &[
    row("%read", PORT, |rt, a| reading(rt, a, datum)).that(Reads),
    row("%knows-eof?", NONE, |rt, _| Ok(rt.state.knows_eof.into())),
    row("%read-line", PORT, |rt, a| reading(rt, a, line)).that(Reads),
    row("%read-string", between(1, 2), read_string).that(Reads),
    row("read-char", PORT, |rt, a| {
        reading(rt, a, |rt, source| character(rt, source, true))
    })
    .that(Reads),
    row("peek-char", PORT, |rt, a| {
        reading(rt, a, |rt, source| character(rt, source, false))
    })
    .that(Reads),
    row("char-ready?", PORT, |rt, a| {
        reading(rt, a, |_, source| Ok(source.is_ready().into()))
    })
    .that(Reads),
];

/// A port's input, taken out of the runtime for as long as a primitive reads it.
struct Source {
    input: Input,
    is_console: bool,
}

impl Source {
    fn is_ready(&self) -> bool {
        !self.is_console || !self.input.rest().is_empty()
    }

    /// Adds a line of input. `false` at the end.
    fn refill(&mut self, rt: &mut Runtime) -> Result<bool, Fault> {
        if !self.is_console {
            return Ok(false);
        }
        rt.reserve(self.input.rest().len())?;
        let Some(line) = rt.host.read_line() else {
            // Ctrl-C also ends the wait for a line, and that is no end of file.
            rt.ask_host()?;
            return Ok(false);
        };
        self.input.text.drain(..mem::take(&mut self.input.offset));
        self.input.text += &line;
        rt.charge(line.len() as u64 / 4 + 1)?;
        Ok(true)
    }

    /// Adds lines until a datum may be complete. `false` if there were none.
    fn refill_datum(&mut self, rt: &mut Runtime, reader: &Reader) -> Result<bool, Fault> {
        let first = self.input.rest().len();
        let (mut seen, mut open) = (first, reader.still_open(0, self.input.rest()));
        while self.refill(rt)? {
            let line = &self.input.rest()[seen..];
            seen += line.len();
            open = if open > 0 {
                reader.still_open(open, line)
            } else {
                0
            };
            if open == 0 {
                break;
            }
        }
        rt.charge(seen as u64 / 4)?;
        Ok(seen > first)
    }

    /// Takes `length` bytes as a string, and then skips `skipped` more.
    fn take(&mut self, rt: &mut Runtime, length: usize, skipped: usize) -> Answer {
        let string = rt.new_string(&self.input.rest()[..length])?;
        self.input.offset += length + skipped;
        Ok(string)
    }
}

/// `None` unless the port is open for input. `()` stands for the console.
fn input_of(rt: &mut Runtime, port: Value) -> Option<(&mut Input, bool)> {
    match rt.heap.as_port_mut(port) {
        Some(Port {
            medium: Medium::StringInput(input),
            open: true,
        }) => Some((input, false)),
        Some(Port {
            medium: Medium::ConsoleInput,
            ..
        }) => Some((&mut rt.state.console, true)),
        _ => (port == Value::NIL).then_some((&mut rt.state.console, true)),
    }
}

fn reading(
    rt: &mut Runtime,
    operands: &[Value],
    read: impl FnOnce(&mut Runtime, &mut Source) -> Answer,
) -> Answer {
    let port = optional(operands, 0).unwrap_or(rt.dynamic[Dynamic::InputPort as usize]);
    let Some((input, is_console)) = input_of(rt, port) else {
        return Err(rt.wrong_type("an open input port", port));
    };
    let mut source = Source {
        input: mem::take(input),
        is_console,
    };
    let result = read(rt, &mut source);
    if let Some((input, _)) = input_of(rt, port) {
        *input = source.input;
    }
    result
}

fn character(rt: &mut Runtime, source: &mut Source, consumes: bool) -> Answer {
    while source.input.rest().is_empty() && source.refill(rt)? {}
    let Some(character) = source.input.rest().chars().next() else {
        return Ok(Value::EOF);
    };
    if consumes {
        source.input.offset += character.len_utf8();
    }
    Ok(character.into())
}

fn line(rt: &mut Runtime, source: &mut Source) -> Answer {
    loop {
        let rest = source.input.rest();
        if let Some(end) = rest.find(['\n', '\r']) {
            let ending = if rest[end..].starts_with("\r\n") {
                2
            } else {
                1
            };
            return source.take(rt, end, ending);
        }
        if !source.refill(rt)? {
            return match source.input.rest().len() {
                0 => Ok(Value::EOF),
                length => source.take(rt, length, 0),
            };
        }
    }
}

fn read_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let count = rt.expect_index(operands[0])?;
    reading(rt, &operands[1..], |rt, source| {
        let (mut found, mut seen) = (0, 0);
        loop {
            let rest = source.input.rest();
            found += rest[seen..].chars().take(count - found).count();
            seen = rest.len();
            if found == count || !source.refill(rt)? {
                break;
            }
        }
        match source
            .input
            .rest()
            .chars()
            .take(count)
            .map(char::len_utf8)
            .sum()
        {
            0 if count > 0 => Ok(Value::EOF),
            length => source.take(rt, length, 0),
        }
    })
}

fn datum(rt: &mut Runtime, source: &mut Source) -> Answer {
    // What one byte of text can come to, as a datum and then as a value.
    const GROWTH: usize = 32;
    loop {
        let memory = rt.options.limits.memory;
        let mut reader = Reader::for_data(FileId::default(), rt.dialect).within(memory);
        let read = reader.read(source.input.rest());
        let wants_more = read
            .as_ref()
            .is_none_or(|read| read.as_ref().is_err_and(|error| error.incomplete));
        if wants_more && source.refill_datum(rt, &reader)? {
            continue;
        }
        let rest = source.input.rest();
        return match read {
            Some(Ok(datum)) => {
                rt.afford(reader.offset(), GROWTH)?;
                source.input.offset += reader.offset();
                Ok(crate::data::value_of(rt, &datum))
            }
            None => {
                source.input.offset += rest.len();
                Ok(Value::EOF)
            }
            // The rest of the line is dropped, so that the next `read` gets further.
            Some(Err(error)) => {
                let after = rest
                    .get(error.span.end as usize..)
                    .filter(|_| !error.incomplete);
                let next_line = after.and_then(|after| after.split_once('\n'));
                source.input.offset += rest.len() - next_line.map_or(0, |(_, next)| next.len());
                Err(Fault::error(ErrorKind::Read, error.message))
            }
        };
    }
}
