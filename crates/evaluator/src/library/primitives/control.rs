//! What `control.scm` is built from: values, errors and the dynamic state.

use super::{ANY, NONE, ONE, TWO, between, row};
use crate::Effect::Evaluates;
use crate::Effect::Jumps;
use crate::Effect::Raises;
use crate::fault::{Cause, Fault};
use crate::heap::{Condition, External, Kind};
use crate::library::{Arity, Body, Control, Operands, Primitive};
use crate::runtime::{Dynamic, Runtime};
use crate::value::Value;
use crate::{ErrorKind, print};

const fn machine(name: &'static str, operands: usize, control: Control) -> Primitive {
    Primitive::new(name, Arity::exactly(operands), Body::Control(control))
}

#[rustfmt::skip]
pub(super) const ROWS: &[Primitive] = &[
    machine("%apply", 2, Control::Apply),
    machine("%capture", 0, Control::Capture).that(Jumps),
    machine("%throw", 2, Control::Throw).that(Jumps),
    machine("%resume", 2, Control::Resume).that(Jumps),
    machine("%compile", 1, Control::Compile).that(Evaluates),
    machine("%export", 2, Control::Export),
    machine("%strict?", 3, Control::IsStrict),
    machine("%open", 2, Control::Open).that(Evaluates),
    machine("%compile-next", 1, Control::CompileNext),
    machine("%locate", 2, Control::Locate),
    machine("%bound?", 1, Control::IsBound),
    machine("%arities", 1, Control::Arity),
    machine("%running-thunks", 0, Control::RunningThunks),
    machine("%printing-shows?", 1, Control::PrintingShows),
    machine("%delays-body?", 1, Control::DelaysBody),
    machine("%warn", 1, Control::Warn),
    row("%print-limit", Arity::exactly(0), |rt, _| Ok(rt.print_limit())),
    row("%car-waits?", ONE, |rt, args| Ok(rt.heap.peek(rt.heap.car(args[0])).is_none().into())),
    row("procedure?", ONE, |rt, args| Ok(rt.is_procedure(args[0]).into())),
    row("default-object?", ONE, |_, args| Ok((args[0] == Value::DEFAULT).into())),
    row("%spread", TWO, spread),
    row("%exit", ONE, exit).that(Raises),

    row("values", ANY, values),
    row("%held-values", ANY, |rt, args| Ok(rt.heap.object(Kind::Values, args))).taking(Operands::Fields),
    row("%values->list", ONE, values_to_list),
    row("%list->values", ONE, |rt, args| rt.expect_list(args[0]).and_then(|items| values(rt, &items))),
    row("%values?", ONE, |rt, args| Ok((rt.heap.kind(args[0]) == Some(Kind::Values)).into())),

    row("%make-error", TWO, make_error),
    row("%error-text", ONE, |rt, args| Ok(error_text(rt, args[0])).map(|text| rt.heap.string(&text))),
    row("error-object?", ONE, |rt, args| Ok(condition(rt, args[0]).is_ok().into())),
    row("error-object-message", ONE, |rt, args| Ok(condition(rt, args[0])?.message)),
    row("error-object-irritants", ONE, |rt, args| Ok(condition(rt, args[0])?.irritants)),
    row("%condition-kind", ONE, condition_kind),
    row("%uncaught", ONE, uncaught).that(Raises),
    row("%fail", between(2, 3), fail),

    row("%dynamic", ONE, |rt, args| Ok(rt.dynamic[part(rt, args[0])?])),
    row("%set-dynamic!", TWO, set_dynamic),
    row("%dynamic-state", NONE, |rt, _| Ok(rt.heap.object(Kind::Vector, &rt.dynamic))),
    row("%restore-state!", ONE, restore_state),
    row("%return-quietly!", ONE, return_quietly),
    row("%kept", TWO, |rt, args| Ok(*rt.kept.entry(args[0]).or_insert(args[1]))),
    row("%keep!", TWO, keep),
];

/// `(apply f a b rest)` has the operands `a`, `b` and those in `rest`.
fn spread(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let mut items = runtime.expect_list(args[1])?;
    items.insert(0, args[0]);
    let last = items.pop().unwrap_or(Value::NIL);
    Ok(runtime.heap.list_onto(&items, last))
}

fn exit(_: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let code = args[0].as_fixnum().map(|code| code.rem_euclid(256) as i32);
    Err(Cause::Exit(code.unwrap_or((args[0] == Value::FALSE).into())).into())
}

