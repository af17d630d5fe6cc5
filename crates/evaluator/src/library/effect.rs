//! What a library procedure may do besides giving a value. Each one that does something declares it.

use rustc_hash::FxHashSet;

use super::index::{in_dialects, text_of};
use super::{Definition, find, row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It changes data: mostly its first operand, or what that holds.
    Writes,
    /// It takes input from a port, and so may wait for the keyboard.
    Reads,
    /// It uses an output port.
    Prints,
    /// It takes the next of a sequence, as `random` and `gensym` do.
    Draws,
    /// It reads a clock.
    Times,
    /// It ends the form because the program asks it to, as `error` and `exit` do.
    Raises,
    /// It captures a continuation, or goes to one.
    Jumps,
    /// It runs a procedure under another handler, parameter or port.
    Rebinds,
    /// It runs code that is not in the program's text.
    Evaluates,
}

/// As Scheme code declares them.
const NAMES: [(Effect, &str); 9] = [
    (Effect::Writes, "writes"),
    (Effect::Reads, "reads"),
    (Effect::Prints, "prints"),
    (Effect::Draws, "draws"),
    (Effect::Times, "times"),
    (Effect::Raises, "raises"),
    (Effect::Jumps, "jumps"),
    (Effect::Rebinds, "rebinds"),
    (Effect::Evaluates, "evaluates"),
];

impl Effect {
    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|it| it.1 == name).map(|it| it.0)
    }

    /// What the text of a library name declares, or that of the one that it is another name for.
    /// Nothing is compiled.
    pub(crate) fn declared_by(name: &str) -> Option<Self> {
        let text = match find(name)? {
            Definition::Row(number) => return row(number).effect,
            Definition::Scheme(text) => text_of(text),
        };
        match words(text).take(4).collect::<Vec<_>>()[..] {
            [_, _, other] if !text.starts_with("(define (") => Self::declared_by(other),
            _ => Self::named(text.split_once("(%effect '")?.1.split_once(')')?.0),
        }
    }

    /// All that a library name can do in any dialect, through whatever its definition mentions.
    /// Writing is its own declaration alone, since the library builds fresh data by changing it.
    pub fn all_of(name: &str) -> Vec<Self> {
        Self::reached_from(in_dialects(name).collect())
    }

    /// The same in Racket, where `format`, for one, prints nothing.
    pub(crate) fn in_racket(name: &str) -> Vec<Self> {
        let is_hidden = |it: &&str| *it == name && find(&format!("racket:{name}")).is_some();
        let definitions = in_dialects(name).filter(|it| !is_hidden(it));
        Self::reached_from(definitions.collect())
    }

    fn reached_from(mut pending: Vec<&'static str>) -> Vec<Self> {
        let mut effects: Vec<Self> = pending
            .iter()
            .filter_map(|it| Self::declared_by(it))
            .collect();
        let mut seen = FxHashSet::default();
        while let Some(name) = pending.pop() {
            effects.extend(Self::declared_by(name).filter(|&it| it != Self::Writes));
            if let Some(Definition::Scheme(text)) = find(name)
                && !text_of(text).contains("(%effect 'none)")
            {
                pending.extend(words(text_of(text)).filter(|&word| seen.insert(word)));
            }
        }
        effects
    }
}

/// Those of some Scheme code, but for its comments, strings and quoted symbols.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let lines = text
        .lines()
        .filter(|line| !line.trim_start().starts_with(';'));
    let code = lines.flat_map(|line| line.split('"').step_by(2));
    code.flat_map(|it| it.split([' ', '(', ')']))
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use thunklab_syntax::Dialect;

    use super::Effect::*;
    use super::*;
    use crate::library::public_names;

    /// One such as `reverse!` may be another name for a procedure that makes a copy. Bytevectors are left out.
    #[test]
    fn whatever_is_named_as_a_mutator_declares_that_it_writes() {
        for name in public_names(Dialect::Mixed)
            .filter(|name| name.contains('!') && !name.contains("bytevector"))
        {
            let is_alias = matches!(find(name), Some(Definition::Scheme(text)) if !text.starts_with("(define ("));
            assert!(is_alias || Effect::all_of(name).contains(&Writes), "{name}");
        }
    }

    #[test]
    fn a_procedure_has_the_effects_of_those_that_it_calls() {
        for (name, effect) in [
            ("call/ec", Jumps),
            ("printf", Prints),
            ("assert", Raises),
            ("runtime", Times),
            ("dynamic-wind", Rebinds),
            ("%record-modifier", Writes),
        ] {
            assert!(Effect::all_of(name).contains(&effect), "{name}");
        }
        for name in [
            "map",
            "filter",
            "reverse!",
            "append",
            "assoc",
            "stream-cdr",
            "stream-filter",
            "force",
            "length",
            "apply",
            "fold-left",
        ] {
            assert_eq!(Effect::all_of(name), [], "{name}");
        }
    }
}
