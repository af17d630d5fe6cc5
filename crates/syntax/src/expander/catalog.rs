//! The libraries that a program may import, and the names that each has in its own Scheme.

use std::sync::LazyLock;

use crate::Dialect;

/// From Racket, Guile and MIT Scheme. `list-exports.rkt` writes it.
const LISTED: &str = include_str!("exports.txt");

/// From their manuals, with only the names that are not R5RS's, or that mean something else.
const DESCRIBED: &str = "
= sicp, r5rs
 amb cons-stream dec error false identity inc nil random runtime stream-null? the-empty-stream true
= simply-scheme
 count empty? equal? every first last read-line round
= lazy, racket/base, lazy/list, lazy/force
 !!values !values cycle defsubst false identity lazy-call split-values strict-call toplevel-forcer true
= lazy/list, racket/list
= (srfi 0)
 cond-expand
= (srfi 30)
= (srfi 62)
";

/// Accepted with a warning, as are the unlisted members of the [`FAMILIES`].
const UNLISTED: [&str; 5] = [
    "data-structures",
    "extras",
    "format",
    "hash-table",
    "numbers",
];
const FAMILIES: [&str; 7] = [
    "racket", "scheme", "srfi", "rnrs", "r5rs", "sicp", "mzscheme",
];

/// What MIT Scheme's `load-option` takes. Their names are always there, or say that they are left out.
pub(super) const OPTIONS: [&str; 4] = ["format", "hash-table", "regular-expression", "sos"];

pub(super) struct Library {
    /// As its own Scheme spells it.
    pub name: &'static str,
    /// The names of the libraries that it exports in full, each after a comma.
    parts: &'static str,
    own: &'static str,
}

static LIBRARIES: LazyLock<Vec<Library>> = LazyLock::new(|| {
    let entries = [LISTED, DESCRIBED].into_iter();
    let library = |entry: &'static str| {
        let (heading, own) = entry.split_once('\n').unwrap_or((entry, ""));
        let (name, parts) = heading.split_once(", ").unwrap_or((heading, ""));
        Library { name, parts, own }
    };
    entries
        .flat_map(|text| text.split("\n= ").skip(1))
        .map(library)
        .collect()
});

impl Library {
    pub fn named(name: &str) -> Option<&'static Library> {
        LIBRARIES.iter().find(|library| library.name == name)
    }

    /// The one that a dialect's `#lang` line imports.
    pub fn of_dialect(dialect: Dialect) -> Option<&'static Library> {
        matches!(dialect, Dialect::Racket | Dialect::Sicp)
            .then(|| Self::named(dialect.name()))
            .flatten()
    }

    /// `path` has `/` between its parts. `is_list` tells `(scheme list)` from Racket's `scheme/list`.
    pub fn find(path: &str, is_list: bool) -> Option<&'static Library> {
        let parts: Vec<&str> = path.split('/').collect();
        let srfi = |number: &str| {
            let number = number.trim_start_matches("srfi-").trim_start_matches(':');
            format!("(srfi {number})")
        };
        Self::named(&match parts[..] {
            ["srfi", number, ..] => srfi(number),
            [number] if number.starts_with("srfi-") => srfi(number),
            ["streams"] | ["streams", "primitive" | "derived"] | ["scheme", "stream"]
                if is_list =>
            {
                srfi("41")
            }
            ["scheme", "list"] if is_list => srfi("1"),
            ["rnrs", ..] if !is_list => format!("({})", parts.join(" ").trim_end_matches("-6")),
            ["scheme", ..] if !is_list => path.replacen("scheme", "racket", 1),
            ["planet", "neil", name] if name.starts_with("sicp") => "sicp".into(),
            ["berkeley"] | ["simply-scheme", ..] => "simply-scheme".into(),
            ["planet", "dyoo", name] if name.starts_with("simply-scheme") => "simply-scheme".into(),
            _ if is_list && Self::named(path).is_none() => format!("({})", parts.join(" ")),
            _ => path.into(),
        })
    }

    pub fn exports(&self) -> Vec<&'static str> {
        let parts = self.parts.split(", ").filter_map(Self::named);
        let mut names: Vec<_> = parts.flat_map(Self::exports).collect();
        names.extend(self.own.split_ascii_whitespace());
        names
    }

    /// What stands before the colon in the names of its own meanings, such as `srfi-41:stream-car`.
    pub fn prefix(&self) -> String {
        let words: Vec<&str> = self.name.trim_matches(['(', ')']).split(' ').collect();
        match words[0].split('/').next() {
            _ if self.name == "racket/mpair" => "compatibility".into(),
            _ if self.name == "racket/generator" => "generator".into(),
            Some("srfi" | "ice-9") => words.join("-"),
            first => first.unwrap_or_default().into(),
        }
    }

    /// How a program in this dialect would import it.
    pub fn import_form(&self, dialect: Dialect) -> String {
        let path = self.name.trim_matches(['(', ')']).replace(' ', "/");
        match dialect {
            Dialect::Sicp => format!("(#%require {path})"),
            _ if dialect == Dialect::Racket || path == self.name => format!("(require {path})"),
            _ => format!("(import {})", self.name),
        }
    }
}

/// Whether a path is of a library whose names are not listed here, rather than of a file.
pub(super) fn is_unlisted(path: &str) -> bool {
    let is_file = [".scm", ".rkt", ".ss"].iter().any(|it| path.ends_with(it));
    let first = path.split('/').next().unwrap_or(path);
    !is_file && (FAMILIES.contains(&first) || UNLISTED.contains(&path) || path.starts_with("srfi-"))
}

/// Whether the library may give names meanings of their own under this prefix, as a dialect may.
pub fn is_library_prefix(prefix: &str) -> bool {
    Dialect::named(prefix).is_some()
        || prefix.starts_with("srfi-")
        || prefix.starts_with("ice-9-")
        || matches!(
            prefix,
            "lazy"
                | "lazy-list"
                | "compatibility"
                | "generator"
                | "keywords"
                | "math"
                | "rackunit"
                | "rnrs"
        )
}
