//! What a call of a library procedure can do. In doubt it can do more.

use thunklab_evaluator::Effect;

/// From the most harmless to the least.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    Nothing,
    MakesPairs,
    ReadsPairs,
    /// It may read any data, call a procedure or force a promise.
    Calls,
    /// It ends the form, as `error` does.
    Raises,
    /// Input, output, chance or time.
    Effect,
    ChangesData,
    /// It catches errors, jumps, or runs code that the text does not show.
    Control,
}

/// These neither read data nor call anything.
const ON_ATOMS: &str = "+ - * / = < > <= >= 1+ 1- -1+ abs add1 boolean? cube dec eq? eqv? \
    even? exact->inexact expt false gcd inc integer? max min modulo negative? nil not null \
    null? number? odd? pair? positive? quotient remainder sqrt square sub1 symbol? \
    the-empty-stream true zero?";

pub(super) fn reach(name: &str) -> Reach {
    let effects = Effect::all_of(name);
    let has = |effect: Effect| effects.contains(&effect);
    let path = name.strip_prefix('c').and_then(|it| it.strip_suffix('r'));
    if ON_ATOMS.split(' ').any(|known| known == name) {
        Reach::Nothing
    } else if matches!(name, "cons" | "list") {
        Reach::MakesPairs
    } else if path.is_some_and(|path| path.chars().all(|c| c == 'a' || c == 'd')) {
        Reach::ReadsPairs
    } else if has(Effect::Jumps) || has(Effect::Rebinds) || has(Effect::Evaluates) {
        Reach::Control
    } else if has(Effect::Writes) {
        Reach::ChangesData
    } else if !effects.is_empty() && effects.iter().all(|&it| it == Effect::Raises) {
        Reach::Raises
    } else if !effects.is_empty() {
        Reach::Effect
    } else {
        Reach::Calls
    }
}
