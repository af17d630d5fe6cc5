//! Forms that name libraries, features, and files that are no modules.
//!
//! A library's procedures are built in. Importing one gives its names that library's meanings,
//! and notes them, so that one which thunklab lacks is reported as such.

use super::Expander;
use super::body::Body;
use super::build::At;
use super::catalog::{self, Library};
use super::form::{Form, FormKind, Identifier};
use super::globals::{Origin, PROGRAM};
use super::keywords::{self, Use};
use super::selection::{Renaming, Selection};
use crate::error::{Result, excerpt, left_out};
use crate::{DatumKind, Dialect, Expr, ExprKind, Name, Span, SyntaxError, descend};

const FEATURES: [&str; 5] = ["r7rs", "thunklab", "exact-closed", "ratios", "full-unicode"];

/// Features too, as `srfi-N`.
const SRFIS: [&str; 15] = [
    "0", "1", "2", "6", "8", "9", "23", "30", "39", "40", "41", "45", "62", "69", "87",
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

/// The libraries with names that mean nothing until they are imported.
const OFFERED: [&str; 15] = [
    "lazy/force",
    "(srfi 41)",
    "(srfi 45)",
    "rackunit",
    "rackunit/text-ui",
    "racket/stream",
    "racket/promise",
    "racket/match",
    "racket/function",
    "racket/generator",
    "racket/list",
    "racket/mpair",
    "math/number-theory",
    "(srfi 1)",
    "sicp",
];

impl Expander {
    /// The library that has a name which the program does not define, if the program imports one.
    pub fn promised_by(&self, name: &str) -> Option<&'static str> {
        let binding = self.globals.binding(&Identifier::plain(name), PROGRAM);
        if binding.is_some_and(|it| it.origin == Origin::Defined) {
            return None;
        }
        let own = match self.is_lazy {
            true => Library::named("lazy"),
            false => Library::of_dialect(self.dialect),
        };
        let language = || own.filter(|it| it.exports().contains(&name));
        (self.promised.get(name).copied()).or_else(|| Some(language()?.name))
    }

    /// A form that would import a name.
    pub fn import_for(&self, name: &str) -> Option<String> {
        let offers = |library: &&Library| {
            let prefix = library.prefix();
            let has = keywords::of_library(&prefix, name).is_some()
                || self.globals.definition(&prefix, name).is_some();
            has && library.exports().contains(&name)
        };
        let library = OFFERED
            .into_iter()
            .filter_map(Library::named)
            .find(offers)?;
        Some(library.import_form(self.dialect))
    }

    /// The error of an operand. The parts of a form that thunklab lacks need not be expressions.
    pub(super) fn in_missing_form(&self, operator: &Expr, error: SyntaxError) -> SyntaxError {
        let missing = self.missing_form(operator);
        missing.map_or(error, |message| SyntaxError::new(message, operator.span))
    }

    /// What to say if an operator is a name that was promised, and that thunklab lacks.
    fn missing_form(&self, operator: &Expr) -> Option<String> {
        let ExprKind::Free(name) = &operator.kind else {
            return None;
        };
        let is_there = (self.globals.is_library_name)(name, self.dialect)
            || (self.is_lazy && self.globals.definition("lazy", name).is_some())
            || self
                .globals
                .binding(&Identifier::plain(name), self.module)
                .is_some();
        let library = self.promised_by(name).filter(|_| !is_there)?;
        Some(format!(
            "`{name}` is not in thunklab, though `{library}` has it"
        ))
    }

    /// What a library means by a name, whatever the program does.
    pub(super) fn library_procedure(&mut self, prefix: &str, name: &str, span: Span) -> Expr {
        At(span).expr(ExprKind::Free(self.globals.library_variable(prefix, name)))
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
    let (span, selection) = (specification.span, select(form, specification));
    let Some(path) = required(form, selection.source)? else {
        return Ok(());
    };
    let is_file = selection.source.string().is_some();
    let is_list = !form.keyword.name.ends_with("require") && selection.source.list().is_some();
    if let Some(library) = Library::find(&path, is_list).filter(|_| !is_file) {
        let prefix = library.prefix();
        for renaming in selection.apply(&library.exports()) {
            if &*renaming.0 == "define" && x.is_lazy != (prefix == "lazy") {
                let what = "importing the forms of a language of the other laziness is";
                return Err(left_out(what, span).with_hint(super::lazy::MIXING));
            }
            if &*renaming.1 == "cons" && library.name == "sicp" && x.dialect == Dialect::Racket {
                let message = "in Racket this library's pairs are another type than Racket's own, \
                               but thunklab takes them as one";
                x.warn(message.into(), span);
            }
            x.promised.entry(renaming.0.clone()).or_insert(library.name);
            // Only the language itself has the count first.
            let is_plain = library.name == "lazy/list" && &*renaming.1 == "take";
            let prefix = if is_plain { "lazy-list" } else { &prefix };
            import_name(x, prefix, renaming, span, body)?;
        }
        return Ok(());
    }
    if selection.has_prefix() {
        let what = "a prefix for the names of a library that thunklab does not know is";
        return Err(left_out(what, span));
    } else if !catalog::is_unlisted(&path) {
        // In Racket only a string names a file.
        if selection.source.word().is_some() && Library::of_dialect(x.dialect).is_some() {
            return Err(left_out(
                &format!("the library `{}` is", excerpt(&path)),
                span,
            ));
        }
        body.push(require_call(&path, At(span)));
        return rename(x, form, specification, body);
    }
    let name = excerpt(&path);
    let message = format!(
        "thunklab does not know the library `{name}`, so its names may be missing or differ"
    );
    x.warn(message, span);
    let mut renamings = selection.apply(&[]).into_iter();
    renamings.try_for_each(|renaming| import_name(x, "", renaming, span, body))
}

fn select<'a>(form: &Use, specification: &'a Form) -> Selection<'a> {
    Selection::of(specification, form.keyword.name != "#%require")
}

