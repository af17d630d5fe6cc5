//! The strategy files that are built in.

/// What is known of a built-in strategy beside its file.
#[derive(Debug)]
pub struct Preset {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub group: Group,
    /// What the textbooks call it.
    pub in_books: &'static str,
    pub(crate) text: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// Those that are compared when none is named.
    Sicp,
    Passing,
    Binding,
    Laziness,
}

macro_rules! preset {
    ($group:ident, $name:literal, [$($alias:literal),*], $in_books:literal) => {
        Preset {
            name: $name,
            aliases: &[$($alias),*],
            group: Group::$group,
            in_books: $in_books,
            text: include_str!(concat!("../", $name, ".toml")),
        }
    };
}

#[rustfmt::skip]
pub(crate) static PRESETS: &[Preset] = &[
    preset!(Sicp, "applicative", ["value", "call-by-value", "strict", "lexical", "static"], "applicative order (SICP); pass-by-value, and deep binding (Sebesta)"),
    preset!(Sicp, "call-by-name", ["name", "normal-order", "normal"], "normal order (SICP)"),
    preset!(Sicp, "call-by-need", ["need"], "lazy evaluation with memoized thunks (SICP 4.2)"),
    preset!(Sicp, "dynamic-scope", ["dynamic"], "dynamic scope with shallow binding (Scott, Sebesta)"),
    preset!(Sicp, "per-parameter", ["declared"], "SICP exercise 4.31"),
    preset!(Sicp, "lazy-lists", [], "streams as lazy lists (SICP 4.2.3)"),
    preset!(Passing, "call-by-reference", ["reference"], "pass-by-reference; Pascal's var"),
    preset!(Passing, "call-by-value-result", ["value-result", "copy-restore"], "copy-in copy-out; Ada's in out"),
    preset!(Passing, "call-by-result", ["result"], "pass-by-result; Ada's out"),
    preset!(Passing, "algol-name", [], "call by name (Algol 60, Scott, Sebesta)"),
    preset!(Passing, "macro-expansion", ["macro"], "call by text; by name with dynamic scope"),
    preset!(Binding, "deep-binding", ["deep"], "deep binding (Scott); ad hoc binding (Sebesta)"),
    preset!(Laziness, "lazy-racket", [], "Racket's #lang lazy (Barzilay and Clements)"),
    preset!(Laziness, "cheap-eagerness", [], "cheap eagerness (Mycroft; Faxén)"),
    preset!(Laziness, "inferred-strictness", [], "strictness analysis (Mycroft)"),
];

impl Group {
    pub fn title(self) -> &'static str {
        match self {
            Self::Sicp => "From SICP: what compare shows unless -s names others",
            Self::Passing => "Passing a location",
            Self::Binding => "Binding a procedure that is passed",
            Self::Laziness => "More laziness, and less",
        }
    }
}

impl Preset {
    /// The name of the one that `#lang lazy` chooses.
    pub const LAZY_RACKET: &str = "lazy-racket";

    /// By its name or an alias.
    pub fn find(name: &str) -> Option<&'static Self> {
        let mut presets = PRESETS.iter();
        presets.find(|preset| preset.name == name || preset.aliases.contains(&name))
    }
}
