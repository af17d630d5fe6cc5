//! The reader and the expander, through their public interface.

mod faults;
mod files;
mod forms;
mod keywords;
mod limits;
mod macros;
mod reading;
mod render;

use thunklab_syntax::{Datum, Dialect, Expander, Expr, FileId, Reader, SyntaxError};

type Results<T> = Vec<Result<T, SyntaxError>>;

fn read_in(dialect: Dialect, text: &str) -> Results<Datum> {
    let mut reader = Reader::new(FileId(0), dialect);
    std::iter::from_fn(|| reader.read(text)).collect()
}

fn dialect_of(text: &str) -> Dialect {
    Dialect::of(text).unwrap_or_default()
}

fn expand_in(dialect: Dialect, text: &str) -> Results<Expr> {
    let mut expander = Expander::new(dialect);
    read_in(dialect, text)
        .into_iter()
        .map(|datum| expander.expand(&datum?))
        .collect()
}

/// Every datum of a text, with `!` for each fault.
fn data(text: &str) -> String {
    let shown = |datum: Result<Datum, _>| datum.map_or("!".into(), |datum| render::datum(&datum));
    read_in(dialect_of(text), text)
        .into_iter()
        .map(shown)
        .collect::<Vec<_>>()
        .join(" ")
}

/// What the last form of a text expands to.
#[track_caller]
fn core_in(dialect: Dialect, text: &str) -> String {
    let forms: Result<Vec<_>, _> = expand_in(dialect, text).into_iter().collect();
    render::expr(forms.expect(text).last().expect(text))
}

#[track_caller]
fn core(text: &str) -> String {
    core_in(dialect_of(text), text)
}

/// The first error in a text.
#[track_caller]
fn fault(text: &str) -> SyntaxError {
    let mut results = expand_in(dialect_of(text), text).into_iter();
    results
        .find_map(Result::err)
        .unwrap_or_else(|| panic!("no error in {text:.200}"))
}

fn blamed<'a>(text: &'a str, error: &SyntaxError) -> &'a str {
    &text[error.span.start as usize..error.span.end as usize]
}

#[track_caller]
fn assert_each(show: fn(&str) -> String, rows: &[(&str, &str)]) {
    for (text, expected) in rows {
        assert_eq!(show(text), *expected, "for {text}");
    }
}

/// Each row is a text, the part of it to blame, and words of the message or its hint.
#[track_caller]
fn assert_faults(rows: &[(&str, &str, &str)]) {
    for (text, part, words) in rows {
        let error = fault(text);
        let said = format!("{} {}", error.message, error.hint.as_deref().unwrap_or(""));
        assert!(said.contains(words), "for {text}: {said}");
        assert_eq!(blamed(text, &error), *part, "for {text}: {said}");
    }
}
