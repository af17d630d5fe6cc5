//! Forms that name libraries, features, and files that are no modules.
//!
//! A library's procedures are built in, so importing one checks its name and makes the renamings.

use super::Expander;
use super::body::{Body, Target};
use super::build::At;
use super::form::{Form, FormKind};
use super::globals::{Binding, Origin};
use super::imports;
use super::keywords::Use;
use super::scope::Meaning;
use crate::error::{Result, left_out};
use crate::{DatumKind, Dialect, Expr, ExprKind, Name, descend};

const FEATURES: [&str; 5] = ["r7rs", "thunklab", "exact-closed", "ratios", "full-unicode"];

/// Features too, as `srfi-N`.
const SRFIS: [&str; 12] = [
    "0", "1", "2", "6", "8", "9", "23", "30", "39", "62", "69", "87",
];

/// The libraries named `(scheme NAME)` that `cond-expand` finds.
const STANDARD_LIBRARIES: [&str; 12] = [
    "base",
    "case-lambda",
    "char",
    "cxr",
    "eval",
    "inexact",
    "lazy",
    "load",
    "read",
    "repl",
    "time",
    "write",
];

/// Wrappers that narrow or rename what their first part imports.
const SELECTIONS: [&str; 7] = [
    "only",
    "only-in",
    "except",
    "except-in",
    "all-except",
    "rename",
    "rename-in",
];
const PREFIXES: [&str; 2] = ["prefix", "prefix-in"];
const RACKET_PATHS: [&str; 7] = [
    "combine-in",
    "file",
    "for-label",
    "for-syntax",
    "lib",
    "planet",
    "submod",
];

/// In Racket, importing one of these libraries replaces procedures of the language.
/// Each name is given with the library's name for its new meaning.
fn replacements(library: &str) -> &'static [(&'static str, &'static str)] {
    match library {
        "srfi/1" => &[
            ("append-map", "append-map"),
            ("count", "%count-matching"),
            ("filter-map", "filter-map"),
            ("first", "%first"),
            ("for-each", "for-each"),
            ("last", "%last"),
            ("map", "map"),
            ("remove", "%reject"),
        ],
        "srfi/13" => &[
            ("string-prefix?", "%prefix?"),
            ("string-suffix?", "%suffix?"),
        ],
        _ if library == "berkeley" || library.contains("simply-scheme") => &[
            ("count", "%count-pieces"),
            ("empty?", "empty?"),
            ("equal?", "%same-words?"),
            ("first", "%first-piece"),
            ("last", "%last-piece"),
        ],
        _ => &[],
    }
}

/// `import`, `use` and their kin.
pub(super) fn import(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    for specification in form.parts {
        import_library(x, form, specification, body)?;
    }
    body.push(form.at().unspecified());
    Ok(())
}

pub(super) fn import_library(
    x: &mut Expander,
    form: &Use,
    specification: &Form,
    body: &mut Body,
) -> Result<()> {
    let (at, library) = (At(specification.span), required(form, specification)?);
    let Some(library) = library else {
        return Ok(());
    };
    body.push(require_call(&library, at));
    for &(name, meaning) in replacements(&library) {
        if x.dialect == Dialect::Racket && is_selected(name, specification) {
            let (variable, name) = (x.globals.private(name), Name::from(name));
            let binding = Binding::new(Meaning::Free(variable.clone()), Origin::Imported);
            x.globals.import(&name, x.module, binding);
            let operands = vec![at.symbol(&name), at.expr(ExprKind::Library(meaning))];
            body.push(Target::Global(variable).fill(at.library("%export", operands), at));
        }
    }
    rename(x, form, specification, body)
}

/// Whether a name comes through `only-in` and its kin as it is.
fn is_selected(name: &str, mut specification: &Form) -> bool {
    while let Some((word, [inner, names @ ..])) = specification.tagged()
        && SELECTIONS.contains(&word)
    {
        let is_listed = names.iter().any(|listed| listed.word() == Some(name));
        if is_listed != word.starts_with("only") {
            return false;
        }
        specification = inner;
    }
    true
}

/// Defines the new names that a specification asks for.
pub(super) fn rename(
    x: &mut Expander,
    form: &Use,
    specification: &Form,
    body: &mut Body,
) -> Result<()> {
    for (old, new) in renamings(specification) {
        let (old_name, at) = (form.name(old)?, At(specification.span));
        // A library's procedure is not the program's own of that name.
        let is_built_in = (x.globals.is_library_name)(&old_name.name, x.dialect)
            && imports::source(specification).string().is_none();
        let value = if is_built_in && x.is_defined(old_name) {
            at.expr(ExprKind::Free(x.globals.private(&old_name.name)))
        } else {
            x.reference(old_name, old.span)?
        };
        let target = x.declare(form.name(new)?, new.span, body)?;
        body.push(target.fill(value, at));
    }
    Ok(())
}

/// Each old name with its new one, the innermost first.
fn renamings(mut specification: &Form) -> Vec<(&Form, &Form)> {
    let mut renamings = Vec::new();
    while let Some((word, [inner, names @ ..])) = specification.tagged()
        && SELECTIONS.contains(&word)
    {
        match names {
            // The order of `#%require`.
            [new, old] if word == "rename" && new.identifier().is_some() => {
                renamings.push((old, new))
            }
            _ => renamings.extend(names.iter().filter_map(|pair| match pair.list()? {
                [old, new] => Some((old, new)),
                _ => None,
            })),
        }
        specification = inner;
    }
    renamings.reverse();
    renamings
}

fn require_call(name: &str, at: At) -> Expr {
    at.library("%require", vec![at.string(name)])
}

