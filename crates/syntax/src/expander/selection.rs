//! Which of a library's names an import takes, and what it calls them.

use super::form::Form;
use crate::Name;

/// A name in the importing text, and the library's name for the same thing.
pub(super) type Renaming = (Name, Name);

/// What an import does to the names of the one inside it.
enum Change<'a> {
    /// Each is a name, or a pair of the old and the new.
    Only(&'a [Form]),
    Except(&'a [Form]),
    Rename(&'a [Form]),
    /// The new name and the old, as `#%require` has them.
    OnlyAs(&'a Form, &'a Form),
    Prefix(&'a Form),
}

/// The library's own name inside a specification, and the changes around it, the innermost first.
pub(super) struct Selection<'a> {
    pub source: &'a Form,
    changes: Vec<Change<'a>>,
}

impl<'a> Selection<'a> {
    /// With `prefix_last`, `(prefix a b)` is R7RS's and not `#%require`'s.
    pub fn of(mut source: &'a Form, prefix_last: bool) -> Self {
        let mut changes = Vec::new();
        loop {
            let (change, inner) = match (source.tagged(), source.list()) {
                (Some(("only" | "only-in", [inner, names @ ..])), _) => {
                    (Change::Only(names), inner)
                }
                (Some(("except" | "except-in" | "all-except", [inner, names @ ..])), _) => {
                    (Change::Except(names), inner)
                }
                (Some(("rename", [inner, new, old])), _) if new.identifier().is_some() => {
                    (Change::OnlyAs(new, old), inner)
                }
                (Some(("rename" | "rename-in", [inner, pairs @ ..])), _) => {
                    (Change::Rename(pairs), inner)
                }
                (Some(("prefix", [inner, prefix])), _) if prefix_last => {
                    (Change::Prefix(prefix), inner)
                }
                (Some(("prefix" | "prefix-in", [prefix, inner])), _) => {
                    (Change::Prefix(prefix), inner)
                }
                (None, Some([inner, options @ ..])) if inner.list().is_some() => {
                    changes.extend(guile_options(options));
                    source = inner;
                    continue;
                }
                _ => break,
            };
            changes.push(change);
            source = inner;
        }
        changes.reverse();
        Self { source, changes }
    }

    pub fn has_prefix(&self) -> bool {
        self.changes
            .iter()
            .any(|it| matches!(it, Change::Prefix(_)))
    }

    /// A name that is asked for is taken even if `exports` lacks it, since Schemes' versions differ.
    pub fn apply(&self, exports: &[&str]) -> Vec<Renaming> {
        let same = |&name: &&str| (Name::from(name), Name::from(name));
        let mut names: Vec<Renaming> = exports.iter().map(same).collect();
        for change in &self.changes {
            let renamed = |(old, new): (&str, &str)| {
                let own = names.iter().find(|(name, _)| **name == *old);
                (new.into(), own.map_or(old.into(), |it| it.1.clone()))
            };
            let without = |forms: &[Form]| -> Vec<Renaming> {
                let is_kept = |it: &&Renaming| pairs(forms).all(|(old, _)| *it.0 != *old);
                names.iter().filter(is_kept).cloned().collect()
            };
            names = match *change {
                Change::Only(forms) => pairs(forms).map(renamed).collect(),
                Change::Except(forms) => without(forms),
                Change::Rename(forms) => {
                    [without(forms), pairs(forms).map(renamed).collect()].concat()
                }
                Change::OnlyAs(new, old) => old
                    .word()
                    .zip(new.word())
                    .map(renamed)
                    .into_iter()
                    .collect(),
                Change::Prefix(prefix) => {
                    let prefix = prefix.word().unwrap_or_default();
                    let prefixed =
                        |(name, own): &Renaming| (format!("{prefix}{name}").into(), own.clone());
                    names.iter().map(prefixed).collect()
                }
            };
        }
        names
    }
}

/// Each `name`, `(old new)` or `(old . new)`, as the old name and the new.
fn pairs(forms: &[Form]) -> impl Iterator<Item = (&str, &str)> {
    forms.iter().filter_map(|form| match form.spine() {
        ([], Some(name)) => name.word().zip(name.word()),
        ([old, new], None) | ([old], Some(new)) => old.word().zip(new.word()),
        _ => None,
    })
}

/// Those of `((ice-9 format) #:select (format) #:prefix f:)`, the prefix first.
fn guile_options(options: &[Form]) -> Vec<Change<'_>> {
    fn change(option: &[Form]) -> Option<Change<'_>> {
        let value = option.get(1)?;
        match (
            option[0].word()?.trim_start_matches(['#', ':']),
            value.tagged(),
        ) {
            ("select", _) => value.list().map(Change::Only),
            ("hide", _) => value.list().map(Change::Except),
            ("prefix", _) => Some(Change::Prefix(value)),
            ("renamer", Some(("symbol-prefix-proc", [quoted]))) => {
                quoted.tagged()?.1.first().map(Change::Prefix)
            }
            _ => None,
        }
    }
    let mut changes: Vec<_> = options.chunks(2).filter_map(change).collect();
    changes.sort_by_key(|it| !matches!(it, Change::Prefix(_)));
    changes
}
