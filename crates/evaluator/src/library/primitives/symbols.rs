//! Symbols and their names.

use super::{ANY, Answer, ONE, SOME, between, row};
use crate::Effect::Draws;
use crate::library::Primitive;
use crate::runtime::Runtime;
use crate::value::Value;

pub(super) const ROWS: &[Primitive] = &[
    row("symbol->string", ONE, symbol_to_string),
    row("string->symbol", ONE, string_to_symbol),
    row("string->uninterned-symbol", ONE, uninterned),
    row("gensym", between(0, 1), generate).that(Draws),
    row("generate-uninterned-symbol", between(0, 1), generate).that(Draws),
    row("symbol-append", ANY, append),
    row("symbol=?", SOME, same),
    row("symbol<?", SOME, ascending),
];

fn symbol_to_string(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let name = rt.expect_symbol(operands[0])?.to_owned();
    rt.new_string(&name)
}

fn string_to_symbol(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let name = rt.expect_text(operands[0])?;
    rt.reserve(name.len())?;
    Ok(rt.symbol(&name))
}

fn uninterned(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let name = rt.expect_text(operands[0])?;
    rt.reserve(name.len())?;
    Ok(rt.symbols.uninterned(&name).into())
}

fn generate(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let stem = operands.first().and_then(|&stem| match stem.as_symbol() {
        Some(symbol) => Some(rt.symbols.name(symbol).to_string()),
        None => rt.heap.as_string(stem).map(String::from_iter),
    });
    let stem = stem.unwrap_or_else(|| "g".into());
    rt.reserve(stem.len())?;
    // In a macro's result a symbol is only its name, so that must be none of the program's.
    let name = loop {
        rt.state.generated_symbols += 1;
        let name = format!("{stem}{}", rt.state.generated_symbols);
        if !rt.state.texts.has_numbered_name(&name) {
            break name;
        }
    };
    Ok(rt.symbols.uninterned(&name).into())
}

fn append(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let mut name = String::new();
    for &operand in operands {
        name += rt.expect_symbol(operand)?;
        rt.allow_text(&name)?;
    }
    rt.charge(name.len() as u64 / 16)?;
    Ok(rt.symbol(&name))
}

fn same(rt: &mut Runtime, operands: &[Value]) -> Answer {
    operands
        .iter()
        .try_for_each(|&operand| rt.expect_symbol(operand).map(drop))?;
    Ok(operands
        .iter()
        .all(|&operand| operand == operands[0])
        .into())
}

fn ascending(rt: &mut Runtime, operands: &[Value]) -> Answer {
    let names = operands.iter().map(|&operand| rt.expect_symbol(operand));
    Ok(names
        .collect::<Result<Vec<_>, _>>()?
        .is_sorted_by(|a, b| a < b)
        .into())
}
