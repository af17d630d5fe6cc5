//! Forms that name files, libraries and features.
//!
//! There is one global environment, so importing runs a file or checks a library's
//! name, and exporting does nothing.

use super::Expander;
use super::body::Body;
use super::build::At;
use super::form::{Form, FormKind};
use super::keywords::Use;
use crate::error::{Result, left_out};
use crate::{DatumKind, Dialect, Expr, descend};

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
const RACKET_PATHS: [&str; 5] = ["file", "for-syntax", "lib", "planet", "submod"];

/// `require`, `import`, `use` and their kin.
pub(super) fn require(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    for specification in form.parts {
        if let Some(name) = required(form, specification)? {
            body.push(require_call(&name, At(specification.span)));
        }
        for (old, new) in renamings(specification) {
            let value = x.reference(form.name(old)?, old.span)?;
            let target = x.declare(form.name(new)?, new.span, body)?;
            body.push(target.fill(value, At(specification.span)));
        }
    }
    body.push(form.at().unspecified());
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
            (Some(("for-syntax", _)), _) => return Ok(None),
            (Some(("submod", [path, ..])), _) if matches!(path.string(), Some("." | "..")) => {
                return Ok(None);
            }
            (Some(("quote", [_])), _) if form.keyword.name != "load-option" => return Ok(None),
            (Some((word, _)), _) if PREFIXES.contains(&word) => {
                return Err(left_out(
                    "prefixing what is imported is",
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

/// Exports, and advice to a compiler.
pub(super) fn ignore(_: &mut Expander, _: &Use, _: &mut Body) -> Result<()> {
    Ok(())
}

/// As when Racket runs a file, `main` runs and `test` does not. Any other module joins the file.
pub(super) fn module(x: &mut Expander, form: &Use, body: &mut Body) -> Result<()> {
    let forms = &form.parts[if form.keyword.name == "module+" { 1 } else { 2 }..];
    match &*form.name(&form.parts[0])?.name {
        "test" => {}
        "main" => {
            let (at, forms) = (form.at(), forms.to_vec());
            body.later(move |x| {
                let main = x.nested(1, at.0, |x| {
                    x.fill_body(Body::top_level(true), &forms, at.0)
                })?;
                Ok(at.library("%main-submodule", vec![at.body(Vec::new(), main)]))
            });
        }
        _ => x.scan_all(forms, body)?,
    }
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
