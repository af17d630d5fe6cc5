//! Making, testing and closing ports.

use super::{Answer, NONE, ONE, row};
use crate::Effect::Prints;
use crate::Effect::Writes;
use crate::fault::Fault;
use crate::heap::{Input, Medium, Port};
use crate::library::Primitive;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("%console-input", NONE, |rt, _| {
        Ok(rt.heap.port(Medium::ConsoleInput))
    }),
    row("%console-output", NONE, |rt, _| {
        Ok(rt.heap.port(Medium::ConsoleOutput))
    }),
    row("open-input-string", ONE, open_input_string),
    row("open-output-string", NONE, |rt, _| {
        Ok(rt.heap.port(Medium::StringOutput(String::new())))
    })
    .that(Prints),
    row("get-output-string", ONE, get_output_string).that(Prints),
    row("port?", ONE, |rt, a| is_port(rt, a[0], |_| true)),
    row("input-port?", ONE, |rt, a| {
        is_port(rt, a[0], Port::is_input)
    }),
    row("output-port?", ONE, |rt, a| {
        is_port(rt, a[0], |port| !port.is_input())
    }),
    row("%port-open?", ONE, |rt, a| Ok(port(rt, a[0])?.open.into())),
    row("close-port", ONE, close).that(Writes),
    row("eof-object", NONE, |_, _| Ok(Value::EOF)),
    row("eof-object?", ONE, |_, a| Ok((a[0] == Value::EOF).into())),
];

fn port(rt: &Runtime, value: Value) -> Result<&Port, Fault> {
    rt.heap
        .as_port(value)
        .ok_or_else(|| rt.wrong_type("a port", value))
}

fn is_port(rt: &Runtime, value: Value, holds: fn(&Port) -> bool) -> Answer {
    Ok(rt.heap.as_port(value).is_some_and(holds).into())
}

fn open_input_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let text = rt.expect_text(operands[0])?;
    rt.reserve(text.len())?;
    Ok(rt.heap.port(Medium::StringInput(Input { text, offset: 0 })))
}

fn get_output_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let Some(Medium::StringOutput(text)) = rt.heap.as_port(operands[0]).map(|port| &port.medium)
    else {
        return Err(rt.wrong_type("a port from open-output-string", operands[0]));
    };
    rt.allow_text(text)?;
    rt.new_string(&text.clone())
}

/// The console stays open.
fn close(rt: &mut Runtime, operands: &[Value]) -> Answer {
    port(rt, operands[0])?;
    if let Some(port) = rt.heap.as_port_mut(operands[0]) {
        port.open = matches!(port.medium, Medium::ConsoleInput | Medium::ConsoleOutput);
    }
    Ok(Value::UNSPECIFIED)
}
