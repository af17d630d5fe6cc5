//! A program's text, indented as Scheme is by hand.

use super::term::{Head, Parameter, Term};

const WIDTH: usize = 64;
/// A body of two forms stays on one line only if that is as short as this.
const SHORT: usize = 40;

pub(super) fn text(program: &Term) -> String {
    program
        .parts
        .iter()
        .map(|form| lines(form, 0) + "\n")
        .collect()
}

/// What follows the opening parenthesis, and the terms after that.
fn opening(term: &Term) -> (String, Vec<&Term>) {
    let parts = term.parts.iter();
    let opening = match &term.head {
        Head::Program => "begin".to_owned(),
        Head::Number(number) => number.to_string(),
        Head::Variable(name) | Head::Call(name) => name.to_string(),
        Head::Word(word) => (*word).to_owned(),
        Head::Define(name) => format!("define {name}"),
        Head::Procedure(name, parameters) => format!("define ({name}{})", spaced(parameters)),
        Head::Lambda(parameters) => format!("lambda ({})", spaced(parameters).trim_start()),
        Head::Let(name) => {
            let opening = format!("let (({name} {}))", flat(&term.parts[0]));
            return (opening, parts.skip(1).collect());
        }
        Head::Set => {
            let place = &term.parts[0];
            let setter = match place.head {
                Head::Word("vector-ref") => "vector-set!",
                Head::Word("car") => "set-car!",
                Head::Word("cdr") => "set-cdr!",
                _ => return ("set!".to_owned(), parts.collect()),
            };
            let operands = place.parts.iter().chain(parts.skip(1));
            return (setter.to_owned(), operands.collect());
        }
    };
    match term.is("when") {
        true => (
            format!("when {}", flat(&term.parts[0])),
            parts.skip(1).collect(),
        ),
        false => (opening, parts.collect()),
    }
}

fn spaced(parameters: &[Parameter]) -> String {
    let spaced = |Parameter { name, declaration }: &Parameter| match declaration {
        Some(declaration) => format!(" ({name} {})", declaration.name()),
        None => format!(" {name}"),
    };
    parameters.iter().map(spaced).collect()
}

fn is_atom(term: &Term) -> bool {
    matches!(term.head, Head::Number(_) | Head::Variable(_))
}

fn flat(term: &Term) -> String {
    let (opening, rest) = opening(term);
    if is_atom(term) {
        return opening;
    }
    let rest = rest.into_iter().map(flat);
    rest.fold(format!("({opening}"), |text, part| text + " " + &part) + ")"
}

/// For a term that starts in this column.
fn lines(term: &Term, column: usize) -> String {
    let (line, (opening, rest)) = (flat(term), opening(term));
    let has_body = term.head.body().is_some() && !term.is("begin");
    let fits = match rest.len() {
        0 => true,
        3.. if has_body => false,
        2 if has_body => {
            line.len() <= SHORT
                && term.head.parameters().is_empty()
                && column == 0
                && !matches!(term.head, Head::Let(_))
        }
        _ if has_body && rest[0].head.body().is_some() => false,
        _ => column + line.len() <= WIDTH,
    };
    if fits {
        return line;
    }
    // A body is indented, and operands stand under the first.
    let (column, first) = match has_body || term.head.defined().is_some() {
        true => (column + 2, None),
        false => (column + opening.len() + 2, Some(" ")),
    };
    let break_ = format!("\n{}", " ".repeat(column));
    let rest: Vec<String> = rest.into_iter().map(|part| lines(part, column)).collect();
    format!(
        "({opening}{}{})",
        first.unwrap_or(&break_),
        rest.join(&break_)
    )
}
