//! Writing to the console and to strings.

use thunklab_syntax::Dialect;

use super::{ANY, Answer, ONE, SOME, between, row};
use crate::Effect::Prints;
use crate::ErrorKind;
use crate::fault::Fault;
use crate::heap::Medium;
use crate::library::number::bits;
use crate::library::operands::optional;
use crate::library::{Arity, Operands, Primitive};
use crate::print::{self, Style};
use crate::runtime::{Dynamic, Runtime};
use crate::value::Value;

const VALUE_AND_PORT: Arity = between(1, 2);
const PORT: Arity = between(0, 1);

pub(super) const ROWS: &[Primitive] = &[
    row("display", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Display, "")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("write", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Write, "")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("write-shared", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Shared, "")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("write-line", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Write, "\n")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("displayln", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Display, "\n")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("%print", VALUE_AND_PORT, |rt, a| {
        show(rt, a, Style::Expression, "")
    })
    .that(Prints)
    .taking(Operands::Trees),
    row("newline", PORT, |rt, a| send(rt, optional(a, 0), "\n")).that(Prints),
    row("fresh-line", PORT, fresh_line).that(Prints),
    row("write-char", VALUE_AND_PORT, write_char).that(Prints),
    row("write-string", between(1, 4), write_string).that(Prints),
    row("flush-output-port", PORT, |rt, a| {
        send(rt, optional(a, 0), "")
    })
    .that(Prints),
    row("%thunk-free?", ONE, |rt, a| {
        Ok(print::is_thunk_free(rt, a[0])?.into())
    }),
    row("%format", SOME, format).taking(Operands::Trees),
    row("string", ANY, displayed).taking(Operands::Trees),
    row("write-to-string", ONE, written).taking(Operands::Trees),
];

/// The string port that output goes to, or `None` for the console.
fn destination(rt: &Runtime, port: Option<Value>) -> Result<Option<Value>, Fault> {
    let current = rt.dynamic[Dynamic::OutputPort as usize];
    if port.is_none() && current == Value::NIL {
        return Ok(None);
    }
    let value = port.unwrap_or(current);
    match rt.heap.as_port(value).map(|port| (&port.medium, port.open)) {
        Some((Medium::ConsoleOutput, _)) => Ok(None),
        Some((Medium::StringOutput(_), true)) => Ok(Some(value)),
        _ => Err(rt.wrong_type("an open output port", value)),
    }
}

fn send(rt: &mut Runtime, port: Option<Value>, text: &str) -> Answer {
    match destination(rt, port)? {
        Some(port) => {
            rt.afford(text.len(), 1)?;
            rt.heap.external_grew(text.len());
            if let Some(Medium::StringOutput(kept)) =
                rt.heap.as_port_mut(port).map(|port| &mut port.medium)
            {
                kept.push_str(text);
            }
        }
        None if text.is_empty() => {}
        None => {
            rt.state.mid_line = !text.ends_with('\n');
            rt.write(text)?;
        }
    }
    Ok(Value::UNSPECIFIED)
}

fn show(rt: &mut Runtime, operands: &[Value], style: Style, end: &str) -> Answer {
    let port = optional(operands, 1);
    // There is no use in printing further than the output limit will let through.
    let captured = destination(rt, port)?.is_none() && rt.options.capture_output;
    let enough = captured.then_some(rt.options.limits.output);
    let text = print::text(rt, operands[0], style, enough)? + end;
    send(rt, port, &text)
}

fn fresh_line(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let port = optional(operands, 0);
    let string_port = destination(rt, port)?.and_then(|port| rt.heap.as_port(port));
    let mid_line = match string_port.map(|port| &port.medium) {
        Some(Medium::StringOutput(text)) => !text.is_empty() && !text.ends_with('\n'),
        _ => rt.state.mid_line,
    };
    send(rt, port, if mid_line { "\n" } else { "" })
}

fn write_char(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let character = rt.expect_character(operands[0])?;
    send(
        rt,
        optional(operands, 1),
        character.encode_utf8(&mut [0; 4]),
    )
}

fn write_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let characters = rt.expect_string(operands[0])?;
    let range = rt.expect_range(operands.get(2..).unwrap_or_default(), characters.len())?;
    let text = String::from_iter(&characters[range]);
    send(rt, optional(operands, 1), &text)
}

fn displayed(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut text = String::new();
    for &operand in operands {
        match operand.as_symbol() {
            Some(symbol) => text += rt.symbols.name(symbol),
            None => text += &print::text(rt, operand, Style::Display, None)?,
        }
        rt.allow_text(&text)?;
    }
    rt.new_string(&text)
}

fn written(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let text = print::text(rt, operands[0], Style::Write, None)?;
    rt.new_string(&text)
}

/// The directives that MIT Scheme and Racket share, with MIT's widths, as in `~10a` and `~10@a`.
fn format(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let template = rt.expect_text(operands[0])?;
    let mismatch = |which: &str| {
        let message = format!("the template has {which} directives than there are values to print");
        Fault::error(ErrorKind::Arity, message)
    };
    let mut values = operands[1..].iter();
    let mut characters = template.chars().peekable();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        if character != '~' {
            text.push(character);
            continue;
        }
        let mut width = 0_usize;
        while let Some(digit) = characters.next_if(char::is_ascii_digit) {
            width = width
                .saturating_mul(10)
                .saturating_add(digit as usize - '0' as usize);
        }
        let pads_left = characters.next_if_eq(&'@').is_some();
        let printed = match characters.next().map(|letter| letter.to_ascii_lowercase()) {
            Some('%' | 'n') => "\n".into(),
            Some('~') => "~".into(),
            Some(space) if space.is_whitespace() => {
                while characters.next_if(|next| next.is_whitespace()).is_some() {}
                continue;
            }
            Some(letter) if "asvecdbox".contains(letter) => {
                directive(rt, letter, *values.next().ok_or_else(|| mismatch("more"))?)?
            }
            _ => {
                return Err(rt.wrong_type(
                    "a template whose directives are ~a ~s ~v ~c ~d ~b ~o ~x ~n ~% or ~~",
                    operands[0],
                ));
            }
        };
        let padding = width.saturating_sub(printed.chars().count());
        rt.afford_string(padding)?;
        let padding = " ".repeat(padding);
        text.extend(if pads_left {
            [padding, printed]
        } else {
            [printed, padding]
        });
        rt.allow_text(&text)?;
    }
    match values.next() {
        Some(_) => Err(mismatch("fewer")),
        None => rt.new_string(&text),
    }
}

fn directive(rt: &mut Runtime, letter: char, value: Value) -> Result<String, Fault> {
    let radix: u8 = match letter {
        'b' => 2,
        'o' => 8,
        'x' => 16,
        's' => return print::text(rt, value, Style::Write, None),
        'v' | 'e' => return print::text(rt, value, Style::Expression, None),
        _ => return print::text(rt, value, Style::Display, None),
    };
    let number = rt.expect_ratio(value)?.into();
    rt.afford_string(bits(&number) / radix.ilog2() as usize)?;
    Ok(print::numeral(&number, radix, Dialect::Mixed))
}