fn values(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    Ok(match args {
        [only] => *only,
        _ => runtime.heap.object(Kind::Values, args),
    })
}

fn values_to_list(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let items = runtime
        .heap
        .fields(args[0], Kind::Values)
        .unwrap_or(args)
        .to_vec();
    Ok(runtime.heap.list(&items))
}

fn make_error(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let condition = Condition {
        kind: ErrorKind::User,
        message: args[0],
        irritants: args[1],
        diagnostic: None,
    };
    Ok(runtime
        .heap
        .add_external(External::Condition(Box::new(condition))))
}

fn condition(runtime: &Runtime, value: Value) -> Result<&Condition, Fault> {
    match runtime.heap.external(value) {
        Some(External::Condition(condition)) => Ok(condition),
        _ => Err(runtime.wrong_type("an error object", value)),
    }
}

fn condition_kind(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let kind = condition(runtime, args[0])?.kind;
    Ok(runtime.symbol(kind.name()))
}

/// The message as `display` prints it, and each irritant as `write` does. A symbol in the
/// message's place names the procedure that complains, and the message follows it.
fn error_text(runtime: &Runtime, object: Value) -> String {
    const MOST_IRRITANTS: usize = 32;
    let Ok(condition) = condition(runtime, object) else {
        return format!(
            "nothing handled this raised object: {}",
            print::brief(runtime, object)
        );
    };
    let cells = std::iter::successors(runtime.heap.pair(condition.irritants), |&(_, rest)| {
        runtime.heap.pair(rest)
    });
    let parts = std::iter::once(condition.message).chain(cells.map(|(irritant, _)| irritant));
    let names_caller = condition.message.as_symbol().is_some();
    let text = |(position, part): (usize, Value)| match runtime.heap.as_string(part) {
        Some(text) if position <= names_caller.into() => text.iter().collect(),
        _ => print::brief(runtime, part),
    };
    parts
        .take(MOST_IRRITANTS)
        .enumerate()
        .map(text)
        .collect::<Vec<String>>()
        .join(" ")
}

fn uncaught(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let (kind, diagnostic) = condition(runtime, args[0])
        .map_or((ErrorKind::User, None), |condition| {
            (condition.kind, condition.diagnostic.clone())
        });
    Err(Cause::Uncaught(kind, error_text(runtime, args[0]), diagnostic, args[0]).into())
}

/// `(%fail kind message)`, or `(%fail kind expected found)`.
fn fail(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let (name, text) = (
        runtime.expect_symbol(args[0])?.to_owned(),
        runtime.expect_text(args[1])?,
    );
    let kind = ErrorKind::ALL.iter().find(|kind| kind.name() == name);
    let message = match args.get(2) {
        Some(&found) => format!("expected {text}, but got {}", print::brief(runtime, found)),
        None => text,
    };
    Err(Fault::error(
        kind.copied().unwrap_or(ErrorKind::User),
        message,
    ))
}

fn part(runtime: &Runtime, name: Value) -> Result<usize, Fault> {
    let text = runtime.expect_symbol(name)?;
    let found = Dynamic::NAMES.iter().find(|(known, _)| *known == text);
    found
        .map(|&(_, part)| part as usize)
        .ok_or_else(|| runtime.wrong_type("a part of the dynamic state", name))
}

fn set_dynamic(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    runtime.dynamic[part(runtime, args[0])?] = args[1];
    Ok(Value::UNSPECIFIED)
}

fn restore_state(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    if let Some(state) = runtime.heap.fields(args[0], Kind::Vector) {
        runtime.dynamic.copy_from_slice(state);
    }
    Ok(Value::UNSPECIFIED)
}

/// Restores a state, unless that would leave or enter a `dynamic-wind`.
fn return_quietly(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    let state = runtime.heap.fields(args[0], Kind::Vector);
    let state = state.and_then(|state| state.first_chunk());
    let winders = Dynamic::Winders as usize;
    let state = state.filter(|state| state[winders] == runtime.dynamic[winders]);
    Ok(state.map(|&state| runtime.dynamic = state).is_some().into())
}

fn keep(runtime: &mut Runtime, args: &[Value]) -> Result<Value, Fault> {
    runtime.kept.insert(args[0], args[1]);
    Ok(Value::UNSPECIFIED)
}