fn import_name(
    x: &mut Expander,
    prefix: &str,
    (name, own): Renaming,
    span: Span,
    body: &mut Body,
) -> Result<()> {
    let (module, definition) = (x.module, x.globals.definition(prefix, &own));
    let common = || keywords::of_library("", &own).filter(|_| definition.is_none());
    if let Some(keyword) = keywords::of_library(prefix, &own).or_else(common) {
        let present = keywords::find(&name, x.dialect);
        let is_bound = x
            .globals
            .binding(&Identifier::plain(&name), module)
            .is_some();
        if is_bound || !present.is_some_and(|it| std::ptr::eq(it, keyword)) {
            x.globals.import_keyword(&name, module, keyword);
        }
    } else if name == own {
        definition.inspect(|it| x.globals.import_definition(&name, module, it.clone()));
    } else if definition.is_some() || (x.globals.is_library_name)(&own, x.dialect) {
        // A definition, so that instruments can tell what the new name stands for.
        let is_bound = x
            .globals
            .binding(&Identifier::plain(&own), module)
            .is_some();
        let value = match is_bound || definition.is_some() {
            true => x.library_procedure(prefix, &own, span),
            false => x.global(&Identifier::plain(&own), span),
        };
        let target = x.declare(&Identifier::plain(&name), span, body)?;
        body.push(target.fill(value, At(span)));
    }
    Ok(())
}

/// Defines the new names that a specification asks for, of a file that is no module.
pub(super) fn rename(
    x: &mut Expander,
    form: &Use,
    specification: &Form,
    body: &mut Body,
) -> Result<()> {
    let span = specification.span;
    let is_new = |(new, old): &(Name, Name)| new != old;
    for (new, old) in select(form, specification)
        .apply(&[])
        .into_iter()
        .filter(is_new)
    {
        let value = x.reference(&Identifier::plain(&old), span)?;
        let target = x.declare(&Identifier::plain(&new), span, body)?;
        body.push(target.fill(value, At(span)));
    }
    Ok(())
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
            (Some(("submod" | "file" | "lib" | "quote", [inner, ..])), _) => inner,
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
        Some(("quote", [name])) => Ok(match &*form.name(name)?.name {
            "sos" => form.at().library("%define-generic-syntax", Vec::new()),
            name if catalog::OPTIONS.contains(&name) => form.at().unspecified(),
            name => require_call(name, form.at()),
        }),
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
            Some(("srfi", [number])) => SRFIS.contains(&&*number.brief()),
            _ => false,
        }),
        _ => Err(form.expected("a feature, or `and`, `or`, `not` or `library`", requirement)),
    }
}
