//! Names for a finished program, by what each thing turned out to be.

use super::flaws::is_function;
use super::plan::DEPTH;
use super::random::Random;
use super::term::{Head, Name, Term};

/// Globals, and the parameters that go with them.
const VARIABLES: [[&str; 2]; 4] = [
    ["x y z w", "a b c d e"],
    ["x y z w", "a b c d e"],
    ["a b c d", "x y z u w"],
    ["m n k", "x y z u w"],
];
const PROCEDURES: [&str; 4] = ["f g h", "f g h", "foo bar baz", "mystery helper other"];

/// Two things share a name afterwards only if they did before. Those in `kept` stay.
pub(super) fn named(program: &Term, kept: &[Name], random: &mut Random) -> Term {
    let [globals, parameters] = random.pick(&VARIABLES);
    let procedures = random.pick(&PROCEDURES);
    let vectors = random.pick(&["v arr", "v arr", "arr v", "data v"]);
    let counters = random.pick(&["next! tick!", "tick! next!", "bump! next!"]);
    let mut names: Vec<(Name, Name)> = kept.iter().map(|it| (it.clone(), it.clone())).collect();
    let mut give = |old: &Name, choices: &str| {
        if names.iter().all(|it| it.0 != *old) {
            let first = choices.split(' ').next().unwrap_or_default();
            let numbered = (2..).map(|number| format!("{first}{number}"));
            let mut choices = choices.split(' ').map(str::to_owned).chain(numbered);
            let new = choices.find(|new| names.iter().all(|it| *it.1 != **new));
            names.extend(new.map(|new| (old.clone(), new.into())));
        }
    };
    let any = |is_so: &dyn Fn(&Term) -> bool| program.all().any(is_so);
    let is_index = |name| any(&|it| it.is("vector-ref") && it.parts[1].uses(name));
    let is_called = |name: &Name| any(&|it| it.head == Head::Call(name.clone()));
    for form in &program.parts {
        let Head::Define(name) = &form.head else {
            continue;
        };
        let choices = match form.parts[0].head {
            Head::Word("vector") => vectors,
            Head::Word("list") => "items lst",
            Head::Word("cons") => "p q",
            Head::Word("delay") => "later promise",
            _ if is_called(name) => "g h",
            _ if is_index(name) => "i j",
            _ => globals,
        };
        give(name, choices);
    }
    // The main procedure comes last, and gets the first name.
    for form in program.parts.iter().rev() {
        let Head::Procedure(name, taken) = &form.head else {
            continue;
        };
        let choices = match &form.parts[..] {
            [.., last] if matches!(last.head, Head::Lambda(_)) => "make build",
            [first, last]
                if taken.is_empty() && first.head == Head::Set && is_function(form, program) =>
            {
                let (place, value) = (&first.parts[0], &first.parts[1]);
                if value.parts.contains(place) && last == place {
                    counters
                } else {
                    "change! reset!"
                }
            }
            [first, last] if first.is("display") && first.parts[0] == *last => "noisy echo",
            [only] if taken.is_empty() && matches!(only.head, Head::Variable(_)) => "peek current",
            _ => procedures,
        };
        give(name, choices);
    }
    for term in program.all() {
        for parameter in term.head.parameters() {
            let choices = match &*parameter.name {
                _ if is_called(&parameter.name) => "proc fn",
                DEPTH => "n depth",
                _ => parameters,
            };
            give(&parameter.name, choices);
        }
    }
    for term in program.all() {
        match &term.head {
            Head::Let(name) if program.parts.contains(term) => give(name, globals),
            Head::Let(name) => give(name, "t temp"),
            _ => {}
        }
    }
    // What is left is bound nowhere, and must not meet a new name.
    for term in program.all() {
        if let Head::Variable(name) | Head::Call(name) = &term.head {
            give(name, globals);
        }
    }
    let new = |old: &Name| names.iter().find(|it| it.0 == *old).map(|it| it.1.clone());
    program.clone().renamed(new)
}

/// One program after the other. Globals of the second get names that the first has not.
pub(super) fn joined(first: &Term, second: &Term, kept: &[Name]) -> Term {
    let is_global = |name: &Name| second.definition(name).is_some() && !kept.contains(name);
    let new = |name: &Name| is_global(name).then(|| format!("{name}{}", first.size()).into());
    let second = second.clone().renamed(new);
    Head::Program.of(first.parts.iter().cloned().chain(second.parts))
}

/// The program with one name for everything, and one number.
pub(super) fn shape(program: &Term) -> Term {
    let mut shape = program.clone().renamed(|_| Some("_".into()));
    shape.rewrite(&mut |term| match term.head {
        Head::Number(_) => term.head = Head::Variable("_".into()),
        Head::Word("-" | "*") => term.head = Head::Word("+"),
        _ => {}
    });
    shape
}
