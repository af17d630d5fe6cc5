//! Simply Scheme's words: symbols, numbers and strings, all taken as their letters.

use thunklab_syntax::{Dialect, Number, symbol_needs_bars};

use super::{ANY, Answer, ONE, row};
use crate::fault::Fault;
use crate::library::Primitive;
use crate::print;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("word", ANY, word),
    row("word?", ONE, |rt, a| Ok(is_word(rt, a[0]).into())),
    row("%word->string", ONE, |rt, a| {
        let letters = letters(rt, a[0])?;
        rt.new_string(&letters)
    }),
];

fn is_word(rt: &Runtime, value: Value) -> bool {
    value.as_symbol().is_some()
        || rt.heap.as_string(value).is_some()
        || rt.heap.as_number(value).is_some()
}

fn letters(rt: &mut Runtime, word: Value) -> Result<String, Fault> {
    match word.as_symbol() {
        Some(symbol) => Ok(rt.symbols.name(symbol).to_string()),
        None if is_word(rt, word) => print::text(rt, word, print::Style::Display, None),
        None => Err(rt.wrong_type("a word", word)),
    }
}

/// The result is a number or a symbol if one is spelled just so, and else a string.
fn word(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut text = String::new();
    for &operand in operands {
        text += &letters(rt, operand)?;
        rt.allow_text(&text)?;
    }
    rt.afford_string(text.chars().count())?;
    if text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first)) {
        rt.afford_product(4 * text.len(), 4 * text.len())?;
    }
    let spelled_so = |number: &Number| print::numeral(number, 10, rt.dialect) == text;
    Ok(match Number::parse(&text, 10).filter(spelled_so) {
        Some(number) => rt.heap.number(number),
        None if spells_symbol(&text, rt.dialect) => rt.symbol(&text),
        None => rt.heap.string(&text),
    })
}

fn spells_symbol(text: &str, dialect: Dialect) -> bool {
    if dialect != Dialect::SimplyScheme {
        return !symbol_needs_bars(text, dialect);
    }
    // The book's own rule is R4RS's, in lower case.
    let initial = |c: char| c.is_ascii_lowercase() || "!$%&*/:<=>?~_^".contains(c);
    let subsequent = |c: char| initial(c) || c.is_ascii_digit() || "+-.".contains(c);
    matches!(text, "+" | "-" | "...") || (text.starts_with(initial) && text.chars().all(subsequent))
}
