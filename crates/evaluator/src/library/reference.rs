//! Checks the library's declarations, and keeps the manual's list of them current.

use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs};

use thunklab_syntax::{Dialect, Expander, FileId, LIBRARY_NAMES, Reader};

use super::index::definitions;
use super::{SOURCES, find, is_public, primitives, split_dialect};

const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/language.md");
const MARK: &str =
    "<!-- Generated from here on: UPDATE_DOCS=1 cargo test -p thunklab-evaluator -->\n";

/// What the compiler itself gives a meaning in library code.
const INTRINSICS: &[&str] = &[
    "%count-call",
    "%cut",
    "%effect",
    "%empty-stream",
    "%environment",
    "%field",
    "%fields-remember?",
    "%force",
    "%lazy-constructors?",
    "%lazy-pairs?",
    "%lazy-racket?",
    "%left-to-right?",
    "%promises-remember?",
    "%racket?",
];

/// Each name, with the subject that it is declared under.
fn declarations() -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = primitives::TABLES
        .iter()
        .flat_map(|&(subject, rows)| rows.iter().map(move |row| (subject, row.name)));
    let scheme = SOURCES
        .iter()
        .flat_map(|&(subject, text)| definitions(text).map(move |(name, _)| (subject, name)));
    rows.chain(scheme)
}

fn listing() -> String {
    let mut subjects: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for (subject, name) in declarations() {
        if let (Some(prefix), own) = split_dialect(name) {
            let names = subjects.entry(format!("Only with `{prefix}`"));
            if find(own).is_none() && prefix != "keywords" {
                names.or_default().insert(own);
            }
        } else if is_public(name) {
            let heading = subject[..1].to_uppercase() + &subject[1..];
            subjects.entry(heading).or_default().insert(name);
        }
    }
    let mut text = String::new();
    for (subject, names) in subjects {
        text += &format!("\n### {subject}\n\n");
        let mut line = String::new();
        for name in names {
            if line.len() + name.len() > 116 {
                text += &format!("{}\n", line.trim_end());
                line.clear();
            }
            line += &format!("`{name}` ");
        }
        text += &format!("{}\n", line.trim_end());
    }
    text
}

#[test]
fn the_manual_lists_the_library() {
    // Only a package has this file, and a package has no manual.
    if fs::exists(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml.orig")).unwrap() {
        return;
    }
    let manual = fs::read_to_string(MANUAL).unwrap();
    let (prose, listed) = manual.split_once(MARK).unwrap();
    if env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(MANUAL, format!("{prose}{MARK}{}", listing())).unwrap();
    }
    assert!(
        listed == listing(),
        "docs/language.md is out of date: run this test with UPDATE_DOCS=1"
    );
}

#[test]
fn no_name_is_declared_twice() {
    let mut seen = BTreeSet::new();
    let twice: Vec<_> = declarations()
        .filter(|(_, name)| !seen.insert(*name))
        .collect();
    assert_eq!(twice, []);
}

/// Definitions are compiled only when a program mentions them, so nothing else would tell.
#[test]
fn every_name_that_the_library_uses_is_declared() {
    let mut used: BTreeSet<String> = LIBRARY_NAMES.iter().map(|&name| name.into()).collect();
    for (subject, text) in SOURCES {
        let mut reader = Reader::new(FileId::default(), Dialect::Mixed);
        let mut forms = 0;
        while let Some(datum) = reader.read(text) {
            let expr = Expander::new(Dialect::Mixed)
                .expand(&datum.unwrap())
                .unwrap();
            let shown = format!("{expr:?}");
            let names = shown
                .split("Free(\"")
                .skip(1)
                .filter_map(|rest| rest.split('"').next());
            used.extend(names.map(String::from));
            forms += 1;
        }
        assert_eq!(
            forms,
            definitions(text).count(),
            "a form in {subject} is not indexed"
        );
    }
    assert!(used.contains("car"));
    used.retain(|name| find(name).is_none() && !INTRINSICS.contains(&name.as_str()));
    assert_eq!(used, BTreeSet::new());
}