/// A path, or a library's name with `/` between its parts. `None` if nothing need be loaded.
fn required(form: &Use, mut specification: &Form) -> Result<Option<String>> {
    loop {
        specification = match (specification.tagged(), specification.list()) {
            (Some(("for-syntax" | "for-label", _)), _) => return Ok(None),
            (Some(("quote", [_])), _) if form.keyword.name != "load-option" => return Ok(None),
            (Some((word, _)), _) if PREFIXES.contains(&word) => {
                return Err(left_out(
                    "prefixing a library's names is",
                    specification.span,
                ));
            }
            (Some(("submod" | "file" | "lib" | "quote", [inner, ..])), _) => inner,
            (Some((word, [inner, ..])), _) if SELECTIONS.contains(&word) => inner,
            // Guile's `((ice-9 format) #:select ...)`.
            (None, Some([inner, ..])) if inner.list().is_some() => inner,
            (Some(("planet", [file, package])), _) if package.list().is_some() => {
                let parts = package
                    .spine()
                    .0
                    .iter()
                    .chain([file])
                    .filter_map(Form::string);
                return Ok(Some(
                    ["planet"]
                        .into_iter()
                        .chain(parts)
                        .collect::<Vec<_>>()
                        .join("/"),
                ));
            }
            (_, parts) => {
                let parts = parts
                    .filter(|parts| !parts.is_empty())
                    .unwrap_or(std::slice::from_ref(specification));
                let parts = parts.iter().map(name_part).collect::<Option<Vec<_>>>();
                let parts = parts
                    .ok_or_else(|| form.expected("a library's name or a path", specification))?;
                return Ok(Some(parts.join("/")));
            }
        };
    }
}

fn name_part(part: &Form) -> Option<String> {
    match part.kind {
        FormKind::Atom(DatumKind::Number(_)) => Some(part.brief()),
        _ => part.word().or(part.string()).map(str::to_owned),
    }
}

/// Tells Racket's `require` from the one that goes with `amb`, whose operand is a test.
pub(super) fn are_requirements(parts: &[Form]) -> bool {
    parts.iter().all(|part| match part.tagged() {
        Some(("quote", _)) => true,
        Some((word, _)) => [&SELECTIONS[..], &PREFIXES, &RACKET_PATHS]
            .iter()
            .any(|words| words.contains(&word)),
        None => part.word().or(part.string()).is_some(),
    })
}

pub(super) fn are_imports(parts: &[Form]) -> bool {
    parts.iter().all(|part| {
        part.word().or(part.string()).is_some()
            || part.tagged().is_some_and(|(word, _)| word != "quote")
    })
}

pub(super) fn are_paths(parts: &[Form]) -> bool {
    parts.iter().all(|part| part.string().is_some())
}

pub(super) fn are_declarations(parts: &[Form]) -> bool {
    parts.iter().all(|part| {
        part.tagged()
            .is_some_and(|(word, _)| word.contains("integrat"))
    })
}

pub(super) fn load_option(_: &mut Expander, form: &Use) -> Result<Expr> {
    match form.parts[0].tagged() {
        Some(("quote", [name])) => Ok(require_call(&form.name(name)?.name, form.at())),
        _ => Err(form.expected("a quoted name", &form.parts[0])),
    }
}

pub(super) fn include(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    for path in form.parts {
        body.push(form.at().library("load", vec![x.expression(path)?]));
    }
    Ok(())
}

/// Advice to a compiler, and what only `syntax-case` macros could use.
pub(super) fn ignore(_: &mut Expander, _: &Use, _: &mut Body) -> Result<()> {
    Ok(())
}

pub(super) fn the_environment(x: &mut Expander, form: &Use) -> Result<Expr> {
    if x.scopes.level() > 0 {
        return Err(left_out(
            "`the-environment` inside a procedure or a `let` is",
            form.span,
        ));
    }
    Ok(form.at().library("interaction-environment", Vec::new()))
}

pub(super) fn define_library(_: &mut Expander, form: &Use) -> Result<Expr> {
    Err(left_out("`define-library` is", form.span)
        .with_hint("put the definitions in a file, and `load` it"))
}

pub(super) fn include_ci(_: &mut Expander, form: &Use) -> Result<Expr> {
    Err(left_out("`include-ci` is", form.span)
        .with_hint("start the file with `#!fold-case`, and `include` it"))
}

pub(super) fn cond_expand<'a>(x: &mut Expander, form: &Use<'a>) -> Result<&'a [Form]> {
    for clause in form.parts {
        let (requirement, forms) = form.clause(clause)?;
        if holds(x.dialect, form, requirement)? {
            return Ok(forms);
        }
    }
    Ok(&[])
}

fn holds(dialect: Dialect, form: &Use, requirement: &Form) -> Result<bool> {
    if let Some(feature) = requirement.word() {
        return Ok(feature == "else"
            || FEATURES.contains(&feature)
            || feature
                .strip_prefix("srfi-")
                .is_some_and(|number| SRFIS.contains(&number))
            || Dialect::named(feature) == Some(dialect));
    }
    let each = |parts: &[Form]| -> Result<Vec<bool>> {
        descend(|| {
            parts
                .iter()
                .map(|part| holds(dialect, form, part))
                .collect()
        })
    };
    match requirement.tagged() {
        Some(("and", parts)) => Ok(!each(parts)?.contains(&false)),
        Some(("or", parts)) => Ok(each(parts)?.contains(&true)),
        Some(("not", parts @ [_])) => Ok(each(parts)? == [false]),
        Some(("library", [name])) => Ok(match name.tagged() {
            Some(("scheme", [part])) => part
                .word()
                .is_some_and(|word| STANDARD_LIBRARIES.contains(&word)),
            _ => false,
        }),
        _ => Err(form.expected("a feature, or `and`, `or`, `not` or `library`", requirement)),
    }
}
