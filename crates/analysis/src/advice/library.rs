//! What a call of a library procedure can do, judged by its name. In doubt it can do more.

/// From the most harmless to the least.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    Nothing,
    ReadsPairs,
    /// It may read any data, call a procedure or force a promise.
    Calls,
    /// Input, output, chance, time, or an error that the program asks for.
    Effect,
    ChangesData,
    /// It catches errors, jumps, or runs code that the text does not show.
    Control,
}

const ON_ATOMS: &str = "+ - * / = < > <= >= 1+ 1- -1+ abs add1 boolean? cons cube dec eq? eqv? \
    even? exact->inexact expt false gcd inc integer? list max min modulo negative? nil not null \
    null? number? odd? pair? positive? quotient remainder sqrt square sub1 symbol? \
    the-empty-stream true zero?";

// Each of these is a word of a name, as `write` is of `write-string`.
const CONTROL: &str = "cc ec continuation wind guard handler handlers hook ignore exn eval \
    environment parameterize";
const CHANGES: &str = "put modifier method settable";
const EFFECTS: &str = "display displayln write writeln newline print println printf eprintf \
    fprintf pp format fresh show read peek ready port input output random shuffle gensym \
    uninterned time runtime gettimeofday current exit quit error raise assert signaller warn \
    check load require";

pub(super) fn reach(name: &str) -> Reach {
    let has_word_of = |words: &str| {
        let mut own = name.split(|c: char| !c.is_alphanumeric());
        own.any(|word| words.split(' ').any(|known| known == word))
    };
    let path = name.strip_prefix('c').and_then(|it| it.strip_suffix('r'));
    if ON_ATOMS.split(' ').any(|known| known == name) {
        Reach::Nothing
    } else if path.is_some_and(|path| path.chars().all(|c| c == 'a' || c == 'd')) {
        Reach::ReadsPairs
    } else if has_word_of(CONTROL) {
        Reach::Control
    } else if name.contains('!') || has_word_of(CHANGES) {
        Reach::ChangesData
    } else if has_word_of(EFFECTS) {
        Reach::Effect
    } else {
        Reach::Calls
    }
}
