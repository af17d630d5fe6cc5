//! Values as text. Printing here forces nothing: the library forces a copy first.

mod atoms;
mod labels;
mod numerals;
mod printer;
mod racket;
mod shape;
mod structure;

pub(crate) use numerals::numeral;
use printer::Printer;
use rustc_hash::FxHashSet;
pub(crate) use shape::shows_fields;
pub(crate) use structure::{hidden_structure, structure};
use thunklab_syntax::Dialect;

use crate::Limit;
use crate::fault::{Cause, Fault};
use crate::runtime::Runtime;
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Display,
    Write,
    /// As `Write`, with a label on all that is shared and not only on cycles.
    Shared,
    /// As Racket's `print`: an expression that would give the value.
    Expression,
}

/// The characters that [`brief`] gives at most.
const LINE: usize = 72;

/// As `write` prints it, cut to about a line, for a message or a trace. It changes nothing,
/// takes bounded time, and shows a thunk by its value, or as `…` if it has none.
pub(crate) fn brief(runtime: &Runtime, value: Value) -> String {
    brief_with(runtime, value, None)
}

/// The same, but `own_text` may say how to show each part.
pub(crate) fn brief_with(
    runtime: &Runtime,
    value: Value,
    own_text: Option<&dyn Fn(Value) -> Option<String>>,
) -> String {
    let mut printer = Printer::new(runtime, Style::Write, LINE * size_of::<char>());
    printer.own_text = own_text;
    printer.print(value);
    let mut text = printer.text;
    if let Some((end, _)) = text.char_indices().nth(LINE) {
        text.replace_range(end.., "…");
    }
    text
}

/// Whether all that printing would show of a value is there, with no thunk on the way.
pub(crate) fn is_thunk_free(runtime: &mut Runtime, value: Value) -> Result<bool, Fault> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![value]);
    while let Some(value) = pending.pop() {
        if value.is_thunk() {
            return Ok(false);
        }
        // The shape of a pair looks through an evaluated thunk in its cdr.
        let pair = runtime
            .heap
            .pair(value)
            .map(|it| <[Value; 2]>::from(it).into());
        let parts = pair.or_else(|| shape::shape(runtime, value).parts(&runtime.heap));
        pending.extend(parts.filter(|_| seen.insert(value)).into_iter().flatten());
    }
    runtime.charge(seen.len() as u64)?;
    Ok(true)
}

/// As the top level prints it, under the memory and work limits.
pub(crate) fn top_level(runtime: &mut Runtime, value: Value) -> Result<String, Fault> {
    text(runtime, value, Style::Write, None)
}

/// The whole text, or with `enough` perhaps only a start that is longer than that.
pub(crate) fn text(
    runtime: &mut Runtime,
    value: Value,
    style: Style,
    enough: Option<u64>,
) -> Result<String, Fault> {
    let by_memory = runtime.free_bytes() as u64 / 4;
    // A byte of text counts as a unit of work.
    let by_work = runtime
        .budget
        .work_limit
        .saturating_sub(runtime.budget.work);
    let most = by_memory.min(by_work).min(enough.unwrap_or(u64::MAX));

    let mut printer = Printer::new(runtime, style, most as usize);
    let visited = printer.find_labels(value);
    printer.print(value);
    let Printer {
        text,
        numbered,
        left_out,
        ..
    } = printer;
    if left_out || text.len() as u64 > most {
        match enough {
            Some(enough) if enough == most && !left_out => {}
            Some(enough) if enough == most => return Err(Limit::Output.into()),
            _ if most == by_work => return Err(Cause::Endless.into()),
            _ => return Err(Limit::Memory.into()),
        }
    }
    runtime.charge(visited.max(text.len() as u64))?;
    Ok(match runtime.dialect {
        Dialect::Mit if !numbered.is_empty() => with_hash_numbers(runtime, &text, &numbered),
        _ => text,
    })
}

/// MIT Scheme numbers the objects that it prints in `#[...]`, from 12 on.
fn with_hash_numbers(runtime: &mut Runtime, text: &str, numbered: &[(usize, Value)]) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for &(at, value) in numbered {
        let numbers = &mut runtime.state.hash_numbers;
        let next = numbers.len() + 12;
        let number = numbers.entry(runtime.heap.identity(value)).or_insert(next);
        result += &format!("{} {number}", &text[done..at]);
        done = at;
    }
    result + &text[done..]
}
