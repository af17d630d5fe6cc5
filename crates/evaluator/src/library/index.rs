//! Finds a library definition by name, without reading the others.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use thunklab_syntax::{Dialect, is_library_prefix};

use super::primitives::TABLES;
use super::{Primitive, SOURCES};

#[derive(Clone, Copy)]
pub(crate) enum Definition {
    Row(u16),
    /// Text that starts with the definition.
    Scheme(&'static str),
}

const ROW_COUNT: usize = {
    let (mut count, mut table) = (0, 0);
    while table < TABLES.len() {
        count += TABLES[table].1.len();
        table += 1;
    }
    count
};

/// Joined when thunklab is built, since each call of a primitive as a value looks here.
static ROWS: [Primitive; ROW_COUNT] = {
    let mut rows = [TABLES[0].1[0]; ROW_COUNT];
    let (mut number, mut table, mut position) = (0, 0, 0);
    while number < ROW_COUNT {
        rows[number] = TABLES[table].1[position];
        (number, position) = (number + 1, position + 1);
        if position == TABLES[table].1.len() {
            (table, position) = (table + 1, 0);
        }
    }
    rows
};

static BY_NAME: LazyLock<FxHashMap<&str, Definition>> = LazyLock::new(|| {
    let mut by_name = FxHashMap::with_capacity_and_hasher(4 * ROW_COUNT, Default::default());
    let numbered = ROWS.iter().zip(0..);
    by_name.extend(numbered.map(|(row, number)| (row.name, Definition::Row(number))));
    for (_, text) in SOURCES {
        by_name.extend(definitions(text).map(|(name, text)| (name, Definition::Scheme(text))));
    }
    by_name
});

/// The name of each definition in a Scheme file, and the text from its start on.
pub(super) fn definitions(
    text: &'static str,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    text.match_indices('\n').filter_map(move |(at, _)| {
        let definition = &text[at + 1..];
        let target = definition.strip_prefix("(define ")?.trim_start_matches('(');
        Some((target.split([' ', ')', '\n']).next()?, definition))
    })
}

pub(crate) fn row(number: u16) -> &'static Primitive {
    &ROWS[usize::from(number)]
}

pub(crate) fn find(name: &str) -> Option<Definition> {
    BY_NAME.get(name).copied()
}

/// Whether a program in this dialect can use the name without defining it.
pub(crate) fn has(name: &str, dialect: Dialect) -> bool {
    let in_dialect = || find(&format!("{}:{name}", dialect.name()));
    is_public(name) && find(name).or_else(in_dialect).is_some()
}

pub(crate) fn defines(name: &str) -> bool {
    find(name).is_some()
}

/// One definition, from the text that starts with it.
pub(super) fn text_of(from_start: &str) -> &str {
    from_start
        .split_once("\n(")
        .map_or(from_start, |(own, _)| own)
}

/// The definitions that a name has, in one dialect or another.
pub(super) fn in_dialects(name: &str) -> impl Iterator<Item = &'static str> {
    BY_NAME
        .keys()
        .copied()
        .filter(move |it| split_dialect(it).1 == name)
}

/// The dialect or library that a name belongs to, if it has one, and the name within it.
pub(crate) fn split_dialect(name: &str) -> (Option<&str>, &str) {
    match name.split_once(':') {
        Some((dialect, rest)) if dialect == "mixed" || is_library_prefix(dialect) => {
            (Some(dialect), rest)
        }
        _ => (None, name),
    }
}

pub(crate) fn is_public(name: &str) -> bool {
    !name.starts_with('%') && split_dialect(name).0.is_none()
}

/// The names that a program in this dialect can use, in no order and some perhaps twice.
pub(crate) fn public_names(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    BY_NAME.keys().filter_map(move |name| {
        let (owner, name) = split_dialect(name);
        (owner.is_none_or(|owner| owner == dialect.name()) && is_public(name)).then_some(name)
    })
}
